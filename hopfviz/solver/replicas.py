"""Tr ρ^α for an integer α, from α copies of the row and of its conjugate.

The environment has axes (ket₁, bra₁, …, ket_α, bra_α). An output outside the block joins ket_k
with bra_k. One inside the block joins bra_k with ket_{k+1}, which multiplies the copies of ρ.
"""

import contextlib
import functools
import math
from collections.abc import Iterator

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.solver import engine
from hopfviz.solver.accuracy import Inaccurate
from hopfviz.solver.block import Block
from hopfviz.solver.dense import by_squaring
from hopfviz.solver.engine import Estimate
from hopfviz.solver.grouping import groups
from hopfviz.solver.krylov import BASIS_BYTES
from hopfviz.solver.network import SPARSE_PENALTY, Factor, Run, Step, Word, closing, opening
from hopfviz.solver.row import Row, transfer_map
from hopfviz.states.build import product_state
from hopfviz.states.state import State

_MOST_REPLICAS = 12
_LARGEST_ROW = 1024  # a bond past which not even one copy is worth sizing up
_SECONDS_PER_ENTRY = 3e-7  # to find and store one non-zero entry of a step
_TRIAL_ENTRIES = 100_000  # the fullest step that is built just to learn its size
_INSTANT = 0.02  # seconds that are not worth a second estimate
_BLOCK_VECTORS = 12  # environments that a block carries through its middle stretch


@cached
def estimate(
    tensors: CircuitTensors, state: State, alpha: int, cells: int | None, layers: int
) -> Estimate:
    """The cost of the cheaper road, scaled up from fewer copies before any memory is taken."""
    best = Estimate(math.inf, math.inf)
    for sparse in (True, False) if layers else (False,):
        row = _row(tensors, state, sparse) if layers else Row.at_rest(tensors, state)
        if alpha > _MOST_REPLICAS or row.bond > _LARGEST_ROW:
            continue
        if not sparse and 16 * row.bond ** (2 * alpha) > limits.JOB_BYTES:
            continue
        entries, cost = _sparse_cell(row, alpha, cells) if sparse else _dense_cell(row, alpha)
        kinds = (1 if cells is None else 3) * len(row.pattern.twins())
        vectors = 1 if cells is None else min(_BLOCK_VECTORS, layers + 1, cells)
        block = 16.0 * vectors * entries
        basis = engine.KRYLOV_STEPS * block
        steps = layers + (cells or 0) + 1
        steps = min(steps, engine.KRYLOV_STEPS) * kinds if basis <= BASIS_BYTES else steps
        size = 3 * block * (1 if sparse else max(tensors.dims)) + min(basis, BASIS_BYTES)
        seconds = steps * vectors * cost * engine.SECONDS_PER_PRODUCT
        if sparse:
            size += 24 * kinds * cost / SPARSE_PENALTY
            seconds += kinds * cost / SPARSE_PENALTY * _SECONDS_PER_ENTRY
        road = Estimate(size, seconds, sparse)
        best = min(best, road, key=lambda road: (not road.fits, road.seconds))
        if best.seconds < _INSTANT:
            break
    return best


def _row(tensors: CircuitTensors, state: State, sparse: bool) -> Row:
    return Row.sparse(tensors, state) if sparse else Row.small(tensors, state)


def _dense_cell(row: Row, alpha: int) -> tuple[float, float]:
    """The entries of the environment, and the cost of one cell."""
    one = transfer_map(row.transfer(0))
    return float(row.bond) ** (2 * alpha), alpha * one.cost * float(row.bond) ** (2 * alpha - 2)


