"""Tables of F-symbols, one to a row, in the layouts in which they are published.

The Latin letters are those of F^{abc}_d[e, f], and the Greek ones count multiplicities.
"""

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

LAYOUTS = ("a b c d e f Re Im", "a b c d α e β μ f ν Re Im", "a b c d e f α β μ ν Re Im")

_VERTICES = {"α": "abe", "β": "ecd", "μ": "bcf", "ν": "afd"}
_LARGEST_LABEL = 10**6


def is_f_table(array: Array) -> bool:
    """Whether most rows start with six labels, of which two are not 0. No row of a gate does.

    The shape alone cannot tell: the table of the group Z2 is 8×8.
    """
    if array.ndim != 2 or not 7 <= array.shape[1] <= 13:  # with a column too few or too many
        return False
    labels = array[:, :6]
    is_row = _is_label(labels).all(axis=1) & (np.count_nonzero(labels, axis=1) >= 2)
    return 2 * int(is_row.sum()) > len(array)


def read_symbols(array: Array) -> tuple[Array, Array, str]:
    """The labels a, b, c, d, e, f of each row, its value, and the table's layout.

    Without multiplicities the Greek columns never change. Both long layouts can meet that only
    if e or f never changes either, which leaves a category of one object.
    """
    if not is_f_table(array) or array.shape[1] not in (8, 12):
        raise InputError(
            f"This is not a table of F-symbols: it has {'×'.join(map(str, array.shape)) or 1} "
            f"entries, but each row should read {' or '.join(map(repr, LAYOUTS))}, "
            "with whole numbers for labels."
        )
    is_good = np.hstack([_is_label(array[:, :-2]), array[:, -2:].imag == 0])
    if not is_good.all():
        row, column = np.argwhere(~is_good)[0]
        raise InputError(
            f"Entry {column + 1} in row {row + 1} of the table is {array[row, column]:g}. Labels "
            f"are whole numbers from 0 to {_LARGEST_LABEL:,}, and Re and Im are real."
        )
    labels, values = array[:, :-2].real.astype(int), array[:, -2] + 1j * array[:, -1]
    readings = {
        layout: dict(zip(layout.split(), labels.T, strict=False))
        for layout in LAYOUTS
        if len(layout.split()) == array.shape[1]
    }

    def misfit(layout: str) -> tuple[bool, int]:
        """Whether it gives multiplicities, and how many objects e and f fail to take."""
        columns = readings[layout]
        unused = sum(len(np.setxor1d(columns["a"], columns[x])) for x in "ef")
        return bool(_multiplicity(columns)), unused

    layout = min(readings, key=misfit)
    if found := _multiplicity(readings[layout]):
        raise InputError(
            f"The table has multiplicities: {found}. Only fusion categories without "
            "multiplicities are supported."
        )
    return np.transpose([readings[layout][x] for x in "abcdef"]), values, layout


def table_text(array: Array) -> str:
    """The shortest plain text with the same numbers.

    >>> table_text(np.array([[2, 2, 2, 2, 1, 1, -1, 0.0]]))
    '2 2 2 2 1 1 -1 0\\n'
    """
    rows = (" ".join(repr(x).removesuffix(".0") for x in row) for row in array.tolist())
    return "".join(f"{row}\n" for row in rows)


def _is_label(entries: Array) -> Array:
    return entries == entries.real.clip(0, _LARGEST_LABEL).round()


def _multiplicity(columns: dict[str, Array]) -> str:
    """A fusion that has more than one channel, in words; or nothing."""
    for index, vertex in _VERTICES.items():
        if index in columns and np.ptp(columns[index]):
            row = columns[index].argmax()
            a, b, c = (columns[x][row] for x in vertex)
            return f"by row {row + 1}, {a} × {b} holds {c} more than once"
    return ""
