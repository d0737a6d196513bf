"""What a figure shows: its numbers, the picture of them, and the files to share.

All of it may be slow, and so belongs in a thread.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hopfviz.core import limits, work
from hopfviz.core.errors import InputError, OutOfReach
from hopfviz.dashboard.session.requests import Asked, experiment_of, result_of
from hopfviz.dashboard.session.runner import as_refusal
from hopfviz.plots.comparison import Comparison
from hopfviz.plots.export import PICTURES, export, export_picture, formats_of
from hopfviz.plots.export_caption import Caption
from hopfviz.plots.maps import LOOK
from hopfviz.plots.reach import with_reach
from hopfviz.solver.reach import STATE_VECTOR

_KEPT_BYTES = 4 * limits.MEGABYTE  # enough for any map on the time slider


@dataclass(frozen=True)
class Data:
    """A result, the ``Experiment`` or ``Comparison`` that gives it, and a line to show under it.

    ``extras`` are further arguments of the function that draws it. A shared figure has the curves
    or the map of the result alone, or with ``as_drawn`` all the lines and marks on show.
    ``end`` is the last time of a result that had to stop short.
    """

    result: Any
    experiment: Any = None
    extras: dict[str, Any] = field(default_factory=dict)
    note: str = ""
    as_drawn: bool = False
    end: float | None = None

    @property
    def is_large(self) -> bool:
        """Whether to leave it to the cache, whose size is bounded, and not keep it on the page."""
        parts = [self.result, *self.extras.values()]
        return sum(getattr(part, "nbytes", 0) for part in parts) > _KEPT_BYTES

    @property
    def formats(self) -> dict[str, str]:
        """The entries of the share menu."""
        return formats_of(self.experiment) if self.experiment else PICTURES if self.as_drawn else {}


def gather(
    attempts: Sequence[tuple[Asked, str]],
    extras: Mapping[str, Asked],
    optional: Mapping[str, Asked],
) -> Data:
    """The first of the ``attempts`` that is in reach, with its remark, and the further results."""
    more, results = {**extras, **optional}, {}
    with work.stage(0, 1 + len(more)):
        data = _first_in_reach(attempts)
    remark = f"Simulated. {data.note}" if _is_simulated(data) else data.note
    for index, (name, extra) in enumerate(more.items(), start=1):
        try:
            with work.stage(index, 1 + len(more)):
                results[name] = (found := as_far_as_possible(extra)).result
        except InputError as error:
            if name not in optional:
                raise
            remark += f" No {name.replace('_', ' ')}: {error}"
        else:
            is_alike = found.experiment.quantity == data.experiment.quantity
            if found.end != data.end and (found.end or is_alike):
                how = "simulated" if _is_simulated(found) else "exact"
                until = f", to t = {found.end:g}" if found.end else ""
                remark += f" The {name.replace('_', ' ')} is {how}{until}."
    return replace(data, extras=results, note=remark.strip())


def _is_simulated(data: Data) -> bool:
    return STATE_VECTOR in data.result.attrs.get("method", "")


def _first_in_reach(attempts: Sequence[tuple[Asked, str]]) -> Data:
    """The first experiment that is not refused. If all are, the first refusal stands."""
    refusals = []
    for asked, remark in attempts:
        try:
            data = as_far_as_possible(asked)
            return replace(data, note=f"{remark} {data.note}".strip())
        except InputError as error:
            refusals.append(as_refusal(error))
    raise refusals[0]


def as_far_as_possible(asked: Asked) -> Data:
    """The result, or where its span is out of reach, as much of it as comes quickly."""
    experiment = experiment_of(asked)
    try:
        return Data(result_of(experiment), experiment)
    except OutOfReach as refusal:
        if isinstance(experiment, Comparison) or not refusal.reach:
            raise
        end, reach = refusal.quick or refusal.reach, refusal.reach
    shorter = experiment.replace({"t_max": end})
    note = f"Shown to t = {end:g}; later times are out of reach."
    if reach > end:
        note = f"Shown to t = {end:g}; a span up to {reach:g} works, more slowly."
    return Data(result_of(shorter), shorter, note=note, end=end)


@dataclass(frozen=True)
class Content:
    """What a picture is made from. ``excerpt`` picks the part of the result that it shows."""

    fetch: Callable[[], Data]
    draw: Callable[..., Any]
    options: dict[str, Any]
    excerpt: Callable[[Any], Any]

    def picture(self, data: Data, **changes: Any) -> Any:
        """The HoloViews object."""
        return self.draw(data.result, **data.extras, **(self.options | changes))

    def on_page(self, data: Data) -> Any:
        """The same, with a mark where it stops short."""
        picture = self.picture(data)
        return with_reach(picture, data.end, dark=self.options["dark"]) if data.end else picture

    def file(self, suffix: str, plain: Caption) -> bytes:
        """The file for an entry of the share menu. With no experiment, its caption is ``plain``."""
        data = self.fetch()
        if data.experiment and not (data.as_drawn and suffix in PICTURES):
            look = {name: self.options[name] for name in LOOK if name in self.options}
            return export(data.experiment, self.excerpt(data.result), suffix, **look)
        caption = Caption.of(data.experiment, data.result) if data.experiment else plain
        return export_picture(self.picture(data, dark=False), caption, suffix)
