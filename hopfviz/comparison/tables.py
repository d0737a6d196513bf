"""A user's table, as a DataFrame with one row of headings."""

import csv
import io
import os
import re
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeAlias

import pandas as pd
import xarray as xr

from hopfviz.comparison import names
from hopfviz.comparison.cells import is_empty, number
from hopfviz.core import disk
from hopfviz.core.errors import InputError, quoted

Measured: TypeAlias = str | os.PathLike[str] | bytes | pd.DataFrame | pd.Series | xr.DataArray
"""A CSV file's path or content, or labelled numbers."""

_SAMPLE = 200
_COMMENT = re.compile(r'^[ \t]*("?)(?:#+|%|//)(?![A-Z/]+0?[!?]|N/A) *')
_AXIS_NAMES = {name for dim in names.AXES for name in names.spellings(dim) if name != "x"}


class Row(NamedTuple):
    """A line's number and its cells."""

    line: int
    cells: list[str]


def read_table(source: Measured) -> pd.DataFrame:
    """The columns of a table, with any index among them. A file's cells stay text.

    ``attrs["skipped"]`` lists a file's titles and closing remarks by their line numbers.
    """
    if isinstance(source, xr.DataArray):
        source = source.to_series() if source.ndim else pd.Series([source.item()])
        source = source.rename("value")
    if isinstance(source, pd.Series):
        source = source.to_frame("value")
    if isinstance(source, pd.DataFrame):
        return _flat(source)
    if isinstance(source, str | os.PathLike):
        source = disk.read_bytes(Path(source))
    if not isinstance(source, bytes):
        raise InputError(
            "The measured data must be a CSV file's path or bytes, a DataFrame, a Series or a "
            f"DataArray, not {type(source).__name__}: points are matched by their coordinates."
        )
    disk.require_size(source, "The table")
    text = disk.unicode_text(source)
    if "\0" in text:
        raise InputError("This is not a text file; save the table as CSV.")
    if "\ufffd" in text:
        text = disk.plain_lines(source.decode("cp1252", errors="replace"))
    return _parsed(text)


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    if all(frame.columns.names) and all(frame.index.names):  # as pivot and unstack leave it
        frame = frame.melt(ignore_index=False)
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else str(h) for h in frame.columns]
    frame = frame.set_axis(headings, axis=1)
    for level, name in reversed(list(enumerate(frame.index.names))):
        if name not in headings:
            heading, values = "" if name is None else str(name), frame.index.get_level_values(level)
            frame.insert(0, heading, values, allow_duplicates=True)
    frame.attrs = {}
    return frame.reset_index(drop=True)


def _parsed(text: str) -> pd.DataFrame:
    lines = text.split("\n")
    comments = {n: line for n, line in enumerate(lines) if _COMMENT.match(line)}
    lines = ["" if n in comments else line for n, line in enumerate(lines)]
    sample = [line for line in lines if line.strip()][-_SAMPLE:]
    separator = max("\t;|, ", key=lambda one: _share_of_numbers(sample, one) or -(one != ","))
    rows = _rows(lines, separator)
    if not any(number(cell) is not None for row in rows[-_SAMPLE:] + rows[:9] for cell in row[1]):
        raise InputError("The table holds no numbers. It needs a header, then a row for each time.")
    commented = [
        Row(n + 1, row.cells)
        for n, line in comments.items()
        if n < rows[:_SAMPLE][-1].line
        for row in _rows([_COMMENT.sub(r"\1", line)], separator)
    ]
    line, header = _header(rows, commented)
    body = [row for row in rows if row.line > line and row.cells != header]
    if body and _is_units(body[0].cells):
        below = [f"({cell.strip('()[]')})" if cell else "" for cell in body.pop(0).cells]
        below += [""] * len(header)
        header = [f"{name} {unit}".strip() for name, unit in zip(header, below, strict=False)]
    skipped = [row.line for row in rows if row.line < line]
    while body and len(remark := list(filter(None, body[-1].cells))) == 1 < len(header):
        if number(remark[0]) is not None:
            break
        skipped.append(body.pop().line)
    for row in body:
        if any(number(cell) is not None for cell in row.cells[len(header) :]):
            raise InputError(
                f"Line {row.line} has {len(row.cells)} cells, but the header {quoted(header, 80)} "
                f"has {len(header)}. Name every column; with decimal commas, separate by ';'."
            )
    cells = [(row.cells + [""] * len(header))[: len(header)] for row in body]
    table = pd.DataFrame(_ungrouped(cells), columns=header, dtype=object)
    table.attrs["skipped"] = sorted(skipped)
    return table


