"""What the Benchmark tab computes and saves. All of it may be slow, and so belongs in a thread.

A test is named by the table of its file. That of an infinite chain has no size and no times.
"""

import functools
import io
import json
import re
import zipfile
from collections.abc import Mapping
from typing import Any, NamedTuple

import xarray as xr

from hopfviz.comparison import requested_coordinates
from hopfviz.comparison.deviation import deviation
from hopfviz.core.disk import unicode_text
from hopfviz.core.errors import InputError
from hopfviz.dashboard.session.requests import result_of
from hopfviz.device.benchmark import DeviceTest, from_table, to_table
from hopfviz.device.counts import Saved
from hopfviz.device.folder import folder_of
from hopfviz.device.imitation import imitated_counts
from hopfviz.experiment import fields
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.text import decoded, toml_table

_JSON = re.compile(r"""\s*[\[{]\s*["'\[{]""")


class Files(NamedTuple):
    """A visitor's counts in any number of files, or one table of another program's numbers."""

    name: str
    counts: list[Saved]
    table: bytes = b""

    @classmethod
    def of(cls, files: list[Saved]) -> "Files":
        """Several files are counts. Their names sort as those of the circuits do."""
        first, *more = sorted(files, key=lambda file: (len(file.name), file.name))
        start = unicode_text(first.content[:400])
        if more or first.name.lower().endswith(".json") or _JSON.match(start):
            return cls(first.name + f" and {len(more)} more" * bool(more), [first, *more])
        return cls(first.name, [], first.content)


def device_test(table: Mapping[str, Any]) -> DeviceTest:
    """The same object for the same table, so that its exact values are computed once."""
    return _from_json(json.dumps(table))


@functools.lru_cache(maxsize=8)
def _from_json(text: str) -> DeviceTest:
    return from_table(json.loads(text))


def saved_test(file: Saved) -> dict[str, Any]:
    """The table of an uploaded test or experiment, checked and with its defaults filled in."""
    table = fields.table(toml_table(decoded(file.content, file.name)), file.name)
    if "quantity" not in table:
        return to_table(from_table(table))
    if (experiment := Experiment.from_dict(table)).scan:
        raise InputError("To compare numbers with a scan, use the command 'hopfviz compare'.")
    return experiment.to_dict()


def simulated(table: Mapping[str, Any], decay: float) -> xr.Dataset:
    """The score of made-up counts."""
    test = device_test(table)
    score = test.score(imitated_counts(test, decay))
    known = score["measured"].where(score["exact"].notnull())
    return score.assign(measured=known).assign_attrs(source="simulated")


def judged(table: Mapping[str, Any], file: Files, tolerance: float) -> xr.Dataset:
    """A file against the exact values: counts at the test's times, and a table at its own."""
    if file.counts:
        return device_test(table).score(file.counts)
    if "quantity" in table:
        return deviation(result_of(Experiment.from_dict(table)), file.table, tolerance)
    across = "atom" if "pattern" in table and "ring" not in table else "site"
    asked = requested_coordinates(file.table, ("t", across))
    if not all(len(asked.get(dim, ())) for dim in ("t", across)):
        raise InputError(
            f"{file.name} needs times in steps of 0.5 and whole sites, as in the columns t, site "
            "and value.",
            "measured",
        )
    times, sites = asked["t"].tolist(), asked[across].tolist()
    if "ring" in table:
        return deviation(device_test({**table, "times": times}).exact(), file.table, tolerance)
    where = {"quantity": "expectation", "sites": sites}
    if "pattern" in table:
        where = {"quantity": "rydberg_density", "window": sites}
    exact = result_of(Experiment.from_dict({**table, **where, "t_max": times[-1]}))
    return deviation(exact, file.table, tolerance)


def zipped_circuits(table: Mapping[str, Any]) -> tuple[bytes, str]:
    """What ``hopfviz circuits`` writes, and its sentence on the longest circuit."""
    (files, sentence), stream = folder_of(device_test(table)), io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue(), sentence
