"""From a scan so far to the part of it that one picture can show."""

from collections.abc import Mapping
from dataclasses import dataclass

import xarray as xr

from hopfviz.dashboard.tabs.scan.choices import Axis
from hopfviz.dashboard.tabs.scan.job import Snapshot
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import label, point_at
from hopfviz.experiment.reductions import reduced
from hopfviz.plots.scans import drawable, fits


@dataclass(frozen=True)
class Excerpt:
    """What is drawn of a snapshot. ``columns`` names the dimension of which it has one entry."""

    snapshot: Snapshot
    experiment: Experiment
    result: xr.DataArray
    columns: str
    remark: str


def excerpt(snapshot: Snapshot, column: int, axes: Mapping[str, Axis]) -> Excerpt:
    """Of a result with a column for each level or mode, keep the one asked for."""
    experiment, result, remark = snapshot.experiment, snapshot.result.copy(deep=False), ""
    own = [dim for dim in result.dims if dim not in ("t", *experiment.scan)]
    if wide := [dim for dim in own if result.sizes[dim] > 1]:
        result = result.isel(
            {dim: [int(abs(result[dim].values - column).argmin())] for dim in wide}
        )
        which = ", ".join(f"{dim} {result[dim].item()}" for dim in wide)
        result = result.assign_attrs(long_name=f"{result.attrs['long_name']}, {which}")
    if not fits(drawable(result)) and "t" in result.dims:
        experiment = experiment.replace({"reduce": "late_value"})
        result = reduced(result, "late_value")
        remark = "That is too many curves to draw, so each shows its late-time value."
    for name, axis in axes.items():
        if name in experiment.scan:
            result[name].attrs["long_name"] = axis.label.rpartition(": ")[2]
    return Excerpt(snapshot, experiment, result, str(wide[0]) if wide else "", remark)


def tally(snapshot: Snapshot, running: bool) -> str:
    """How far the scan is, and what was refused."""
    done, total = snapshot.done, snapshot.total
    words = f"{total:,} point{'s' * (total > 1)}."
    if done < total:
        words = f"{done:,} of {words[:-1]}{'…' if running else '; cancelled.'}"
    reasons = snapshot.result["refused"].values.ravel()
    if refused := [index for index, reason in enumerate(reasons) if reason]:
        where = label(point_at(snapshot.experiment.scan, refused[0]))
        words += f" {len(refused):,} refused, such as {where[:80]}: {reasons[refused[0]]}"
    return words
