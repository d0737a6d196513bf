"""What the two methods for entropies would take, known before any memory is."""

import math
from typing import NamedTuple

import numpy as np

from hopfviz.algebra.allowed_space import growth_rate
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import sparse, transfer
from hopfviz.contraction.cost import (
    BUILT_ENTRY,
    CALL,
    ENTRY_BYTES,
    MOVED_ENTRY,
    OUT_OF_REACH,
    SPARSE_ENTRY,
    Cost,
)
from hopfviz.contraction.krylov import BASIS_BYTES, TYPICAL_STEPS
from hopfviz.contraction.matrices import weight
from hopfviz.contraction.mpo import Mpo
from hopfviz.core.cache import cached
from hopfviz.solver.density_matrix import cut
from hopfviz.solver.ensembles import periods_of
from hopfviz.solver.replicas import Replicas
from hopfviz.solver.row import Block, Row
from hopfviz.solver.swap import evolved_swap
from hopfviz.states.build import product_state
from hopfviz.states.state import State

LARGEST_MATRIX = 4096
_SETTLING_LAYERS = 100  # by when the density matrix has usually stopped changing
_MOST_REPLICAS = 12
_LARGEST_ROW = 1024  # a bond past which not even one copy is worth sizing up
_TRIAL_ENTRIES = 100_000  # the fullest step that is built just to learn its size
_SWAP_SECONDS = 0.2  # that it may take to build an evolved swap
_BLOCK_VECTORS = 12  # environments that a block carries through its middle stretch


def of_spectrum(
    tensors: CircuitTensors, growth: float, state: State, cells: int | None, layers: int
) -> Cost:
    """All the diagonalisations, from the growth of the allowed space."""
    last = layers if cells is None else min(layers, cells)
    widest = max(cut(tensors, growth, state, cells, n).dimension for n in (last, max(last - 1, 0)))
    if widest > LARGEST_MATRIX:
        return OUT_OF_REACH
    bond, d = Row.of(tensors, state).bond if layers else state.bond, max(tensors.dims)
    count = 2 + min(layers - last, _SETTLING_LAYERS)
    half, basis = widest * bond**2, min(count, TYPICAL_STEPS)  # the entries of one end, and copies
    steps = 2 * last * (last + 2) + basis
    return Cost(
        ENTRY_BYTES * (4 * widest**2 + half * max(4 * d, basis)),
        2 * count * widest**3 + 8 * steps * half * bond * d + 20 * CALL * (steps + count),
    )


class Way(NamedTuple):
    """How replicas are contracted, and at what cost."""

    cost: Cost
    is_sparse: bool = False
    swap: Mpo | None = None
    """The evolved swap, if that stands for the copies of the row."""


@cached
def of_replicas(
    tensors: CircuitTensors, state: State, alpha: int, cells: int | None, layers: int
) -> Way:
    """The cheapest of sparse and dense steps, on copies of the row or round an evolved swap."""

    def way(entries: float, cell: float, is_sparse: bool, swap: Mpo | None = None) -> Way:
        kinds = (1 if cells is None else 3) * len(periods_of(state).distinct())
        vectors = 1 if cells is None else min(_BLOCK_VECTORS, layers + 1, cells)
        block, steps = ENTRY_BYTES * vectors * entries, layers + (cells or 0) + 1
        if TYPICAL_STEPS * block <= BASIS_BYTES:
            steps = min(steps, TYPICAL_STEPS) * kinds
        stored = kinds * cell / SPARSE_ENTRY if is_sparse else 0
        wires = 1 if is_sparse else max(tensors.dims) ** (2 if swap else 1)
        size = 3 * block * wires + 24 * stored + min(TYPICAL_STEPS * block, BASIS_BYTES)
        return Way(Cost(size, steps * vectors * cell + stored * BUILT_ENTRY), is_sparse, swap)

    def cheapest() -> Way:
        return min(ways, key=lambda way: (not way.cost.fits, way.cost.products))

    ways = [Way(OUT_OF_REACH)]
    for is_sparse in (True, False) if layers else (False,):
        row = Row.of(tensors, state, is_sparse) if layers else Row.at_rest(state)
        if alpha > _MOST_REPLICAS or row.bond > _LARGEST_ROW:
            continue
        entries, cell = _sparse_cell(row, alpha, cells) if is_sparse else _dense_cell(row, alpha)
        ways.append(way(entries, cell, is_sparse))
        if ways[-1].cost.products < 2000 * CALL:  # not worth a second estimate
            break
    is_purity = alpha == 2 and cells is None and layers and state.bond > 1
    is_slow = not cheapest().cost.fits or cheapest().cost.seconds > _SWAP_SECONDS
    if is_purity and is_slow and (swap := evolved_swap(tensors)):
        for is_sparse in (True, False):
            ways.append(way(*_swap_cell(tensors, swap, state, is_sparse), is_sparse, swap))
    return cheapest()


