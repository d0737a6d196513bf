"""The eigenvalues of a small block's density matrix.

Only the cells near the two ends of the row have outputs left open, and all between are traced:

    ρ[a i, a' i'] = left[a, a'] · T^k · right[i, i']

Each half is projected on its support as it grows, so five Fibonacci cells need a few hundred
dimensions and not 3¹⁰. Early on, the block's complement has fewer open outputs than the block,
and the same eigenvalues.
"""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.solver.block import Block
from hopfviz.solver.engine import KRYLOV_STEPS, SECONDS_PER_PRODUCT, Estimate, Job
from hopfviz.solver.grouping import distinct, groups
from hopfviz.solver.krylov import Linear, advance, iterates
from hopfviz.solver.network import Run, mirrored
from hopfviz.solver.row import Row, transfer_map
from hopfviz.solver.sweep import factored
from hopfviz.states.state import State

LARGEST_MATRIX = 4096
ZERO = 4e-15  # next to the largest eigenvalue; α < 1 would turn smaller ones into entropy
_SETTLING_LAYERS = 100  # by when the density matrix has usually stopped changing


class Spectra(NamedTuple):
    """After n layers the non-zero eigenvalues, in descending order, are ``levels[which[n]]``."""

    levels: list[Array]
    which: Array


class _Cut(NamedTuple):
    """How many cells at either end have open outputs, and whose outputs those are."""

    left: int
    right: int
    complement: bool
    dimension: float


def estimate(
    tensors: CircuitTensors, growth: float, state: State, cells: int | None, layers: int
) -> Estimate:
    """The cost of all the diagonalisations, from the growth of the allowed space."""
    last = layers if cells is None else min(layers, cells)
    widest = _cut(tensors, growth, state, cells, last).dimension
    if cells is not None and last:
        widest = max(widest, _cut(tensors, growth, state, cells, last - 1).dimension)
    if widest > LARGEST_MATRIX:
        return Estimate(math.inf, math.inf)
    row = Row.small(tensors, state) if layers else Row.at_rest(tensors, state)
    count = 2 + min(layers - last, _SETTLING_LAYERS)
    half = widest * row.bond**2  # the entries of one half
    steps = 2 * last * (last + 2) + min(count, KRYLOV_STEPS)
    products = 2 * count * widest**3 + 8 * steps * half * row.bond * max(tensors.dims)
    size = 16 * (4 * widest**2 + half * max(4 * max(tensors.dims), min(count, KRYLOV_STEPS)))
    return Estimate(size, products * SECONDS_PER_PRODUCT + 2e-4 * (steps + count))