def _sparse_cell(row: Row, alpha: int, cells: int | None) -> tuple[float, float]:
    """The same on the support, which grows by a steady factor with each copy."""
    pattern, state = row.pattern, row.state
    if state.bond > 1 and all(tensor.all() for tensor in (*state.left, *state.right)):
        # With no zeros in the MPS, each copy only multiplies what a product state would need.
        vectors = (np.exp(np.sqrt(np.arange(state.tensor(s).shape[1]) * 1j)) for s in (0, 1))
        entries, cost = _sparse_cell(Row(row.mpo, product_state(*vectors)), alpha, cells)
        return entries * state.bond ** (2 * alpha), cost * state.bond ** (2 * alpha + 2)
    # A row that meets the junction, if there is one, and repeats on either side of it.
    repeats = np.array([1, 2])
    start, stop = -pattern.left * repeats, (pattern.middle or 0) + pattern.right * repeats
    block = Block(start, stop, stop, stop, holds_right=True)
    if cells is not None:
        block = Block(2 * start, stop + pattern.right * repeats, start, stop, holds_right=False)
    entries, nonzeros = 1.0, 0.0
    for copies in range(1, max(alpha, 2)):
        size = engine.sparse_size(_Copies(row, copies).word(block))
        if size is None:
            return math.inf, math.inf
        growth, (entries, nonzeros) = size[0] / entries, size
        if nonzeros * growth > _TRIAL_ENTRIES:
            break
    scale = growth ** (alpha - copies)
    return entries * scale, SPARSE_PENALTY * nonzeros * scale * alpha / copies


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
    job.afford(cost.size, cost.seconds)
    logs = [_log_traces(Row.at_rest(tensors, state), alpha, cells, np.zeros(1, int), job, None)]
    if layers:
        row, n = _row(tensors, state, cost.sparse), np.arange(layers) + 1
        logs.append(_log_traces(row, alpha, cells, n, job, cost))
    return np.concatenate(logs) / (1 - alpha)


def _log_traces(
    row: Row, alpha: int, cells: int | None, layers: Array, job: engine.Job, cost: Estimate | None
) -> Array:
    """ln Tr ρ^α after each number of layers.

    A product state has no rare branches: every vector on the MPO's bond stands for a few more
    lines of gates, which change an entropy by a constant. An MPS must show that it has none.
    """

    def logs(copies: int, powers: engine.Powers) -> Array:
        words = _Copies(row, copies, squared=powers == "stepping").words(layers, cells)
        sparse = cost and cost.sparse
        values, shifts = engine.contract(words, len(layers), job, sparse=sparse, powers=powers)
        return np.log(np.abs(values)) + shifts * math.log(2)

    with contextlib.suppress(Inaccurate), job.reserve(cost.size if cost else 0):
        return logs(alpha, "krylov" if row.state.bond == 1 else "checked krylov")
    job = engine.Job(
        "This state has a rare branch that decides its late entropy, and following it step by step",
        "Shorten the time span, or lower α.",
        "t_max",
    )
    try:
        return logs(alpha, "stepping") - alpha * logs(1, "stepping")  # Tr ρ is 1, but for drift
    except Inaccurate:
        raise InputError(
            f"The entropy at α = {alpha} depends on parts of this state that are too faint for "
            "floating-point numbers. Shorten the time span, or lower α.",
            "t_max",
        ) from None


class _Copies:
    """The steps of α copies of a row. ``squared`` crosses a long block by powers of two."""

    def __init__(self, row: Row, alpha: int, squared: bool = False) -> None:
        self.row, self.alpha, self.squared = row, alpha, squared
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
            if self.squared and all(inside):
                word += self._whole_cells(bounds[stretch], bounds[stretch + 1])
                continue
            step = functools.partial(self._cell, *inside)
            word += row.pattern.runs(bounds[stretch], bounds[stretch + 1], step)
        return [*word, Run([self._copied([closing(row.right(last), 0, 1)], block.holds_right)])]

    def _whole_cells(self, start: Array, stop: Array) -> list[Run]:
        """Cells with both outputs inside leave the copies apart, so one copy can be squared."""
        return [
            Run([self._copied(step, inside=True) for step in power.steps], power.times)
            for run in self.row.pattern.runs(start, stop, self.row.transfer)
            if run.steps
            for power in by_squaring(run, (run.steps[0][0].before[0],) * 2)
        ]

    def _cell(self, rho_inside: bool, v_inside: bool, cell: int) -> Step:
        key = rho_inside, v_inside, cell
        if key not in self.steps:
            rho = self._copied(self.row.traced(2 * cell), rho_inside)
            self.steps[key] = rho + self._copied(self.row.traced(2 * cell + 1), v_inside)
        return self.steps[key]

    def _copied(self, step: Step | list[Factor], inside: bool) -> Step:
        """A step of one ket and one bra, on each of the α pairs."""
        wire = 2 * self.alpha
        return tuple(
            factor.on(*[(2 * (k + inside) % wire, 2 * k + 1, wire)[axis] for axis in factor.axes])
            for k in range(self.alpha)
            for factor in step
        )
