"""Experiment and test files on disk, which alone may name other files."""

from pathlib import Path
from typing import Any

from hopfviz.core.disk import read_bytes
from hopfviz.core.errors import InputError, spelled
from hopfviz.experiment.fields import FORMAT, require_format, table
from hopfviz.experiment.text import decoded, toml_table
from hopfviz.models.any_gate import detuned
from hopfviz.models.base import Model
from hopfviz.models.files import load_category, load_model
from hopfviz.states.files import mps_from_bytes

_FILE_KEYS = {"model": {"file", "anyon"}, "state": {"file"}}
_MORE_FOR_MODELS = (
    ' A table of F-symbols may have anyon = … beside it. With family = "AnyGate" it may have '
    "that family's parameters."
)


def read_table(path: Path, newest: int = FORMAT) -> dict[str, Any]:
    """The content of an experiment file, with the model's and the state's own files put in."""
    content = _content(path)
    require_format(content.get("format", 1), path.name, newest)
    if named := _named_file(content, "model", path.parent):
        entry = table(content["model"], "model")
        model = _model(named, entry)
        others = {key: value for key, value in entry.items() if key not in _FILE_KEYS["model"]}
        content["model"] = model.to_spec() | others if others else model
    if named := _named_file(content, "state", path.parent):
        content["state"] = mps_from_bytes(read_bytes(named))
    return content


def named_files(path: Path) -> list[Path]:
    """The other files that an experiment file reads."""
    content = _content(path)
    return [file for key in ("model", "state") if (file := _named_file(content, key, path.parent))]


def _content(path: Path) -> dict[str, Any]:
    return table(toml_table(decoded(read_bytes(path), path.name)), path.name)


def _model(file: Path, entry: dict[str, Any]) -> Model:
    if "anyon" not in entry:
        return load_model(file, simulated=_is_simulated(entry))
    model = load_category(file, entry["anyon"])
    return detuned(model, 0) if _is_simulated(entry) else model


def _is_simulated(entry: dict[str, Any]) -> bool:
    return spelled(entry.get("family"), ["AnyGate"]) is not None


def _named_file(content: dict[str, Any], key: str, folder: Path) -> Path | None:
    entry = table(content[key], key) if isinstance(content.get(key), dict) else {}
    if "file" not in entry:
        return None
    has_others = not (entry.keys() <= _FILE_KEYS[key] or _is_simulated(entry))
    if has_others or not isinstance(entry["file"], str):
        more = _MORE_FOR_MODELS * (key == "model")
        raise InputError(
            f'A [{key}] that comes from a file has one line: file = "its name".{more}', key
        )
    return folder / entry["file"].replace("\\", "/")
