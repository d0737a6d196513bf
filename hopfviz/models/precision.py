"""Unitary matrices that were written with too few digits."""

import math

import numpy as np

from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError

MARGIN = 30
"""How much larger than its distance from unitarity a rounded gate's errors may be."""

_EXACT = 1e-13
"""A matrix this close to unitary has all the digits that a float can hold."""

ROUNDED = 0.005
"""The furthest that an entry may be from unitary and still count as rounded."""

_SIX_DIGITS = 2e-6
_MOST_VALUES = 2000


def nearest_unitary(
    matrix: Array, what: str, rank: int | None = None
) -> tuple[Array, float, tuple[str, ...]]:
    """A square matrix made exactly unitary, how uncertain its entries still are, and a note.

    With a ``rank`` it is made unitary on so many states, and zero on the rest.
    """
    distance = float(np.abs(matrix).max()) - 1
    if distance < ROUNDED:
        left, _, right = np.linalg.svd(matrix)
        unitary = cleaned(left[:, :rank] @ right[:rank])
        distance = _gap(unitary, matrix)
    if distance <= _EXACT:
        return matrix, 0.0, ()
    if distance >= ROUNDED:
        raise InputError(f"{what} is not unitary: {_fault(matrix)}")
    # Six digits tell closed forms apart. Four do not, so coarser matrices are not tried.
    if distance < _SIX_DIGITS:
        exact = _closed_form(matrix, min(_SIX_DIGITS, _last_digit(matrix) or MARGIN * distance))
        if exact is not None:
            note = (
                f"{what} was rounded; its entries were recognised as roots of unity and of "
                f"fractions, which moved them by at most {_gap(exact, matrix):.0e}."
            )
            return exact, 0.0, (note,)
    note = f"{what} was rounded, and has been moved to the nearest unitary, by {distance:.0e}."
    return unitary, distance, (note,)


def likely_original(matrix: Array) -> tuple[Array, int] | None:
    """The simplest closed form that rounds to ``matrix``, and the decimals that would restore it.

    This is a guess, fit for advice only. The number of decimals is found by trying each.
    """
    exact = _closed_form(matrix, _last_digit(matrix))
    if exact is None:
        return None
    decimals, rank = 12, round(float(np.linalg.norm(exact)) ** 2)
    while decimals > 3:
        if _gap(nearest_unitary(exact.round(decimals - 1), "", rank)[0], exact) >= 1e-12:
            break
        decimals -= 1
    return exact, decimals


def inexact_note(residual: float) -> tuple[str, ...]:
    """A note for equations that hold well enough to be accepted, but not to rounding."""
    if residual <= 1e-12:
        return ()
    return (
        f"The input is that of a solvable circuit only to {residual:.0e}; "
        "results can be off by about that much for each gate in the light cone.",
    )


def unitarity_defect(matrix: Array) -> float:
    """The largest entry of M·M† − 1."""
    return _gap(matrix @ matrix.T.conj(), np.eye(len(matrix)))


def _last_digit(matrix: Array) -> float:
    """A bound on the rounding of entries with up to 13 significant digits; else 0."""
    parts = np.unique([matrix.real, matrix.imag]).tolist()
    if len(parts) > 2 * _MOST_VALUES:
        return 0.0
    for digits in range(1, 14):
        if all(float(f"{part:.{digits}g}") == part for part in parts):
            return 2 * 10.0**-digits
    return 2e-7 if all(float(np.float32(part)) == part for part in parts) else 0.0


def _closed_form(matrix: Array, error: float) -> Array | None:
    """A partial isometry with entries √(p/q)·exp(2πik/n) within ``error`` of this, if any."""
    distinct, places = np.unique(matrix, return_inverse=True)
    if len(distinct) > _MOST_VALUES:
        return None
    entries = []
    for entry in distinct.tolist():
        size = max(abs(entry), error, _EXACT)
        square = _simplest(abs(entry) ** 2, size * error, 64)
        turn = _simplest(float(np.angle(entry)) / (2 * np.pi), error / size / (4 * np.pi), 256)
        entries.append(math.sqrt(square) * np.exp(2j * np.pi * turn))
    exact = cleaned(np.array(entries))[places]
    is_isometry = _gap(exact @ exact.T.conj() @ exact, exact) < _EXACT
    return exact if is_isometry and _gap(exact, matrix) < error else None


def _simplest(number: float, error: float, most: int) -> float:
    """The fraction of least denominator within ``error``, or else the nearest up to ``most``."""
    denominators = np.arange(1, most + 1)
    fractions = np.round(number * denominators) / denominators
    return float(fractions[np.maximum(np.abs(fractions - number), error).argmin()])


def _gap(a: Array, b: Array) -> float:
    return float(np.abs(a - b).max())


def _fault(matrix: Array) -> str:
    """Which columns are at fault, counted from 1."""
    with np.errstate(all="ignore"):
        overlaps = np.abs(matrix.T.conj() @ matrix)
    errors = np.nan_to_num(np.abs(overlaps - np.eye(len(matrix))), nan=np.inf)
    a, b = sorted(np.unravel_index(errors.argmax(), errors.shape))
    cause = f"column {a + 1} has length {overlaps[a, a] ** 0.5:.4g}, not 1"
    if a != b:
        cause = f"columns {a + 1} and {b + 1} overlap by {overlaps[a, b]:.4g}, not 0"
    return f"{cause}. Check the signs and factors such as 1/sqrt(2), and give six decimals or more."
