"""One visitor's scan, on the processes that all visitors share."""

import os
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import xarray as xr

from hopfviz.core.errors import blame
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import Outcome, Refusal, assemble, point_count
from hopfviz.experiment.reductions import reduced
from hopfviz.experiment.running import check_axes, points
from hopfviz.experiment.workers import cluster, server_pool

MOST_VALUES = 2_000_000
"""Numbers that the server keeps for one visitor's scan."""

_REDRAW_SECONDS = 0.4


@dataclass(frozen=True)
class Snapshot:
    """The scan so far, with NaN for the points to come."""

    experiment: Experiment
    result: xr.DataArray
    done: int

    @property
    def total(self) -> int:
        """The number of points."""
        return point_count(self.experiment.scan)


class ScanPoints:
    """The whole curves of a scan. They are kept, so that neither a pause nor another choice of
    number from each curve computes a point again."""

    def __init__(self, experiment: Experiment) -> None:
        check_axes(experiment)
        self.experiment = experiment
        self.outcomes: dict[int, Outcome] = {}

    def run(self, reduce: str | None, publish: Callable[[Snapshot], None]) -> Snapshot:
        """Compute the missing points, and ``publish`` what there is a few times a second."""
        experiment = self.experiment.replace({"reduce": reduce})
        shown = {index: _reduced(outcome, reduce) for index, outcome in dict(self.outcomes).items()}

        def snapshot() -> Snapshot:
            return Snapshot(experiment, assemble(experiment.scan, shown), len(shown))

        if len(shown) == point_count(experiment.scan):
            return snapshot()
        due = 0.0
        scheduler = os.environ.get("HOPFVIZ_SCHEDULER")
        with (
            cluster(scheduler) if scheduler else server_pool.borrow() as workers,
            closing(points(self.experiment, workers, set(shown), MOST_VALUES)) as arrivals,
        ):
            for index, outcome in arrivals:
                self.outcomes[index] = outcome
                shown[index] = _reduced(outcome, reduce)
                if (now := time.monotonic()) > due and not isinstance(outcome, Refusal):
                    publish(snapshot())
                    # A large scan is slow to put together, and so is shown less often.
                    due = now + max(_REDRAW_SECONDS, 10 * (time.monotonic() - now))
        return snapshot()


def _reduced(outcome: Outcome, reduce: str | None) -> Outcome:
    if isinstance(outcome, Refusal):
        return outcome
    with blame("show"):
        return reduced(outcome, reduce)