def _swap_cell(
    tensors: CircuitTensors, swap: Mpo, state: State, is_sparse: bool
) -> tuple[float, float]:
    """The entries of the environment, and the products for one cell, round an evolved swap.

    Sparse steps gain where a constraint lets each state of a site reach only part of the bond.
    """
    bond, d = float(state.bond), float(max(tensors.dims))
    if is_sparse:
        sites = (*state.left, *state.middle, *state.right)
        reached = max(site.any(axis=0).sum(axis=1).max() for site in sites)
        bond = max(float(reached), bond * growth_rate(tensors) ** 0.5 / d)
        d *= bond / state.bond
    entries = swap.bond * bond**4
    terms = 4 * entries * (d + d**2) * bond
    if is_sparse:
        return entries, SPARSE_ENTRY * terms if terms <= sparse.ROOM else math.inf
    of_swap = sum(weight(site.matrix) for site in swap.sites) * bond**4
    return entries, terms + of_swap + 4 * MOVED_ENTRY * entries * (d + d**2)


def _dense_cell(row: Row, alpha: int) -> tuple[float, float]:
    """The entries of the environment, and the products for one cell."""
    entries = float(row.bond) ** (2 * alpha)
    if not Cost(ENTRY_BYTES * entries).fits:
        return math.inf, math.inf
    return entries, alpha * transfer.as_map(row.transfer(0)).products * entries / row.bond**2


def _sparse_cell(row: Row, alpha: int, cells: int | None) -> tuple[float, float]:
    """The same on the support, which grows by a steady factor with each copy."""
    periods, state = row.periods, row.state
    if state.bond > 1 and all(tensor.all() for tensor in (*state.left, *state.right)):
        # With no zeros in the MPS, each copy only multiplies what a product state would need.
        vectors = (np.exp(np.sqrt(np.arange(state.tensor(s).shape[1]) * 1j)) for s in (0, 1))
        entries, cell = _sparse_cell(Row(row.mpo, product_state(*vectors)), alpha, cells)
        return entries * state.bond ** (2 * alpha), cell * state.bond ** (2 * alpha + 2)
    # A row that meets the junction, if there is one, and repeats on either side of it.
    repeats = np.array([1, 2])
    start, stop = -periods.left * repeats, (periods.middle or 0) + periods.right * repeats
    block = Block(start, stop, stop, stop, holds_right=True)
    if cells is not None:
        block = Block(2 * start, stop + periods.right * repeats, start, stop, holds_right=False)
    entries, nonzeros = 1.0, 0.0
    for copies in range(1, max(alpha, 2)):
        size = sparse.size(Replicas(row, copies).network(block))
        growth, (entries, nonzeros) = size[0] / entries, size
        if nonzeros * growth > _TRIAL_ENTRIES:
            break
    scale = growth ** (alpha - copies)
    return entries * scale, SPARSE_ENTRY * nonzeros * scale * alpha / copies
