"""Gates in which one site controls a unitary on the other as the two swap places."""

import re

import numpy as np
import param

from hopfviz.algebra.controlled_gate import from_unitaries
from hopfviz.algebra.group_algebras import controlled
from hopfviz.algebra.groups import Group
from hopfviz.algebra.matrix_groups import controlled_unitaries, group_residual
from hopfviz.algebra.structure import Ingredients
from hopfviz.algebra.tensors import require_legs
from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.base import Model
from hopfviz.models.certificate import ANY_GATE, taken_as_infinite
from hopfviz.models.design import Design
from hopfviz.models.inputs import array_from, group_from, integers_from
from hopfviz.models.parameters import TextOrData, group_parameter
from hopfviz.models.precision import inexact_note, likely_original, nearest_unitary

_NAMED = {
    "I": "[[1, 0], [0, 1]]",
    "X": "[[0, 1], [1, 0]]",
    "Y": "[[0, -i], [i, 0]]",
    "Z": "[[1, 0], [0, -1]]",
    "H": "[[1/sqrt(2), 1/sqrt(2)], [1/sqrt(2), -1/sqrt(2)]]",
    "S": "[[1, 0], [0, i]]",
    "T": "[[1, 0], [0, exp(i*pi/4)]]",
}
_NAME = re.compile(r"(?:^|(?<=,))\s{0,9}([IXYZHST])\s{0,9}(?=,|$)")
_OTHER_NAME = re.compile(
    r"^(?:\s{0,9}[IXYZHST]\s{0,9},)*\s{0,9}(?![IXYZHST]\b)([A-Za-z]+)\s{0,9}(?:,|$)"
)
_TOO_LARGE = f"an algebra of dimension over {limits.ALGEBRA_DIMENSION}"


class ControlledUnitaries(Model):
    """One site picks the unitary that acts on the other.

    U = swap · Σ_j g_j ⊗ |φ(j)⟩⟨j|. The matrices g_j may generate a finite group, phases
    included, or be monomial in some basis, or be any unitaries on a qubit (then with no φ). Their
    size is the dimension of a ρ-leg, and their number that of a v-leg.

    >>> import hopfviz as hz
    >>> model = hz.ControlledUnitaries(unitaries="X, Z, Y", permutation=[1, 0, 2])
    >>> model.dims, model.is_dual_unitary
    ((2, 3), True)
    """

    unitaries = TextOrData(
        "H, Z",
        objects=[
            "H, Z",
            "X, Z",
            "X, S",
            "I, X, Z",
            "H, T",
            "[0 0 1; 1 0 0; 0 1 0], [1 0 0; 0 -1 0; 0 0 -1]",
        ],
        label="Unitaries",
        doc="One matrix for each state of the control; I, X, Y, Z, H, S and T name qubit gates.",
    )
    permutation = TextOrData(
        objects=["1, 0"],
        label="Permutation",
        doc="The state that each state of the control becomes, from 0; empty for no change.",
    )

    def design(self) -> Design:
        with blame("unitaries"):
            given = self._matrices()
            fixed = [nearest_unitary(matrix, f"Matrix {j}") for j, matrix in enumerate(given)]
        unitaries, notes = np.array([m for m, _, _ in fixed]), sum((n for _, _, n in fixed), ())
        permutation = self._permutation(len(unitaries))
        ingredients = controlled_unitaries(unitaries, permutation)
        if ingredients is not None:
            with blame("unitaries"):
                notes += inexact_note(group_residual(ingredients, unitaries))
                return Design(ingredients, "Controlled unitaries", notes=notes)
        rounded: tuple[str, ...] = ()
        if notes:
            rounded = (
                f"The unitaries were rounded, which may hide a finite group: give {_digits(given)} "
                "digits, or write them as in exp(2*pi*i/3).",
            )
        if infinite := from_unitaries(unitaries, permutation):
            notes += rounded or (taken_as_infinite(limits.ALGEBRA_DIMENSION),)
            return Design(infinite, "Controlled unitaries", notes=notes)
        if permutation is not None and (plain := controlled_unitaries(unitaries)):
            raise InputError(
                f"With this permutation the gate needs {_TOO_LARGE}; without it, "
                f"{plain.algebra.dimension}. Shorten its cycles, or use a smaller group.",
                "permutation",
            )
        cause = (
            f"The unitaries generate an infinite group, or one of more than "
            f"{limits.ALGEBRA_DIMENSION} elements. Such a group is solved only for monomial "
            "matrices, or on a qubit with no permutation."
        )
        raise InputError(" ".join([cause, *rounded, ANY_GATE]), "unitaries")

    def _matrices(self) -> Array:
        matrices = matrices_from(self.unitaries, "unitaries")
        if matrices.ndim != 3 or matrices.shape[1] != matrices.shape[2] or min(matrices.shape) < 2:
            raise InputError(
                "unitaries must be two or more square matrices of one size, at least 2×2, "
                f"such as 'X, Z'; these have shape {matrices.shape}."
            )
        require_legs(1, matrices.shape[1], len(matrices))
        return matrices

    def _permutation(self, count: int) -> Array | None:
        if self.permutation is None:
            return None
        permutation = integers_from(self.permutation, "permutation").ravel()
        if not np.array_equal(np.sort(permutation), np.arange(count)):
            raise InputError(
                f"With {count} unitaries, permutation must hold each number from 0 to "
                f"{count - 1} once, not {quoted(self.permutation)}.",
                "permutation",
            )
        return permutation


