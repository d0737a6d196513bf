"""A matrix without its empty rows and columns, factored block by block.

A constraint leaves most of a matrix empty, and a graded algebra leaves one block for each grade.
Three equal blocks take a ninth of the time of the whole.
"""

from typing import NamedTuple

import numpy as np
import scipy.linalg

from hopfviz.contraction.cost import Cost
from hopfviz.contraction.finite import plan
from hopfviz.core.arrays import Array
from hopfviz.core.threads import serial_scipy

SMALL_MATRIX = 10_000
"""Entries up to which the zeros of a matrix are not worth following."""

_NEGLIGIBLE = 1e-15  # next to the largest entry of a matrix


def is_occupied(sizes: Array) -> Array:
    """Which of these sizes are more than rounding."""
    return sizes >= _NEGLIGIBLE * sizes.max()


class Occupied(NamedTuple):
    """The ``rows`` and ``columns`` of a matrix of some ``shape``. The others are empty."""

    core: Array
    rows: Array
    columns: Array
    shape: tuple[int, ...]

    @classmethod
    def of(cls, matrix: Array) -> "Occupied":
        filled = is_occupied(np.abs(matrix))
        rows, columns = np.flatnonzero(filled.any(axis=1)), np.flatnonzero(filled.any(axis=0))
        return cls(matrix[rows][:, columns], rows, columns, matrix.shape)

    def split(self, floor: float, old_rank: int = 1) -> tuple[Array, Array]:
        """isometry @ rest, with as few columns as the rank. Pivoted QR beats an SVD."""
        core = self.core
        plan.whole(Cost(0, core.size * min(core.shape) * core.itemsize**2 / 32), old_rank).afford()
        blocks = self._blocks()
        with serial_scipy():
            found = [
                scipy.linalg.qr(block.core, mode="economic", pivoting=True, check_finite=False)
                for block in blocks
            ]
        least = floor * max(abs(r[0, 0]) for _, r, _ in found)
        ranks = [int((abs(r.diagonal()) > least).sum()) if least else 1 for _, r, _ in found]
        isometry = np.zeros((self.shape[0], sum(ranks)), core.dtype)
        rest = np.zeros((sum(ranks), self.shape[1]), core.dtype)
        done = 0
        for block, (q, r, order), rank in zip(blocks, found, ranks, strict=True):
            new, done = slice(done, done + rank), done + rank
            isometry[block.rows, new], rest[new, block.columns[order]] = q[:, :rank], r[:rank]
        return isometry, rest

    def _blocks(self) -> list["Occupied"]:
        """The parts that share no row and no column."""
        if self.core.size <= SMALL_MATRIX:
            return [self]
        filled = is_occupied(np.abs(self.core))
        blocks, waiting = [], filled.any(axis=1)
        while waiting.any():
            rows, count = np.arange(len(filled)) == waiting.argmax(), 0
            while count != (count := int(rows.sum())):
                columns = filled[rows].any(axis=0)
                rows = (filled & columns).any(axis=1)
            core = self.core[rows][:, columns]
            blocks.append(Occupied(core, self.rows[rows], self.columns[columns], self.shape))
            waiting &= ~rows
        return blocks
