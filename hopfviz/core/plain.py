"""Arrays as plain data, which TOML, JSON, a URL and Python source can all hold exactly."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hopfviz.core.arrays import Array, numeric
from hopfviz.core.errors import InputError


def to_plain(value: object) -> Any:
    """Rewrite a value with dicts, lists, text and real numbers alone.

    >>> to_plain(np.array([1, 2j]))
    {'real': [1.0, 0.0], 'imag': [0.0, 2.0]}
    """
    if isinstance(value, Mapping):
        return {str(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        if not any(isinstance(item, complex) for item in value):
            return [to_plain(item) for item in value]
        value = np.array(value)
    if isinstance(value, np.ndarray | np.generic | complex):
        array = np.asarray(value)
        if np.iscomplexobj(array) and array.imag.any():
            return {"real": array.real.tolist(), "imag": array.imag.tolist()}
        return array.real.tolist()
    return value


def to_array(value: object, what: str) -> Array:
    """A user's array, given as it is or as ``to_plain`` wrote it. ``what`` starts the message."""
    return numeric(_joined(value, what, depth=6), what)


def _joined(value: object, what: str, depth: int) -> object:
    if isinstance(value, Mapping) and set(value) == {"real", "imag"}:
        real, imag = numeric(value["real"], what), numeric(value["imag"], what)
        if real.shape != imag.shape:
            raise InputError(
                f"{what} has a real part of shape {real.shape} "
                f"and an imaginary part of shape {imag.shape}."
            )
        return real + 1j * imag
    if isinstance(value, list | tuple) and depth:
        return [_joined(item, what, depth - 1) for item in value]
    return value
