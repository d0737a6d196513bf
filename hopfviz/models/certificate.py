"""Finding the algebra behind a unitary gate, and saying no more than has been shown."""

import numpy as np

from hopfviz.algebra import axioms, equations, reconstruction
from hopfviz.algebra.structure import TOLERANCE, Ingredients
from hopfviz.algebra.tensors import circuit_tensors
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.models.base import Design
from hopfviz.models.inputs import unitarity_defect

SEARCH_DIMENSION = 128
"""The largest algebra that is looked for."""

_MARGIN = 30
"""How much larger than its distance from unitarity a rounded gate's errors may be."""


def certified_design(W: Array, uncertainty: float, notes: tuple[str, ...]) -> Design:
    """The Hopf algebra of a gate tensor [i, a, b, j] whose entries are good to ``uncertainty``."""
    defect = unitarity_defect(W.transpose(0, 2, 1, 3).reshape(W.shape[0] * W.shape[1], -1))
    if defect > TOLERANCE + _MARGIN * uncertainty:
        raise InputError(
            f"The gate is not dual-unitary (it misses by {defect:.2g}), so it comes from no finite "
            "Hopf algebra. Nor is it the gate of a built-in weak Hopf algebra. Other weak algebras "
            "were not searched; if you know of one, load it as an algebra file."
        )
    for angle in _global_phases(W):
        found = _certified(W * np.exp(-1j * angle) if angle else W)
        if found is not None:
            if angle:
                notes += (f"A global phase of {angle:.6g} radians was removed from the gate.",)
            title = f"Own gate (dimension {found.algebra.dimension})"
            return Design(found, title, notes=notes)
    raise InputError(_why_not(W, uncertainty))


def _global_phases(W: Array) -> list[float]:
    """A global phase changes no physics, but it can make the algebra large or infinite."""
    gate = W.reshape(W.shape[0] * W.shape[1], -1)
    entry = gate[0, np.argmax(np.abs(gate[0]) > 1e-3)]
    angles = [float(np.angle(entry)), float(np.angle(np.linalg.det(gate))) / len(gate)]
    return [0.0, *(angle for angle in angles if abs(angle) > 1e-12)]


def _certified(W: Array) -> Ingredients | None:
    """The algebra in its sparser basis, if it passes every axiom and gives back this very gate."""
    irreps = reconstruction.fusion_closure(W, SEARCH_DIMENSION)
    if irreps is None:
        return None
    found = reconstruction.reconstructed(irreps)
    if not max(axioms.residuals(found).values()) <= TOLERANCE:
        return None
    for candidate in sorted([found, reconstruction.in_dual_matrix_units(found)], key=_entries):
        tensors = circuit_tensors(candidate)
        residuals = axioms.residuals(candidate) | equations.equation_residuals(tensors)
        if max(*residuals.values(), np.abs(tensors.W - W).max()) <= TOLERANCE:
            return candidate
    return None


def _entries(ingredients: Ingredients) -> int:
    """The non-zero blocks of R and V, which set the solver's cost."""
    tensors = circuit_tensors(ingredients)
    return sum(int(np.count_nonzero(t.any(axis=(2, 3)))) for t in (tensors.R, tensors.V))


def _why_not(W: Array, uncertainty: float) -> str:
    none_found = (
        f"The gate is dual-unitary, but no Hopf algebra was found up to dimension "
        f"{SEARCH_DIMENSION}. That does not prove that there is none: it may be larger, or "
        "infinite, as it is when a phase is not exactly a root of unity."
    )
    advice = "Give 15 digits, a .npy file in double precision, or formulas such as exp(2*pi*i/3)."
    # Phases can be rounded without any loss of unitarity.
    error = uncertainty or 1e-8
    irreps = reconstruction.fusion_closure(W, SEARCH_DIMENSION // 2, _MARGIN * error)
    if irreps is not None:
        dimension = sum(len(irrep.levels) ** 2 for irrep in irreps)
        return (
            f"The gate's precision is too low for a certificate. To about {error:.0e} it "
            f"looks like the gate of a Hopf algebra of dimension {dimension}, but the "
            f"pentagon must hold to {TOLERANCE:.0e}. {advice}"
        )
    if not uncertainty:
        return none_found
    return (
        f"No Hopf algebra was found up to dimension {SEARCH_DIMENSION}, and the gate's precision "
        f"may be why: it is dual-unitary within its rounding of about {uncertainty:.0e}, but the "
        f"pentagon must hold to {TOLERANCE:.0e}. {advice}"
    )
