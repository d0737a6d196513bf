"""The initial state of a ring: the trace of the user's own tensors."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.finite.mps import ROUNDING, OpenMps
from hopfviz.contraction.finite.plan import Plan, following
from hopfviz.contraction.finite.trace import traced
from hopfviz.core.arguments import whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest
from hopfviz.core.errors import InputError
from hopfviz.models.base import Model, gate_of
from hopfviz.ring.layout import MOST_CELLS, laid_out
from hopfviz.solver.setting import setting
from hopfviz.states.state import rotated

_WIDE_ROW = 100
"""The algebra's dimension times a site's, past which half laps can be the slower way."""

_MOST_BITS = 21  # of a state vector
_FORBIDDEN = 1e-8  # the largest amplitude on forbidden neighbours, as on the infinite chain


@dataclass(frozen=True, eq=False)
class InitialRing:
    """The tensors of sites 0, 1, …, which repeat round a ring of ``cells`` cells."""

    circuit: GateTensor
    pattern: tuple[Array, ...]
    leading: tuple[Array, ...]
    """The same sites with only the part of the state that survives on a very long ring."""
    cells: int
    key: str

    @property
    def period(self) -> int:
        """The least number of cells by which the ring can be turned without a change."""
        return len(self.pattern) // 2

    @cached_property
    def is_product(self) -> bool:
        return all(len(tensor) == 1 for tensor in self.pattern)

    def opened(self, site: int) -> OpenMps:
        """The state as an open MPS that starts at ``site``."""
        if self.circuit.is_weak:
            _check_constraint(self)
        return _opened(self, site % len(self.pattern))

    def shortened(self, cells: int) -> "InitialRing | None":
        """A ring of about so many cells that is like this one near site 0, if there is one."""
        sites = self.leading
        if len(sites) <= 2 * cells:
            cells += -cells % (len(sites) // 2)
        elif len(sites[cells]) == len(sites[-cells]) and cells % 2 == 0:
            sites = sites[:cells] + sites[-cells:]
        else:
            return None
        return InitialRing(self.circuit, sites, sites, cells, digest(self, cells))

    def plan(self, steps: float, timed: bool) -> Plan:
        """So many steps on this ring, with the ways to need less that are open to the user."""
        ways = {
            "fewer cells": self.cells > 1,
            "a shorter t_max": timed,
            "a state with a smaller bond": not self.is_product,
            "a state with a shorter unit cell": self.period > 1,
            "a model with a smaller algebra": isinstance(self.circuit, CircuitTensors),
        }
        *others, last = [way for way, is_open in ways.items() if is_open] or ["smaller sites"]
        advice = " or ".join(filter(None, [", ".join(others), last]))
        return Plan(self.cells, steps, f"Try {advice}.")


def initial_ring(model: Model, state: object, cells: object) -> InitialRing:
    """Lay a state round a ring, or say why it does not fit."""
    count = whole_number(cells, "cells", 1, MOST_CELLS)
    pattern, leading = laid_out(model, state, count)
    gate = gate_of(model)
    if not isinstance(gate, CircuitTensors) and count > (most := most_simulated_cells(gate)):
        raise InputError(
            f"The {model.title} model has no finite algebra, so its ring is a whole state vector. "
            f"The largest that works has cells = {most}.",
            "cells",
        )
    return InitialRing(gate, pattern, leading, count, digest(gate, pattern, count))


def most_simulated_cells(gate: GateTensor) -> int:
    """The longest ring whose state vector is held."""
    return int(_MOST_BITS / math.log2(max(len(gate.gate), 2)))


def half_lap_tensors(ring: InitialRing) -> CircuitTensors | None:
    """Those that evolve the ring by half laps, unless it has none or the state vector is faster.

    A constraint keeps the ranks of half laps low, and helps them.
    """
    circuit = ring.circuit
    if not isinstance(circuit, CircuitTensors):
        return None
    is_short = ring.cells * math.log2(len(circuit.gate)) <= (18 if circuit.is_weak else _MOST_BITS)
    return None if is_short and circuit.bond * max(circuit.dims) > _WIDE_ROW else circuit


def revival(model: Model, cells: int) -> dict[str, Any]:
    """The attribute ``revival_time``, which only a finite algebra has."""
    is_finite = isinstance(gate_of(model), CircuitTensors)
    return {"revival_time": model.exponent * cells} if is_finite else {}


def about(
    model: Model, state: Any, ring: InitialRing, layers: int, scale: float = 1
) -> dict[str, Any]:
    """The attributes that every result on the ring has. Its values are at most ``scale``."""
    return {
        "method": "exact: " + ("half laps" if half_lap_tensors(ring) else "state vector"),
        "noise_floor": _rounding(ring, layers) * scale,
        "cells": ring.cells,
        **revival(model, ring.cells),
        **setting(model, state),
    }


def _rounding(ring: InitialRing, layers: int) -> float:
    """A bound on the error of ⟨ab⟩ − ⟨a⟩⟨b⟩ for operators of norm 1.

    Each sweep may drop an amplitude ROUNDING on each of 2L bonds, and those parts are orthogonal.
    There is one sweep for the start and two for a half lap. A state that is off by δ moves each of
    the three averages by 2δ at most.
    """
    sweeps = 1 + 2 * ((layers + ring.cells // 2) // ring.cells)
    return 6 * (first_state(ring).error + ROUNDING * sweeps * math.sqrt(2 * ring.cells))


def first_state(ring: InitialRing) -> OpenMps:
    """The state at t = 0, for a caller that follows no plan."""
    with following(ring.plan(1, timed=False)):
        return ring.opened(0)


@cached
def _opened(ring: InitialRing, site: int) -> OpenMps:
    turned, repeats = rotated(ring.pattern, site), ring.cells // ring.period
    if not ring.is_product:
        return traced(turned, repeats, digest(ring, site))
    state = OpenMps(turned * repeats, (np.ones(1),) * 2 * ring.cells, digest(ring, site))
    return replace(state, faintest=min(np.abs(vector[vector != 0]).min() for vector in turned))


@cached
def _check_constraint(ring: InitialRing) -> None:
    """The ring holds parts of an MPS that the infinite chain does not, so it is checked anew."""
    state = _opened(ring, 0)
    for site in range(len(ring.pattern)):
        first = site
        if site == 2 * ring.cells - 1:  # this bond is the one that is cut, so turn the ring
            state, first = _opened(ring, 1), site - 1
        projector = ring.circuit.Q if site % 2 else ring.circuit.P
        pair = np.tensordot(state.tensors[first], state.tensors[first + 1], 1)
        pair = state.schmidt[first][:, None, None] * pair.reshape(len(pair), len(projector), -1)
        if np.linalg.norm(pair - projector @ pair) > max(_FORBIDDEN, state.error):
            raise InputError(
                f"On this ring the state breaks the model's constraint (sites {site} and "
                f"{(site + 1) % (2 * ring.cells)}). The trace takes in every branch of an MPS, "
                "even one that dies out on the infinite chain, and each must keep the constraint.",
                "state",
            )
