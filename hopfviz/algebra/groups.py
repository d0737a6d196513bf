"""Finite groups as multiplication tables."""

from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError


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


def cyclic(n: int) -> Group:
    """The integers modulo n."""
    g = np.arange(n)
    return Group(f"Z{n}", tuple(map(str, g)), (g[:, None] + g) % n)


def dihedral(n: int) -> Group:
    """The symmetries of an n-gon. Element a + n·b is rᵃsᵇ."""
    return _rotations_and_flip(f"D{n}", n, flip_squared=0)


def dicyclic(n: int) -> Group:
    """The group of order 4n with s² = rⁿ; n = 2 gives the quaternions. Element a + 2n·b is rᵃsᵇ."""
    return _rotations_and_flip("Q8" if n == 2 else f"Dic{n}", 2 * n, flip_squared=n)


def symmetric(n: int, even_only: bool = False) -> Group:
    """Permutations of 1 … n in dictionary order, each named by its images. gh applies h first."""
    images = np.array(list(permutations(range(n))))
    if even_only:
        inversions = np.triu(images[:, :, None] > images[:, None, :]).sum(axis=(1, 2))
        images = images[inversions % 2 == 0]
    digits = n ** np.arange(n)[::-1]
    table = np.searchsorted(images @ digits, images[:, images] @ digits)
    names = tuple("".join(map(str, image + 1)) for image in images)
    return Group(f"{'A' if even_only else 'S'}{n}", names, table)


def direct_product(left: Group, right: Group) -> Group:
    """Pairs of elements; the left one is the major index."""
    table = left.table[:, None, :, None] * right.order + right.table[None, :, None, :]
    names = tuple(f"{g},{h}" for g in left.elements for h in right.elements)
    return Group(f"{left.name}x{right.name}", names, table.reshape(len(names), -1))


def from_table(table: Array) -> Group:
    """The group with a given multiplication table, whose entries count from 0 or from 1."""
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise InputError(f"A multiplication table must be square, not of shape {table.shape}.")
    order, first = len(table), int(table.real.min() == 1)
    for kind, lines in [("Row", table), ("Column", table.T)]:
        wrong = (np.sort(lines, axis=1) != first + np.arange(order)).any(axis=1)
        if wrong.any():
            raise InputError(
                f"{kind} {wrong.argmax() + first} of the multiplication table must hold each "
                f"number from {first} to {order - 1 + first} once."
            )
    table = table.real.astype(np.intp) - first
    require_associative(table, first)
    return Group(f"G{order}", tuple(f"g{g + first}" for g in range(order)), table)


def require_associative(table: Array, first: int) -> None:
    """Refuse a table that counts from 0, in the words of a user who counts from ``first``."""
    for f in range(len(table)):
        if len(wrong := np.argwhere(table[table[f]] != table[f][table])):
            a, b, c = np.array([f, *wrong[0]]) + first
            raise InputError(
                f"The multiplication table is not associative: ({a}·{b})·{c} differs from "
                f"{a}·({b}·{c}). Entry [g][h] must be the product gh."
            )


def _rotations_and_flip(name: str, n: int, flip_squared: int) -> Group:
    """The group of rᵃsᵇ with rⁿ = 1, s r s⁻¹ = r⁻¹ and s² = r to the power ``flip_squared``."""
    b, a = np.divmod(np.arange(2 * n), n)
    turns = a[:, None] + (1 - 2 * b[:, None]) * a + flip_squared * b[:, None] * b
    names = [_power("r", turn) + _power("s", flip) or "e" for turn, flip in zip(a, b, strict=True)]
    return Group(name, tuple(names), turns % n + n * (b[:, None] ^ b))


def _power(letter: str, exponent: int) -> str:
    return {0: "", 1: letter}.get(exponent, f"{letter}^{exponent}")
