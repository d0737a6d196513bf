"""Matrices as physicists have them: in a .npy file, or as text from another program."""

import math
import re
from contextlib import suppress

import numpy as np

from hopfviz.core.arrays import Array, numeric
from hopfviz.core.disk import plain_lines, require_size
from hopfviz.core.errors import InputError
from hopfviz.notation.matrices_entries import Entries, pairs_as_complex
from hopfviz.notation.matrices_lists import has_lists, read_lists
from hopfviz.notation.matrices_tables import read_table

_MOST_SEPARATORS = 140_000
_MOST_LINES = 20_000
_COMMENTS = re.compile(  # but not a spreadsheet's #DIV/0! or #N/A
    r"\(\*[^*]*\*\)|(?:^|(?<=\s))(?:#(?![A-Z/0]{3,8}[!?]|N/A)|%).*", re.MULTILINE
)
_COLOURS = re.compile(r"\x1b\[[0-9;]{0,20}m")
_NPY_HEADER = {
    "descr": r"['\"]([^'\"]{1,20})['\"]|\[",
    "fortran_order": "(True|False)",
    "shape": r"\(((?: *[0-9]{1,18}L? *(?:,|(?=\)))){0,8}) *\)",
}
_SIGNS = {"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": "", "\0": "?"}
_SIGNS |= dict.fromkeys("\u2028\u2029\x85\x0b\x0c", "\n") | {"，": ",", "“": '"', "”": '"'}


def read_array(text: str, labelled: bool = False) -> Array:
    """The numbers in a text. A ``labelled`` table may have its rows and columns numbered.

    >>> read_array("{{1, 1}, {1, -1}}/Sqrt[4]")
    array([[ 0.5,  0.5],
           [ 0.5, -0.5]])
    >>> read_array("U = [1 0; 0 -1i];")
    array([[1.+0.j, 0.+0.j],
           [0.+0.j, 0.-1.j]])
    """
    require_size(text, "The text")
    text = _COLOURS.sub("", plain_lines(text))
    for sign, plain in _SIGNS.items():
        text = text.replace(sign, plain)
    _require_short(text)
    if any(mark in text for mark in "#%*"):
        text = _COMMENTS.sub("", text)
    text = pairs_as_complex(text)
    if "\n" not in text.strip() and ";" in text and not has_lists(text):
        text = f"[{text.strip()}]"  # MATLAB's rows, typed without their brackets
    entries = Entries()
    rows = read_lists(text, entries) if has_lists(text) else read_table(text, entries, labelled)
    lengths = [len(row) for row in rows if isinstance(row, list)]
    for number, length in enumerate(lengths, 1):
        if length != lengths[0]:
            raise InputError(f"Row {number} has {length} entries but row 1 has {lengths[0]}.")
    return numeric(rows, "The matrix") + 0.0  # without negative zeros


def read_npy(data: bytes) -> Array:
    """The array in a .npy file. Its header is checked first, and pickles are never opened."""
    dtype, by_columns, shape, body = _npy_parts(data)
    count = math.prod(shape)
    if not count or len(body) < count * dtype.itemsize:
        raise InputError("The .npy file is empty or cut short; save it again with numpy.save.")
    array = np.frombuffer(body, dtype, count).reshape(shape, order="F" if by_columns else "C")
    with np.errstate(all="ignore"):
        return numeric(array, "The .npy file")


def _npy_parts(data: bytes) -> tuple[np.dtype, bool, list[int], bytes]:
    """The type, the order, the shape and the entries. NumPy's own reader can emit warnings."""
    start = 10 if data[6:7] == b"\x01" else 12  # the header's length has two bytes or four
    end = start + int.from_bytes(data[8:start], "little")
    header = data[start : min(end, 10_000)].decode("latin-1")
    kind, order, shape = (
        re.search(rf"['\"]{key}['\"] *: *(?:{value})", header) for key, value in _NPY_HEADER.items()
    )
    if not (data.startswith(np.lib.format.MAGIC_PREFIX) and kind and order and shape):
        raise InputError("The .npy file is damaged; save it again with numpy.save.")
    if re.fullmatch(r"[<>|=]?[biufc][0-9]{1,2}", kind[1] or ""):
        with suppress(TypeError):
            sizes = [int(size) for size in re.findall("[0-9]+", shape[1])]
            return np.dtype(kind[1]), order[1] == "True", sizes, data[end:]
    raise InputError(
        "The .npy file holds Python objects or text, which are never loaded; "
        "save numpy.asarray(gate, dtype=complex) instead."
    )


def _require_short(text: str) -> None:
    """Refuse at once what could only be a far larger matrix than any model takes."""
    pieces = len(text.split(None, 3 * _MOST_SEPARATORS + 3))  # MATLAB writes "a + bi"
    marks = max(*map(text.count, ",;\t|("), pieces // 3)
    lines = sum(map(text.count, "\n[{"))
    if marks > _MOST_SEPARATORS or lines > _MOST_LINES or len(text) > 4_000_000:
        raise InputError(
            "The text is too long for a matrix of up to 256 rows and columns, or for a table of "
            "F-symbols of up to 10,000 rows."
        )