def _cut(tensors: CircuitTensors, growth: float, state: State, cells: int | None, n: int) -> _Cut:
    def allowed(rho: int, v: int) -> float:
        """About how many allowed states a half has, with so many open outputs of each kind."""
        rates = [d * math.sqrt(growth / math.prod(tensors.dims)) for d in tensors.dims]
        legs = zip(tensors.dims, rates, (rho, v), strict=True)
        return math.prod(d * rate ** min(k - 1, 50) for d, rate, k in legs if k)

    if cells is None:
        return _Cut(
            n - n // 2, n // 2, False, allowed(n - n // 2, 0) * allowed(n // 2, 0) * state.bond
        )
    direct = allowed(cells, 0) * allowed(0, cells)
    if n >= cells:
        return _Cut(cells, cells, False, direct)
    outside = allowed(n, 0) * allowed(0, n) * state.bond**2
    if outside <= direct:
        return _Cut(n, n, True, outside)
    return _Cut((n + cells) // 2, (n + cells + 1) // 2, False, direct)


@cached
def spectra(
    tensors: CircuitTensors, growth: float, state: State, cells: int | None, layers: int, job: Job
) -> Spectra:
    """The spectrum after each layer."""
    cost = estimate(tensors, growth, state, cells, layers)
    levels: list[Array] = []
    which = np.zeros(layers + 1, dtype=int)
    with job.reserve(cost.size, cost.seconds):
        rows = Row.at_rest(tensors, state), Row.small(tensors, state)
        done = 0
        for times in _alike(rows[0], cells, layers):
            cut = _cut(tensors, growth, state, cells, int(times[0]))
            block = Block.after(times, cells)
            matrices, repeat = _density_matrices(rows[bool(times[0])], block, cut, job)
            which[times] = len(levels) + repeat
            for index, matrix in enumerate(matrices):
                work.checkpoint((done + len(times) * index / (repeat.max() + 1)) / (layers + 1))
                levels.append(_eigenvalues(matrix))
            done += len(times)
    return Spectra(levels, which)


def _alike(row: Row, cells: int | None, layers: int) -> Iterator[Array]:
    """Groups of times that share both halves, and differ only in the traced cells between."""
    n = np.arange(layers + 1)
    if cells is None:
        return iter(n[:, None])
    block = Block.after(n, cells)
    columns = [np.minimum(n, cells), *row.pattern.twin(block.bounds())]
    if row.pattern.middle is not None:  # a half that touches the junction is like no other
        columns += [np.maximum(block.rho_until, 0), np.minimum(block.v_from, row.pattern.middle)]
    return groups(*columns)


def _density_matrices(row: Row, block: Block, cut: _Cut, job: Job) -> tuple[Iterator[Array], Array]:
    """The different density matrices of a group of times, and which belongs to each time."""
    start, stop = int(block.start[0]), int(block.stop[0])

    def site(index: int) -> tuple[Array, bool]:
        cell, is_v = divmod(index, 2)
        inside = cell >= block.v_from[0] if is_v else cell < block.rho_until[0]
        return row.tensor(index), bool(inside) != cut.complement

    left_sites = [site(index) for index in range(2 * start, 2 * (start + cut.left))]
    right_sites = [site(index) for index in range(2 * (stop - cut.right), 2 * stop)]
    right_sites = [(tensor.swapaxes(0, 1), is_open) for tensor, is_open in right_sites[::-1]]
    left = _half(row.left(start), cut.complement, left_sites)
    right = _half(row.right(stop), cut.complement or block.holds_right, right_sites)

    transfer = functools.cache(row.transfer)
    runs = row.pattern.runs(block.start + cut.left, block.stop - cut.right, transfer)
    # A run repeats on each side of a junction, so each half takes the one nearer to it.
    repeated = [index for index, run in enumerate(runs) if run.times is not None]
    split = repeated[0] + 1 if repeated else 0
    resume = repeated[1] if len(repeated) > 1 else split
    (a, a_rows), (b, b_rows) = (
        factored(half.reshape(len(half) ** 2, -1)) for half in (left, right)
    )
    count = len(block.start)
    b_weights, b_basis = _carried(b_rows.T, mirrored(runs[resume:]), count, lambda basis: basis)
    between = mirrored(runs[split:resume])
    b_basis = np.concatenate([_carried(v, between, 1, lambda basis: basis)[1] for v in b_basis])
    a_weights, table = _carried(
        a_rows.T, runs[:split], count, lambda basis: np.tensordot(basis, b_basis, axes=(1, 1))
    )

    rounded = np.hstack([a_weights, b_weights]).astype(complex).view(float)
    examples, repeat = distinct(*np.round(rounded.T * 1e13).astype(np.int64))
    dimension = len(left) * len(right)
    job.afford(0, len(examples) * (2 * dimension**3 * SECONDS_PER_PRODUCT + 1e-4))

    def matrices() -> Iterator[Array]:
        for q in examples:
            middle = b_weights[q] @ np.tensordot(a_weights[q], table, axes=1)
            matrix = (a @ middle @ b.T).reshape(len(left), len(left), len(right), len(right))
            yield matrix.swapaxes(1, 2).reshape(dimension, dimension)

    return matrices(), repeat


def _half(edge: Array, edge_is_open: bool, sites: Sequence[tuple[Array, bool]]) -> Array:
    """One end of the row and of its conjugate, with axes [open ket, open bra, ket, bra]."""
    half = edge[None, None]
    if edge_is_open:
        weights, vectors = _support(edge)
        root = vectors * np.sqrt(weights)
        half = np.einsum("xa,yb->abxy", root, root.conj())
    for tensor, is_open in sites:
        work.checkpoint()
        half = np.tensordot(half, tensor, axes=(2, 0))  # [a, a', bra, ket, p]
        if not is_open:
            half = np.tensordot(half, tensor.conj(), axes=((2, 4), (0, 2)))
            continue
        half = np.tensordot(half, tensor.conj(), axes=(2, 0))  # [a, a', ket, p, bra, p']
        size, bond = len(half) * tensor.shape[2], tensor.shape[1]
        half = half.transpose(0, 3, 1, 5, 2, 4).reshape(size, size, bond, bond)
        _, support = _support(np.trace(half, axis1=2, axis2=3))
        half = np.tensordot(support, half, axes=(0, 1))
        half = np.tensordot(support.conj(), half, axes=(0, 1))
    return half


def _support(matrix: Array) -> tuple[Array, Array]:
    weights, vectors = np.linalg.eigh(matrix)
    kept = weights > ZERO / 4 * weights[-1]
    return weights[kept], vectors[:, kept]


def _carried(block: Array, runs: Sequence[Run], count: int, kept: Linear) -> tuple[Array, Array]:
    """A block of environments after runs of which only the last may repeat.

    At time q it is Σ_j weights[q, j] basis[j]. Only what ``kept`` makes of the basis is stored.
    """
    for run in runs:
        maps = [transfer_map(step).forward for step in run.steps]
        if run.times is not None:
            first, power = distinct(run.times)
            parts = [
                (orbit.weights * np.exp2(orbit.shifts)[:, None], kept(orbit.basis))
                for orbit in iterates(maps, block, run.times[first])
            ]
            weights, bases = zip(*parts, strict=True)
            return linalg.block_diag(*weights)[power], np.concatenate(bases)
        block, shift = advance(maps, block)
        block = block * 2.0**shift
    return np.ones((count, 1)), kept(block[None])


def _eigenvalues(matrix: Array) -> Array:
    diagonal = matrix.diagonal().real
    live = np.flatnonzero(diagonal > 1e-17 * diagonal.max())
    values = np.linalg.eigvalsh(matrix[np.ix_(live, live)])[::-1]
    values = values[values > ZERO * values[0]]
    return values / values.sum()
