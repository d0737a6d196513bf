"""Short lists of numbers, typed into one text box."""

import math
import re
from collections.abc import Iterable

from hopfviz.core.errors import InputError, quoted

MOST_ENTRIES = 6


def read_numbers(text: str, field: str, most: int = MOST_ENTRIES) -> list[float]:
    """The different numbers in a text, in their order. Whole ones become integers.

    >>> read_numbers("1, 2.5 ∞", "alpha")
    [1, 2.5, inf]
    """
    entries = re.findall(r"[^\s,;]+", text)
    if not 0 < len(entries) <= most:
        raise InputError(f"List from 1 to {most} numbers, separated by commas.", field)
    return list(dict.fromkeys(read_number(entry, field) for entry in entries))


def read_number(entry: str, field: str) -> float:
    """One typed number."""
    try:
        number = float(entry.replace("∞", "inf").replace("−", "-"))
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise InputError(f"{quoted(entry)} is not a number; write one such as 2 or 2.5.", field)
    return int(number) if number.is_integer() else number


def write_numbers(numbers: float | Iterable[float]) -> str:
    """The text for a number or a list. ``ValueError`` if it is too long for ``read_numbers``."""
    listed = list(numbers) if isinstance(numbers, list | tuple) else [numbers]
    text = ", ".join(str(number).removesuffix(".0") for number in listed)
    read_numbers(text, "")
    return text
