"""The star and the antipode that a unitary gate implies.

If ρ and v are unitary, two maps are known on their entries, and both are antilinear and keep
the order of a product:

    x → S(x)*                   takes v_ij to v_ji, in the algebra
    f → conj(f(·*))             takes ρ_ab to ρ_ba, in its dual

So they are known on all that those entries generate. No network of the gate sees the rest of the
algebra, which need not have a star at all, and is left out.
"""

import numpy as np
from scipy import linalg

from hopfviz.algebra.bialgebras import Triple
from hopfviz.algebra.constants import Constants
from hopfviz.algebra.structure import NEGLIGIBLE, Ingredients, Prebialgebra
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.work import checkpoint

_INDEPENDENT = 1e-8
"""The share of an element that must lie outside a subspace for it to count as new."""


def starred(triple: Triple) -> Ingredients:
    """The part of the algebra that the gate sees, with the only maps that can make it C*.

    Nothing here is proved yet: the caller must check the axioms.
    """
    seen = _dual(_generated_by_v(_dual(_generated_by_v(triple))))
    algebra, rho, v = seen.algebra, seen.rho, seen.v
    names = tuple(name.removeprefix("δ[δ[").removesuffix("]]") for name in algebra.basis)
    star = _transposition(_dual(seen)).T.conj()
    antipode = _transposition(seen).conj() @ star
    parts = triple.algebra.name, names, algebra.mul, algebra.co, algebra.unit, algebra.counit
    maps = (cleaned(matrix, NEGLIGIBLE) for matrix in (antipode, star))
    return Ingredients(Prebialgebra(*parts).with_star(*maps), rho, v)


def _dual(triple: Triple) -> Triple:
    return Triple(triple.algebra.dual(), triple.v.transpose(2, 0, 1), triple.rho.transpose(1, 2, 0))


def _products(triple: Triple) -> tuple[Array, Array]:
    """Orthonormal rows that span the products of v's entries, and where v_ij → v_ji takes them."""
    algebra, size = triple.algebra, triple.algebra.dimension
    span, images = np.zeros((0, size)), np.zeros((0, size))

    def extend(rows: Array, their_images: Array) -> None:
        nonlocal span, images
        least = _INDEPENDENT * max(1.0, np.abs(rows).max())
        for _ in range(2):  # once leaves a part of the size of rounding
            overlaps = rows @ span.T.conj()
            rows, their_images = rows - overlaps @ span, their_images - overlaps.conj() @ images
        left, values, right = np.linalg.svd(rows, full_matrices=False)
        new = values > least
        span = np.concatenate([span, right[new]])
        images = np.concatenate([images, (left[:, new] / values[new]).T @ their_images])

    extend(triple.v.reshape(-1, size), triple.v.swapaxes(0, 1).reshape(-1, size))
    times = [np.array([algebra.mul.contracted(1, x) for x in rows]) for rows in (span, images)]
    done = 0
    while done < len(span) < size:
        checkpoint()
        latest, done = slice(done, None), len(span)
        extend(
            (span[latest] @ times[0]).reshape(-1, size),
            (images[latest] @ times[1]).reshape(-1, size),
        )
    return span, images


def _transposition(triple: Triple) -> Array:
    """The matrix T by which v_ij → v_ji takes an element a to conj(a)·T."""
    span, images = _products(triple)
    return span.T @ images


def _generated_by_v(triple: Triple) -> Triple:
    """The subalgebra that v's entries generate, in a basis of as few terms as elimination gives."""
    old, (span, _) = triple.algebra, _products(triple)
    size = len(span)
    if size == old.dimension:
        return triple
    # Each new element has coefficient 1 on one of the kept ones, and 0 on the others.
    kept = np.sort(linalg.qr(span, mode="r", pivoting=True)[1][:size])
    basis = cleaned(np.linalg.solve(span[:, kept], span), NEGLIGIBLE)
    mul = np.array([basis @ old.mul.contracted(0, x)[:, kept] for x in basis])
    co = np.array([old.coproduct(x)[np.ix_(kept, kept)] for x in basis])
    # In a weak algebra the subalgebra may have a unit of its own.
    unit = np.linalg.lstsq(mul.reshape(size, -1).T, np.eye(size).ravel())[0]
    algebra = Prebialgebra(
        old.name,
        tuple(old.basis[x] for x in kept),
        Constants.from_dense(cleaned(mul, NEGLIGIBLE)),
        Constants.from_dense(cleaned(co, NEGLIGIBLE)),
        cleaned(unit, NEGLIGIBLE),
        cleaned(basis @ old.counit, NEGLIGIBLE),
    )
    rho = cleaned(np.tensordot(basis, triple.rho, 1), NEGLIGIBLE)
    return Triple(algebra, rho, triple.v[:, :, kept])
