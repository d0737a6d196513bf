"""The circuit of an algebra file that lacks a star or an antipode."""

from contextlib import suppress
from typing import Any

import numpy as np

from hopfviz.algebra import axioms
from hopfviz.algebra.bialgebras import Triple, solved_antipode
from hopfviz.algebra.star import starred
from hopfviz.algebra.structure import TOLERANCE, Algebra, Prebialgebra
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.models.algebra_format import Partial, Stored
from hopfviz.models.network_legs import is_matrices, is_regular, triple_of

AS_NETWORK = "load_network opens the file as a network."


def completed(file: Partial, rho: Any, v: Any) -> tuple[Stored, str]:
    """The C*-algebra with its legs, and a note on what was derived.

    ``rho`` and ``v`` override the file's. A leg that is not given as matrices is chosen later.
    """
    if file.star is None:
        return _from_gate(file, rho, v)
    with suppress(InputError):  # the gate gives more digits than least squares does
        stored, note = _from_gate(file, rho, v)
        is_whole = stored.algebra.dimension == file.algebra.dimension
        if is_whole and axioms.mismatch(stored.algebra.star, file.star) < 1e-8:
            return stored, "The antipode was derived from the gate."
    if not (whole := _with_antipode(file.algebra, file.star)):
        stored, note = _from_gate(file, rho, v)
        return stored, f"The file's own star does not make a C*-algebra. {note}"
    legs = file.rho if rho is None else rho, file.v if v is None else v
    scales = None if (file.scales == 1).all() else file.scales
    note = "The antipode was derived from the product and the coproduct."
    return Stored(whole, *legs, file.first_label, scales), note


def _from_gate(file: Partial, rho: Any, v: Any) -> tuple[Stored, str]:
    algebra, scales = file.algebra, file.scales
    legs = {"rho": (rho, file.rho), "v": (v, file.v)}
    wanted = {name: own if given is None else given for name, (given, own) in legs.items()}
    matrices = {
        name: next((leg for leg in choices if is_matrices(leg, name)), None)
        for name, choices in legs.items()
    }
    triple = triple_of(algebra, matrices["rho"], matrices["v"], scales)
    source, advice = "ρ and v", AS_NETWORK
    if any(matrices[name] is None and not is_regular(wanted[name]) for name in legs):
        advice = "Only a C*-algebra's representations have numbers; give ρ and v as matrices."
    if missing := [name.replace("rho", "ρ") for name, leg in matrices.items() if leg is None]:
        source += f" (the regular {' and '.join(missing)}, for want of matrices)"
    if not (defect := _isometry_defect(triple)) <= TOLERANCE:
        raise InputError(
            f"The tensor of {source} is not a unitary gate (it misses by {defect:.2g}), so there "
            f"is no circuit, and no star follows from it. {advice}"
        )
    found = starred(triple)
    failing = [name for name, miss in axioms.residuals(found).items() if not miss <= TOLERANCE]
    if failing:
        raise InputError(
            f"No star and antipode make {source} unitary: the only candidates fail the axiom "
            f"'{failing[0]}'. So there is no circuit. {advice}"
        )
    note = "The star and the antipode were derived from the gate."
    if found.algebra.dimension < algebra.dimension:
        note += (
            f" It sees {found.algebra.dimension} of the algebra's {algebra.dimension} dimensions; "
            "only those are kept, and numbers for ρ and v refer to them."
        )
    rho = found.rho if is_matrices(wanted["rho"], "rho") else wanted["rho"]
    v = found.v if is_matrices(wanted["v"], "v") else wanted["v"]
    return Stored(found.algebra, rho, v, file.first_label), note


def _with_antipode(algebra: Prebialgebra, star: Array) -> Algebra | None:
    """The C*-algebra that a given star makes, if it makes one."""
    antipode = solved_antipode(algebra)
    if antipode is None:
        return None
    whole = algebra.with_star(antipode, star)
    return whole if max(axioms.residuals(whole).values()) <= TOLERANCE else None


def _isometry_defect(triple: Triple) -> float:
    """How far W is from W·W†·W, which it equals if it is unitary on some allowed states."""
    W = np.tensordot(triple.v, triple.rho, 1).transpose(0, 2, 3, 1)
    matrix = W.reshape(W.shape[0] * W.shape[1], -1)
    image = matrix @ axioms.probes(len(matrix))
    if np.abs(image).max() <= TOLERANCE:
        return 1.0
    return axioms.mismatch(image, matrix @ (image.conj() @ matrix).conj())
