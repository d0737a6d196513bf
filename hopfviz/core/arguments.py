"""Checks of the arguments that many functions share."""

import math
from collections.abc import Iterable
from itertools import islice
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, quoted

Sites: TypeAlias = int | Iterable[int] | None
"""One site or several; None stands for all that a quantity's light cone covers."""

_MOST_SITES = 200_000


def scalar(value: Any) -> Any:
    """The number in an array without axes, such as ``result.t[-1]``; any other value as it is."""
    is_scalar = hasattr(value, "__array__") and getattr(value, "shape", None) == ()
    return np.asarray(value).item() if is_scalar and not np.ma.is_masked(value) else value


def real_number(value: object, name: str) -> float:
    """A finite real number."""
    value = scalar(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            if math.isfinite(float(value)):
                return float(value)
        except OverflowError:
            pass
    raise InputError(f"{name} must be a finite number, not {quoted(value)}.", name)


def whole_number(value: object, name: str, low: int, high: int) -> int:
    """An integer from ``low`` to ``high``. A float such as 3.0 counts."""
    value = scalar(value)
    whole = isinstance(value, Integral) or (
        isinstance(value, float | np.floating) and float(value).is_integer()
    )
    if not whole or isinstance(value, bool):
        raise InputError(f"{name} must be a whole number, not {quoted(value)}.", name)
    number = int(value)  # type: ignore[call-overload]
    if not low <= number <= high:
        raise InputError(f"{name} must be from {low:,} to {high:,}, not {quoted(number)}.", name)
    return number


def flag(value: object, name: str) -> bool:
    """True or False. The text "false" would count as true if it were let through."""
    value = scalar(value)
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, not {quoted(value)}.", name)
    return bool(value)


def layer_count(t_max: object, name: str = "t_max") -> int:
    """The number of layers up to time ``t_max``; each takes half a unit of time."""
    time = real_number(t_max, name)
    if time < 0:
        raise InputError(f"{name} is negative ({time:g}); time starts at 0.", name)
    if time > limits.T_MAX:
        raise InputError(f"{name} = {time:g} is past the limit of {limits.T_MAX:,}.", name)
    if abs(2 * time - round(2 * time)) > 1e-9:
        below = math.floor(2 * time) / 2
        raise InputError(
            f"{name} = {time:g} falls between two layers; time moves in steps of 0.5, "
            f"so try {below:g} or {below + 0.5:g}.",
            name,
        )
    return round(2 * time)


def site_index(value: object, name: str) -> int:
    """One site."""
    return whole_number(value, name, -limits.CELLS, limits.CELLS)


def listed(value: object, name: str, most: int = 200) -> tuple[bool, list[Any]]:
    """For an argument that takes one value or several: whether it is a list, and the values."""
    plain = scalar(value)
    if not isinstance(plain, Iterable) or isinstance(plain, str | bytes):
        return False, [plain]
    if hasattr(plain, "__array__"):
        array = np.asarray(plain)
        plain = array.tolist() if array.size <= most else ()
    values = [scalar(item) for item in islice(plain, most + 1)]
    if not 0 < len(values) <= most:
        raise InputError(f"{name} must list from 1 to {most:,} values.", name)
    return True, values


def site_array(sites: object, name: str = "sites") -> Array:
    """One site or several different ones, in the order given."""
    _, values = listed(sites, name, _MOST_SITES)
    array = np.array([site_index(value, name) for value in values], dtype=np.int64)
    distinct, counts = np.unique(array, return_counts=True)
    if counts.max() > 1:
        raise InputError(f"{name} lists site {distinct[counts.argmax()]} twice.", name)
    return array


def chosen_sites(sites: object, usual: range, layers: int, name: str = "sites") -> Array:
    """The sites asked for, or for None the ``usual`` ones, if a result on them can be held."""
    chosen = usual if sites is None else site_array(sites, name)
    check_result_size(layers + 1, len(chosen))
    return np.array(chosen)


def check_result_size(times: int, columns: int) -> None:
    """Refuse a table of ``times`` rows that would be too large to hold."""
    if times * columns > limits.RESULT_VALUES:
        raise InputError(
            f"{times:,} times by {columns:,} columns is more than the {limits.RESULT_VALUES:,} "
            "numbers that one result may hold; shorten t_max or ask for fewer sites.",
            "t_max",
        )
