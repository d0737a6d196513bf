"""Steps as sparse matrices on the few entries of the environment that are ever non-zero.

With sparse factors nearly every entry of an environment stays zero for ever: of 4.8 million, 850
may matter. This *support* is found by following the non-zero entries of the factors from an edge.
Each entry is named by one integer code, whose digits are its indices.
"""

import math
from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np
from scipy import sparse

from hopfviz.contraction.matrices import ALWAYS_DENSE, Matrix, assembled, fastest, nonzeros, weight
from hopfviz.contraction.network import Compiled, Factor, Network, Shape, Step, factors, mirrored
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached

ROOM = 60_000_000
"""The most non-zero entries that one step may have."""


class _TooDense(Exception):
    """The support has outgrown the room that it was given."""


class SparseMap:
    """One step as a product of matrices."""

    def __init__(self, matrices: Sequence[Matrix]) -> None:
        self.matrices = [fastest(matrix) for matrix in _multiplied_out(matrices)]
        self.entries = sum(map(nonzeros, matrices))
        self.products = float(sum(map(weight, self.matrices)))
        self.size = max(max(matrix.shape) for matrix in matrices)
        self.length, self.calls = matrices[-1].shape[0], len(matrices)

    @cached_property
    def transposes(self) -> list[Matrix]:
        return [matrix.T for matrix in self.matrices[::-1]]

    def forward(self, block: Array) -> Array:
        return reduce(lambda block, matrix: matrix @ block, self.matrices, block)

    def backward(self, block: Array) -> Array:
        return reduce(lambda block, matrix: matrix @ block, self.transposes, block)


def _multiplied_out(matrices: Sequence[Matrix]) -> list[Matrix]:
    """The same product, with neighbours as one matrix wherever that has fewer entries."""
    result = [matrices[0]]
    for matrix in matrices[1:]:
        last = result[-1]
        if isinstance(matrix, sparse.csc_array) and isinstance(last, sparse.csc_array):
            terms = np.diff(matrix.indptr)[last.indices].sum()
            if terms < matrix.nnz + last.nnz:
                matrix = matrix @ result.pop()
        result.append(matrix)
    return result


def compiled(network: Network, room: int) -> Compiled | None:
    """A network's steps as maps; None if one would have over ``room`` non-zero entries."""
    try:
        maps, times = zip(*_compiled_runs(_from_sparser_edge(network), room), strict=True)
    except _TooDense:
        return None
    return Compiled(maps, times)


