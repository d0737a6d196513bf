"""A finite-dimensional prebialgebra or C*-weak Hopf algebra, written out in a basis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.core import limits
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError, quoted

TOLERANCE = 1e-10
"""The largest residual with which an axiom or equation still counts as true."""

NEGLIGIBLE = 1e-12
"""Entries this small, in something that was found numerically, are zeros."""


@dataclass(frozen=True, eq=False, repr=False)
class Prebialgebra:
    """A product and a coproduct that respects it. An element is its vector of coefficients.

    ``mul[x, y, z]`` is the coefficient of z in x·y, and ``co[x, y, z]`` that of y⊗z in Δ(x).
    """

    name: str
    basis: tuple[str, ...]
    mul: Constants
    co: Constants
    unit: Array
    counit: Array

    def __repr__(self) -> str:
        return f"<Algebra {self.name} of dimension {self.dimension}>"

    @property
    def dimension(self) -> int:
        """The number of basis elements."""
        return len(self.basis)

    @cached_property
    def is_weak(self) -> bool:
        """Whether Δ(1) differs from 1⊗1, so that the circuit lives in a constrained space."""
        difference = self.coproduct(self.unit) - np.outer(self.unit, self.unit)
        return bool(np.abs(difference).max() > 1e-8)

    def product(self, a: Array, b: Array) -> Array:
        """The element a·b."""
        return b @ self.mul.contracted(0, a)

    def coproduct(self, a: Array) -> Array:
        """Δ(a), as the matrix of the coefficients of y⊗z."""
        return self.co.contracted(0, a)

    def joined(self, pair: Array) -> Array:
        """Σ pair[y, z] y·z."""
        return self.mul.along(2).T @ pair.ravel()

    def counital_maps(self) -> tuple[Array, Array]:
        """ε_s and ε_t, with the image of x in row x. In a bialgebra both are ε(x)·1."""
        counit_of_product, split_one = (
            self.mul.contracted(2, self.counit),
            self.coproduct(self.unit),
        )
        return counit_of_product @ split_one.T, counit_of_product.T @ split_one

    def trace_of_product(self) -> Array:
        """The matrix Tr(xy) in the regular representation; invertible if that is semisimple."""
        return self.mul.contracted(2, self.mul.along(0).T @ np.eye(self.dimension).ravel())

    def dual(self) -> "Prebialgebra":
        """The dual algebra, in the dual basis: product and coproduct change places."""
        return Prebialgebra(
            name=f"the dual of {self.name}",
            basis=tuple(f"δ[{element}]" for element in self.basis),
            mul=self.co.transposed(1, 2, 0),
            co=self.mul.transposed(2, 0, 1),
            unit=self.counit,
            counit=self.unit,
        )

    def with_star(self, antipode: Array, star: Array) -> "Algebra":
        """The same product and coproduct, with these two maps."""
        parts = self.name, self.basis, self.mul, self.co, self.unit, self.counit
        return Algebra(*parts, antipode, star)


@dataclass(frozen=True, eq=False, repr=False)
class Algebra(Prebialgebra):
    """The structure constants of a C*-Hopf or C*-weak Hopf algebra.

    ``antipode[x, y]`` is the coefficient of y in S(x), and ``star[x, y]`` that of y in x*.
    """

    antipode: Array
    star: Array

    def adjoint(self, a: Array) -> Array:
        """The element a*."""
        return a.conj() @ self.star

    def trace_form(self) -> Array:
        """The matrix Tr(x* y), with the trace of the regular representation.

        It is positive definite exactly when the algebra is a C*-algebra.
        """
        return self.star @ self.trace_of_product()

    def dual(self) -> "Algebra":
        """The dual algebra, in which f*(x) is the conjugate of f(S(x)*)."""
        return super().dual().with_star(self.antipode.T, (self.antipode @ self.star.conj()).T)


@dataclass(frozen=True, eq=False)
class Ingredients:
    """What a solvable gate is made of.

    ``rho[x, a, b]`` is a *-representation of the algebra. ``v[i, j, x]`` is a unitary
    corepresentation: a matrix whose entries are elements of the algebra.
    """

    algebra: Algebra
    rho: Array
    v: Array

    @property
    def dims(self) -> tuple[int, int]:
        """The dimensions of a ρ-leg and of a v-leg."""
        return self.rho.shape[1], self.v.shape[0]

    def rebased(self, elements: Array, basis: tuple[str, ...]) -> "Ingredients":
        """The same gate, with the rows of ``elements`` as the algebra's basis."""
        old, new, back = self.algebra, elements, np.linalg.inv(elements)

        def moved(tensor: Array, *changes: Array) -> Array:
            for change in changes:  # each turn contracts the first axis and puts the new one last
                tensor = np.tensordot(tensor, change, (0, 0))
            return cleaned(tensor, NEGLIGIBLE)

        algebra = Algebra(
            name=old.name,
            basis=basis,
            mul=Constants.from_dense(moved(old.mul.dense(), new.T, new.T, back)),
            co=Constants.from_dense(moved(old.co.dense(), new.T, back, back)),
            unit=moved(old.unit, back),
            counit=moved(old.counit, new.T),
            antipode=moved(old.antipode, new.T, back),
            star=moved(old.star, new.T.conj(), back),
        )
        rho = cleaned(np.tensordot(new, self.rho, 1), NEGLIGIBLE)
        return Ingredients(algebra, rho, cleaned(self.v @ back, NEGLIGIBLE))


def require_algebra(algebra: object) -> None:
    """Refuse anything else, such as a model."""
    if not isinstance(algebra, Algebra):
        raise InputError(
            f"Expected an algebra, such as model.algebra, not {quoted(algebra)}.", "algebra"
        )


def require_dimension(dimension: int, what: str, advice: str, field: str | None = None) -> None:
    """Refuse an algebra that is too large, before it is built."""
    if dimension > limits.ALGEBRA_DIMENSION:
        size = f"{dimension:,}" if dimension < 10**12 else "over a trillion"
        raise InputError(
            f"{what} needs an algebra of dimension {size}, and the limit is "
            f"{limits.ALGEBRA_DIMENSION}. {advice}",
            field,
        )
