"""Small helpers for the arrays that every layer passes around."""

import functools
import math
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hopfviz.core.errors import InputError, quoted

Array: TypeAlias = NDArray[Any]

_MOST_ENTRIES = 2**24
"""Entries in any array that a user gives; an operator on two of the largest sites has so many."""


def total(arrays: Iterable[Array]) -> Array:
    """The sum of one or more arrays."""
    return functools.reduce(np.add, arrays)


def frozen(array: Array) -> Array:
    """Make an array read-only, so that it can be shared between callers and threads."""
    array.flags.writeable = False
    return array


def cleaned(array: Array, tolerance: float = 1e-14) -> Array:
    """A copy without rounding noise: tiny parts become 0, and a real array gets a real dtype.

    The solver follows the non-zero entries of its tensors, so 1e-17 in place of 0 costs time.
    The tolerance is relative to the largest entry.
    """
    return zeroed(array, tolerance * np.abs(array).max(initial=0.0))


def zeroed(array: Array, floor: Array | float) -> Array:
    """The same, for real and imaginary parts up to ``floor``, which may differ for each entry."""
    real = np.where(np.abs(array.real) > floor, array.real, 0.0)
    if not np.iscomplexobj(array):
        return real
    imag = np.where(np.abs(array.imag) > floor, array.imag, 0.0)
    return real + 1j * imag if imag.any() else real


def require_entries(count: int, what: str) -> None:
    """Refuse a sparse or lazy array that is too large, before it is written out."""
    if count > _MOST_ENTRIES:
        raise InputError(f"{what} has more than {_MOST_ENTRIES:,} entries; no model takes so many.")


def require_rows(rows: object, what: str) -> None:
    """The same for nested lists, which are small in memory if they repeat one row."""
    count = 1
    for _ in range(8):
        if not isinstance(rows, list | tuple | range) or not rows:
            break
        count *= len(rows[: _MOST_ENTRIES + 1] if isinstance(rows, range) else rows)
        rows = rows[0]
    require_entries(count * math.prod(rows.shape if isinstance(rows, np.ndarray) else ()), what)


def numeric(value: object, what: str) -> Array:
    """A user's numbers as a new, finite float or complex array. ``what`` starts the message."""
    try:
        array = np.array(value)
        if array.dtype.kind not in "biufcO" or (array.dtype.kind == "O" and array.ndim == 0):
            raise TypeError
        array = array.astype(complex)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{what} must be numbers in rows of equal length, not {quoted(value)}."
        ) from None
    if not np.isfinite(array).all():
        raise InputError(f"{what} contains NaN or infinity; every entry must be a finite number.")
    return array if array.imag.any() else array.real.copy()
