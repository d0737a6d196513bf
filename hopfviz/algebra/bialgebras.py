"""Bialgebras that need not be C*-algebras: monoids, the Taft algebras, and what kind one is."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lstsq
from scipy.sparse.linalg import LinearOperator, lsqr

from hopfviz.algebra import axioms
from hopfviz.algebra.constants import Constants
from hopfviz.algebra.groups import require_associative
from hopfviz.algebra.structure import NEGLIGIBLE, Prebialgebra, require_dimension
from hopfviz.core.arrays import Array, cleaned, total
from hopfviz.core.errors import InputError
from hopfviz.core.work import checkpoint

_LARGEST_DIRECT = 45
_MOST_ITERATIONS = 3000
_SINGULAR = 1e9


@dataclass(frozen=True, eq=False)
class Triple:
    """What Theorem 1 starts from: an algebra, with ``rho[x, a, b]`` and ``v[i, j, x]``."""

    algebra: Prebialgebra
    rho: Array
    v: Array


def monoid_algebra(table: Array) -> Prebialgebra:
    """C[M], in which Δ(g) = g⊗g. ``table[g, h]`` is gh, and counts from 0 or from 1."""
    if table.ndim != 2 or table.shape[0] != table.shape[1] or not table.size:
        raise InputError(f"A multiplication table must be square, not of shape {table.shape}.")
    order, first = len(table), int(table.min() == 1 and table.max() == len(table))
    require_dimension(order, "This monoid", "Use a submonoid or a quotient.")
    table, g = table - first, np.arange(order)
    if len(outside := table[(table < 0) | (table >= order)]):
        raise InputError(
            f"The multiplication table holds {outside[0] + first}, but its {order} elements "
            f"count from 0 to {order - 1}, or else from 1 to {order}."
        )
    require_associative(table, first)
    unit = (table == g).all(axis=1) & (g == table.T).all(axis=1)
    if not unit.any():
        raise InputError(
            "The multiplication table has no identity, so it is a semigroup and not a monoid; "
            "add an element e with eg = ge = g."
        )
    names = tuple(f"g{n + first}" for n in g)
    mul, co = Constants.at(order, g[:, None], g, table), Constants.at(order, g, g, g)
    return Prebialgebra(f"Monoid of order {order}", names, mul, co, 1.0 * unit, np.ones(order))


def taft(n: int) -> Triple:
    """The Taft algebra, with ρ and v of dimension n. Element a + n·b is gᵃxᵇ.

    gⁿ = 1,   xⁿ = 0,   xg = q·gx,   Δ(g) = g⊗g,   Δ(x) = x⊗1 + g⊗x,   q = exp(2πi/n)
    """
    size, q = n * n, cleaned(np.exp(2j * np.pi * np.arange(n) / n))  # q[k] is its k-th power
    binomial = np.eye(n, dtype=q.dtype)  # Gauss's, by Pascal's rule
    binomial[:, 0] = 1
    for row in range(2, n):
        binomial[row, 1:] = binomial[row - 1, :-1] + q[1:] * binomial[row - 1, 1:]
    a, b, c, d = np.ogrid[:n, :n, :n, :n]
    product = (a + c) % n + n * ((b + d) % n)
    mul = Constants.at(size, a + n * b, c + n * d, product, q[b * c % n] * (b + d < n))
    # Δ(gᵃxᵇ) = Σ_k binomial[b, k] gᵃ⁺ᵏxᵇ⁻ᵏ ⊗ gᵃxᵏ
    a, b, k = np.ogrid[:n, :n, :n]
    co = Constants.at(size, a + n * b, (a + k) % n + n * ((b - k) % n), a + n * k, binomial[b, k])
    rho, v = np.zeros((size, n, n), q.dtype), np.zeros((n, n, size), q.dtype)
    rho[a + n * b, (b + k) % n, k] = q[-a * (b + k) % n] * (b + k < n)
    v[b, k, k + n * ((b - k) % n)] = binomial[b, k]
    names = tuple(f"g^{power % n} x^{power // n}" for power in range(size))
    name = "Sweedler's algebra" if n == 2 else f"Taft algebra (n = {n})"
    unit, counit = np.eye(size)[0], 1.0 * (np.arange(size) < n)
    return Triple(Prebialgebra(name, names, mul, co, unit, counit), rho, v)


def solved_antipode(algebra: Prebialgebra) -> Array | None:
    """The antipode of a weak bialgebra, or None if least squares finds none.

    S(x₁)x₂ = ε_s(x) and x₁S(x₂) = ε_t(x) are linear in S. If T solves both, S = ε_s(x₁)T(x₂).
    """
    size, (source, target) = algebra.dimension, algebra.counital_maps()
    splits = [algebra.co.along(1), algebra.co.along(2)]  # [(x, other factor), factor under S]
    joins = [algebra.mul.transposed(1, 0, 2).along(2), algebra.mul.along(2)]
    if 4 * max(splits[0].nnz, joins[0].nnz) > size**3:
        splits, joins = ([matrix.toarray() for matrix in pair] for pair in (splits, joins))
    sides = list(zip(splits, joins, strict=True))
    adjoints = [(split.T.conj(), join.T.conj()) for split, join in sides]

    def forward(T: Array) -> Array:
        checkpoint()
        images = [(split @ T.reshape(size, size)).reshape(size, -1) @ join for split, join in sides]
        return np.ravel(images)

    def backward(images: Array) -> Array:
        pairs = zip(adjoints, images.reshape(2, size, size), strict=True)
        return total(
            split @ (image @ join).reshape(-1, size) for (split, join), image in pairs
        ).ravel()

    operator = LinearOperator((2 * size**2, size**2), forward, backward, dtype=complex)
    wanted = np.ravel([source, target]).astype(complex)
    most = min(_MOST_ITERATIONS, 30 + 10**9 // size**3)

    def antipode(T: Array) -> Array | None:
        T = T.reshape(size, size)
        rows = [algebra.joined(source.T @ algebra.coproduct(x) @ T) for x in np.eye(size)]
        S = cleaned(np.array(rows), NEGLIGIBLE)
        return S if axioms.hold(axioms.on(algebra, axioms.antipode_axioms(algebra, S))) else None

    T, _, steps, *_ = lsqr(operator, wanted, atol=1e-15, btol=1e-15, conlim=1e12, iter_lim=most)
    found = antipode(T)
    if found is None and steps == most and size <= _LARGEST_DIRECT:  # a skewed basis is slow
        matrix = operator @ np.eye(size**2)
        found = antipode(lstsq(matrix, wanted, cond=1e-12, lapack_driver="gelsy")[0])
    return found


def classified(algebra: Prebialgebra, antipode: Array | None) -> tuple[str, axioms.Checks]:
    """The narrowest kind that a prebialgebra is, with that kind's axioms."""
    found = axioms.prebialgebra_axioms(algebra)
    for weak, more in [("", axioms.bialgebra_axioms), ("weak ", axioms.weak_axioms)]:
        if axioms.hold(axioms.on(algebra, more(algebra))):
            found += more(algebra)
            antipode = solved_antipode(algebra) if antipode is None else antipode
            if antipode is None:
                return f"{weak}bialgebra", axioms.on(algebra, found)
            found += axioms.antipode_axioms(algebra, antipode)
            return f"{weak}Hopf algebra", axioms.on(algebra, found)
    return "prebialgebra", axioms.on(algebra, found)


def is_semisimple(algebra: Prebialgebra) -> bool:
    """Whether the algebra is a sum of matrix algebras, as every C*-algebra is."""
    return bool(np.linalg.cond(algebra.trace_of_product()) < _SINGULAR)
