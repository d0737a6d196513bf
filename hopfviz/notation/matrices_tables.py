"""Matrices written one row to a line, as spreadsheets, numpy.savetxt and MATLAB's display do."""

import csv
import re

from hopfviz.core.errors import InputError, quoted
from hopfviz.notation.matrices_entries import Entries
from hopfviz.notation.matrices_lists import split_at_spaces

_MORE_COLUMNS = re.compile(r"^ *Columns? [0-9]+(?: (?:through|and) [0-9]+)?:? *$", re.MULTILINE)
_ACCOUNTANTS = re.compile(r"\([0-9.]+\)")
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),(?=[0-9])")
_SPACED_DECIMALS = re.compile(r"[^\s,]+(,[0-9][^\s,]*){0,2}(\s+[^\s,]+(,[0-9][^\s,]*){0,2})+")

Row = tuple[int, list[str]]
"""A line's number and its cells."""


def read_table(text: str, entries: Entries, labelled: bool) -> list[list[complex]]:
    """The rows of numbers in a table. Titles above it and notes below it are passed over.

    If the matrix may be ``labelled``, a first row or column that counts up is passed over too.
    """
    parts = [_read_block(block, entries, labelled) for block in _MORE_COLUMNS.split(text)]
    blocks = [part for part in parts if part]
    if not blocks:
        raise InputError(
            f"Cannot find a matrix in {quoted(text.strip())}. Write one row to a line, "
            "or use brackets, as in [[0, 1], [1, 0]]."
        )
    if any(len(block) != len(blocks[0]) for block in blocks):
        raise InputError("The groups of columns have different numbers of rows.")
    return [[entry for part in row for entry in part] for row in zip(*blocks, strict=True)]


def _read_block(text: str, entries: Entries, labelled: bool) -> list[list[complex]]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    separator = _separator([line for _, line in lines])
    rows = [(number, _cells(line, separator)) for number, line in lines]
    rows = _without_empty_columns(_numeric_rows([row for row in rows if any(row[1])], entries))
    if rows and labelled:
        rows = _without_labels(rows, entries)
    for number, cells in rows:
        if bracketed := next(filter(_ACCOUNTANTS.fullmatch, cells), None):
            raise InputError(
                f"Line {number} has {quoted(bracketed)}, which a spreadsheet may mean as "
                "negative; write it with a minus sign, or without the brackets."
            )
        if len(cells) != len(rows[0][1]):
            raise InputError(
                f"Line {number} has {len(cells)} entries but line {rows[0][0]} has "
                f"{len(rows[0][1])}. Every row needs the same number, with one kind of separator."
            )
    return [
        [entries.required(cell, f"Entry {n} on line {number}") for n, cell in enumerate(cells, 1)]
        for number, cells in rows
    ]


def _separator(lines: list[str]) -> str:
    """The separator that most lines have. A comma is last, since it may be a decimal mark."""
    lines = list(filter(re.compile("[0-9]").search, lines))
    for separator in "\t;|,":
        having = [line.strip() for line in lines if separator in line.strip().rstrip(separator)]
        if separator == "," and all(
            len(line) < 20_000 and _SPACED_DECIMALS.fullmatch(line) for line in having
        ):
            break
        if 2 * len(having) >= len(lines) or len(having) >= 4:
            return separator
    return " "


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = split_at_spaces(line.replace('"', "").strip().rstrip(";"))
    else:
        try:
            (cells,) = csv.reader(
                [line.rstrip().rstrip(";")], delimiter=separator, skipinitialspace=True
            )
        except csv.Error:
            cells = [line]
    return [_DECIMAL_COMMA.sub(".", cell.strip().strip("=\"'")) for cell in cells]


def _numeric_rows(rows: list[Row], entries: Entries) -> list[Row]:
    """From the first row that is mostly numbers to the last."""
    is_narrow = all(len(cells) == 1 for _, cells in rows)

    def is_numeric(cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell]
        numbers = sum(entries.value(cell) is not None for cell in filled)
        return 2 * numbers > len(filled) and (numbers > 1 or is_narrow)

    first = next((n for n, (_, cells) in enumerate(rows) if is_numeric(cells)), len(rows))
    last = next((n for n in range(len(rows), first, -1) if is_numeric(rows[n - 1][1])), first)
    return rows[first:last]


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    """A spreadsheet pads its rows, and its table need not start in the first column."""
    filled = {n for _, cells in rows for n, cell in enumerate(cells) if cell}
    return [(number, cells[min(filled) : max(filled) + 1]) for number, cells in rows]


def _without_labels(rows: list[Row], entries: Entries) -> list[Row]:
    if _counts_up([cell for cell in rows[0][1] if entries.value(cell) is not None]):
        rows = rows[1:]
    column = [cells[0] for _, cells in rows]
    if _counts_up(column) or all(entries.value(cell) is None for cell in column):
        rows = [(number, cells[1:]) for number, cells in rows]
    return rows


def _counts_up(cells: list[str]) -> bool:
    """Such as 0 1 2 3 or 00 01 10 11, which no row or column of a unitary matrix can be."""
    numbers = [int(cell) for cell in cells if re.fullmatch("[0-9]{1,4}", cell)]
    return len(numbers) == len(cells) > 2 and numbers == sorted(set(numbers))
