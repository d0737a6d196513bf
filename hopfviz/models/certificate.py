"""Finding the algebra behind a unitary gate, and saying no more than has been shown."""

import numpy as np

from hopfviz.algebra import axioms, equations, reconstruction
from hopfviz.algebra.controlled_gate import ROUNDING, recognised_form
from hopfviz.algebra.structure import TOLERANCE, Ingredients
from hopfviz.algebra.tensors import circuit_tensors
from hopfviz.core.arrays import Array
from hopfviz.core.errors import NoAlgebra
from hopfviz.models.design import Design
from hopfviz.models.precision import (
    MARGIN,
    inexact_note,
    likely_original,
    nearest_unitary,
    unitarity_defect,
)

SEARCH_DIMENSION = 128
"""The largest algebra that is looked for."""

_OTHER_WAYS = "a .npy file in double precision, or formulas such as exp(2*pi*i/3)."
ANY_GATE = "AnyGate takes any unitary, and simulates it for short times."


def certified_design(matrix: Array, d_rho: int, d_v: int) -> Design:
    """The algebra or infinite group of a gate from (ρ, v) to (v, ρ), which may be rounded."""
    gate, uncertainty, notes = nearest_unitary(matrix, "The gate")
    W = gate.reshape(d_v, d_rho, d_rho, d_v)
    defect = unitarity_defect(W.transpose(0, 2, 1, 3).reshape(W.shape[0] * W.shape[1], -1))
    if defect > TOLERANCE + MARGIN * uncertainty:
        raise NoAlgebra(
            f"The gate is not dual-unitary (it misses by {defect:.2g}), so it comes from no finite "
            "Hopf algebra. Nor is it the gate of a built-in weak Hopf algebra. Other weak algebras "
            f"were not searched; if you know of one, load it as an algebra file. {ANY_GATE}"
        )
    for angle in _global_phases(W):
        if certificate := _certified(W * np.exp(-1j * angle) if angle else W):
            found, residual = certificate
            if angle:
                notes += (f"A global phase of {angle:.6g} radians was removed from the gate.",)
            title = f"Own gate (dimension {found.algebra.dimension})"
            return Design(found, title, notes=notes + inexact_note(residual))
    if controlled := recognised_form(W, ROUNDING) or recognised_form(W, TOLERANCE):
        notes += inexact_note(controlled.residual)
        too_rough = _too_rough(matrix, W, uncertainty) if uncertainty else ""
        notes += (too_rough or taken_as_infinite(SEARCH_DIMENSION),)
        return Design(controlled, "Own gate (infinite group)", notes=notes)
    cause = _too_rough(matrix, W, uncertainty) or _none_found(uncertainty)
    raise NoAlgebra(f"{cause} {ANY_GATE}")


def taken_as_infinite(searched: int) -> str:
    """The note on a controlled gate that is solved without a finite algebra."""
    return f"No algebra was found up to dimension {searched}, so the group is taken as infinite."


def _global_phases(W: Array) -> list[float]:
    """A global phase changes no physics, but it can make the algebra large or infinite."""
    gate = W.reshape(W.shape[0] * W.shape[1], -1)
    entry = gate[0, np.argmax(np.abs(gate[0]) > 1e-3)]
    angles = [float(np.angle(entry)), float(np.angle(np.linalg.det(gate))) / len(gate)]
    return [0.0, *(angle for angle in angles if abs(angle) > 1e-12)]


def _certified(W: Array) -> tuple[Ingredients, float] | None:
    """The algebra in its sparser basis and its residual, if it gives back this very gate."""
    irreps = reconstruction.fusion_closure(W, SEARCH_DIMENSION)
    if irreps is None:
        return None
    found = reconstruction.reconstructed(irreps)
    if not max(axioms.residuals(found).values()) <= TOLERANCE:
        return None
    for candidate in sorted([found, reconstruction.in_dual_matrix_units(found)], key=_entries):
        tensors = circuit_tensors(candidate)
        residuals = axioms.residuals(candidate) | equations.equation_residuals(tensors)
        residual = float(np.max([*residuals.values(), np.abs(tensors.W - W).max()]))
        if residual <= TOLERANCE:
            return candidate, residual
    return None


def _entries(ingredients: Ingredients) -> int:
    """The non-zero blocks of R and V, which set the solver's cost."""
    tensors = circuit_tensors(ingredients)
    return sum(int(np.count_nonzero(t.any(axis=(2, 3)))) for t in (tensors.R, tensors.V))


def _too_rough(matrix: Array, W: Array, uncertainty: float) -> str:
    """The advice for a gate that has a finite algebra within its rounding; "" for any other."""

    def too_rough(error: float, dimension: int, decimals: int) -> str:
        return (
            f"The gate's precision is too low for a certificate. To about {error:.0e} it "
            f"looks like the gate of a Hopf algebra of dimension {dimension}, but the "
            f"pentagon must hold to {TOLERANCE:.0e}. Give {decimals} digits, {_OTHER_WAYS}"
        )

    if uncertainty and (guess := likely_original(matrix)):
        exact, decimals = guess
        if dimension := _dimension(exact.reshape(W.shape), SEARCH_DIMENSION, 1e-9):
            return too_rough(np.abs(exact - matrix).max(), dimension, decimals)
    # Phases can be rounded without any loss of unitarity.
    error = uncertainty or 1e-8
    if dimension := _dimension(W, SEARCH_DIMENSION // 2, MARGIN * error):
        return too_rough(error, dimension, 12)
    return ""


def _none_found(uncertainty: float) -> str:
    if not uncertainty:
        return (
            f"The gate is dual-unitary, but no Hopf algebra was found up to dimension "
            f"{SEARCH_DIMENSION}. That does not prove that there is none: it may be larger, or "
            "infinite. Nor was it recognised as controlled monomial or qubit unitaries."
        )
    return (
        f"No Hopf algebra was found up to dimension {SEARCH_DIMENSION}, and the gate's precision "
        f"may be why: it is dual-unitary within its rounding of about {uncertainty:.0e}, but the "
        f"pentagon must hold to {TOLERANCE:.0e}. Give 13 digits, {_OTHER_WAYS}"
    )


def _dimension(W: Array, most: int, tolerance: float) -> int:
    """That of the algebra which the gate seems to have, with or without its phase; else 0."""
    for angle in _global_phases(W):
        if irreps := reconstruction.fusion_closure(W * np.exp(-1j * angle), most, tolerance):
            return sum(len(irrep.levels) ** 2 for irrep in irreps)
    return 0
