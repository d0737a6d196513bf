"""The weak Hopf algebra of an anyon chain, from the F-symbols of its fusion category.

A site of the chain holds an edge a→b of the fusion tree: the total charge before and after one
more anyon has joined. On a ρ-leg it joins from the left, and on a v-leg from the right.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.algebra.matrix_blocks import MatrixBlocks
from hopfviz.algebra.structure import NEGLIGIBLE, Algebra, Ingredients
from hopfviz.core.arrays import Array, cleaned


class Category(ABC):
    """A unitary fusion category without multiplicities, whose objects are whole numbers."""

    @property
    @abstractmethod
    def name(self) -> str:
        """What its algebra is called."""

    @property
    @abstractmethod
    def objects(self) -> Sequence[int]:
        """The simple objects, in rising order."""

    @abstractmethod
    def fuse(self, a: int, b: int) -> Sequence[int]:
        """The objects in a × b, in rising order."""

    @abstractmethod
    def f_symbol(self, a: int, b: int, c: int, d: int, e: int, f: int) -> complex:
        """F^{abc}_d[e, f], the amplitude of the tree (a (b c)_f)_d in ((a b)_e c)_d."""

    @property
    def unit(self) -> int:
        """The one object with a × a = a."""
        return next(a for a in self.objects if list(self.fuse(a, a)) == [a])

    def edges(self, c: int) -> list[tuple[int, int]]:
        """The pairs a→b with b in c × a, in dictionary order: the basis of a ρ-leg."""
        return [(a, b) for a in self.objects for b in self.fuse(c, a)]

    def v_edges(self, c: int) -> list[tuple[int, int]]:
        """The same with b in a × c: the basis of a v-leg. There are just as many."""
        return [(a, b) for a in self.objects for b in self.fuse(a, c)]

    def blocks(self) -> MatrixBlocks:
        """The algebra has a block for each object c, whose rows and columns are the edges of c."""
        return MatrixBlocks(tuple(len(self.edges(c)) for c in self.objects))


@dataclass(frozen=True)
class SU2(Category):
    """SU(2)_k, or the part of it with integer spins. Every spin is doubled, to be an integer."""

    level: int
    integer_spins: bool

    @property
    def name(self) -> str:
        return f"SU(2)_{self.level}" + ", integer spins" * self.integer_spins

    @property
    def objects(self) -> range:
        return range(0, self.level + 1, 2 if self.integer_spins else 1)

    def fuse(self, a: int, b: int) -> range:
        return range(abs(a - b), min(a + b, 2 * self.level - a - b) + 1, 2)

    def f_symbol(self, a: int, b: int, c: int, d: int, e: int, f: int) -> float:
        """By Racah's formula."""
        triangles = [(a, b, e), (e, c, d), (b, c, f), (a, f, d)]
        if any(z not in self.fuse(x, y) for x, y, z in triangles):
            return 0.0
        low = [sum(triangle) // 2 for triangle in triangles]
        high = [(a + b + c + d) // 2, (a + e + c + f) // 2, (b + e + d + f) // 2]
        racah = sum(
            (-1) ** z
            * self._factorials(z + 1)
            / self._factorials(*(z - n for n in low), *(n - z for n in high))
            for z in range(max(low), min(*high, self.level) + 1)
        )
        weight = self._number(e + 1) * self._number(f + 1)
        for half, triangle in zip(low, triangles, strict=True):
            weight *= self._factorials(*(half - x for x in triangle)) / self._factorials(half + 1)
        return (-1) ** high[0] * math.sqrt(weight) * racah

    def _number(self, n: int) -> float:
        """The q-number [n]."""
        return math.sin(n * math.pi / (self.level + 2)) / math.sin(math.pi / (self.level + 2))

    def _factorials(self, *numbers: int) -> float:
        """The product of the q-factorials of ``numbers``."""
        return math.prod(self._number(m) for n in numbers for m in range(2, n + 1))


def anyon_chain(category: Category, anyon: int) -> Ingredients:
    """The algebra, with the representation and corepresentation that belong to ``anyon``."""
    blocks, objects, one = category.blocks(), list(category.objects), category.unit
    units = {c: _Units(category.edges(c), blocks.indices(n)) for n, c in enumerate(objects)}
    coreps = [_corepresentation(category, units, x, blocks.dimension) for x in objects]
    # The entries of the corepresentations form a basis, on which S(v_ij) = v_ji*.
    entries = np.concatenate([v.reshape(-1, blocks.dimension) for v in coreps])
    antipode = np.linalg.solve(entries, blocks.star() @ entries.conj() @ blocks.star())
    # The counit lives on the unit's block. It is 1 there only in a gauge with F^{11a}_a = 1.
    phases = np.array([category.f_symbol(one, one, a, a, one, a) for a in objects])
    counit = np.zeros(blocks.dimension, phases.dtype)
    counit[units[one].indices] = np.outer(np.sign(phases).conj(), np.sign(phases))
    algebra = Algebra(
        name=category.name,
        basis=tuple(
            f"e{c}[{out[0]}→{out[1]}; {into[0]}→{into[1]}]"
            for c in objects
            for out, into in product(category.edges(c), repeat=2)
        ),
        mul=blocks.mul(),
        co=_coproduct(category, units, blocks.dimension),
        unit=blocks.unit(),
        counit=cleaned(counit),
        antipode=cleaned(antipode, NEGLIGIBLE),
        star=blocks.star(),
    )
    place = objects.index(anyon)
    return Ingredients(algebra, blocks.representation(place), coreps[place])


@dataclass(frozen=True, eq=False)
class _Units:
    """The matrix units of one block, looked up by their edges."""

    edges: list[tuple[int, int]]
    indices: Array

    def among(self, edges: list[tuple[int, int]]) -> Array:
        """The matrix of the units e[out; in], with both running over ``edges``."""
        places = [self.edges.index(edge) for edge in edges]
        return self.indices[np.ix_(places, places)]


def _coproduct(category: Category, units: dict[int, _Units], size: int) -> Constants:
    """Δ splits c into c₁ and then c₂, and each of its edges a→b into a→m→b.

    The edge that goes out has the amplitude F^{c₂c₁a}_b[c, m], and the one that comes in has
    the conjugate of its own.
    """
    terms = []
    for c1, c2 in product(category.objects, repeat=2):
        for c in category.fuse(c2, c1):
            paths = [
                (a, m, b)
                for a, b in units[c].edges
                for m in category.fuse(c1, a)
                if b in category.fuse(c2, m)
            ]
            amplitudes = np.array([category.f_symbol(c2, c1, a, b, c, m) for a, m, b in paths])
            whole = units[c].among([(a, b) for a, _, b in paths])
            first = units[c1].among([(a, m) for a, m, _ in paths])
            second = units[c2].among([(m, b) for _, m, b in paths])
            terms.append((whole, first, second, np.outer(amplitudes, amplitudes.conj())))
    return Constants.at(size, *(np.concatenate(parts, None) for parts in zip(*terms, strict=True)))


def _corepresentation(category: Category, units: dict[int, _Units], x: int, size: int) -> Array:
    """v[a→n, m→b] = Σ_c F^{c a x}_b[m, n] e_c[n→b; a→m]."""
    edges = category.v_edges(x)
    v = np.zeros((len(edges), len(edges), size), complex)
    for (i, (a, n)), (j, (m, b)), c in product(enumerate(edges), enumerate(edges), units):
        if m in category.fuse(c, a) and b in category.fuse(c, n):
            v[i, j, units[c].among([(n, b), (a, m)])[0, 1]] = category.f_symbol(c, a, x, b, m, n)
    return cleaned(v)
