"""Finding the algebra behind a gate, and saying no more than has been shown."""

from dataclasses import replace

import numpy as np

from hopfviz.algebra import axioms, reconstruction
from hopfviz.algebra.constraint_basis import in_bases, occurring_states
from hopfviz.algebra.controlled_gate import ROUNDING, recognised_form
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.structure import NEGLIGIBLE, TOLERANCE, Ingredients
from hopfviz.algebra.tensors import circuit_tensors
from hopfviz.core.arrays import Array
from hopfviz.core.errors import NoAlgebra
from hopfviz.models.design import Design
from hopfviz.models.precision import (
    MARGIN,
    inexact_note,
    likely_original,
    unitarity_defect,
)

SEARCH_DIMENSION = 128
"""The largest algebra that is looked for."""

_MOST_PHASES = 12
_OTHER_WAYS = "a .npy file in double precision, or formulas such as exp(2*pi*i/3)."
ANY_GATE = "AnyGate takes any unitary, and simulates it for short times."


def certified_design(gate: GateTensor, matrix: Array, uncertainty: float = 0.0) -> Design:
    """The algebra or infinite group of a gate.

    ``matrix`` is the gate as it was given, and ``uncertainty`` what is left of its rounding.
    """
    W = gate.W
    notes: tuple[str, ...] = ()
    defect = unitarity_defect(W.transpose(0, 2, 1, 3).reshape(W.shape[0] * W.shape[1], -1))
    if not gate.is_weak and defect > TOLERANCE + MARGIN * uncertainty:
        raise NoAlgebra(
            f"The gate is not dual-unitary (it misses by {defect:.2g}), so it comes from no finite "
            "Hopf algebra. Other than the built-in ones, weak algebras were not searched, for that "
            f"needs a constraint: give it, or make the gate zero on forbidden states. {ANY_GATE}"
        )
    noise = TOLERANCE if uncertainty and gate.is_weak else NEGLIGIBLE
    for angle in _global_phases(gate):
        if certificate := _certified(W * np.exp(-1j * angle) if angle else W, noise):
            design, residual = certificate
            if angle:
                notes += (f"A global phase of {angle:.6g} radians was removed from the gate.",)
            return replace(design, notes=notes + inexact_note(residual))
    if gate.is_weak:
        cause = _too_rough(matrix, gate, uncertainty) or _no_weak_algebra(uncertainty)
        raise NoAlgebra(f"{cause} {ANY_GATE}")
    if controlled := recognised_form(W, ROUNDING) or recognised_form(W, TOLERANCE):
        notes += inexact_note(controlled.residual)
        too_rough = _too_rough(matrix, gate, uncertainty) if uncertainty else ""
        notes += (too_rough or taken_as_infinite(SEARCH_DIMENSION),)
        return Design(controlled, "Own gate (infinite group)", notes=notes)
    cause = _too_rough(matrix, gate, uncertainty) or _none_found(uncertainty)
    raise NoAlgebra(f"{cause} {ANY_GATE}")


def taken_as_infinite(searched: int) -> str:
    """The note on a controlled gate that is solved without a finite algebra."""
    return f"No algebra was found up to dimension {searched}, so the group is taken as infinite."


def _global_phases(gate: GateTensor, tolerance: float = 1e-9) -> list[float]:
    """A global phase changes no physics, but it can make the algebra large or infinite."""
    if gate.is_weak:  # those that give a finite algebra, the smallest first
        angles = reconstruction.global_phases(gate.W, 2 * SEARCH_DIMENSION, tolerance)
        sizes = {}
        for angle in [0.0, *sorted(angles[:_MOST_PHASES], key=abs)]:
            W = gate.W * np.exp(-1j * angle)
            if irreps := reconstruction.fusion_closure(W, SEARCH_DIMENSION, tolerance):
                sizes[angle] = reconstruction.dimension_of(irreps)
        return sorted(sizes, key=sizes.__getitem__)
    matrix = gate.gate
    entry = matrix[0, np.argmax(np.abs(matrix[0]) > 1e-3)]
    angles = [float(np.angle(entry)), float(np.angle(np.linalg.det(matrix))) / len(matrix)]
    return [0.0, *(angle for angle in angles if abs(angle) > 1e-12)]


def _certified(W: Array, noise: float) -> tuple[Design, float] | None:
    """The algebra in its sparser basis and its residual, if it gives back this very gate."""
    embedding = occurring_states(W)
    irreps = reconstruction.fusion_closure(
        in_bases(W, *embedding) if embedding else W, SEARCH_DIMENSION
    )
    if irreps is None:
        return None
    found = reconstruction.reconstructed(irreps, noise)
    if not max(axioms.residuals(found).values()) <= TOLERANCE:
        return None
    title = f"Own gate (dimension {found.algebra.dimension})"
    for candidate in sorted([found, reconstruction.in_dual_matrix_units(found)], key=_entries):
        design = Design(candidate, title, embedding=embedding)
        residual = float(np.max([*design.residuals().values(), np.abs(design.gate.W - W).max()]))
        if residual <= TOLERANCE:
            return design, residual
    return None


def _entries(ingredients: Ingredients) -> int:
    """The non-zero blocks of R and V, which set the solver's cost."""
    tensors = circuit_tensors(ingredients)
    return sum(int(np.count_nonzero(t.any(axis=(2, 3)))) for t in (tensors.R, tensors.V))


def _too_rough(matrix: Array, gate: GateTensor, uncertainty: float) -> str:
    """The advice for a gate that has a finite algebra within its rounding; "" for any other."""

    kind = "weak Hopf" if gate.is_weak else "Hopf"

    def too_rough(error: float, dimension: int, decimals: int) -> str:
        return (
            f"The gate's precision is too low for a certificate. To about {error:.0e} it "
            f"looks like the gate of a {kind} algebra of dimension {dimension}, but the "
            f"pentagon must hold to {TOLERANCE:.0e}. Give {decimals} digits, {_OTHER_WAYS}"
        )

    if uncertainty and (guess := likely_original(matrix)):
        exact, decimals = guess
        original = replace(gate, W=exact.reshape(gate.W.shape))
        if dimension := _dimension(original, SEARCH_DIMENSION, 1e-9):
            return too_rough(np.abs(exact - matrix).max(), dimension, decimals)
    # Phases can be rounded without any loss of unitarity.
    error = uncertainty or 1e-8
    if dimension := _dimension(gate, SEARCH_DIMENSION // 2, MARGIN * error):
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


def _no_weak_algebra(uncertainty: float) -> str:
    cause = "That does not prove that there is none: it may be larger, or infinite."
    if uncertainty:
        cause = (
            f"The gate's rounding of about {uncertainty:.0e} may be why, since the pentagon must "
            f"hold to {TOLERANCE:.0e}. Give 13 digits, {_OTHER_WAYS}"
        )
    return (
        "The gate keeps its constraint. A weak Hopf algebra was sought, and none found up to "
        f"dimension {SEARCH_DIMENSION}. {cause}"
    )


def _dimension(gate: GateTensor, most: int, tolerance: float) -> int:
    """That of the algebra which the gate seems to have, with or without its phase; else 0."""
    for angle in _global_phases(gate, tolerance):
        if irreps := reconstruction.fusion_closure(gate.W * np.exp(-1j * angle), most, tolerance):
            return reconstruction.dimension_of(irreps)
    return 0
