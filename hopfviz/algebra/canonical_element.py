"""The canonical element c = Σ_x x⊗δ_x, whose order sets the revival time of a ring."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy import sparse

from hopfviz.algebra.structure import Algebra
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.core.work import checkpoint

_LONGEST_PERIOD = 5000
TRANSIENT = 4
"""A power past ν, from which the powers of c repeat. For a weak algebra ν = 2."""


def canonical_powers(algebra: Algebra) -> Iterator[Array]:
    """c, c², c³, … as matrices: entry [x, y] is the coefficient of x⊗δ_y.

    Column y of cᵏ is the product y₁y₂…y_k of the k parts into which Δ splits y.
    """
    size = algebra.dimension
    split = algebra.co.along(1)  # [(y, q), p]
    join = algebra.mul.transposed(1, 0, 2).along(2)  # [(q, r), x]
    power = sparse.eye_array(size, format="csr")  # [p, r]
    if max(split.nnz, join.nnz) > size**3 / 20:
        split, join, power = split.toarray(), join.toarray(), power.toarray()
    while True:
        yield (power.toarray() if sparse.issparse(power) else power).T
        power = (split @ power).reshape(size, size**2) @ join
        if sparse.issparse(power):
            power.data[np.abs(power.data) < 1e-14] = 0
            power.eliminate_zeros()


def exponent(algebra: Algebra) -> int:
    """The least η for which c^(ν+η) = c^ν at some ν. For a Hopf algebra, the order of c."""
    powers = islice(canonical_powers(algebra), TRANSIENT - 1, TRANSIENT + _LONGEST_PERIOD)
    first = next(powers)
    for period, power in enumerate(powers, start=1):
        if np.abs(power - first).max() < 1e-7 * np.abs(first).max():
            return period
        checkpoint()
    raise InputError(
        f"The canonical element does not repeat within {_LONGEST_PERIOD:,} powers, "
        "so no revival time can be given."
    )
