"""The kinds of parameter that a model has beyond Param's own, and the values that they hold."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import param

from hopfviz.core.arguments import real_number, scalar, whole_number
from hopfviz.core.arrays import require_rows
from hopfviz.core.errors import InputError, quoted
from hopfviz.core.foreign import native
from hopfviz.core.plain import to_array, to_plain


class TextOrData(param.Parameter):
    """A list, matrix or table that may also be typed as text. Empty text means None.

    ``objects`` are texts to suggest; any other is allowed too.
    """

    __slots__ = ["objects"]

    def __init__(self, default: Any = None, *, objects: Sequence[str] = (), **options: Any) -> None:
        self.objects = list(objects)
        super().__init__(default=default, instantiate=True, **options)


class Angle(param.Number):
    """An angle in radians. ``marks`` names its special values, in units of π.

    Any angle is allowed, and a slider runs from the first mark to the last.
    """

    __slots__ = ["marks"]

    def __init__(self, default: float = 0.0, *, marks: Mapping[float, str], **options: Any) -> None:
        self.marks = {math.pi * turn: name for turn, name in marks.items()}
        span = min(self.marks), max(self.marks)
        super().__init__(default=default, softbounds=span, step=math.pi / 720, **options)


class UpTo(param.Integer):
    """A whole number that ``design`` takes up to the parameter ``other``, ``less`` so many."""

    __slots__ = ["less", "other"]

    def __init__(self, default: int = 1, *, other: str, less: int = 0, **options: Any) -> None:
        self.other, self.less = other, less
        super().__init__(default=default, **options)


class Menu(NamedTuple):
    """The value that a parameter has in effect, and all that the model would take, by name."""

    chosen: int
    options: dict[str, int]


def group_parameter(default: str, *others: str) -> TextOrData:
    """A finite group, with some names to suggest."""
    return TextOrData(
        default,
        objects=[default, *others],
        label="Group",
        doc="Zn, Dn, Q8, Dicn, Sn, An, a product such as Z2xZ2, or a multiplication table.",
    )


def choice_parameter(name: str, kind: str) -> TextOrData:
    """Which representation or corepresentation of an algebra a leg carries."""
    return TextOrData(
        label=f"{kind.capitalize()} {name}",
        doc=f"The number of an irreducible {kind}, several for their sum, or 'regular'. "
        "Empty picks a lively one.",
    )


def parameter_text(value: object) -> str:
    """The text which, given to a ``TextOrData`` parameter, means the same as ``value``.

    >>> parameter_text(["s", "r"]), parameter_text([[0, 1j], [1, 0]]), parameter_text(None)
    ('s, r', '[[0, 1i], [1, 0]]', '')
    """
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, Mapping) and set(value) != {"real", "imag"}:
        return json.dumps(to_plain(value), ensure_ascii=False)
    if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
        return ", ".join(value)
    return _nested_text(to_array(value, "The parameter"))


def _nested_text(array: np.ndarray) -> str:
    if array.ndim:
        return f"[{', '.join(map(_nested_text, array))}]"
    real, imag = (repr(float(part)).removesuffix(".0") for part in (array.real, array.imag))
    if not array.imag:
        return real
    return f"{real}{'+' if array.imag > 0 else ''}{imag}i" if array.real else f"{imag}i"


def accepted_value(parameter: param.Parameter, value: Any) -> Any:
    """A value as the parameter holds it: a whole number, or a copy that the caller cannot edit."""
    name, value = str(parameter.name), scalar(value)
    if isinstance(parameter, param.Integer) and not (value is None and parameter.allow_None):
        low, high = parameter.bounds or (None, None)
        low, high = -(10**9) if low is None else low, 10**9 if high is None else high
        return whole_number(value, name, int(low), int(high))
    if isinstance(parameter, Angle):
        return real_number(value, name)
    if not isinstance(parameter, TextOrData):
        return value
    if isinstance(value, str) and not value.strip():
        return None
    return _copied(value, name, depth=8)


def _copied(value: Any, name: str, depth: int) -> Any:
    """A copy made of text, numbers, lists, tables and NumPy's arrays."""
    is_small = isinstance(value, int) and abs(value) < 2**63
    if value is None or type(value) in (str, float, complex) or is_small:
        return value
    require_rows(value, name)
    if isinstance(value, dict) and depth:
        return {key: _copied(item, name, depth - 1) for key, item in value.items()}
    if isinstance(value, list | tuple) and depth:
        items = [_copied(item, name, depth - 1) for item in value]
        return items if isinstance(value, list) else tuple(items)
    if isinstance(value, range):
        return value
    array = np.array(value) if isinstance(value, str | float | complex) else native(value, name)
    if isinstance(array, np.ndarray) and array.dtype.kind in "biufcU":
        return array.copy() if array.ndim else array.item()
    raise InputError(f"{name} must be text, numbers or lists, not {quoted(value)}.", name)
