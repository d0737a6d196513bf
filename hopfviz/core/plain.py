"""Arrays as plain data, which TOML, JSON, a URL and Python source can all hold exactly."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from hopfviz.core.arrays import Array, numeric, require_rows
from hopfviz.core.errors import InputError, quoted
from hopfviz.core.foreign import native


def to_plain(value: object, convert: Callable[[object], object] = lambda part: part) -> Any:
    """Rewrite a value with dicts, lists, text and real numbers alone.

    ``convert`` sees each part first, and may replace an object of ours by its table.

    >>> to_plain(np.array([1, 2j]))
    {'real': [1.0, 0.0], 'imag': [0.0, 2.0]}
    """
    value = _written_out(convert(value), "A value")
    if isinstance(value, Mapping):
        table = {key_text(key): to_plain(item, convert) for key, item in value.items()}
        if len(table) < len(value):
            raise InputError("A table gives one key both as a number and as text; keep one.")
        return table
    if isinstance(value, list | tuple):
        if is_flat(value):
            return list(value)
        is_row = all(isinstance(item, int | float | complex | np.number) for item in value)
        if not (is_row and any(isinstance(item, complex) for item in value)):
            return [to_plain(item, convert) for item in value]
        value = numeric(value, "A list")
    if isinstance(value, np.ndarray | np.generic | complex):
        array = np.asarray(value)
        if array.dtype.kind not in "fc":
            return to_plain(array.tolist()) if array.dtype.kind == "O" else array.tolist()
        real, imag = (part.astype(float).tolist() for part in (array.real, array.imag))
        return {"real": real, "imag": imag} if array.imag.any() else real
    return value


def to_array(value: object, what: str) -> Array:
    """A user's array, from any library or as ``to_plain`` wrote it. ``what`` starts the message."""
    return numeric(_joined(value, what, depth=6), what)


def key_text(key: object) -> str:
    """A table's key as text. ``str`` fails on an integer of thousands of digits."""
    return quoted(key) if isinstance(key, int) else str(key)


def is_flat(row: Sequence[object]) -> bool:
    """Whether a list holds only text and real numbers, so that it needs no walk item by item."""
    return set(map(type, row)) <= {str, int, float}


def _written_out(value: object, what: str) -> Any:
    if not isinstance(value, list | tuple | range):
        return native(value, what)
    require_rows(value, what)
    return list(value) if isinstance(value, range) else value


def _joined(value: object, what: str, depth: int) -> object:
    value = _written_out(value, what)
    if isinstance(value, Mapping) and set(value) == {"real", "imag"}:
        real, imag = (numeric(_written_out(value[key], what), what) for key in ("real", "imag"))
        if real.shape != imag.shape:
            raise InputError(
                f"{what} has a real part of shape {real.shape} "
                f"and an imaginary part of shape {imag.shape}."
            )
        return real + 1j * imag
    if isinstance(value, list | tuple) and depth and not is_flat(value):
        return [_joined(item, what, depth - 1) for item in value]
    return value
