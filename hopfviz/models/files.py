"""Gates and algebras in files."""

import io
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from hopfviz.core.disk import read_bytes, require_size, unicode_text, write_whole
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.algebra_format import Stored, json_text, require_readable, to_table
from hopfviz.models.any_gate import AnyGate, detuned
from hopfviz.models.base import Model, require_model
from hopfviz.models.gate_input import gate_array
from hopfviz.models.own_algebra import OwnAlgebra
from hopfviz.models.own_gate import from_gate
from hopfviz.models.parameters import parameter_text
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
    b"\x80": f"a pickle, which could run code. {_OTHER_FORMS}",
    b"\x1f\x8b": f"compressed. {_OTHER_FORMS}",
}
_JSON_OBJECT = re.compile(r"\{\s*+[\"'“]\w{1,40}[\"'”]\s*+:")
_CODE_FENCE = re.compile(r"^ {0,3}```\w{0,20}", re.MULTILINE)


def load_model(path: str | os.PathLike[str], *, simulated: bool = False) -> Model:
    """Read a gate (.npy, .mat, .xlsx, OpenQASM or text) or an algebra (JSON).

    The content decides, not the suffix.

    Args:
        path: The file, in any of the forms that docs/own-gate.md lists.
        simulated: Take a gate as an ``AnyGate``, and look for no algebra.
    """
    file = _path(path)
    return model_from_bytes(read_bytes(file), file.name, simulated=simulated)


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write a model's algebra with its ρ and v (.json), or just its gate (.npy, .csv or .txt).

    Args:
        model: Any model; for .json, one with a finite algebra.
        path: The file, whose suffix picks the format.
    """
    file = _path(path)
    data = model_to_bytes(require_model(model), file.suffix)
    if file.suffix.lower() == ".json":
        require_readable(data.decode())
    with blame("path"):
        write_whole(file, data)


def model_from_bytes(data: bytes, name: str, *, simulated: bool = False) -> Model:
    """The model in a file's content, or in pasted text. ``name`` is for messages."""

    def of_gate(matrix: Any, notes: tuple[str, ...] = ()) -> Model:
        array = gate_array(matrix, "gate" if simulated else "matrix")
        model = AnyGate(gate=array) if simulated else from_gate(array)
        model._recognition += notes
        return model

    require_size(data, name)
    if data.startswith(np.lib.format.MAGIC_PREFIX):
        return of_gate(read_npy(data))
    for start, read in _READERS.items():
        if data.startswith(start):
            return of_gate(*read(data))
    for mark, refusal in _UNREAD.items():
        if data.startswith(mark):
            raise InputError(f"{name} is {refusal}")
    text = _CODE_FENCE.sub("", unicode_text(data))
    if not text.strip():
        raise InputError(f"{name} is empty. It should hold a gate's matrix or an algebra's JSON.")
    if is_qasm(text):
        return of_gate(text, (QASM_NOTE,))
    if not _JSON_OBJECT.search(text):
        return of_gate(text)
    model = OwnAlgebra(structure=text)
    return detuned(model, 0) if simulated else model


def model_to_bytes(model: Model, suffix: str) -> bytes:
    """The content of the file that ``save_model`` writes."""
    match suffix.lower():
        case ".json":
            parts = model.ingredients
            table = to_table(Stored(parts.algebra, parts.rho, parts.v, int(model.labels[0])))
            return json_text(table | {"name": model.title}).encode(errors="replace")
        case ".npy":
            stream = io.BytesIO()
            np.save(stream, model.gate)
            return stream.getvalue()
        case ".csv" | ".txt":
            separator = "," if suffix.lower() == ".csv" else " "
            rows = (parameter_text(row)[1:-1].replace(", ", separator) for row in model.gate)
            return "".join(f"{row}\n" for row in rows).replace("i", "j").encode()
    raise InputError(
        f"Cannot save a model as {quoted(suffix)}; use .json for its algebra, "
        "or .npy, .csv or .txt for its gate.",
        "path",
    )


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a file's name, not {quoted(path)}.", "path")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser fails on "~nobody")
