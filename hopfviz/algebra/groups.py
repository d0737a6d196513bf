"""Finite groups as multiplication tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hopfviz.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Group:
    """A finite group whose elements are numbered from 0. ``table[g, h]`` is the product gh."""

    name: str
    elements: tuple[str, ...]
    table: Array

    @property
    def order(self) -> int:
        """The number of elements."""
        return len(self.table)

    @cached_property
    def identity(self) -> int:
        """The number of the identity element."""
        return int(np.argmax(np.diag(self.table) == np.arange(self.order)))

    @cached_property
    def inverse(self) -> Array:
        """``inverse[g]`` is the inverse of g."""
        return np.argmax(self.table == self.identity, axis=1)

    def product(self, *factors: Array | int) -> Array:
        """The product of several elements, or of arrays of them that broadcast together."""
        result = np.asarray(self.identity)
        for factor in factors:
            result = self.table[result, factor]
        return result

    def generated(self, generators: Array) -> Array:
        """The elements of the subgroup that ``generators`` generate, in order."""
        members = np.union1d(generators, [self.identity])
        while len(products := np.unique(self.table[np.ix_(members, members)])) > len(members):
            members = products
        return members

    def subgroup(self, members: Array) -> "Group":
        """The group of the given elements, which are in order and closed under products."""
        if len(members) == self.order:
            return self
        table = np.searchsorted(members, self.table[np.ix_(members, members)])
        names = tuple(self.elements[member] for member in members)
        return Group(f"a subgroup of {self.name}", names, table)


def dihedral(n: int) -> Group:
    """The symmetries of an n-gon. Element a + n·b is rᵃsᵇ."""
    return _rotations_and_flip(f"D{n}", n, flip_squared=0)


def _rotations_and_flip(name: str, n: int, flip_squared: int) -> Group:
    """The group of rᵃsᵇ with rⁿ = 1, s r s⁻¹ = r⁻¹ and s² = r to the power ``flip_squared``."""
    b, a = np.divmod(np.arange(2 * n), n)
    turns = a[:, None] + (1 - 2 * b[:, None]) * a + flip_squared * b[:, None] * b
    names = [_power("r", turn) + _power("s", flip) or "e" for turn, flip in zip(a, b, strict=True)]
    return Group(name, tuple(names), turns % n + n * (b[:, None] ^ b))


def _power(letter: str, exponent: int) -> str:
    return {0: "", 1: letter}.get(exponent, f"{letter}^{exponent}")
