"""A gate in an Excel workbook. Each sheet is read as the table that its cells make."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from hopfviz.core import limits
from hopfviz.core.arrays import Array, numeric
from hopfviz.core.disk import unzipped
from hopfviz.core.errors import InputError, quoted
from hopfviz.core.work import Cancelled, checkpoint
from hopfviz.notation.f_symbols import is_f_table
from hopfviz.notation.matrices_entries import Entries
from hopfviz.notation.matrices_named import CONSTRAINT, GATE_NAMES, is_gate_shaped, the_gate
from hopfviz.notation.matrices_tables import read_table

_HOW = "Save the gate as .xlsx, .npy, CSV or plain text."
_TOO_LARGE = "The workbook is too large; keep only the sheet with the gate."
_MOST_PARTS, _MOST_SHEETS, _MOST_TAGS = 1000, 30, 800_000
_MOST_ROWS = 256
_LAST_ROW, _LAST_COLUMN = 1000, 300  # with room for titles and labels
_LONGEST_CELL, _LONGEST_SHEETS = 600, 4_000_000
_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")
_NOT_TEXT = (datetime.date, datetime.time, datetime.timedelta)


def read_xlsx(data: bytes) -> tuple[Array, tuple[str, ...]]:
    """The gate among the visible sheets, and a note if there was a choice."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # of styles that it would not save
            sheets = dict(_sheets(unzipped(data, _MOST_PARTS)))
    except (InputError, Cancelled):
        raise
    except Exception:  # a damaged workbook fails in zipfile, zlib or openpyxl, in many ways
        raise InputError(f"This is a damaged workbook, or another archive. {_HOW}") from None
    if not sheets:
        raise InputError("The workbook is empty. It should hold a gate's matrix.")
    matrices, refusals = {}, {}
    for name, text in sheets.items():
        try:
            matrices[name] = _matrix(text)
        except InputError as error:
            refusals[name] = InputError(f"In the sheet {quoted(name)}: {error}")
    if named := [name for name in refusals if name.lower() in (*GATE_NAMES, CONSTRAINT)]:
        raise refusals[named[0]]
    if not matrices:
        raise refusals[max(refusals, key=lambda name: sheets[name].count("\t"))]
    matrix, notes = the_gate(matrices, "sheet")
    if refusals and not notes:
        notes = (f"The gate was read from the sheet {quoted(next(iter(matrices)))}.",)
    return matrix, notes


def _matrix(text: str) -> Array:
    matrix = numeric(read_table(text, Entries(), labelled=True), "The matrix") + 0.0
    if max(matrix.shape) > _MOST_ROWS:
        raise InputError(f"The table has over {_MOST_ROWS} rows or columns, which is the limit.")
    if not (is_gate_shaped(matrix.shape) or is_f_table(matrix)):
        raise InputError(
            f"The table has {'×'.join(map(str, matrix.shape))} entries, but a gate is square, 4×4 "
            "for two qubits. Write each complex number in one cell, such as 0.5+0.5i."
        )
    return matrix


class _Metered(io.BytesIO):
    """A file that can be read only a few times over, since many sheets may name the same part."""

    spent = 0

    def read(self, size: int | None = -1) -> bytes:
        checkpoint()
        chunk = super().read(size)
        self.spent += len(chunk)
        if self.spent > 3 * limits.FILE_BYTES:
            raise InputError(_TOO_LARGE)
        return chunk


def _sheets(parts: dict[str, bytes]) -> Iterator[tuple[str, str]]:
    """The name of each sheet that has any content, and its rows as lines of tab-separated text."""
    from openpyxl import load_workbook

    if any(b"<!DOCTYPE" in part.replace(b"\0", b"") for part in _xml(parts)):
        raise ValueError("XML entities can expand without bound, and Excel writes none")
    if sum(part.count(b"<") for part in _xml(parts)) > _MOST_TAGS:
        raise InputError(_TOO_LARGE)
    file = _Metered()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    options = {"read_only": True, "keep_links": False}
    values = load_workbook(file, data_only=True, **options)
    formulas = load_workbook(file, **options) if any(map(_FORMULA.search, _xml(parts))) else None
    visible = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    if len(visible) > _MOST_SHEETS:
        raise InputError(f"The workbook has over {_MOST_SHEETS} sheets; keep the gate's alone.")
    length = 0
    for sheet in visible:
        rows, lines = list(_rows(sheet)), []
        if formulas:
            _require_computed(rows, formulas[sheet.title])
        for row in rows:
            lines.append("\t".join(_cell_text(cell.value) for cell in row).rstrip())
            length += len(lines[-1])
            if length > _LONGEST_SHEETS:
                raise InputError(_TOO_LARGE)
        if any(lines):
            yield sheet.title, "\n".join(lines)


def _xml(parts: dict[str, bytes]) -> Iterator[bytes]:
    """The parts that are XML by their content, in UTF-8 or UTF-16."""
    return (p for p in parts.values() if p.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"<")


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    return sheet.iter_rows(min_row=1, max_row=_LAST_ROW, min_col=1, max_col=_LAST_COLUMN)


def _require_computed(rows: list[tuple[Any, ...]], formulas: Any) -> None:
    """Formulas are never evaluated here; the value that the spreadsheet stored is used."""
    for row, written in zip(rows, _rows(formulas), strict=True):
        for cell, source in zip(row, written, strict=True):
            if source.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise InputError(
                    f"Cell {source.coordinate} of the sheet {quoted(formulas.title)} is a formula "
                    "with no stored value. Open the workbook in Excel or LibreOffice, and save it."
                )


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, _NOT_TEXT):  # which would read as a difference or a quotient
        return "a date"
    return " ".join(str(value)[:_LONGEST_CELL].replace('"', "'").split())
