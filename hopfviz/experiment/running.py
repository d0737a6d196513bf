"""Compute the points of a scan, and hand each over as it finishes."""

import functools
import os
from collections.abc import Collection, Generator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import ExitStack, closing
from itertools import islice
from typing import TYPE_CHECKING

import xarray as xr

from hopfviz.core import limits
from hopfviz.core.arguments import whole_number
from hopfviz.core.errors import InputError
from hopfviz.core.work import checkpoint
from hopfviz.experiment.fields import require_known
from hopfviz.experiment.grid import Outcome, Refusal, assemble, point_at, point_count, require_room
from hopfviz.experiment.guests import packed_families, unpack_families
from hopfviz.experiment.journal import open_journal
from hopfviz.experiment.workers import Workers, cluster, local_pool
from hopfviz.models.registry import families

if TYPE_CHECKING:
    from hopfviz.experiment.description import Experiment

_ATTEMPTS = 2
_MOST_WORKERS = 1024


def run_scan(
    experiment: "Experiment",
    journal: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
) -> xr.DataArray:
    """Every point of the experiment's scan, but for those that ``journal`` already holds."""
    check_axes(experiment)
    if workers is not None:
        workers = whole_number(workers, "workers", 1, _MOST_WORKERS)
        if scheduler is not None:
            raise InputError(
                "A cluster has its own workers; give workers or scheduler, not both.", "workers"
            )
    with ExitStack() as stack:
        pool = cluster(scheduler) if scheduler is not None else local_pool(workers).borrow()
        team = stack.enter_context(pool)
        book = None if journal is None else stack.enter_context(open_journal(journal, experiment))
        outcomes = dict(book.finished) if book else {}
        for index, outcome in stack.enter_context(closing(points(experiment, team, outcomes))):
            outcomes[index] = outcome
            if book and (not isinstance(outcome, Refusal) or outcome.final):
                book.record(index, outcome)
    return assemble(experiment.scan, outcomes)


def check_axes(experiment: "Experiment") -> None:
    """Refuse a scan over a parameter that does not exist, before any process starts."""
    experiment.point(0)
    if "model" in experiment.scan or "model.family" in experiment.scan:
        return
    family = families().get(str(experiment.model["family"])) if experiment.model else None
    for name in experiment.scan:
        if family and name.startswith("model."):
            known = [f"model.{key}" for key in family.parameter_names()]
            require_known(".".join(name.split(".")[:2]), known, family.__name__, "scan")


def points(
    experiment: "Experiment",
    workers: Workers,
    skip: Collection[int] = (),
    most_values: int = limits.RESULT_VALUES,
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield (index, outcome) in the order of finishing. A watcher sees progress, and may cancel."""
    total = point_count(experiment.scan)
    waiting = iter([index for index in range(total) if index not in skip])
    done, values, counted = len(skip), 0, 0
    running: dict[Future[Outcome], tuple[int, int]] = {}
    luggage = packed_families(experiment)
    base = experiment.replace({"scan": {name: axis[:1] for name, axis in experiment.scan.items()}})

    def start(index: int, attempt: int) -> None:
        job = functools.partial(_compute, base, point_at(experiment.scan, index), luggage)
        running[workers.submit(job)] = (index, attempt)

    try:
        while done < total:
            checkpoint(done / total)
            for index in islice(waiting, workers.appetite - len(running)):
                start(index, 1)
            for future in wait(running, 0.05, FIRST_COMPLETED).done:
                index, attempt = running.pop(future)
                try:
                    outcome = future.result()
                except CancelledError:
                    raise InputError(
                        "The scheduler was lost before the scan had finished.", "scheduler"
                    ) from None
                except Exception as error:  # one point must not cost the others
                    if attempt < _ATTEMPTS:
                        start(index, attempt + 1)
                        continue
                    outcome = _crash(error)
                done += 1
                if not isinstance(outcome, Refusal):
                    values, counted = values + outcome.size, counted + 1
                    require_room(values // counted, total, most_values)
                yield index, outcome
        checkpoint(1.0)
    finally:
        for future in running:
            future.cancel()


def _compute(experiment: "Experiment", point: dict[str, object], luggage: bytes) -> Outcome:
    unpack_families(luggage)
    try:
        result = experiment.replace({"scan": {}} | point).run()
    except InputError as error:
        return Refusal(str(error), error.field)
    if "sites" in point and result.sizes.get("site") == 1:  # the scan's axis already names it
        result = result.isel(site=0, drop=True)
    return result


def _crash(error: Exception) -> Refusal:
    name = type(error).__name__
    if name in ("TerminatedWorkerError", "KilledWorker"):
        return Refusal("Its worker died, perhaps for lack of memory.", final=False)
    return Refusal(f"It failed with {name}: {' '.join(str(error).split())[:200]}", final=False)
