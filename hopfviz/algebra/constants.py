"""Structure constants: a tensor with three equal axes, nearly all of whose entries are zero."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hopfviz.core.arrays import Array, cleaned


@dataclass(frozen=True, eq=False)
class Constants:
    """The tensor whose entry at ``indices[:, n]`` is ``values[n]``. Each axis has length ``size``.

    Stored densely, an algebra of dimension 256 would take half a gigabyte.
    """

    size: int
    indices: Array
    values: Array

    @classmethod
    def at(
        cls, size: int, x: ArrayLike, y: ArrayLike, z: ArrayLike, values: ArrayLike = 1.0
    ) -> "Constants":
        """Put ``values`` at [x, y, z]. The four broadcast together, and repeated places add up."""
        *axes, entries = (array.ravel() for array in np.broadcast_arrays(x, y, z, values))
        shape = (size, size, size)
        codes = np.ravel_multi_index([axis.astype(np.intp) for axis in axes], shape)
        places, place_of_entry = np.unique(codes, return_inverse=True)
        sums = np.zeros(len(places), np.result_type(entries, float))
        np.add.at(sums, place_of_entry, entries)
        sums = cleaned(sums)
        return cls(size, np.array(np.unravel_index(places[sums != 0], shape)), sums[sums != 0])

    @classmethod
    def from_dense(cls, tensor: Array) -> "Constants":
        """Keep the non-zero entries of an array."""
        x, y, z = np.nonzero(tensor)
        return cls.at(len(tensor), x, y, z, tensor[x, y, z])

    def dense(self) -> Array:
        """The tensor as an array."""
        return self.along(2).toarray().reshape(self.size, self.size, self.size)

    def transposed(self, *axes: int) -> "Constants":
        """The same entries with the axes in another order, as ``numpy.transpose`` has it."""
        return Constants(self.size, self.indices[list(axes)], self.values)

    def along(self, axis: int) -> sparse.csr_array:
        """A matrix whose column is ``axis`` and whose row runs over the other two, in order."""
        return self._unfolded[axis]

    def contracted(self, axis: int, vector: Array) -> Array:
        """The matrix that is left when ``axis`` meets a vector."""
        return (self.along(axis) @ vector).reshape(self.size, self.size)

    @cached_property
    def _unfolded(self) -> list[sparse.csr_array]:
        x, y, z = self.indices
        return [
            sparse.csr_array(
                (self.values, (major * self.size + minor, column)), (self.size**2, self.size)
            )
            for major, minor, column in [(y, z, x), (x, z, y), (x, y, z)]
        ]
