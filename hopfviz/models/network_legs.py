"""ρ and v for an algebra that has no star by which to list its representations."""

import numpy as np

from hopfviz.algebra import axioms
from hopfviz.algebra.bialgebras import Triple
from hopfviz.algebra.structure import Prebialgebra
from hopfviz.algebra.tensors import require_legs
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.choices import given_matrices
from hopfviz.models.inputs import array_from


def is_regular(leg: object) -> bool:
    """Whether a leg is left out, or is asked to be the regular one."""
    return leg is None or (isinstance(leg, str) and leg.strip().lower() == "regular")


def is_matrices(leg: object, name: str) -> bool:
    """Whether it is written out, and not chosen by number."""
    return not is_regular(leg) and array_from(leg, name).ndim == 3


def triple_of(algebra: Prebialgebra, rho: object, v: object, scales: Array | None = None) -> Triple:
    """The algebra with a ρ and a v that obey their axioms. Each is its matrices, or regular.

    With ``scales``, the algebra's basis is that many times the user's, which the legs keep.
    The regular pair has the tensor |x, y⟩ → |y₁, y₂x⟩.
    """
    scales = np.ones(algebra.dimension) if scales is None else scales
    legs = []
    for name, leg, sizes in [("rho", rho, scales), ("v", v, 1 / scales)]:
        with blame(name):
            if is_regular(leg):
                _require_regular(algebra, name)
                constants = (
                    algebra.mul.transposed(0, 2, 1)
                    if name == "rho"
                    else algebra.co.transposed(2, 1, 0)
                )
                legs.append(constants.dense() * scales[:, None] / scales)
            elif is_matrices(leg, name):
                matrices = given_matrices(array_from(leg, name), name, algebra)
                legs.append(matrices * sizes[:, None, None])
            else:
                raise InputError(
                    f"{name} must be its matrices or 'regular', not {quoted(leg)}; "
                    "only a C*-algebra's representations have numbers."
                )
    triple = Triple(algebra, cleaned(legs[0], 0), cleaned(legs[1], 0).transpose(1, 2, 0))
    axioms.require(axioms.leg_axioms(algebra, triple.rho, triple.v))
    return triple


def _require_regular(algebra: Prebialgebra, name: str) -> None:
    try:
        require_legs(algebra.dimension, algebra.dimension, 1)
    except InputError as error:
        raise InputError(f"Without matrices, {name} is the regular one. {error}") from None
