"""The values of a parameter, as a visitor types them."""

import math
import re
from typing import Any

from hopfviz.core import limits
from hopfviz.core.errors import InputError, quoted
from hopfviz.experiment.fields import evenly_spaced
from hopfviz.notation.legs import Legs
from hopfviz.notation.meaning import meaning
from hopfviz.notation.syntax import parse, tidied

MOST_POINTS = 2500
"""Points in one scan of the dashboard, whose server is shared. ``hz.scan`` takes more."""

_HOW = "Type values such as 2, 3, inf, or a range such as 1 to 8, or 0 to pi in 13."
_NONES = ("", "none", "half chain", "half ring", "solvable", "infinite chain")
_NAMED = {"inf": math.inf, "∞": math.inf} | dict.fromkeys(_NONES)


def read_number(text: str) -> float | None:
    """A real number or an expression for one. Names such as "half chain" mean None.

    >>> read_number("3"), read_number("pi/2"), read_number("inf"), read_number("half chain")
    (3, 1.5707963267948966, inf, None)
    """
    if text.strip().lower() in _NAMED:
        return _NAMED[text.strip().lower()]
    try:
        value = meaning(parse(tidied(text), ""), Legs(("0", "1"), ("0", "1")))
    except InputError:
        value = None
    if not isinstance(value, complex | float) or value.imag or not math.isfinite(value.real):
        raise InputError(f"{quoted(text.strip())} is not a real number.")
    return int(value.real) if value.real.is_integer() else value.real


def read_values(text: str) -> list[Any]:
    """Numbers and ranges, joined by commas.

    >>> read_values("1 to 3, 10, inf"), read_values("0 to 1 in 3")
    ([1, 2, 3, 10, inf], [0.0, 0.5, 1.0])
    """
    values: list[Any] = []
    for item in read_texts(text.replace(";", ",")):
        span = re.fullmatch(r"(.+?) to (.+?)(?: in (.+?)(?: points| steps)?)?", item.lower())
        try:
            values += _span(*span.groups()) if span else [read_number(item)]
        except InputError as error:
            raise InputError(f"{error} {_HOW}") from None
        require_few(len(values))
    return values


def _span(first: str, last: str, count: str | None) -> list[float]:
    start, stop = read_number(first), read_number(last)
    if count is not None:
        points = read_number(count)
    elif isinstance(start, int) and isinstance(stop, int):
        points = abs(stop - start) + 1
    else:
        raise InputError("A range that is not of whole numbers must say how many points it has.")
    require_few(points if isinstance(points, int) else 0)
    return evenly_spaced(start, stop, points)


def read_texts(text: str) -> list[str]:
    """Texts joined by semicolons, or if there is none, by commas outside brackets.

    >>> read_texts("+, (0.6, 0.8i)"), read_texts("s, r; s, sr")
    (['+', '(0.6, 0.8i)'], ['s, r', 's, sr'])
    """
    if len(text) > limits.TEXT_LENGTH:
        raise InputError(f"The text is longer than {limits.TEXT_LENGTH:,} characters.")
    separator = ";" if ";" in text else ","
    items, depth = [""], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        if character == separator and depth <= 0:
            items.append("")
        else:
            items[-1] += character
    if texts := [" ".join(item.split()) for item in items if item.strip()]:
        return texts
    raise InputError("The scan needs at least one value.")


def read_placed(text: str) -> dict[Any, str]:
    """Operators on sites.

    >>> read_placed("0: Z; 3: X + Y")
    {0: 'Z', 3: 'X + Y'}
    """
    pairs = [item.partition(":") for item in read_texts(text)]
    placed = {read_number(site): operator.strip() for site, colon, operator in pairs if colon}
    if len(placed) < len(pairs):
        raise InputError("Give each site once, with its operator, as in 0: Z; 3: X.")
    return placed


def require_few(points: int) -> None:
    """Refuse a scan that is too large for a shared server."""
    if points > MOST_POINTS:
        raise InputError(
            f"The dashboard scans at most {MOST_POINTS:,} points; take fewer, or save the "
            "experiment file and use 'hopfviz run'."
        )
