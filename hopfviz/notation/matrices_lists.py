"""Arrays written with brackets: [[1, 0], [0, 1j]], [1 0; 0 1i] or {{1, 0}, {0, I}}."""

import re
from typing import Any

from hopfviz.core.errors import InputError, quoted
from hopfviz.notation.matrices_entries import Entries

_DEEPEST = 4
_MARKS = re.compile(r"[\[\]{}(),;\n]")
_LIST = re.compile(r"[\[{]\s*[\[{]|[\[{][^\[\]{}]{0,500}?[0-9.ijI)][,;\s]+[-+(]*[0-9.ijI]")
_CALL = re.compile(r"(?<=[A-Za-z])\[([^\[\]{}]*)\]")
_REAL = r"[0-9]{1,40}+(?:\.[0-9]{0,40}+)?(?:e[+-]?[0-9]{1,4})?"
_NUMPY_COMPLEX = re.compile(rf"(?<![0-9.])({_REAL}) *+([+-]{_REAL}j)")
_AROUND = re.compile(
    r"^\s*(Out\[[0-9]+\](//MatrixForm)?\s*[=:]|(>>>?\s*)?[A-Za-z_][\w.]{0,40}\s*:?=)"
    r"|,\s{0,200}dtype\s*=\s*[\w.]+|//\s*(MatrixForm|TableForm|N)\b"
)


def has_lists(text: str) -> bool:
    """Whether there are brackets that make a list, unlike those of Sqrt[2] or of a heading."""
    return bool(_LIST.search(_without_calls(text)))


def read_lists(text: str, entries: Entries) -> list[Any]:
    """Nested lists of numbers. A factor outside the brackets is multiplied in."""
    text = _AROUND.sub("", text).replace("...\n", " ").replace("\\\n", "")
    text = _without_calls(text)
    if not _NUMPY_COMPLEX.sub("", text).strip("[]+-, \n"):
        text = _NUMPY_COMPLEX.sub(r"\1\2", text)  # NumPy pads with spaces, as in "1. +0.j"
    start = re.search(r"\{|(?<![A-Za-z])\[", text)
    if start is None:
        raise InputError(f"Cannot find a matrix in {quoted(text)}.")
    reader = _Reader(text, entries)
    value, end = reader.list_at(start.start(), depth=1)
    rows = [value]
    while following := re.compile(r"[\s,;]*([\[{])").match(text, end):
        value, end = reader.list_at(following.start(1), depth=1)
        rows.append(value)
    factor = _factor(text[: start.start()], text[end:], entries)
    return _scaled(rows if len(rows) > 1 else value, factor)


def split_at_spaces(row: str) -> list[str]:
    """Entries with spaces between, by MATLAB's rule: "1 -2" is two entries and "1 - 2" is one."""
    cells: list[list[str]] = []
    depth, unfinished = 0, False
    for piece in row.split():
        if cells and (depth > 0 or unfinished or piece in ("+", "-") or piece[0] in "*/^"):
            cells[-1].append(piece)
        else:
            cells.append([piece])
        depth += piece.count("(") - piece.count(")")
        unfinished = piece[-1] in "+-*/^"
    return [" ".join(pieces) for pieces in cells]


def _without_calls(text: str) -> str:
    """Mathematica's square brackets, in Sqrt[2] or \\[Pi], are not lists."""
    for name, plain in [
        ("ImaginaryI", "I"),
        ("ImaginaryJ", "I"),
        ("ExponentialE", "E"),
        ("Pi", "Pi"),
    ]:
        text = text.replace(f"\\[{name}]", f" {plain}")
    for _ in range(_DEEPEST):
        text = _CALL.sub(r"(\1)", text)
    return text


class _Reader:
    def __init__(self, text: str, entries: Entries) -> None:
        self.text, self.entries = text, entries

    def list_at(self, start: int, depth: int) -> tuple[list[Any], int]:
        """The list that opens at ``start``, and the place after it closes."""
        if depth > _DEEPEST:
            raise InputError(f"Lists are nested more than {_DEEPEST} deep; a matrix needs two.")
        inner: list[list[Any]] = []
        pieces: list[tuple[str, str]] = []  # the text before each separator, and the separator
        place = begin = start + 1
        open_parentheses = 0
        while mark := _MARKS.search(self.text, place):
            sign, place = mark[0], mark.end()
            open_parentheses += (sign == "(") - (sign == ")")
            if sign in "()" or (open_parentheses and sign in ",\n"):
                continue
            pieces.append((self.text[begin : mark.start()].strip(), sign))
            if sign in "[{":
                child, place = self.list_at(mark.start(), depth + 1)
                inner.append(child)
            elif sign in "]}":
                if inner and (stray := next((text for text, _ in pieces if text), "")):
                    raise InputError(f"{quoted(stray)} stands between rows; put it inside one.")
                is_matlab = depth == 1 and sign == "]"
                return inner or self._numbers(pieces, start, is_matlab), place
            begin = place
        raise InputError(f"The bracket that opens on line {self._line(start)} is never closed.")

    def _numbers(self, pieces: list[tuple[str, str]], start: int, is_matlab: bool) -> list[Any]:
        """An innermost list. In MATLAB's single pair of brackets, a line end also ends a row."""
        rows: list[list[str]] = [[]]
        has_commas = any(sign == "," for _, sign in pieces)
        lines: list[str] = []
        for text, sign in pieces:
            lines.append(text)
            if sign == "\n" and not (is_matlab and text):
                continue
            carried, lines = " ".join(lines).strip(), []
            if carried or sign == ",":
                whole = has_commas and (not is_matlab or self.entries.value(carried) is not None)
                rows[-1] += [carried] if whole or not carried else split_at_spaces(carried)
            if sign in ";\n":
                rows.append([])
        numbers = [[self._number(cell, start) for cell in row] for row in rows if row]
        return numbers[0] if len(numbers) == 1 else numbers

    def _number(self, cell: str, start: int) -> complex:
        number = self.entries.value(cell)
        if number is None:
            return self.entries.required(cell, f"An entry of the list on line {self._line(start)}")
        return number

    def _line(self, place: int) -> int:
        return self.text.count("\n", 0, place) + 1


def _factor(before: str, after: str, entries: Entries) -> complex:
    """The number by which the text around the brackets, such as "…/sqrt(2)", multiplies them."""
    above, _, before = before.rpartition("\n")
    above = _AROUND.sub("", above.strip().rpartition("\n")[2]).strip()
    if above.endswith(("*", "/", "+", "-", "(")) or entries.value(above) is not None:
        before = f"{above} {before}"  # no title, but part of the factor
    before, after = _AROUND.sub("", before).strip(), after.strip().rstrip(";").strip()
    once, again = (entries.value(f"{before}({trial}){after}".strip()) for trial in (1, -3))
    if once is None or again is None or abs(again + 3 * once) > 1e-12 * abs(once):
        raise InputError(
            f"Cannot read {quoted(f'{before} … {after}'.strip())} around the matrix; "
            "only a factor such as 1/sqrt(2) may stand there."
        )
    return once


def _scaled(value: Any, factor: complex) -> Any:
    return [_scaled(item, factor) for item in value] if isinstance(value, list) else value * factor
