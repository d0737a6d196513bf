"""The cells of a table, as numbers or as labels."""

import math
import re
import unicodedata
from contextlib import suppress
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hopfviz.core.arrays import Array
from hopfviz.notation.matrices_entries import PAIR

_EMPTY = {"", "-", "--", "–", "—", "na", "n/a", "#n/a", "<na>", "null", "none", "missing"}
_FAILED = re.compile(r"#num!|#div/0!|indeterminate|-?nan\(\w*\)|\*{3,}")
_SPELLINGS = [
    (re.compile(spelling), plain)
    for spelling, plain in (
        (r"^['=]|\"", ""),
        (r"[−–]", "-"),
        (r" ?([+-]) ?", r"\1"),
        (r"\+-", "-"),
        (r"^(\d.*\d)-$", r"-\1"),
        ("∞", "inf"),
        (r"(?<=\d)[ '’](?=\d{3}\b)|,(?=\d{3}(,\d{3})*\.\d+$)|\.(?=\d{3}(\.\d{3})*,\d+$)", ""),
        (",", "."),
        (r"(?<=[\d.])(\*\^|d(?=[+-]\d))", "e"),  # the exponents of Mathematica and Fortran
        (r"(?<=[\d.])[ *]*(im|i)(?=\)?$)", "j"),
    )
]


class Numbers(NamedTuple):
    """A column's values, NaN in the cells that are ``empty`` or hold other ``text``."""

    values: Array
    empty: Array
    text: Array

    @property
    def is_numeric(self) -> bool:
        """Whether at least half of the cells that hold anything hold numbers."""
        return 2 * self.text.sum() <= (~self.empty).sum() > 0


def is_empty(cell: Any) -> bool:
    """Whether a cell says that there is no value. NaN does not: a run may have diverged."""
    return cell is None or cell is pd.NA or (isinstance(cell, str) and cell.lower() in _EMPTY)


def number(cell: Any) -> complex | None:
    """The number in a cell, or None.

    >>> number("−0,25"), number("1 + 2im"), number("(1,-2)"), number("5%"), number("site")
    (-0.25, (1+2j), (1-2j), 0.05, None)
    """
    if not isinstance(cell, str):
        return complex(cell) if isinstance(cell, Number) else None  # type: ignore[call-overload]
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        text = unicodedata.normalize("NFKC", cell).strip().lower()
    if _FAILED.fullmatch(text):
        return math.nan
    if re.fullmatch(r"\([\d.,]+(e[+-]?\d+)?\)", text) and not PAIR.fullmatch(text):
        return None  # a spreadsheet may mean (0.5) as negative
    if pair := PAIR.fullmatch(text):
        return complex(float(pair[1] + pair[2]), float(pair[3] + pair[4]))
    with suppress(ValueError):
        return complex(text) if text.strip("()+-") != "j" else None
    for spelling, plain in _SPELLINGS:
        text = spelling.sub(plain, text)
    for read in (float, complex, lambda text: float(text.removesuffix("%")) / 100):
        with suppress(ValueError):
            return read(text)
    return None


def numbers(cells: Array) -> Numbers:
    """A column as numbers, which are real unless one has an imaginary part."""
    empty, text = np.zeros((2, len(cells)), bool)
    if cells.dtype.kind in "biufc":
        return Numbers(cells.astype(np.result_type(cells.dtype, float)), empty, text)
    listed = cells.tolist()
    read = [number(cell) if cell != "" else None for cell in listed]
    for row in (row for row, value in enumerate(read) if value is None):
        (empty if is_empty(listed[row]) else text)[row] = True
        read[row] = math.nan
    values = np.array(read, complex)
    return Numbers(values if values.imag.any() else values.real, empty, text)


def label(cell: Any) -> str:
    """A cell as text, without the apostrophes that keep a spreadsheet from seeing a formula.

    >>> label("'+"), label(16.0), label(None)
    ('+', '16', '')
    """
    if isinstance(cell, float | np.floating):
        return "" if math.isnan(cell) else f"{cell:.12g}"
    text = "" if cell is None else str(cell).strip()
    return re.sub(r"""(^|[;\t\n])'(?=[\s"]*[=+\-@])""", r"\1", text)


def distinct(cells: Array) -> tuple[Array, Array]:
    """Each cell's place among the different labels, and those: rising numbers, or else text."""
    codes, found = pd.factorize(cells, use_na_sentinel=False)
    values = numbers(np.asarray(found)).values
    if np.iscomplexobj(values) or np.isnan(values).any():
        merged, labels = pd.factorize(np.array([label(cell) for cell in found], object))
        return merged[codes], labels.astype(str)
    labels, merged = np.unique(values, return_inverse=True)
    is_whole = np.all((labels == labels.round()) & (abs(labels) < 2**53))
    return merged[codes], labels.astype(int) if is_whole else labels
