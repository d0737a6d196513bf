"""A chain of bits or atoms, each updated according to its two neighbours."""

import re
from dataclasses import replace

import numpy as np
import param

from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.core.arguments import whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, NoAlgebra, blame, quoted
from hopfviz.models.base import Model
from hopfviz.models.certificate import ANY_GATE, certified_design
from hopfviz.models.controlled import matrices_from
from hopfviz.models.design import Design
from hopfviz.models.parameters import TextOrData
from hopfviz.models.precision import nearest_unitary

_PAIRS = ("00", "01", "10", "11")
_REVERSIBLE = [rule for rule in range(256) if (rule ^ rule >> 2) & 0b00110011 == 0b00110011]
_HADAMARD = "H, H, H, [[-1/sqrt(2), -1/sqrt(2)], [-1/sqrt(2), 1/sqrt(2)]]"
_RYDBERG = "[[-(sqrt(5)-1)/2, sqrt((sqrt(5)-1)/2)], [sqrt((sqrt(5)-1)/2), (sqrt(5)-1)/2]]"


class ThreeSiteRule(Model):
    """Each bit or atom is updated according to its two neighbours.

    Layer 1 updates the even bits, and layer 2 the odd ones. Site k holds bits k − 1 and k, and
    its label is 2·bit[k − 1] + bit[k]. So the bits 0110, repeated, are the state "0132", and
    the density of bit k is ``default_operators[0]`` on site k. A rule for which no algebra is
    found is simulated, and ``notes`` says so.

    >>> import hopfviz as hz
    >>> hz.ThreeSiteRule(rule=150).bond_dimension
    8
    """

    rule = TextOrData(
        "150",
        objects=["150", "105", "54", "201", "X, Z, Z, X", _HADAMARD, _RYDBERG],
        label="Rule",
        doc="A number in Wolfram's convention, or a 2×2 unitary for each of the neighbours 00, "
        "01, 10 and 11. A single unitary acts where both neighbours are 0.",
    )
    blockade = param.Boolean(False, label="Blockade", doc="No two neighbours are both 1.")

    @property
    def default_operators(self) -> tuple[str, ...]:
        density = "|1><1|" if self.blockade else "|1><1| + |3><3|"
        return (density, "|0><0|", "|2><2|")

    def design(self) -> Design:
        with blame("rule"):
            matrices, title = self._matrices()
            names = [f"The matrix for the neighbours {pair}" for pair in _PAIRS]
            exact, errors, notes = zip(*map(nearest_unitary, matrices, names), strict=True)
            unitaries, uncertainty = np.array(exact), max(errors)
            if self.blockade:
                _require_blockade(unitaries)
        title += " with blockade" * self.blockade
        # The gate takes the sites (left, old)(old, right) to (left, new)(new, right).
        W = np.zeros((4, 4, 4, 4), unitaries.dtype)
        for left, right, new, old in np.ndindex(2, 2, 2, 2):
            amplitude = unitaries[2 * left + right, new, old]
            W[2 * left + new, 2 * new + right, 2 * left + old, 2 * old + right] = amplitude
        d = 3 if self.blockade else 4
        gate = GateTensor(W[:d, :d, :d, :d].copy(), is_weak=True)
        try:
            design = certified_design(gate, gate.W.reshape(d * d, -1), uncertainty)
        except NoAlgebra as refusal:
            cause = str(refusal).replace(ANY_GATE, "It is simulated for short times.")
            design = Design(gate, title, notes=(cause,))
        return replace(
            design, title=title, meanings=_PAIRS[:d], notes=sum(notes, ()) + design.notes
        )

    def _matrices(self) -> tuple[Array, str]:
        """One for each pair of neighbours, as [2·left + right, new, old], and a title."""
        given = self.rule
        if isinstance(given, str) and re.fullmatch(r"\s*[-+]?[0-9]{1,9}\s*", given):
            given = int(given)
        if isinstance(given, int | float):
            number = whole_number(given, "rule", 0, 255)
            return _of_number(number), f"Rule {number}"
        matrices = matrices_from(given, "rule")
        if matrices.shape in [(2, 2), (1, 2, 2)]:
            matrices = np.array([matrices.reshape(2, 2), *[np.eye(2)] * 3])
        if matrices.shape != (4, 2, 2):
            raise InputError(
                "rule must be a number from 0 to 255, one 2×2 unitary, or four of them for the "
                f"neighbours 00, 01, 10 and 11, such as 'I, X, X, I'; it is {quoted(given)}."
            )
        return matrices, "Three-site rule"


def _of_number(number: int) -> Array:
    """Bit 4·left + 2·old + right of the number is the new value."""
    unitaries = np.zeros((4, 2, 2))
    for left, old, right in np.ndindex(2, 2, 2):
        unitaries[2 * left + right, number >> (4 * left + 2 * old + right) & 1, old] = 1
    for pair, unitary in zip(_PAIRS, unitaries, strict=True):
        if unitary.sum(axis=1).max() == 2:
            raise InputError(
                f"Rule {number} is not reversible: between the neighbours {pair} it takes both 0 "
                f"and 1 to {unitary[:, 0].argmax()}. The reversible rules are "
                f"{', '.join(map(str, _REVERSIBLE))}."
            )
    return unitaries


def _require_blockade(unitaries: Array) -> None:
    for pair, unitary in zip(_PAIRS[1:], unitaries[1:], strict=True):
        if abs(unitary[1, 0]) > 1e-14:
            raise InputError(
                f"The rule breaks the blockade: between the neighbours {pair} it takes 0 to 1. "
                "Use one that acts only between two 0s, such as 201, or drop the blockade."
            )
