"""The return fidelity and the entanglement at the half laps, where the whole state is known."""

from collections.abc import Iterable
from itertools import islice

import numpy as np
import xarray as xr

from hopfviz.contraction.finite.mps import ROUNDING, overlap
from hopfviz.core import work
from hopfviz.core.arguments import check_result_size, layer_count, listed, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.entropy import check_resolved, entropy, entropy_floor, index_labels, renyi_index
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.models.base import Model
from hopfviz.ring.evolution import evolving
from hopfviz.ring.initial import InitialRing, about, half_lap_tensors, initial_ring
from hopfviz.ring.small import simulating
from hopfviz.states.resolve import StateLike

_RETURNED = 1 - 1e-9
"""The fidelity from which a state counts as back."""


def ring_fidelity(model: Model, state: StateLike, *, cells: int, t_max: float) -> xr.DataArray:
    """|⟨ψ(0)|ψ(t)⟩|² on a ring of L = ``cells`` cells, at the half laps t = 0, L/2, L, … ≤ t_max.

    The attribute ``revival_time`` is ηL, at which every state is back. ``first_return`` is the
    first half lap at which this one is, and is absent if that does not happen by ``t_max``. Where
    the two kinds of leg differ in dimension, half-integer times give NaN. The arguments are
    those of ``ring_expectation``.

    >>> import hopfviz as hz
    >>> result = hz.ring_fidelity(hz.Fibonacci(), "3", cells=10, t_max=50)
    >>> result.attrs["revival_time"], result.attrs["first_return"]
    (50, 25.0)
    """
    layers = layer_count(t_max)
    ring = initial_ring(model, state, cells)
    laps = layers // ring.cells
    values = np.minimum(np.abs(_overlaps(ring, laps)) ** 2, 1)
    times = np.arange(laps + 1) * ring.cells / 2
    facts = about(model, state, ring, layers)
    if len(returns := times[1:][values[1:] > _RETURNED]):
        facts["first_return"] = float(returns[0])
    return labelled(
        values,
        {"t": times},
        quantity="ring_fidelity",
        long_name="return fidelity",
        **facts,
    )


def ring_renyi(
    model: Model,
    state: StateLike,
    *,
    cells: int,
    t_max: float,
    alpha: float | Iterable[float] = 2,
    block: int | None = None,
) -> xr.DataArray:
    """S_α = ln Tr ρ^α / (1 − α) for a block of a ring, at the half laps, with dimension (t,).

    Args:
        model: The circuit.
        state: |ψ(0)⟩, as in ``ring_expectation``.
        cells: The ring's length L, in cells of two sites.
        t_max: The last time, in periods of two layers.
        alpha: Any α > 0: 1 is von Neumann's entropy and ``inf`` the min-entropy. A list adds the
            dimension ``alpha``.
        block: The block's cells, by default half the ring rounded down. As in ``renyi``, it starts
            at site 0 at whole times and at site 1 between them.

    >>> import hopfviz as hz
    >>> hz.ring_renyi(hz.Fibonacci(), "3", cells=10, t_max=25, alpha=1).values.round(3)
    array([0.   , 2.786, 1.86 , 1.853, 2.797, 0.   ])
    """
    layers, (several, given) = layer_count(t_max), listed(alpha, "alpha")
    alphas = [renyi_index(each) for each in given]
    ring = initial_ring(model, state, cells)
    if ring.cells == 1:
        raise InputError("A ring of one cell has no smaller block; try cells = 2.", "cells")
    size = ring.cells // 2 if block is None else whole_number(block, "block", 1, ring.cells - 1)
    laps = layers // ring.cells
    check_result_size(laps + 1, len(alphas))
    spectra = _spectra(ring, laps, size, min(*alphas, 1))
    values = np.array([[entropy(weights, each) for each in alphas] for weights in spectra]).T
    values[values <= 0] = 0  # rounding can leave a product state at −0 or just under
    *_, named = index_labels(several, alphas)
    facts = about(model, state, ring, layers)
    facts["noise_floor"] = entropy_floor(facts["noise_floor"], alphas, values)
    coords = {"t": np.arange(laps + 1) * ring.cells / 2}
    return labelled(
        values if several else values[0],
        {"alpha": alphas, **coords} if several else coords,
        quantity="ring_renyi",
        long_name="Rényi entropy" + named,
        units="nats",
        block=size,
        **facts,
    )


@cached
def _overlaps(ring: InitialRing, laps: int) -> Array:
    """⟨ψ(0)|ψ(t)⟩ at each half lap."""
    values = np.full(laps + 1, np.nan, complex)
    turned = np.arange(laps + 1) * ring.cells  # the site of the ring at which the MPS now starts
    comparable = (turned % 2 == 0) | (len(set(ring.circuit.dims)) == 1)
    if (circuit := half_lap_tensors(ring)) is None:
        with simulating(ring, laps * ring.cells) as vectors:
            for lap, vector in enumerate(islice(vectors, 0, None, ring.cells)):
                if lap == 0:
                    start = vector
                values[lap] = np.vdot(start, vector)
        return np.where(comparable, values, np.nan)
    with evolving(circuit, ring, laps, openings=1) as evolution:
        for lap in np.flatnonzero(comparable).tolist():
            work.checkpoint(lap / (laps + 1))
            values[lap] = overlap(ring.opened(int(turned[lap])), evolution.at(lap, 0))
    return values


@cached
def _spectra(ring: InitialRing, laps: int, block: int, alpha: float) -> list[Array]:
    """The eigenvalues of the block's density matrix at each half lap, as far as α needs them."""

    def kept(schmidt: Array, faintest: float) -> Array:
        given = ring.opened(0).faintest if laps or not ring.is_product else 1
        check_resolved(alpha, ROUNDING, faintest, given)
        return schmidt**2

    found = []
    if (circuit := half_lap_tensors(ring)) is None:
        with simulating(ring, laps * ring.cells) as vectors:
            for lap, vector in enumerate(islice(vectors, 0, None, ring.cells)):
                from_rho_leg = np.moveaxis(vector, 0, -(lap * ring.cells % 2))
                schmidt = np.linalg.svdvals(
                    from_rho_leg.reshape(len(ring.circuit.gate) ** block, -1)
                )
                schmidt = schmidt[schmidt > ROUNDING] / np.linalg.norm(schmidt)
                found.append(kept(schmidt, schmidt[-1]))
        return found
    with evolving(circuit, ring, laps, openings=min(ring.period, 2)) as evolution:
        for lap in range(laps + 1):
            work.checkpoint(lap / (laps + 1))
            # Open the ring at the site that will have moved to the start of the block.
            evolved = evolution.at(lap, -2 * (lap * ring.cells // 2))
            found.append(kept(evolved.schmidt[2 * block], evolution.faintest))
    return found
