"""A finite MPS with open ends, whose tensors have the axes [left, physical, right].

A ring is cut open between its last site and site 0, so entanglement across that seam runs back
through every bond.
"""

from dataclasses import dataclass

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array

ROUNDING = 1e-12
"""Amplitudes below this, in a state of norm 1, are rounding errors. Nothing else is dropped."""


@dataclass(frozen=True, eq=False)
class OpenMps:
    """A state of norm 1 in right-canonical form: all sites from any bond on contract to 1.

    ``schmidt[s]`` holds the Schmidt values of the bond to the left of site s.
    """

    tensors: tuple[Array, ...]
    schmidt: tuple[Array, ...]
    key: str
    error: float = 0.0
    """For an initial state: how far the rounding of its tensors may have moved it."""
    faintest: float = 1.0
    """For an initial state: the smallest amplitude that went into it, even if that was dropped."""

    @property
    def cells(self) -> int:
        return len(self.tensors) // 2

    @property
    def rank(self) -> int:
        return max(map(len, self.tensors))


def canonical(swept: list[Array], key: str) -> OpenMps:
    """The state of tensors that are isometries from the left, but for the last. Uses them up."""
    schmidt = []
    rest = np.ones((1, 1))
    for site in reversed(range(len(swept))):
        work.checkpoint()
        tensor = np.tensordot(swept[site], rest, 1)
        u, values, vh = np.linalg.svd(tensor.reshape(len(tensor), -1), full_matrices=False)
        values = values / np.linalg.norm(values)
        rank = np.count_nonzero(values > ROUNDING)
        swept[site] = vh[:rank].reshape(rank, tensor.shape[1], -1).copy()
        schmidt.append(values[:rank])
        rest = u[:, :rank] * values[:rank]
    swept[0] = swept[0] * rest[0, 0]
    return OpenMps(tuple(swept), tuple(reversed(schmidt)), key)


def truncated(state: OpenMps, rank: int, key: str) -> OpenMps:
    """A rough copy of a state with a lower rank, for pricing alone."""
    carry, swept = np.ones((1, 1)), []
    for tensor in state.tensors:
        matrix = np.tensordot(carry, tensor, 1).reshape(-1, tensor.shape[2])
        u, values, vh = np.linalg.svd(matrix, full_matrices=False)
        swept.append(u[:, :rank].reshape(len(carry), tensor.shape[1], -1))
        carry = values[:rank, None] / values[0] * vh[:rank]
    return canonical(swept, key)


def overlap(bra: OpenMps, ket: OpenMps) -> complex:
    """⟨bra|ket⟩, site by site."""
    environment = np.ones((1, 1))
    for above, below in zip(bra.tensors, ket.tensors, strict=True):
        partial = (environment @ below.reshape(len(below), -1)).reshape(-1, below.shape[2])
        environment = above.reshape(-1, above.shape[2]).conj().T @ partial
    return complex(environment[0, 0])
