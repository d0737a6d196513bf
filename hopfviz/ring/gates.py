r"""Observables on the two outputs of a gate, at any time.

A gate in the n-th layer after a half lap is the apex of a triangle of n cells. Its ρ output is the
first site of that triangle's MPO, and its v output the last:

          v  ρ
           \/
          /  \        =     ρ             v
         /____\             R V R V … R V

One sweep closes all the triangles that start at one site. A gate that is nearer to the next half
lap is reached backwards from there. So no triangle covers much over half the ring, and with the
ring opened in two opposite places, each triangle misses one of the two seams.
"""

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.conjugation import as_products
from hopfviz.contraction.finite.mps import OpenMps
from hopfviz.contraction.finite.zip_up import conjugated_averages, zip_up
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.ring.evolution import evolving
from hopfviz.ring.initial import InitialRing
from hopfviz.ring.laps import bulk, triangle


def gate_values(
    circuit: CircuitTensors, ring: InitialRing, observables: Array, layer: Array, site: Array
) -> Array:
    """[gate, observable] on the outputs (site, site + 1) of the gates in the given layers.

    ``observables`` are matrices on (v, ρ). Layer 0 stands for the initial state.
    """
    cells = ring.cells
    lap = np.maximum(layer + cells // 2 - 1, 0) // cells
    backwards = layer <= lap * cells
    depth = np.abs(layer - lap * cells) + backwards
    start = (site - depth + 1 - lap * cells) % len(ring.pattern)
    opposite = cells + cells % 2 if cells > 1 else 1
    opening = np.where(start + depth * 2 <= 2 * cells, 0, opposite)

    # Gates that share all of these lie on one sweep.
    code = 2 * (lap * len(ring.pattern) + start) + (opening > 0)
    order = np.argsort(code, kind="stable")
    firsts = np.flatnonzero(np.diff(code[order], prepend=-1))
    deepest = np.maximum.reduceat(depth[order], firsts)

    def deepest_sweeps(state: OpenMps, at_lap: int) -> None:
        for back in (False, True):
            depths = depth[(lap == at_lap) & (backwards == back)]
            if reach := min(int(depths.max(initial=0)), (state.cells + 1 - back) // 2):
                _apexes(circuit, state, observables, int(back), reach, back)  # back from a v-leg

    values = np.empty((len(layer), len(observables)), complex)
    openings, steps = 1 + bool(opening.any()), 2 * int(deepest.sum())
    with evolving(circuit, ring, int(lap.max()), openings, steps, deepest_sweeps) as evolution:
        for index, gates in enumerate(np.split(order, firsts[1:])):
            work.checkpoint(index / len(firsts))
            one = gates[0]
            state = evolution.at(int(lap[one]), int(opening[one]))
            first_site, back = int(start[one] - opening[one]), bool(backwards[one])
            found = _apexes(circuit, state, observables, first_site, int(deepest[index]), back)
            values[gates] = found[depth[gates] - 1]
    return values


@cached
def _apexes(
    circuit: CircuitTensors,
    ring: OpenMps,
    observables: Array,
    start: int,
    depth: int,
    backwards: bool,
) -> Array:
    """[n − 1, observable] at the apexes of the triangles of 1 … ``depth`` cells from ``start``."""
    left, even, odd, right = triangle(circuit, backwards)
    if backwards:  # the gate at the apex is undone too
        observables = circuit.gate.conj().T @ observables @ circuit.gate
    on_first, on_last = as_products(observables, even.shape[2], odd.shape[2])
    carry = np.diag(ring.schmidt[start])[:, None, :] * left[:, None]
    sweep = zip_up(bulk(circuit, backwards) * depth, ring.tensors[start : start + 2 * depth], carry)
    return conjugated_averages(sweep, right, on_first, on_last)