def matrices_from(given: object, name: str) -> Array:
    """The parameter ``name`` as matrices, among which qubit gates may stand by their names."""
    if isinstance(given, list | tuple) and all(isinstance(item, str) for item in given):
        given = ", ".join(given)
    if isinstance(given, str):
        if unknown := _OTHER_NAME.search(given):
            raise InputError(
                f"There is no matrix named {quoted(unknown[1])}. Use I, X, Y, Z, H, S or T, "
                "or write it out, as in [[0, 1], [1, 0]]."
            )
        given = _with_names_written_out(given)
    return array_from(given, name)


def _digits(matrices: Array) -> int:
    """How many would let a finite group be found, if these rounded matrices have one."""
    guesses = [guess for guess in map(likely_original, matrices) if guess]
    if len(guesses) == len(matrices) and controlled_unitaries(np.array([m for m, _ in guesses])):
        return max(decimals for _, decimals in guesses)
    return 13


def _with_names_written_out(text: str) -> str:
    """Replace the names that stand outside all brackets; inside one, I is Mathematica's i."""
    if len(text) > limits.TEXT_LENGTH:
        return text

    def written_out(name: re.Match[str]) -> str:
        before = text[: name.start()]
        inside = sum(map(before.count, "[{")) > sum(map(before.count, "]}"))
        return name[0] if inside else _NAMED[name[1]]

    return _NAME.sub(written_out, text)


class RegularGroup(Model):
    """Each site holds a group element: |g, h⟩ → |h, hg⟩.

    With a 2-cocycle ω the gate is |g, h⟩ → ω[g][h] |h, hg⟩. Its values must be roots of unity.

    >>> import hopfviz as hz
    >>> hz.RegularGroup(group="Q8").dims
    (8, 8)
    """

    group = group_parameter("S3", "Z2", "Z3", "Z2xZ2", "D4", "Q8", "A4", "Dic3", "S4", "A5")
    cocycle = TextOrData(
        label="2-cocycle",
        doc="A table of phases ω[g][h], such as [1 1; 1 -1] for Z2; empty for none.",
    )

    def design(self) -> Design:
        group = group_from(self.group, limits.SITE_DIMENSION, "S4 or A5")
        matrices = np.eye(group.order)[group.table].swapaxes(1, 2)  # [h, hg, g]
        if self.cocycle is None:
            ingredients = controlled(group, matrices, np.arange(group.order))
            return Design(ingredients, f"Regular {group.name}", group.elements)
        with blame("cocycle"):
            twisted, notes = _twisted(group, matrices, array_from(self.cocycle, "cocycle"))
            return Design(twisted, f"Twisted {group.name}", group.elements, notes)