def size(network: Network) -> tuple[float, float]:
    """The largest support and the non-zero entries of the fullest step; inf unless they are few."""
    try:
        runs = _compiled_runs(_from_sparser_edge(network), ROOM // 30)
    except _TooDense:
        return math.inf, math.inf
    steps = [step for maps, _ in runs for step in maps]
    return max(step.length for step in steps), max(step.entries for step in steps)


def _from_sparser_edge(network: Network) -> Network:
    """The support is followed from the left, so put the edge with fewer entries there."""
    balance = sum(
        np.log(nonzeros(edge.matrix) or 1) * (1 if max(edge.before) == 1 else -1)
        for edge in factors(network)
        if edge.is_edge
    )
    return mirrored(network) if balance > 0 else network


def _compiled_runs(network: Network, room: int) -> list[tuple[list[SparseMap], Array | None]]:
    radix = _radix(network)
    codes = np.zeros(1, dtype=np.int64)
    runs: list[tuple[list[SparseMap], Array | None]] = []
    for run in filter(lambda run: run.steps, network):
        target = None
        if run.times is not None:  # a repeated run must end on the support that it starts from
            target = _closure(tuple(run.steps), codes, radix, room)
            runs.append(([SparseMap([_matrix(np.ones(len(codes)), codes, target)])], None))
            codes = target
        maps = []
        for index, step in enumerate(run.steps, start=1):
            last = target if index == len(run.steps) else None
            linear, codes = _compiled_step(step, codes, last, radix, room)
            maps.append(linear)
        if not len(codes):  # nothing gets this far, so the whole network is zero
            return [([SparseMap([np.zeros((1, 1))])], None)]
        runs.append((maps, run.times))
    return runs


def _radix(network: Network) -> Shape:
    """The greatest length that each axis takes."""
    longest: dict[int, int] = {}
    for factor in factors(network):
        for axis, length in zip(factor.axes, factor.after, strict=True):
            longest[axis] = max(longest.get(axis, 1), length)
    if math.prod(longest.values()) >= 2**63:
        raise _TooDense
    return tuple(longest.get(axis, 1) for axis in range(max(longest) + 1))


@cached
def _closure(steps: tuple[Step, ...], codes: Array, radix: Shape, room: int) -> Array:
    """All the entries that repeating the steps can reach from ``codes``."""
    fresh = codes
    while len(fresh):
        for step in steps:
            left = room
            for factor in step:
                reached, _, _ = _follow(factor, fresh, radix, left)
                left -= len(reached)
                fresh = _sorted_once(reached)
        fresh = fresh[~np.isin(fresh, codes, assume_unique=True, kind="sort")]
        codes = np.sort(np.concatenate([codes, fresh]))
        if len(codes) * len(steps[0]) > room:
            raise _TooDense
    return codes


@cached
def _compiled_step(
    step: Step, codes: Array, target: Array | None, radix: Shape, room: int
) -> tuple[SparseMap, Array]:
    """A step from the support ``codes``, and the support after it, unless that is given."""
    matrices = []
    for index, factor in enumerate(step, start=1):
        reached, values, starts = _follow(factor, codes, radix, room)
        room -= len(reached)
        codes = target if target is not None and index == len(step) else _sorted_once(reached)
        matrices.append(_matrix(values, reached, codes, starts))
    return SparseMap(matrices), codes


def _follow(factor: Factor, codes: Array, radix: Shape, room: int) -> tuple[Array, Array, Array]:
    """Where a factor sends each entry: the codes reached, their weights, and where each starts."""
    work.checkpoint()
    strides = [math.prod(radix[axis + 1 :]) for axis in factor.axes]
    column, rest = np.zeros_like(codes), codes
    for axis, stride, length in zip(factor.axes, strides, factor.before, strict=True):
        digit = codes // stride % radix[axis]
        column = column * length + digit
        rest = rest - digit * stride

    table = factor.columns
    counts = table.counts[column]
    starts = np.zeros(len(codes) + 1, np.int64)
    counts.cumsum(out=starts[1:])
    if starts[-1] > room:
        raise _TooDense
    entry = np.arange(starts[-1]) + (table.ends[column] - starts[1:]).repeat(counts)
    offsets = np.dot(strides, table.digits)
    return rest.repeat(counts) + offsets[entry], table.values[entry], starts


def _matrix(values: Array, reached: Array, codes: Array, starts: Array | None = None) -> Matrix:
    """The matrix whose k-th column has ``values`` at ``reached``, from ``starts[k]`` on."""
    starts = np.arange(len(reached) + 1) if starts is None else starts
    rows = np.searchsorted(codes, reached).astype(np.int32)
    shape = (len(codes), len(starts) - 1)
    if math.prod(shape) <= ALWAYS_DENSE:  # SciPy's constructor would take longer than any use
        return assembled(values, rows, np.arange(shape[1]).repeat(starts[1:] - starts[:-1]), shape)
    return sparse.csc_array((values, rows, starts.astype(np.int32)), shape=shape)


def _sorted_once(codes: Array) -> Array:
    """Like ``np.unique``, which hashes and is several times slower on these integers."""
    codes = np.sort(codes)
    is_new = np.ones(len(codes), bool)
    is_new[1:] = codes[1:] != codes[:-1]
    return codes[is_new]
