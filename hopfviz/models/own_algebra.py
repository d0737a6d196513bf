"""A circuit from an algebra that the user brings."""

from collections.abc import Mapping
from dataclasses import replace

from numpy.typing import ArrayLike

from hopfviz.algebra import axioms
from hopfviz.algebra.conditioning import orthonormalised
from hopfviz.algebra.group_algebras import group_algebra
from hopfviz.algebra.groups import dihedral
from hopfviz.algebra.structure import Algebra, require_algebra
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.algebra_format import (
    Stored,
    from_table,
    is_complete,
    json_table,
    json_text,
    partial_from_table,
    to_table,
)
from hopfviz.models.base import Model
from hopfviz.models.choices import chosen_design
from hopfviz.models.completion import completed
from hopfviz.models.design import Design
from hopfviz.models.parameters import TextOrData, choice_parameter
from hopfviz.models.precision import inexact_note


class OwnAlgebra(Model):
    """Your own algebra; paste or upload it in the Algebra tab.

    ⟨i, a|U|b, j⟩ = ρ(v_ij)_ab, where ``rho`` and ``v`` override the file's own.
    The default is the algebra of functions on D₃.
    """

    structure = TextOrData(
        json_text(to_table(Stored(group_algebra(dihedral(3)).dual()))),
        precedence=-1,
        label="Structure constants",
        doc="The content of an algebra file, as JSON text or as a table.",
    )
    rho = choice_parameter("ρ", "representation")
    v = choice_parameter("v", "corepresentation")

    def design(self) -> Design:
        with blame("structure"):
            given = self.structure
            table = json_table(given) if isinstance(given, str) else given
            if not isinstance(table, Mapping):
                raise InputError(
                    f"structure must be an algebra file's content, not {quoted(given)}."
                )
            if is_complete(table):
                stored = from_table(table)
                rho = stored.rho if self.rho is None else self.rho
                v = stored.v if self.v is None else self.v
                stored, derived = replace(stored, rho=rho, v=v), ""
            else:
                stored, derived = completed(partial_from_table(table), self.rho, self.v)
        algebra, rho, v = stored.algebra, stored.rho, stored.v
        design = chosen_design(algebra, rho, v, algebra.name, stored.first_label, stored.scales)
        ingredients, notes = design.algebraic(), (derived,) * bool(derived) + design.notes
        if stored.scales is not None:
            notes += ("The basis elements were rescaled by powers of two, to norms near 1.",)
        with blame("structure"):
            if better := orthonormalised(ingredients):
                axioms.require_axioms(ingredients := better)
                notes += ("The basis was far from orthogonal, and has been made orthonormal.",)
        notes += inexact_note(max(axioms.residuals(ingredients).values()))
        if notes == design.notes:
            return design
        return replace(design, ingredients=ingredients, notes=notes)


def from_algebra(
    algebra: Algebra, rho: ArrayLike | None = None, v: ArrayLike | None = None
) -> OwnAlgebra:
    """The circuit of any algebra, such as ``model.algebra.dual()``.

    The gate is ⟨i, a|U|b, j⟩ = ρ(v_ij)_ab.

    Args:
        algebra: A C*-Hopf or C*-weak Hopf algebra.
        rho: A number in the list of ``irreducible_representations``, several for their direct
            sum, "regular", or an array [x, a, b]. None picks a lively one.
        v: The same for the ``unitary_corepresentations``, with axes [i, j, x].

    >>> import hopfviz as hz
    >>> hz.from_algebra(hz.Fibonacci().algebra.dual(), rho=1, v=1).exponent
    5
    """
    require_algebra(algebra)
    return OwnAlgebra(structure=json_text(to_table(Stored(algebra))), rho=rho, v=v)
