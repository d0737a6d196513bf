"""What a figure shows: its numbers, the picture of them, and the files to share.

All of it may be slow, and so belongs in a thread.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from hopfviz.core import limits, work
from hopfviz.core.errors import InputError
from hopfviz.dashboard.session.requests import Asked, experiment_of, result_of
from hopfviz.dashboard.session.runner import as_refusal
from hopfviz.plots.export import PICTURES, export, export_picture, formats_of
from hopfviz.plots.export_caption import Caption
from hopfviz.plots.maps import LOOK

_KEPT_BYTES = 4 * limits.MEGABYTE  # enough for any map on the time slider


@dataclass(frozen=True)
class Data:
    """A result, the ``Experiment`` or ``Comparison`` that gives it, and a line to show under it.

    ``extras`` are further arguments of the function that draws it. A shared figure has the curves
    or the map of the result alone, or with ``as_drawn`` all the lines and marks on show.
    """

    result: Any
    experiment: Any = None
    extras: dict[str, Any] = field(default_factory=dict)
    note: str = ""
    as_drawn: bool = False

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
        experiment, result, remark = _first_in_reach(attempts)
    for index, (name, extra) in enumerate(more.items(), start=1):
        try:
            with work.stage(index, 1 + len(more)):
                results[name] = result_of(experiment_of(extra))
        except InputError as error:
            if name not in optional:
                raise
            remark += f" No {name.replace('_', ' ')}: {error}"
    return Data(result, experiment, results, remark)


def _first_in_reach(attempts: Sequence[tuple[Asked, str]]) -> tuple[Any, Any, str]:
    """The first experiment that is not refused. If all are, the first refusal stands."""
    refusals = []
    for asked, remark in attempts:
        try:
            experiment = experiment_of(asked)
            return experiment, result_of(experiment), remark
        except InputError as error:
            refusals.append(as_refusal(error))
    raise refusals[0]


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

    def file(self, suffix: str, plain: Caption) -> bytes:
        """The file for an entry of the share menu. With no experiment, its caption is ``plain``."""
        data = self.fetch()
        if data.experiment and not (data.as_drawn and suffix in PICTURES):
            look = {name: self.options[name] for name in LOOK if name in self.options}
            return export(data.experiment, self.excerpt(data.result), suffix, **look)
        caption = Caption.of(data.experiment, data.result) if data.experiment else plain
        return export_picture(self.picture(data, dark=False), caption, suffix)