def _rows(lines: list[str], separator: str) -> list[Row]:
    """The rows that hold anything, without their last empty cells."""
    if separator == " ":  # units in brackets stay with their heading
        lines = [re.sub(r"\s+(?=[(\[][^\W\d])", "", line.strip()) for line in lines]
    text = io.StringIO("\n".join(lines))
    reader, rows = csv.reader(text, delimiter=separator, skipinitialspace=True), []
    try:
        for found in reader:
            cells = [cell.strip() for cell in found]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(reader.line_num, cells))
    except csv.Error:
        raise InputError(
            f"A cell after line {rows[-1].line if rows else 0} does not end; "
            "look for a quotation mark that is never closed."
        ) from None
    return rows


def _share_of_numbers(lines: list[str], separator: str) -> float:
    """How well a separator splits the lines into numbers."""
    rows = [list(filter(None, row.cells)) for row in _rows(lines, separator)]
    return sum(sum(number(c) is not None for c in row) / len(row) for row in rows if len(row) > 1)


def _is_units(cells: list[str]) -> bool:
    """Whether a row gives units: several cells with no number, or any in brackets."""
    filled = list(filter(None, cells))
    is_text = all(number(cell) is None and not re.search(r"\d", cell) for cell in filled)
    return is_text and (len(filled) > 1 or filled[0][0] in "([")


def _header(rows: list[Row], commented: list[Row]) -> Row:
    """The row of headings. Titles may stand above it, and numpy.savetxt makes it a comment."""
    sample = [row.cells for row in rows[-_SAMPLE:]]
    counts = Counter(n for row in sample for n, cell in enumerate(row) if number(cell) is not None)
    numeric = {n for n, count in counts.items() if 2 * count >= max(counts.values())}

    def is_data(cells: list[str]) -> bool:
        held = [cells[n] for n in numeric if n < len(cells) and not is_empty(cells[n])]
        return bool(held) and all(number(cell) is not None for cell in held)

    def merit(row: Row) -> tuple[int, bool]:
        later = list(islice((one.cells for one in rows if one.line > row.line), 2))
        unnamed = sorted(numeric - {n for n, cell in enumerate(row.cells) if cell})
        spans = unnamed in ([], sorted(numeric)[:1]) and len(row.cells) > max(numeric, default=0)
        names_axis = any(names.key(cell) in _AXIS_NAMES for cell in row.cells)
        later = later[1:] if later and names_axis and _is_units(later[0]) else later
        tops_data = bool(later) and is_data(later[0]) and not is_data(row.cells)
        is_text = all(number(cell) is None for cell in row.cells)
        return 2 * spans + 2 * names_axis + tops_data + is_text, row not in commented

    header = max(sorted(rows[:_SAMPLE] + commented[-_SAMPLE:]), key=merit)
    if all(number(cell) is not None for cell in header.cells):
        raise InputError(
            f"The table has no header above line {header.line}. "
            "Add one that names each column, such as t,site,value."
        )
    return header


def _ungrouped(cells: list[list[str]]) -> list[list[str]]:
    """Drop the mark in 1,000 or 1.000, where other cells show that it is no decimal mark."""
    text = "\n".join("\n".join(row) for row in cells)
    for mark, other in (",.", ".,"):
        grouped = re.compile(rf"^[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+$", re.MULTILINE)
        if not (mark in text and other in text and grouped.search(text)):
            continue
        rest = grouped.sub("", text)
        decimals = {one for one in ",." if re.search(rf"(?m)^[+-]?\d+[{one}][\deE+-]+$", rest)}
        if decimals == {other}:
            return [[c.replace(mark, "") if grouped.match(c) else c for c in row] for row in cells]
    return cells
