"""The numbers behind a figure. Getting them may be slow, and so belongs in a thread."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from hopfviz.core import limits, work
from hopfviz.core.errors import InputError, OutOfReach
from hopfviz.dashboard.session.requests import Asked, experiment_of, result_of
from hopfviz.dashboard.session.runner import as_refusal
from hopfviz.dashboard.session.store import in_periods
from hopfviz.experiment.description import Experiment
from hopfviz.solver.reach import STATE_VECTOR

_KEPT_BYTES = 4 * limits.MEGABYTE  # enough for any map on the time slider


@dataclass(frozen=True)
class Data:
    """A result, the ``Experiment`` that gives it if any, and a line to show under it.

    ``extras`` are further results, which the function that draws it takes by name, and ``others``
    their experiments. ``end`` is the last time of a result that had to stop short of ``span``.
    The figure numbers the sites lower by ``shift`` than the experiment does.
    """

    result: Any
    experiment: Any = None
    extras: dict[str, Any] = field(default_factory=dict)
    others: dict[str, Experiment] = field(default_factory=dict)
    note: str = ""
    end: float | None = None
    span: float | None = None
    shift: int = 0

    @property
    def is_large(self) -> bool:
        """Whether to leave it to the cache, whose size is bounded, and not keep it on the page."""
        parts = [self.result, *self.extras.values()]
        return sum(getattr(part, "nbytes", 0) for part in parts) > _KEPT_BYTES

    @property
    def is_simulated(self) -> bool:
        """Whether the result comes from a state vector."""
        return STATE_VECTOR in self.result.attrs.get("method", "")


def gather(
    attempts: Sequence[tuple[Asked, str]],
    extras: Mapping[str, Asked],
    optional: Mapping[str, Asked],
) -> Data:
    """The first of the ``attempts`` that is in reach, with its remark, and the further results."""
    more, results, others = {**extras, **optional}, {}, {}
    with work.stage(0, 1 + len(more)):
        data = _first_in_reach(attempts)
    remark = f"Simulated. {data.note}" if data.is_simulated else data.note
    for index, (name, extra) in enumerate(more.items(), start=1):
        try:
            with work.stage(index, 1 + len(more)):
                results[name] = (found := as_far_as_possible(extra)).result
        except InputError as error:
            if name not in optional:
                raise
            remark += f" No {name.replace('_', ' ')}: {in_periods(error)}"
        else:
            others[name] = found.experiment
            is_alike = found.experiment.quantity == data.experiment.quantity
            if found.end != data.end and (found.end or is_alike):
                how = "simulated" if found.is_simulated else "exact"
                until = f" to t = {found.end:g}" if found.end else ""
                remark += f" The {name.replace('_', ' ')} is {how}{until}."
    return replace(data, extras=results, others=others, note=remark.strip())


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
    span = experiment.arguments.get("t_max")
    try:
        return Data(result_of(experiment), experiment, span=span)
    except OutOfReach as refusal:
        if not refusal.reach:
            raise
        end, reach = refusal.quick or refusal.reach, refusal.reach
    shorter = experiment.replace({"t_max": end})
    note = f"Shown to t = {end:g}; later times are out of reach."
    if reach > end:
        note = f"Shown to t = {end:g}; a span up to {reach:g} works, more slowly."
    return Data(result_of(shorter), shorter, note=note, end=end, span=span)
