"""Steps as sparse matrices on the few entries of the environment that are ever non-zero.

In an algebra's own basis nearly every entry of an environment stays zero for ever: three replicas
of the Fibonacci circuit have 4.8 million entries, and 850 of them matter. This *support* is found
by following the non-zero entries of the factors from the edge. Each entry is named by one integer
code, whose digits are its indices.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy import sparse

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.solver.network import (
    ALWAYS_DENSE,
    Factor,
    Matrix,
    Shape,
    Step,
    Word,
    assembled,
    factors,
    fastest,
    multiplied,
    nonzeros,
    weight,
)

_Entries: TypeAlias = tuple[Array, Array, Array]


class TooDense(Exception):
    """The support has outgrown the room that it was given."""


class SparseMap:
    """One step as a product of matrices, acting on environments that are columns of a block."""

    def __init__(self, matrices: Sequence[Matrix]) -> None:
        self.entries = sum(map(nonzeros, matrices))
        self.matrices = _merged(matrices)
        self.cost = float(sum(weight(matrix) for matrix in self.matrices))
        self.size = max(max(matrix.shape) for matrix in self.matrices)
        self.length = self.matrices[-1].shape[0]
        self.calls = len(self.matrices)

    @cached_property
    def transposes(self) -> list[Matrix]:
        return [matrix.T for matrix in self.matrices[::-1]]

    def forward(self, block: Array) -> Array:
        for matrix in self.matrices:
            block = multiplied(matrix, block)
        return block

    def backward(self, block: Array) -> Array:
        for matrix in self.transposes:
            block = multiplied(matrix, block)
        return block


def _merged(matrices: Sequence[Matrix]) -> list[Matrix]:
    """Multiply small neighbours together, since each product has a fixed cost in Python."""
    merged = [fastest(matrices[0])]
    for matrix in map(fastest, matrices[1:]):
        if matrix.shape[0] * merged[-1].shape[1] <= 20_000:
            merged[-1] = fastest(matrix @ merged[-1])
        else:
            merged.append(matrix)
    return merged


def compiled(word: Word, room: int) -> list[tuple[list[SparseMap], Array | None]]:
    """The runs of a word as maps, with at most ``room`` non-zero entries in any one step."""
    radix = _radix(word)
    codes = np.zeros(1, dtype=np.int64)
    runs: list[tuple[list[SparseMap], Array | None]] = []
    for run in word:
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


def _radix(word: Word) -> Shape:
    """The greatest length that each axis takes."""
    longest: dict[int, int] = {}
    for factor in factors(word):
        for axis, length in zip(factor.axes, factor.after, strict=True):
            longest[axis] = max(longest.get(axis, 1), length)
    if math.prod(longest.values()) >= 2**63:
        raise TooDense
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
            raise TooDense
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


def _follow(factor: Factor, codes: Array, radix: Shape, room: int) -> _Entries:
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
        raise TooDense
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
