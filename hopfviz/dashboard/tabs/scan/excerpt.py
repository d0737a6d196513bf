"""From a scan so far to the part of it that one picture can show."""

from dataclasses import dataclass

from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.tabs.scan.form import Form
from hopfviz.dashboard.tabs.scan.points import Snapshot
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import label, point_at
from hopfviz.experiment.reductions import reduced
from hopfviz.plots.scans import drawable, fits


@dataclass(frozen=True, kw_only=True)
class Excerpt(Data):
    """What is drawn of a snapshot. ``columns`` names the dimension of which it has one entry.

    Only a whole scan is what its file would give, so until then the ``experiment`` to share is
    None, and ``scan`` alone describes the result.
    """

    scan: Experiment
    columns: str


def excerpt(snapshot: Snapshot, column: int, form: Form, running: bool) -> Excerpt:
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
    for name, axis in form.axes.items():
        if name in experiment.scan:
            result[name].attrs["long_name"] = axis.label.rpartition(": ")[2]
    owned = form.sentence_on_state(), form.sentence_on_span(experiment)
    note = " ".join(filter(None, [_tally(snapshot, running), *owned, remark]))
    shared = experiment if snapshot.done == snapshot.total else None
    span, columns = experiment.arguments.get("t_max"), str(wide[0]) if wide else ""
    return Excerpt(result, shared, note=note, span=span, scan=experiment, columns=columns)


def _tally(snapshot: Snapshot, running: bool) -> str:
    """How far the scan is, and what was refused."""
    done, total = snapshot.done, snapshot.total
    text = f"{total:,} point{'s' * (total > 1)}."
    if done < total:
        text = f"{done:,} of {text[:-1]}{'…' if running else '; cancelled.'}"
    reasons = snapshot.result["refused"].values.ravel()
    if refused := [index for index, reason in enumerate(reasons) if reason]:
        where = label(point_at(snapshot.experiment.scan, refused[0]))
        text += f" {len(refused):,} refused, such as {where[:80]}: {reasons[refused[0]]}"
    return text
