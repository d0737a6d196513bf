"""Hopf algebras beyond the paper's, whose representations are found numerically."""

import math

from hopfviz.algebra.group_algebras import drinfeld_double, kac_paljutkin
from hopfviz.core import limits
from hopfviz.models.base import Model
from hopfviz.models.choices import chosen_design
from hopfviz.models.design import Design
from hopfviz.models.inputs import group_from
from hopfviz.models.parameters import choice_parameter, group_parameter


class KacPaljutkin(Model):
    """The smallest Hopf algebra that comes from no group.

    It has dimension 8, with four representations of dimension 1 (numbers 0 to 3) and one of
    dimension 2 (number 4), and the same corepresentations. ⟨i, a|U|b, j⟩ = ρ(v_ij)_ab.

    >>> import hopfviz as hz
    >>> hz.KacPaljutkin().dims, hz.KacPaljutkin(rho=[0, 4], v="regular").dims
    ((2, 2), (3, 8))
    """

    rho = choice_parameter("ρ", "representation")
    v = choice_parameter("v", "corepresentation")

    def design(self) -> Design:
        return chosen_design(kac_paljutkin(), self.rho, self.v, "Kac–Paljutkin")


class DrinfeldDouble(Model):
    """The algebra of the anyons in Kitaev's quantum double model.

    It has dimension |G|², and ⟨i, a|U|b, j⟩ = ρ(v_ij)_ab. The model's ``notes`` list the
    representations by number.

    >>> import hopfviz as hz
    >>> hz.DrinfeldDouble(group="S3", rho=6, v=12).dims
    (3, 2)
    """

    group = group_parameter("S3", "Z2", "Z3", "Z2xZ2", "D4", "Q8", "D5", "A4")
    rho = choice_parameter("ρ", "representation")
    v = choice_parameter("v", "corepresentation")

    def design(self) -> Design:
        group = group_from(self.group, math.isqrt(limits.ALGEBRA_DIMENSION), "S3, Q8 or A4")
        title = f"Drinfeld double of {group.name}"
        return chosen_design(drinfeld_double(group), self.rho, self.v, title)
