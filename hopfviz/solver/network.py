"""The language in which every quantity is handed to the engine.

A quantity is a one-dimensional tensor network, contracted from left to right. The part done so
far is the *environment*, a tensor with one axis for each horizontal bond:

    axis 0  ──□──□──□──      A *factor* is one tensor, as a matrix on a few axes.
              │  │  │        A *step* is the factors of one cell, or of one edge.
    axis 1  ──□──□──□──      A *run* is some steps, repeated a number of times.
              │  │  │        A *word* is the runs from the left edge to the right edge.
    axis 2  ──□──□──□──

Vertical legs are axes too, of length 1 between sites. So is a bond outside its own window. A word
therefore starts and ends with a single number.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy import sparse

from hopfviz.core.arrays import Array
from hopfviz.core.cache import digest

Shape: TypeAlias = tuple[int, ...]
Matrix: TypeAlias = Array | sparse.csr_array | sparse.csc_array

SPARSE_PENALTY = 12
"""A sparse product spends about this much longer on each entry than a dense one."""

ALWAYS_DENSE = 4096
"""Up to this many entries, a matrix is not worth storing sparsely."""


@dataclass(frozen=True, eq=False)
class Factor:
    """A matrix [after, before] on some axes, which it takes from one shape to another."""

    axes: Shape
    matrix: Matrix
    before: Shape
    after: Shape
    is_edge: bool = False
    _forms: dict[str, Any] = field(default_factory=dict)  # of the matrix; shared by its copies

    @staticmethod
    def of(tensor: Array, axes: Shape) -> "Factor":
        """From a tensor whose legs are the ``axes`` after, then the ``axes`` before."""
        after, before = tensor.shape[: len(axes)], tensor.shape[len(axes) :]
        return Factor(axes, fastest(tensor.reshape(math.prod(after), -1)), before, after)

    def on(self, *axes: int) -> "Factor":
        """The same matrix on other axes."""
        return Factor(axes, self.matrix, self.before, self.after, self.is_edge, self._forms)

    @cached_property
    def transposed(self) -> "Factor":
        """The factor as met from the right."""
        return Factor(self.axes, self.matrix.T, self.after, self.before, self.is_edge)

    @property
    def columns(self) -> "Columns":
        """The non-zero entries, column by column."""
        if "columns" not in self._forms:
            rows, columns, values = entries_of(self.matrix)
            order = np.argsort(columns, kind="stable")
            counts = np.bincount(columns, minlength=self.matrix.shape[1])
            digits = np.array(np.unravel_index(rows[order], self.after))
            self._forms["columns"] = Columns(counts, counts.cumsum(), digits, values[order])
        return self._forms["columns"]

    @cached_property
    def key(self) -> str:
        if "key" not in self._forms:
            matrix = self.matrix
            if not isinstance(matrix, np.ndarray):
                matrix = (matrix.format, matrix.indptr, matrix.indices, matrix.data)
            self._forms["key"] = digest(self.before, self.after, matrix)
        return f"{self._forms['key']} on {self.axes}"


class Columns(NamedTuple):
    """Each column's number of entries and where they end; each entry's indices and value."""

    counts: Array
    ends: Array
    digits: Array
    values: Array


Step: TypeAlias = tuple[Factor, ...]


class Run(NamedTuple):
    """Steps taken once, or repeated ``times[q]`` times for each query q."""

    steps: Sequence[Step]
    times: Array | None = None


Word: TypeAlias = Sequence[Run]


def factors(word: Word) -> list[Factor]:
    """All the factors of a word, in order."""
    return [factor for run in word for step in run.steps for factor in step]


def mirrored(word: Word) -> Word:
    """The same network, read from right to left."""
    return [
        Run([tuple(f.transposed for f in step[::-1]) for step in run.steps[::-1]], run.times)
        for run in word[::-1]
    ]


def opening(vector: Array, *axes: int) -> Factor:
    """A left edge: it starts the bonds ``axes`` with the given entries."""
    return Factor(axes, vector.reshape(-1, 1), (1,) * len(axes), vector.shape, is_edge=True)


def closing(vector: Array, *axes: int) -> Factor:
    """A right edge: it ends the bonds ``axes``."""
    return opening(vector, *axes).transposed


def multiplied(matrix: Matrix, block: Array) -> Array:
    """matrix @ block. A real matrix takes a complex block as a real one of twice the width."""
    if block.dtype == complex and matrix.dtype == float and block.shape[1] > 1:
        return np.ascontiguousarray(matrix @ np.ascontiguousarray(block).view(float)).view(complex)
    return matrix @ block


def nonzeros(matrix: Matrix) -> int:
    """How many entries of a matrix are not zero."""
    return int(np.count_nonzero(matrix) if isinstance(matrix, np.ndarray) else matrix.nnz)


def weight(matrix: Matrix) -> int:
    """The time to multiply one vector by a matrix, in units of a dense entry."""
    return int(matrix.size if isinstance(matrix, np.ndarray) else SPARSE_PENALTY * matrix.nnz)


def fastest(matrix: Matrix) -> Matrix:
    """A matrix stored densely or sparsely, whichever multiplies faster."""
    size = math.prod(matrix.shape)
    if size <= ALWAYS_DENSE or size <= SPARSE_PENALTY * nonzeros(matrix):
        return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
    return sparse.csr_array(matrix) if isinstance(matrix, np.ndarray) else matrix


def assembled(values: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Matrix:
    """A matrix from its non-zero entries, of which no two share a place."""
    if math.prod(shape) > ALWAYS_DENSE:
        return fastest(sparse.csr_array((values, (rows, columns)), shape=shape))
    matrix = np.zeros(shape, values.dtype)
    matrix[rows, columns] = values
    return matrix


def entries_of(matrix: Matrix) -> tuple[Array, Array, Array]:
    """The rows, columns and values of a matrix's non-zero entries."""
    if isinstance(matrix, np.ndarray):
        rows, columns = np.nonzero(matrix)
        return rows, columns, matrix[rows, columns]
    entries = matrix.tocoo()
    return entries.row.astype(np.intp), entries.col.astype(np.intp), entries.data


def without_cancelled(sums: Array, terms: Array) -> Array:
    """Sums, with 0 where they are only rounding next to the sum of their terms' moduli.

    An entry that is small because its terms are small stays, however small it is.
    """
    real, imag = (np.where(np.abs(x) > 2e-15 * terms, x, 0.0) for x in (sums.real, sums.imag))
    return real + 1j * imag if imag.any() else real
