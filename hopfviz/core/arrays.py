"""Small helpers for the arrays that every layer passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hopfviz.core.errors import InputError, quoted

Array: TypeAlias = NDArray[Any]


def frozen(array: Array) -> Array:
    """Make an array read-only, so that it can be shared between callers and threads."""
    array.flags.writeable = False
    return array


def cleaned(array: Array, tolerance: float = 1e-14) -> Array:
    """A copy without rounding dust: tiny parts become 0, and a real array gets a real dtype.

    The solver follows the non-zero entries of its tensors, so 1e-17 in place of 0 costs time.
    The tolerance is relative to the largest entry.
    """
    floor = tolerance * np.abs(array).max(initial=0.0)
    real = np.where(np.abs(array.real) > floor, array.real, 0.0)
    if not np.iscomplexobj(array):
        return real
    imag = np.where(np.abs(array.imag) > floor, array.imag, 0.0)
    return real + 1j * imag if imag.any() else real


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
