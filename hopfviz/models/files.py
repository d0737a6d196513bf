"""Gates, algebras and tables of F-symbols in files."""

import io
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.disk import read_bytes, require_size, unicode_text, write_whole
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.algebra_format import Stored, json_text, require_readable, to_table
from hopfviz.models.any_gate import AnyGate, detuned
from hopfviz.models.anyon_chain import AnyonChain
from hopfviz.models.base import Model, gate_of, require_model
from hopfviz.models.fibonacci import Fibonacci
from hopfviz.models.gate_input import gate_array
from hopfviz.models.own_algebra import OwnAlgebra
from hopfviz.models.own_category import OwnCategory
from hopfviz.models.own_gate import from_gate
from hopfviz.models.parameters import parameter_text
from hopfviz.notation.f_symbols import is_f_table, table_text
from hopfviz.notation.matrices_excel import read_xlsx
from hopfviz.notation.matrices_matlab import HOW_TO_SAVE, read_mat
from hopfviz.notation.matrices_reader import read_npy
from hopfviz.notation.qasm import QASM_NOTE, is_qasm

_READERS = {b"PK\x03\x04": read_xlsx, b"MATLAB 5": read_mat}
_OTHER_FORMS = "Save the gate as .npy, .xlsx, CSV or plain text."
_UNREAD: dict[bytes | tuple[bytes, ...], str] = {
    b"\xd0\xcf\x11\xe0": f"an old .xls workbook, or one with a password. {_OTHER_FORMS}",
    b"MATLAB 7": f"a .mat file of version 7.3, which is HDF5. {HOW_TO_SAVE}",
    b"\x89HDF": f"an HDF5 file. {HOW_TO_SAVE}",
    b"Octave-1-": f"in Octave's own binary format. {HOW_TO_SAVE}",
    (b"\0\0\0\0", b"\0\0\x03"): f"binary, perhaps a .mat file of version 4. {HOW_TO_SAVE}",
    (b"(*This is a Mathematica binary", b"(*This is a Wolfram Language binary"): (
        "a binary .mx file, which only Mathematica reads. Load it there with Get, and write the "
        'gate or the table of F-symbols as text: Export["data.txt", N[rows, 17], "Table"]. '
        "For an algebra, list each tensor's non-zero entries as in an algebra file (ArrayRules "
        'finds them), and write Export["algebra.json", association, "RawJSON"].'
    ),
    b"\x80": f"a pickle, which could run code. {_OTHER_FORMS}",
    b"\x1f\x8b": f"compressed. {_OTHER_FORMS}",
}
_JSON_OBJECT = re.compile(r"\{\s*+[\"'“]\w{1,40}[\"'”]\s*+:")
_CODE_FENCE = re.compile(r"^ {0,3}```\w{0,20}", re.MULTILINE)


def load_model(path: str | os.PathLike[str], *, simulated: bool = False) -> Model:
    """Read a gate (.npy, .mat, .xlsx, OpenQASM or text), an algebra (JSON) or F-symbols.

    The content decides, not the suffix. For F-symbols, ``load_category`` can name the anyon.

    Args:
        path: The file, in any of the forms that docs/own-gate.md lists.
        simulated: Take a gate as an ``AnyGate``, and look for no algebra.
    """
    file = file_path(path)
    return model_from_bytes(read_bytes(file), file.name, simulated=simulated)


def load_category(path: str | os.PathLike[str], anyon: int | None = None) -> OwnCategory:
    """The anyon chain of a unitary fusion category, from a table of its F-symbols.

    Args:
        path: A table without multiplicities, in one of the layouts that docs/models.md lists.
        anyon: The chain's anyon, by its label in the file. None picks one, and ``notes`` says so.
    """
    file = file_path(path)
    content, notes = model_content(read_bytes(file), file.name)
    if isinstance(content, str):
        raise InputError(f"{file.name} is not a table of F-symbols; try load_model.", "path")
    return _category(content, notes, anyon)


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model's algebra with its ρ and v (.json), or just its gate (.npy, .csv or .txt).

    Args:
        model: Any model; for .json, one with a finite algebra.
        path: The file, whose suffix picks the format.
    """
    file = file_path(path)
    data = model_to_bytes(require_model(model), file.suffix)
    if file.suffix.lower() == ".json":
        require_readable(data.decode())
    with blame("path"):
        write_whole(file, data)


def model_from_bytes(data: bytes, name: str, *, simulated: bool = False) -> Model:
    """The model in a file's content, or in pasted text. ``name`` is for messages."""
    content, notes = model_content(data, name, "gate" if simulated else "matrix")
    model: Model
    if isinstance(content, str):
        model = OwnAlgebra(structure=content)
    elif is_f_table(content):
        model = _category(content, notes, None)
    else:
        model = AnyGate(gate=content) if simulated else from_gate(content)
        model._recognition += notes
        return model
    return detuned(model, 0) if simulated else model


def model_content(
    data: bytes, name: str, field: str = "table"
) -> tuple[Array | str, tuple[str, ...]]:
    """A file's array, or the text of its JSON; and notes on how it was read."""

    def numbers(matrix: Any, notes: tuple[str, ...] = ()) -> tuple[Array, tuple[str, ...]]:
        return gate_array(matrix, field), notes

    require_size(data, name)
    if data.startswith(np.lib.format.MAGIC_PREFIX):
        return numbers(read_npy(data))
    for start, read in _READERS.items():
        if data.startswith(start):
            return numbers(*read(data))
    for mark, refusal in _UNREAD.items():
        if data.startswith(mark):
            raise InputError(f"{name} is {refusal}")
    text = _CODE_FENCE.sub("", unicode_text(data))
    if not text.strip():
        raise InputError(
            f"{name} is empty. It should hold a gate's matrix, an algebra's JSON or F-symbols."
        )
    if is_qasm(text):
        return numbers(text, (QASM_NOTE,))
    return (text, ()) if _JSON_OBJECT.search(text) else numbers(text)


def _category(rows: Array, notes: tuple[str, ...], anyon: int | None) -> OwnCategory:
    """The model holds its table as plain text, which keeps links and experiment files short."""
    is_plain = is_f_table(rows) and np.isrealobj(rows)  # anything else is refused by the model
    model = OwnCategory(table=table_text(rows) if is_plain else rows, anyon=anyon)
    model._recognition = notes
    return model


def model_to_bytes(model: Model, suffix: str) -> bytes:
    """The content of the file that ``save_model`` writes."""
    # Zeros on forbidden states keep a constraint. ``from_gate`` knows these two without them.
    is_known = isinstance(model, Fibonacci | AnyonChain)
    gate = model.gate if is_known or not gate_of(model).is_weak else model.gate @ model.projector
    match suffix.lower():
        case ".json":
            parts = model.ingredients
            table = to_table(Stored(parts.algebra, parts.rho, parts.v, int(model.labels[0])))
            return json_text(table | {"name": model.title}).encode(errors="replace")
        case ".npy":
            stream = io.BytesIO()
            np.save(stream, gate)
            return stream.getvalue()
        case ".csv" | ".txt":
            separator = "," if suffix.lower() == ".csv" else " "
            rows = (parameter_text(row)[1:-1].replace(", ", separator) for row in gate)
            return "".join(f"{row}\n" for row in rows).replace("i", "j").encode()
    raise InputError(
        f"Cannot save a model as {quoted(suffix)}; use .json for its algebra, "
        "or .npy, .csv or .txt for its gate.",
        "path",
    )


def file_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's name, not {quoted(path)}.", "path")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser fails on "~nobody")
