"""A classical, reversible circuit whose algebra is not that of a group."""

import math

from hopfviz.algebra.group_algebras import deterministic
from hopfviz.core import limits
from hopfviz.models.base import Model
from hopfviz.models.design import Design
from hopfviz.models.inputs import group_from
from hopfviz.models.parameters import group_parameter


class Deterministic(Model):
    """Each site holds a group element: |h, g⟩ → |gh⁻¹, gh⁻¹g⁻¹⟩.

    The algebra has dimension 2|G|².

    >>> import hopfviz as hz
    >>> hz.Deterministic(group="Z3").bond_dimension
    18
    """

    group = group_parameter("S3", "Z2", "Z3", "Z4", "Z2xZ2", "Z5", "D4", "Q8")

    def design(self) -> Design:
        group = group_from(self.group, math.isqrt(limits.ALGEBRA_DIMENSION // 2), "S3, Q8 or A4")
        return Design(deterministic(group), f"Deterministic {group.name}", group.elements)
