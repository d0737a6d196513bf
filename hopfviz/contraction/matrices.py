"""Matrices that are stored densely or sparsely, whichever multiplies faster."""

import math
from typing import TypeAlias

import numpy as np
from scipy import sparse

from hopfviz.contraction.cost import SPARSE_ENTRY
from hopfviz.core.arrays import Array

Matrix: TypeAlias = Array | sparse.csr_array | sparse.csc_array

ALWAYS_DENSE = 4096
"""Up to this many entries, a matrix is not worth storing sparsely."""


def nonzeros(matrix: Matrix) -> int:
    """How many entries of a matrix are not zero."""
    return int(np.count_nonzero(matrix) if isinstance(matrix, np.ndarray) else matrix.nnz)


def weight(matrix: Matrix) -> int:
    """The products that it takes to multiply one vector by a matrix."""
    return int(matrix.size if isinstance(matrix, np.ndarray) else SPARSE_ENTRY * matrix.nnz)


def fastest(matrix: Matrix) -> Matrix:
    """A matrix stored densely or sparsely, whichever multiplies faster."""
    size = math.prod(matrix.shape)
    if size <= ALWAYS_DENSE or size <= SPARSE_ENTRY * nonzeros(matrix):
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
