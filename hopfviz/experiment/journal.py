"""The scan file, from which a scan that was killed takes up its work again.

It is JSON Lines. The first line holds the format and the experiment, and each later line one
finished point. Lines are only ever added, so a kill can harm none but the last.
"""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
import xarray as xr

from hopfviz.core.errors import InputError
from hopfviz.core.plain import to_plain
from hopfviz.core.version import __version__
from hopfviz.experiment.fields import FORMAT, canonical, require_format
from hopfviz.experiment.grid import Outcome, Refusal, point_at, point_count
from hopfviz.experiment.text import decoded

if TYPE_CHECKING:
    from hopfviz.experiment.description import Experiment

_KIND = "hopfviz scan"


class Journal:
    """An open scan file. ``finished`` holds the points that it had when it was opened."""

    def __init__(self, file: BinaryIO, path: Path, experiment: "Experiment") -> None:
        self._file = file
        self._path = path
        self._experiment = experiment
        self._key = experiment.key
        self.finished: dict[int, Outcome] = {}
        self._resume()

    def record(self, index: int, outcome: Outcome) -> None:
        """Add one point. It has left this process when the call returns."""
        line = {"key": self._key, "point": index, "at": point_at(self._experiment.scan, index)}
        if isinstance(outcome, Refusal):
            line |= {"refused": outcome.reason, "field": outcome.field}
        else:
            line |= _written(outcome)
        self._append(json.dumps(line))

    def _append(self, line: str) -> None:
        self._file.write(line.encode() + b"\n")
        self._file.flush()

    def _resume(self) -> None:
        header = json.dumps(
            {
                "kind": _KIND,
                "format": FORMAT,
                "hopfviz_version": __version__,
                "key": self._key,
                "experiment": self._experiment.to_dict(),
            }
        )
        self._file.seek(0)
        data = self._file.read()
        if header.encode().startswith(data):  # new, or killed while its first line was written
            self._file.truncate(0)
            self._append(header)
            return
        text = decoded(data, self._path.name)
        lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t\0")]
        self._check_header(lines[0][1] if lines else "")
        if not text.endswith("\n") and _parsed(lines[-1][1]) is None:
            lines.pop()
        for number, line in lines[1:]:
            self._read_point(number, line)
        # Put the file right for appending: drop a torn line, and undo an editor's encoding.
        whole = "".join(line + "\n" for _, line in lines).encode()
        shorter = min(len(data), len(whole))
        kept = shorter if data[:shorter] == whole[:shorter] else 0
        self._file.truncate(kept)
        self._file.write(whole[kept:])
        self._file.flush()

    def _check_header(self, line: str) -> None:
        header = _parsed(line)
        if not isinstance(header, dict) or header.get("kind") != _KIND:
            raise InputError(
                f"{self._path} is not a scan file, and was left as it is; choose another name.",
                "journal",
            )
        require_format(header.get("format"), f"The scan file {self._path}")
        try:
            same = self._experiment.from_dict(header.get("experiment", {})) == self._experiment
        except InputError:
            same = False
        if not same:
            raise InputError(
                f"{self._path} holds the points of a different experiment. Choose another name, "
                "or delete that file to start again.",
                "journal",
            )
        self._key = header.get("key", self._key)

    def _read_point(self, number: int, line: str) -> None:
        axes = self._experiment.scan
        try:
            entry = json.loads(line)
            index = entry["point"]
            ours = entry["key"] == self._key and index in range(point_count(axes))
            if not ours or canonical(entry["at"]) != canonical(point_at(axes, index)):
                raise ValueError
            if "refused" in entry:
                self.finished[index] = Refusal(str(entry["refused"]), entry.get("field"))
            else:
                self.finished[index] = _read(entry)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise InputError(
                f"Line {number} of {self._path} is damaged or belongs to another scan. Delete "
                "that line, and any point that is missing will be computed again.",
                "journal",
            ) from None


@contextmanager
def open_journal(path: str | os.PathLike[str], experiment: "Experiment") -> Iterator[Journal]:
    """Open or start the scan file of ``experiment``. Only one scan may have it at a time."""
    path = Path(path).expanduser()
    try:
        file = path.open("a+b")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.", "journal") from None
    with file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"Another scan is writing {path}; wait for it, or stop it.", "journal"
                ) from None
            except OSError:
                pass  # some network file systems have no locks
        yield Journal(file, path, experiment)


def _parsed(line: str) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _written(result: xr.DataArray) -> dict[str, Any]:
    axes = [
        {"name": dim, "values": result[dim].values.tolist(), "attrs": to_plain(result[dim].attrs)}
        for dim in result.dims
    ]
    parts = {"real": result.values.real.tolist()}
    if np.iscomplexobj(result.values):
        parts["imag"] = result.values.imag.tolist()
    return {"attrs": to_plain(result.attrs), "axes": axes, **parts}


def _read(entry: dict[str, Any]) -> xr.DataArray:
    values = np.array(entry["real"], dtype=float)
    if "imag" in entry:
        values = values.astype(complex)
        values.imag = entry["imag"]
    attrs = entry["attrs"]
    attrs |= {key: str(attrs[key]) for key in ("quantity", "long_name", "method", "units")}
    coords = [(axis["name"], axis["values"], axis["attrs"]) for axis in entry["axes"]]
    return xr.DataArray(values, coords=coords, name=attrs["quantity"], attrs=attrs)