def _twisted(group: Group, matrices: Array, cocycle: Array) -> tuple[Ingredients, tuple[str, ...]]:
    if cocycle.shape != group.table.shape or np.abs(np.abs(cocycle) - 1).max() > 1e-12:
        raise InputError(
            f"A cocycle of {group.name} is a {group.order}×{group.order} table of phases, "
            "each of modulus 1 to 12 digits, such as -1, i or exp(2*pi*i/3)."
        )
    # The gate's h acts from the left, so it is the transposed table that composes. Take either.
    faults = [_cocycle_fault(group, table) for table in (cocycle, cocycle.T)]
    if all(faults):
        raise InputError(
            "The table is not a 2-cocycle: ω(f,g) ω(fg,h) differs from ω(g,h) ω(f,gh) at "
            f"f, g, h = {faults[0]}. Rows and columns count the group's elements from 0."
        )
    unitaries = matrices * cocycle.T[:, None, :]
    ingredients = controlled_unitaries(unitaries)
    if ingredients is None:
        advice = "Its transpose may fit." if faults[1] else "Use roots of unity of lower order."
        raise InputError(f"With this cocycle the gate needs {_TOO_LARGE}. {advice}")
    return ingredients, inexact_note(group_residual(ingredients, unitaries))


def _cocycle_fault(group: Group, omega: Array) -> str:
    """Three elements at which the cocycle condition fails, or "" if it holds."""
    f, g, h = np.ogrid[: group.order, : group.order, : group.order]
    gap = omega[f, g] * omega[group.table[f, g], h] - omega[g, h] * omega[f, group.table[g, h]]
    wrong = np.argwhere(np.abs(gap) > 1e-10)
    return ", ".join(map(str, wrong[0])) if len(wrong) else ""


class PhaseSwap(Model):
    """A swap, with a phase that is a root of unity.

    U|b, j⟩ = exp(2πi · exponents[b][j] / order) |j, b⟩. The default is iSWAP. These are all the
    gates that come from Abelian groups.

    >>> import hopfviz as hz
    >>> hz.PhaseSwap().bond_dimension
    16
    >>> hz.PhaseSwap(order=5, exponents=[[0, 0], [0, 1]]).bond_dimension
    5
    """

    order = param.Integer(
        4,
        bounds=(1, 10**6),
        softbounds=(2, 8),
        label="Order",
        doc="Every phase is a multiple of 2π / order.",
    )
    exponents = TextOrData(
        [[0, 1], [1, 0]],
        objects=["[[0, 1], [1, 0]]", "[[0, 0], [0, 1]]", "[[0, 0, 0], [0, 1, 2], [0, 2, 1]]"],
        label="Exponents",
        doc="Whole numbers: a row for each state of the left site, a column for each of the right.",
    )

    def design(self) -> Design:
        exponents = integers_from(self.exponents, "exponents")
        if exponents.ndim != 2 or min(exponents.shape) < 2:
            raise InputError(
                "exponents must be a table with at least two rows and two columns, "
                f"such as [[0, 1], [1, 0]], not {quoted(self.exponents)}.",
                "exponents",
            )
        require_legs(1, exponents.shape[0], exponents.shape[1], "exponents")
        phases = np.exp(2j * np.pi * (exponents % self.order) / self.order)
        ingredients = controlled_unitaries(phases.T[:, :, None] * np.eye(len(phases)))
        if ingredients is None:
            fits = max(1, int(limits.ALGEBRA_DIMENSION ** (1 / min(exponents.shape))))
            raise InputError(
                f"These phases need {_TOO_LARGE}. Any order up to {fits} would fit, "
                "and ControlledUnitaries takes any phases.",
                "order",
            )
        with blame("exponents"):
            return Design(ingredients, f"Phase swap of order {self.order}")
