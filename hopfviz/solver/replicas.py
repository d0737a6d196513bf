"""Tr ρ^α for an integer α, from α copies of the row and of its conjugate.

The environment has axes (ket₁, bra₁, …, ket_α, bra_α). An output outside the block joins ket_k
with bra_k. One inside the block joins bra_k with ket_{k+1}, which multiplies the copies of ρ.
"""

import functools
import math
from collections.abc import Iterator

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.solver import engine
from hopfviz.solver.block import Block
from hopfviz.solver.dense import DenseMap
from hopfviz.solver.engine import Estimate
from hopfviz.solver.grouping import groups
from hopfviz.solver.krylov import BASIS_BYTES
from hopfviz.solver.network import SPARSE_PENALTY, Factor, Run, Step, Word, closing, opening
from hopfviz.solver.row import Row
from hopfviz.states.state import State

_MOST_REPLICAS = 12
_LARGEST_ROW = 1024  # a bond past which not even one copy is worth sizing up
_SECONDS_PER_ENTRY = 3e-7  # to find and store one non-zero entry of a step
_BLOCK_VECTORS = 12  # environments that a block carries through its middle stretch


def estimate(
    tensors: CircuitTensors, state: State, alpha: int, cells: int | None, layers: int
) -> Estimate:
    """The cost of the cheaper road, scaled up from a single copy before any memory is taken."""
    if alpha > _MOST_REPLICAS:
        return Estimate(math.inf, math.inf)
    pattern = Row.at_rest(tensors, state).pattern
    kinds = (1 if cells is None else 3) * len(pattern.twins())
    vectors = 1 if cells is None else min(_BLOCK_VECTORS, layers + 1, cells)
    steps = min(layers + (cells or 0) + 1, engine.KRYLOV_STEPS) * kinds
    roads = []
    for sparse, (entries, cost) in _single_copy(tensors, state, moved=layers > 0).items():
        vector, cost = 16.0 * vectors * entries**alpha, alpha * cost * entries ** (alpha - 1.0)
        size = (3 if sparse else 3 * max(tensors.dims)) * vector
        size += min(BASIS_BYTES, engine.KRYLOV_STEPS * vector)
        repeats = steps if engine.KRYLOV_STEPS * vector <= BASIS_BYTES else max(steps, layers)
        seconds = repeats * vectors * cost * engine.SECONDS_PER_PRODUCT
        if sparse:
            size += 16 * kinds * cost / SPARSE_PENALTY
            seconds += kinds * cost / SPARSE_PENALTY * _SECONDS_PER_ENTRY
        roads.append(Estimate(size, seconds, sparse))
    return min(roads, key=lambda road: road.seconds, default=Estimate(math.inf, math.inf))


@cached
def _single_copy(
    tensors: CircuitTensors, state: State, moved: bool
) -> dict[bool, tuple[int, float]]:
    """For the dense road and the sparse one, the entries and the cost of a cell of one copy."""
    roads = {}
    row = Row.small(tensors, state) if moved else Row.at_rest(tensors, state)
    if row.bond <= _LARGEST_ROW:
        step = row.transfer(0)
        roads[False] = row.bond**2, DenseMap(step, (len(row.left(0)),) * 2 + (1,)).cost
    row = Row.sparse(tensors, state)
    if moved and row.bond <= _LARGEST_ROW:
        # A long row that meets the junction, if there is one, and repeats on either side of it.
        pattern = row.pattern
        start = -pattern.left * np.array([1, 2])
        stop = (pattern.middle or 0) + pattern.right * np.array([1, 2])
        word = _Copies(row, 1).word(Block(start, stop, stop, stop, holds_right=True))
        if size := engine.sparse_size([run for run in word if run.steps]):
            roads[True] = size[0], float(SPARSE_PENALTY * size[1])
    return roads


@cached
def entropies(
    tensors: CircuitTensors,
    state: State,
    alpha: int,
    cells: int | None,
    layers: int,
    job: engine.Job,
) -> Array:
    """The Rényi entropy after each layer."""
    cost = estimate(tensors, state, alpha, cells, layers)
    with job.reserve(cost.size, cost.seconds):
        logs = [_log_traces(Row.at_rest(tensors, state), alpha, cells, np.zeros(1, int), job, None)]
        if layers:
            row = (Row.sparse if cost.sparse else Row.small)(tensors, state)
            logs.append(_log_traces(row, alpha, cells, np.arange(layers) + 1, job, cost.sparse))
    return np.concatenate(logs) / (1 - alpha)


def _log_traces(
    row: Row, alpha: int, cells: int | None, layers: Array, job: engine.Job, sparse: bool | None
) -> Array:
    words = _Copies(row, alpha).words(layers, cells)
    values, shifts = engine.contract(words, len(layers), job, sparse=sparse)
    return np.log(np.abs(values)) + shifts * math.log(2)


class _Copies:
    """The steps of α copies of a row."""

    def __init__(self, row: Row, alpha: int) -> None:
        self.row, self.alpha = row, alpha
        self.traced = functools.cache(row.traced)
        self.steps: dict[tuple[bool, bool, int], Step] = {}

    def words(self, layers: Array, cells: int | None) -> Iterator[tuple[Array, Word]]:
        block = Block.after(layers, cells)
        early = block.v_from < block.rho_until
        for queries in groups(early, *self.row.pattern.twin(block.bounds())):
            yield queries, self.word(Block.after(layers[queries], cells))

    def word(self, block: Block) -> Word:
        """The word for a group of times that differ only by whole periods."""
        row, bounds = self.row, block.bounds()
        early = bool(block.v_from[0] < block.rho_until[0])
        first, last = (int(cell) for cell in row.pattern.twin(bounds[[0, -1], 0]))
        word = [Run([self._copied([opening(row.left(first), 0, 1)], inside=False)])]
        for stretch, inside in enumerate([(True, False), (early, early), (False, True)]):
            step = functools.partial(self._cell, *inside)
            word += row.pattern.runs(bounds[stretch], bounds[stretch + 1], step)
        return [*word, Run([self._copied([closing(row.right(last), 0, 1)], block.holds_right)])]

    def _cell(self, rho_inside: bool, v_inside: bool, cell: int) -> Step:
        key = rho_inside, v_inside, cell
        if key not in self.steps:
            rho = self._copied(self.traced(2 * cell), rho_inside)
            self.steps[key] = rho + self._copied(self.traced(2 * cell + 1), v_inside)
        return self.steps[key]

    def _copied(self, step: Step | list[Factor], inside: bool) -> Step:
        """A step of one ket and one bra, on each of the α pairs."""
        wire = 2 * self.alpha
        return tuple(
            factor.on(*[(2 * (k + inside) % wire, 2 * k + 1, wire)[axis] for axis in factor.axes])
            for k in range(self.alpha)
            for factor in step
        )
