"""A ring of atoms at any angle θ, simulated on the states that the blockade allows.

A basis state is an integer whose bit k is set if atom k is excited. Of the 2ᴺ integers only about
1.618ᴺ are allowed. The gate is real, so the amplitudes are too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached

MOST_ATOMS = 28


@dataclass(frozen=True)
class Space:
    """The allowed states of a ring, in rising order.

    ``flips[k]`` holds two rows of positions in ``codes``: the states in which atom k is excited,
    and the same states with it in the ground state. The gate on atom k mixes each such pair.
    """

    atoms: int
    codes: Array
    flips: tuple[Array, ...]

    def position(self, row: str) -> int:
        """Where a row of I and t is in the basis."""
        code = sum(1 << atom for atom, letter in enumerate(row) if letter == "I")
        return int(np.searchsorted(self.codes, code))


def open_row(atoms: int) -> Array:
    """The allowed states of an open row: its last atom is in the ground state, or it ends in tI."""
    shorter = codes = np.zeros(1, dtype=np.int32)
    for atom in range(atoms):
        shorter, codes = codes, np.concatenate([codes, shorter | (1 << atom)])
    return codes


@cached
def allowed_space(atoms: int) -> Space:
    """The basis of a ring, and the pairs of states that each gate mixes."""
    seam = 1 | 1 << (atoms - 1)
    codes = open_row(atoms)
    codes = codes[codes & seam != seam]
    flips = []
    for atom in range(atoms):
        three = sum({1 << (atom + step) % atoms for step in (-1, 0, 1)})
        # Clearing one bit keeps the order, so the two rows line up with no search.
        pairs = np.flatnonzero(codes & 1 << atom), np.flatnonzero(codes & three == 0)
        flips.append(np.array(pairs, dtype=np.int32))
    return Space(atoms, codes, tuple(flips))


def evolve(space: Space, row: str, theta: float, layers: int) -> Iterator[Array]:
    """The amplitudes after 0, 1, … ``layers`` layers. It is one array, updated in place.

    Where both neighbours are in the ground state, the gate is cos θ σˣ + sin θ σᶻ on (I, τ).
    """
    cos, sin = math.cos(theta), math.sin(theta)
    gate = np.array([[sin, cos], [cos, -sin]])
    amplitudes = np.zeros(len(space.codes))
    amplitudes[space.position(row)] = 1.0
    # Reusing these three saves a fifth of the time on a large ring.
    where: Array = np.empty(space.flips[0].shape, dtype=np.intp)
    before, after = np.empty(where.shape), np.empty(where.shape)
    yield amplitudes
    for layer in range(layers):
        work.checkpoint(layer / layers)
        for pairs in space.flips[layer % 2 :: 2]:
            where[:] = pairs
            amplitudes.take(where, out=before, mode="clip")
            amplitudes[where.ravel()] = np.matmul(gate, before, out=after).ravel()
        yield amplitudes
