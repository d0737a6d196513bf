"""A direct sum of matrix algebras, which is what every finite C*-algebra is."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.core.arrays import Array


@dataclass(frozen=True)
class MatrixBlocks:
    """The basis of matrix units: block after block, and within a block row after row."""

    sizes: tuple[int, ...]

    @property
    def dimension(self) -> int:
        """The number of matrix units."""
        return sum(size**2 for size in self.sizes)

    def indices(self, block: int) -> Array:
        """The places of one block's units in the basis, as a matrix."""
        start, size = sum(size**2 for size in self.sizes[:block]), self.sizes[block]
        return start + np.arange(size**2).reshape(size, size)

    def units(self) -> Iterator[tuple[int, int, int]]:
        """The block, row and column of each basis element in turn."""
        for block, size in enumerate(self.sizes):
            for row, column in np.ndindex(size, size):
                yield block, row, column

    def names(self) -> tuple[str, ...]:
        """Names such as e2[0,1], for row 0 and column 1 of block 2."""
        return tuple(f"e{block}[{row},{column}]" for block, row, column in self.units())

    def mul(self) -> Constants:
        """e_ab · e_bc = e_ac within a block."""
        triples = [
            np.reshape(np.broadcast_arrays(e[:, :, None], e[None, :, :], e[:, None, :]), (3, -1))
            for e in map(self.indices, range(len(self.sizes)))
        ]
        return Constants.at(self.dimension, *np.concatenate(triples, axis=1))

    def unit(self) -> Array:
        """The identity matrix of every block."""
        return np.concatenate([np.eye(size).ravel() for size in self.sizes])

    def star(self) -> Array:
        """e_ab* = e_ba."""
        transposes = [self.indices(block).T.ravel() for block in range(len(self.sizes))]
        return np.eye(self.dimension)[np.concatenate(transposes)]

    def representation(self, block: int) -> Array:
        """The irreducible representation that keeps one block, with axes [element, out, in]."""
        return np.eye(self.dimension)[:, self.indices(block)]
