"""A constraint as its user gives it, and the gate W = U·P that it leaves."""

import re

import numpy as np

from hopfviz.algebra import allowed_space, equations
from hopfviz.algebra.constraint_basis import diagonalising_bases, in_bases
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.structure import TOLERANCE
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.inputs import array_from, integers_from
from hopfviz.models.parameters import TextOrData
from hopfviz.models.precision import MARGIN, ROUNDED, nearest_unitary

_PAIR = r"[0-9]{2}(?![0-9])|\( *+[0-9]{1,4} *+, *+[0-9]{1,4} *+\)"
_PAIRS = re.compile(rf"\s*+\[?(?:\s*+(?:{_PAIR})\s*+[,;]?)++\s*+\]?\s*+")


def constraint_parameter() -> TextOrData:
    """Which states of two neighbouring sites occur."""
    return TextOrData(
        precedence=-1,
        label="Constraint",
        doc="The allowed states of the two sites that go in: pairs of labels, such as '00 01 10' "
        "or [(0, 0), (0, 1), (1, 0)], or their projector. Empty for all.",
    )


def projector_from(given: object, dims: tuple[int, int], first_label: int = 0) -> Array:
    """P, from a list of allowed pairs or from its matrix, which may be rounded.

    >>> projector_from("00 01 10", (2, 2)).diagonal()
    array([1., 1., 1., 0.])
    """
    with blame("constraint"):
        if (pairs := allowed_pairs(given)) is not None:
            return _of_pairs(pairs, dims, first_label)
        matrix, size = array_from(given, "constraint"), dims[0] * dims[1]
        is_shaped = matrix.shape == (size, size) and np.abs(matrix).max() < 2
        if not is_shaped or np.abs(matrix.conj().T @ matrix - matrix).max() > ROUNDED:
            raise InputError(
                f"constraint must be a {size}×{size} projector, with P†P = P, or the allowed "
                f"pairs of labels, such as '00 01 10'; it is {quoted(matrix.tolist())}."
            )
        if np.trace(matrix).real < 0.5:
            raise InputError("This constraint allows no state of the chain.")
    return matrix


def allowed_pairs(given: object) -> Array | None:
    """A constraint as rows [left, right], if it is a list of pairs."""
    if isinstance(given, list | tuple) and given and all(isinstance(p, str) for p in given):
        given = " ".join(given)
    if isinstance(given, str) and _PAIRS.fullmatch(given):
        found = re.findall(r"(\d)(\d)|\( *(\d+) *, *(\d+) *\)", given)
        return np.array([[int(label) for label in pair if label] for pair in found])
    array = array_from(given, "constraint")
    return integers_from(array, "constraint") if array.shape[1:] == (2,) else None


def on_allowed(matrix: Array, projector: Array, field: str | None = None) -> Array:
    """W = U·P. What U does to forbidden states is of no account."""
    with np.errstate(all="ignore"):
        W = matrix @ projector
        defect = np.abs(W.T.conj() @ W - projector).max()
    if not defect < 2 * ROUNDED:
        raise InputError(
            f"The gate is not unitary on the allowed states: W†W misses P by {defect:.2g}.", field
        )
    return W


def exact_gate(matrix: Array, dims: tuple[int, int]) -> tuple[GateTensor, float, tuple[str, ...]]:
    """A matrix that is unitary, or so on some states and zero on the rest, without its rounding.

    With the gate come how uncertain its entries still are, and a note.
    """
    shape = (*dims[::-1], *dims)
    rank = allowed_states(matrix)
    exact, uncertainty, notes = nearest_unitary(matrix, "The gate", rank)
    W = exact.reshape(shape)
    if rank == len(matrix):
        return GateTensor(W.copy()), uncertainty, notes
    # Rounding also spoils the constraint, which is exact again once it is a list of neighbours.
    if uncertainty and (bases := diagonalising_bases(W, MARGIN * uncertainty)):
        listed = in_bases(W, *bases)
        occurs = np.abs(listed) > MARGIN * uncertainty
        # The gate joins allowed pairs, and keeps what the neighbours on either side see.
        for others in [(2, 3), (0, 1), (1, 3), (0, 2)]:
            listed = listed * occurs.any(axis=others, keepdims=True)
        listed = nearest_unitary(listed.reshape(matrix.shape), "The gate", rank)[0]
        W = in_bases(listed.reshape(shape), *(basis.T.conj() for basis in bases))
    return GateTensor(cleaned(W), is_weak=True), uncertainty, notes


def allowed_states(matrix: Array) -> int:
    """The rank of a matrix whose singular values are all near 1 or 0; else its size."""
    if np.abs(matrix).max() < 2:
        sizes = np.linalg.svd(matrix, compute_uv=False)
        if round(sizes[0]) == 1 and np.abs(sizes - sizes.round()).max() < 2 * ROUNDED:
            return int(sizes.round().sum())
    return len(matrix)


def require_constraint(gate: GateTensor, field: str, uncertainty: float = 0.0) -> None:
    """Refuse a gate whose P and Q make no constraint that the circuit keeps."""
    if not gate.is_weak:
        return
    if (residual := max(equations.constraint_residuals(gate).values())) > TOLERANCE:
        rounding = " Its rounding may be why: give 12 digits." * (residual < MARGIN * uncertainty)
        raise InputError(
            "The gate does not keep this constraint on a chain: the projectors on neighbouring "
            "bonds must commute, and a layer of gates must take allowed states to allowed states. "
            f"It misses by {residual:.2g}.{rounding}",
            field,
        )
    if allowed_space.growth_rate(gate) < 0.5:
        raise InputError("This constraint allows no state of the chain.", field)


def _of_pairs(pairs: Array, dims: tuple[int, int], first_label: int) -> Array:
    places = pairs - first_label
    if len(outside := pairs[((places < 0) | (places >= dims)).any(axis=1)]):
        raise InputError(
            f"The allowed pair {tuple(outside[0].tolist())} does not fit sites of dimensions "
            f"{dims}, whose labels count from {first_label}."
        )
    allowed = np.zeros(dims)
    allowed[tuple(places.T)] = 1
    return np.diag(allowed.ravel())
