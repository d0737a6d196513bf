"""The pentagon and unitarity, as polynomial equations in the F-symbols.

Objects count from 0 here, and ``rules[a, b, c]`` says whether c is in a × b. The symbols are
those that the rules allow, in dictionary order of their labels a, b, c, d, e, f.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from hopfviz.core import work
from hopfviz.core.arrays import Array, cleaned

Labels = dict[str, Array]
"""Many labellings of one diagram: for each letter in it, a column of objects."""

_ONE, _ZERO = -2, -1
_EXACT = 1e-14
_NEWTON_STEPS = 5


@dataclass(frozen=True, eq=False)
class Equations:
    """Sums of terms that must vanish, with the ``labels`` of each.

    Term n adds ``signs[n]`` times three ``factors[:, n]`` to the equation ``owners[n]``. A factor
    is a place in the list of the symbols, their conjugates, 1 and 0.
    """

    labels: Labels
    owners: Array
    signs: Array
    factors: Array

    def residuals(self, values: Array) -> Array:
        """The sum of each equation's terms."""
        return self._summed(self.signs * self._factors(values).prod(axis=0))

    def worst(self, values: Array) -> tuple[float, dict[str, int]]:
        """The largest residual, relative if its terms are large, and where it is."""
        sizes = self._summed(np.abs(self._factors(values).prod(axis=0))).real / 2
        errors = np.abs(self.residuals(values)) / np.maximum(sizes, 1)
        at = errors.argmax()
        return float(errors[at]), {name: int(column[at]) for name, column in self.labels.items()}

    def derivative(self, values: Array) -> sparse.sparray:
        """That of the residuals by the symbols' real parts, and then by their imaginary parts."""
        x, y, z = self._factors(values)
        n, slopes = len(values), self.signs * np.array([y * z, x * z, x * y])
        places = np.tile(self.owners, 3), self.factors.ravel() % (2 * n + 2)
        by_factor = sparse.csc_array((slopes.ravel(), places), (self._count, 2 * n + 2))
        plain, conjugate = by_factor[:, :n], by_factor[:, n : 2 * n]
        return sparse.hstack([plain + conjugate, 1j * (plain - conjugate)])

    @property
    def _count(self) -> int:
        return len(self.labels["a"])

    def _factors(self, values: Array) -> Array:
        return np.concatenate([values, values.conj(), [1, 0]])[self.factors]

    def _summed(self, terms: Array) -> Array:
        real, imag = (np.bincount(self.owners, x, self._count) for x in (terms.real, terms.imag))
        return real + 1j * imag


class Symbols:
    """The ``labels`` of the F-symbols that some fusion rules allow, and their equations."""

    def __init__(self, rules: Array) -> None:
        self.rules, self.rank = rules, len(rules)
        found = self._allowed(self._free("abc"), "abe", "ecd", "bcf", "afd")
        order = self.codes(found, "abcdef").argsort()
        self.labels = {name: found[name][order] for name in "abcdef"}
        self._codes = self.codes(self.labels, "abcdef")

    def __len__(self) -> int:
        return len(self._codes)

    def codes(self, labels: Labels, letters: str) -> Array:
        """One number for each labelling of these letters, in dictionary order."""
        return np.ravel_multi_index([labels[x] for x in letters], [self.rank] * len(letters))

    def places(self, labels: Labels, letters: str) -> Array:
        """Where the symbols with these six letters are; −1 for one that the rules forbid."""
        codes = self.codes(labels, letters)
        found = np.searchsorted(self._codes, codes) % len(self)
        return np.where(self._codes[found] == codes, found, _ZERO)

    def pentagons(self) -> Iterator[Equations]:
        """For each a and b in turn, which bounds the memory, the equations

        F^{fcd}_e[g,l] F^{abl}_e[f,k] = Σ_h F^{abc}_g[f,h] F^{ahd}_e[g,k] F^{bcd}_k[h,l]
        """
        for a, b in np.ndindex(self.rank, self.rank):
            work.checkpoint()
            outer = {"a": np.full(self.rank**2, a), "b": np.full(self.rank**2, b)}
            trees = self._allowed(outer | self._free("cd"), "abf", "fcg", "gde")
            trees = self._allowed(trees, "cdl", "blk", "ake")
            numbers = np.arange(len(trees["a"]))
            summed = self._allowed(trees | {"n": numbers}, "bch", "ahg", "hdk")
            left = [self.places(trees, letters) for letters in ("fcdegl", "ablefk")]
            right = [self.places(summed, letters) for letters in ("abcgfh", "ahdegk", "bcdkhl")]
            yield Equations(
                trees,
                owners=np.concatenate([numbers, summed["n"]]),
                signs=np.repeat([1, -1], [len(numbers), len(summed["n"])]),
                factors=np.hstack([[*left, np.full_like(numbers, _ONE)], right]),
            )

    def unitarity(self) -> Equations:
        """Σ_f F^{abc}_d[e,f] conj(F^{abc}_d[g,f]) = δ_eg."""
        pairs = self._allowed(self.labels | {"n": np.arange(len(self))}, "abg", "gcd")
        codes = self.codes(pairs, "abcdeg")
        _, first, owners = np.unique(codes, return_index=True, return_inverse=True)
        diagonal = np.flatnonzero(pairs["e"][first] == pairs["g"][first])
        products = pairs["n"], len(self) + self.places(pairs, "abcdgf"), np.full_like(owners, _ONE)
        return Equations(
            {name: pairs[name][first] for name in "abcd"},
            owners=np.concatenate([owners, diagonal]),
            signs=np.repeat([1, -1], [len(owners), len(diagonal)]),
            factors=np.hstack([products, np.full((3, len(diagonal)), _ONE)]),
        )

    def refined(self, values: Array) -> Array | None:
        """The exact unitary solution next to rounded ``values``; None if there is none.

        A solution can only be deformed by a change of gauge (Ocneanu rigidity), so Newton's method
        doubles the digits at each step. Its shortest step leaves the gauge alone.
        """
        equations = [*self.pentagons(), self.unitarity()]
        for _ in range(_NEWTON_STEPS):
            residuals = np.concatenate([some.residuals(values) for some in equations])
            if np.abs(residuals).max() <= _EXACT:
                return cleaned(values)
            work.checkpoint()
            slope = sparse.vstack([some.derivative(values) for some in equations], "csr")
            system = sparse.vstack([slope.real, slope.imag], "csr")
            step = lsmr(system, np.r_[residuals.real, residuals.imag], atol=1e-10, btol=1e-10)[0]
            values = values - step[: len(self)] - 1j * step[len(self) :]
        return None

    def _free(self, letters: str) -> Labels:
        every = np.indices([self.rank] * len(letters)).reshape(len(letters), -1)
        return dict(zip(letters, every, strict=True))

    def _allowed(self, labels: Labels, *vertices: str) -> Labels:
        """The labellings with z in x × y at each vertex "xyz". A new z takes all its values."""
        for x, y, z in map(tuple, vertices):
            if z in labels:
                kept, new = np.flatnonzero(self.rules[labels[x], labels[y], labels[z]]), {}
            else:
                kept, column = np.nonzero(self.rules[labels[x], labels[y]])
                new = {z: column}
            labels = {name: old[kept] for name, old in labels.items()} | new
        return labels
