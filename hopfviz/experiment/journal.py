"""The scan file, from which a scan that was killed takes up its work again.

It is JSON Lines. The first line holds the format and the experiment, and each later line one
finished point. Lines are only ever added, so a kill can harm none but the last.
"""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import xarray as xr

from hopfviz.core.disk import sync, sync_name, unicode_text, write_whole
from hopfviz.core.errors import InputError, blame
from hopfviz.core.plain import to_plain
from hopfviz.core.version import __version__
from hopfviz.experiment.fields import FORMAT, canonical, require_format
from hopfviz.experiment.grid import Outcome, Refusal, point_at, point_count
from hopfviz.experiment.specification import Specification

_KIND = "hopfviz scan"
_VERSION = "hopfviz_version"


class Journal:
    """An open scan file.

    ``finished`` holds the points that it had when it was opened. A point that another version
    refused is not among them, since this one may accept it.
    """

    def __init__(self, file: BinaryIO, path: Path, experiment: Specification) -> None:
        self._file = file
        self._path = path
        self._experiment = experiment
        self._key = experiment.key
        self._version = __version__
        self.finished: dict[int, Outcome] = {}
        self.has_new_results = False

    def record(self, index: int, outcome: Outcome) -> None:
        """Add one point. It is on the disk when the call returns."""
        line = {"key": self._key, "point": index, "at": point_at(self._experiment.scan, index)}
        if isinstance(outcome, Refusal):
            line |= {"refused": outcome.reason, "field": outcome.field, _VERSION: __version__}
        else:
            line |= _written(outcome)
            self.has_new_results = True
        self._append(json.dumps(line).encode() + b"\n")

    def _append(self, data: bytes) -> None:
        self._file.write(data)
        sync(self._file)

    def resume(self) -> bytes | None:
        """Read the points, and only if all are good make the file ready for more.

        If an editor has saved it in another form, this returns the content to replace it by.
        """
        fields = {
            "kind": _KIND,
            "format": FORMAT,
            _VERSION: __version__,
            "key": self._key,
            "experiment": self._experiment.to_dict(),
        }
        header = json.dumps(fields).encode() + b"\n"
        self._file.seek(0)
        data = self._file.read(len(header) + 1)
        if header.startswith(data):  # new, or killed while its first line was written
            self._append(header[len(data) :])
            sync_name(self._path)
            return None
        if "{" in unicode_text(data):  # else it is some other file, and may be huge
            data += self._file.read()
        text = unicode_text(data)
        lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t\0")]
        first = lines[0][1] if lines else ""
        for number, line in lines if _KIND in first else ():
            if "\ufffd" in line:
                raise self._damaged(number, "is not UTF-8 text")
        self._check_header(first)
        last = lines[-1][1].lstrip("\0")
        if not text.endswith("\n") and last.startswith("{") and _parsed(lines[-1][1]) is None:
            lines.pop()  # torn by a kill
        for number, line in lines[1:]:
            self._read_point(number, line)
        whole = "".join(line + "\n" for _, line in lines).encode()
        if whole.startswith(data):
            self._append(whole[len(data) :])
        elif data.startswith(whole):
            self._file.truncate(len(whole))
        else:
            return whole
        return None

    def _damaged(self, number: int, fault: str) -> InputError:
        advice = "Delete that line, and any point that is missing will be computed again."
        return InputError(
            f"Line {number} of {self._path} {fault}. {advice if number > 1 else 'Mend that line.'}"
        )

    def _check_header(self, line: str) -> None:
        header = _parsed(line)
        if not isinstance(header, dict) or header.get("kind") != _KIND:
            raise InputError(
                f"{self._path} is not a scan file, and was left as it is; choose another name."
            )
        require_format(header.get("format"), f"The scan file {self._path}")
        try:
            same = self._experiment.from_dict(header.get("experiment", {})) == self._experiment
        except InputError:
            same = False
        if not same:
            raise InputError(
                f"{self._path} holds the points of a different experiment. Choose another name, "
                "or delete that file to start again."
            )
        self._key = header.get("key", self._key)
        self._version = header.get(_VERSION, "")

    def _read_point(self, number: int, line: str) -> None:
        axes = self._experiment.scan
        try:
            entry = json.loads(line)
            index = entry["point"]
            ours = entry["key"] == self._key and index in range(point_count(axes))
            if not ours or canonical(entry["at"]) != canonical(point_at(axes, index)):
                raise ValueError
            if "refused" not in entry:
                self.finished[index] = _read(entry)
            elif entry.get(_VERSION, self._version) == __version__:
                self.finished[index] = Refusal(str(entry["refused"]), entry.get("field"))
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise self._damaged(number, "is damaged or belongs to another scan") from None


@contextmanager
def open_journal(path: str | os.PathLike[str], experiment: Specification) -> Iterator[Journal]:
    """Open or start the scan file of ``experiment``. Only one scan may have it at a time.

    If the scan is refused before it has any result, a file that this call made is removed: the
    experiment must change, and the file would only be in its way. No other file ever is.
    """
    path = Path(path).expanduser()
    is_new = not os.path.lexists(path)
    with ExitStack() as stack:
        with blame("journal"):
            while True:
                file = stack.enter_context(_locked(path))
                is_new = is_new and not os.fstat(file.fileno()).st_size
                journal = Journal(file, path, experiment)
                if (content := journal.resume()) is None:
                    break
                stack.close()
                write_whole(path, content)
        try:
            yield journal
        except InputError:
            if is_new and not journal.has_new_results:
                stack.close()
                path.unlink(missing_ok=True)
            raise


@contextmanager
def _locked(path: Path) -> Iterator[BinaryIO]:
    if path.exists() and not path.is_file():
        raise InputError(f"Cannot write {path}: it is no ordinary file.")
    try:
        file = path.open("a+b")
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    with file:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"Another scan is writing {path}; wait for it, or stop it."
                ) from None
            except OSError:
                pass  # some network file systems have no locks
        yield file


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
    attrs[_VERSION] = str(attrs.get(_VERSION, "unknown"))
    coords = [(axis["name"], axis["values"], axis["attrs"]) for axis in entry["axes"]]
    return xr.DataArray(values, coords=coords, name=attrs["quantity"], attrs=attrs)
