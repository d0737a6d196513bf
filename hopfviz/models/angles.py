"""Gates with real parameters, whose groups are infinite. No angle is moved to a special one."""

import math

import numpy as np

from hopfviz.algebra.controlled_gate import from_unitaries
from hopfviz.algebra.spins import PAULI
from hopfviz.core.arrays import Array
from hopfviz.models.base import Model
from hopfviz.models.design import Design
from hopfviz.models.parameters import Angle

_X, _, _Z = PAULI
_QUARTERS = {0: "0", 1 / 4: "π/4", 1 / 2: "π/2", 3 / 4: "3π/4", 1: "π"}


class XXZ(Model):
    """Two spins swap places, and gain a phase that depends on whether they agree.

    U = exp(−i [π/4 (XX + YY) + J ZZ]), the XXZ gate where it is dual-unitary.

    >>> import hopfviz as hz
    >>> hz.XXZ(coupling=0.3).bond_dimension
    inf
    """

    coupling = Angle(
        0.3,
        marks={0: "iSWAP", 1 / 8: "π/8", 1 / 4: "SWAP", 3 / 8: "3π/8", 1 / 2: "iSWAP"},
        label="Coupling J",
        doc="In radians. At 0 the spins are free fermions, and at π/4 they only swap.",
    )

    def design(self) -> Design:
        alike = np.exp(-1j * self.coupling)
        unlike = -1j * alike.conjugate()
        unitaries = [np.diag([alike, unlike]), np.diag([unlike, alike])]
        return _design(unitaries, f"XXZ (J = {self.coupling:.4g})")


class InfiniteDihedral(Model):
    """Each qubit flips the one that it crosses, or turns it by any angle.

    U = swap · Σ_j g_j ⊗ |j⟩⟨j|, with g_0 = X and g_1 = exp(iθZ). At θ = 2π/n this is the gate of
    ``Dihedral(n=n)``.
    """

    angle = Angle(
        1.0,
        marks={0: "0", 1 / 4: "D₈", 2 / 5: "D₅", 1 / 2: "D₄", 2 / 3: "D₃", 1: "D₂"},
        label="Angle θ",
        doc="In radians. At 2π/n the group is the finite Dₙ.",
    )

    def design(self) -> Design:
        return _design([_X, _turn(-self.angle, _Z)], f"Infinite dihedral (θ = {self.angle:.4g})")


class Soliton(Model):
    """Each qubit turns the one that it crosses about one of two axes.

    U = swap · Σ_j g_j ⊗ |j⟩⟨j|, with g_0 = exp(−i θ₀ Z) and g_1 = exp(−i θ₁ (cos τ Z + sin τ X)).
    Up to phases and a change of basis, any two unitaries on a qubit are such a pair. The Z of a
    v-leg moves left without a change, which gives the gate its name.
    """

    angle0 = Angle(0.4, marks=_QUARTERS, label="Angle θ₀", doc="Half the turn about one axis.")
    angle1 = Angle(0.9, marks=_QUARTERS, label="Angle θ₁", doc="Half the turn about the other.")
    tilt = Angle(
        1.1,
        marks={0: "0", 1 / 4: "π/4", 1 / 2: "π/2"},
        label="Tilt τ",
        doc="The angle between the two axes. At 0 the two turns commute.",
    )

    def design(self) -> Design:
        tilted = math.cos(self.tilt) * _Z + math.sin(self.tilt) * _X
        title = f"Soliton ({self.angle0:.3g}, {self.angle1:.3g}, {self.tilt:.3g})"
        return _design([_turn(self.angle0, _Z), _turn(self.angle1, tilted)], title)


def _turn(angle: float, axis: Array) -> Array:
    """exp(−i·angle·axis), for a Pauli matrix along any axis."""
    return math.cos(angle) * np.eye(2) - 1j * math.sin(angle) * axis


def _design(unitaries: list[Array], title: str) -> Design:
    gate = from_unitaries(np.array(unitaries))
    assert gate is not None  # they act on a qubit
    return Design(gate, title)
