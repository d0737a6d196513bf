"""Compute one point, or all the points of a scan, each handed over as it finishes."""

import functools
import os
import warnings
from collections.abc import Callable, Collection, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import ExitStack, closing
from itertools import islice

import xarray as xr

from hopfviz.core import limits
from hopfviz.core.arguments import whole_number
from hopfviz.core.errors import InputError, require_known
from hopfviz.core.version import __version__
from hopfviz.core.work import checkpoint
from hopfviz.experiment import grid
from hopfviz.experiment.grid import Outcome, Refusal
from hopfviz.experiment.journal import open_journal
from hopfviz.experiment.quantities import as_passed, quantities, with_defaults
from hopfviz.experiment.reductions import reduced
from hopfviz.experiment.specification import Specification
from hopfviz.experiment.user_families import families_from, pickled_families
from hopfviz.experiment.workers import Pool, Workers, cluster, local_pool
from hopfviz.models.registry import families, from_spec

_ATTEMPTS = 2
_MOST_WORKERS = 1024
_warn_caller = functools.partial(warnings.warn, stacklevel=3)


def run_point(experiment: Specification) -> xr.DataArray:
    """The result of an experiment that has no scan."""
    arguments = {name: as_passed(value) for name, value in experiment.arguments.items()}
    if experiment.model is not None:
        model = from_spec(experiment.model)
        arguments = with_defaults(arguments, model) | {"model": model}
    return reduced(quantities()[experiment.quantity](**arguments), experiment.reduce)


def run_scan(
    experiment: Specification,
    journal: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    warn: Callable[[str], None] = _warn_caller,
) -> xr.DataArray:
    """Every point of the experiment's scan, but for those that ``journal`` already holds.

    ``warn`` is told if the file or the cluster gives points of another version of hopfviz.
    """
    check_axes(experiment)
    if workers is not None:
        workers = whole_number(workers, "workers", 1, _MOST_WORKERS)
        if scheduler is not None:
            raise InputError(
                "A cluster has its own workers; give workers or scheduler, not both.", "workers"
            )
    with ExitStack() as stack:
        # A process that is kept from an earlier scan would keep a user's module as it was then.
        local = Pool if pickled_families(experiment) else local_pool
        pool = stack.enter_context(
            local(workers).borrow() if scheduler is None else cluster(scheduler)
        )
        log = None if journal is None else stack.enter_context(open_journal(journal, experiment))
        outcomes = dict(log.finished) if log else {}
        if others := _of_other_versions(outcomes.values()):
            warn(f"{journal} holds {others} To compute them again, start with a new file.")
        computed = {}
        for index, outcome in stack.enter_context(closing(points(experiment, pool, outcomes))):
            computed[index] = outcome
            if log and (not isinstance(outcome, Refusal) or outcome.final):
                log.record(index, outcome)
        if others := _of_other_versions(computed.values()):
            warn(f"The workers gave {others} Install the same version on every machine.")
        return grid.assemble(experiment.scan, outcomes | computed)


def _of_other_versions(outcomes: Iterable[Outcome]) -> str:
    counts = grid.versions(outcomes)
    del counts[__version__]
    if not counts:
        return ""
    return (
        f"{counts.total():,} point{'s' * (counts.total() > 1)} from hopfviz "
        f"{' and '.join(sorted(counts))}, and this is version {__version__}, whose results may "
        "differ. The result mixes them in."
    )


def check_axes(experiment: Specification) -> None:
    """Refuse a scan over a parameter that does not exist, before any process starts."""
    experiment.point(0)
    if "model" in experiment.scan or "model.family" in experiment.scan:
        return
    family = families().get(str(experiment.model["family"])) if experiment.model else None
    if family:
        paths = (name.split(".") for name in experiment.scan if name.startswith("model."))
        known = [f"model.{key}" for key in family.parameter_names()]
        require_known([".".join(path[:2]) for path in paths], known, family.__name__, "scan")


def points(
    experiment: Specification,
    workers: Workers,
    skip: Collection[int] = (),
    most_values: int = limits.RESULT_VALUES,
) -> Generator[tuple[int, Outcome], None, None]:
    """Yield (index, outcome) in the order of finishing. A watcher sees progress, and may cancel."""
    total = grid.point_count(experiment.scan)
    waiting = iter([index for index in range(total) if index not in skip])
    done, values, counted = len(skip), 0, 0
    running: dict[Future[Outcome], tuple[int, int]] = {}
    pickled = pickled_families(experiment)
    base = experiment.replace({"scan": {name: axis[:1] for name, axis in experiment.scan.items()}})

    def start(index: int, attempt: int) -> None:
        task = functools.partial(_compute, base, grid.point_at(experiment.scan, index), pickled)
        running[workers.submit(task)] = (index, attempt)

    try:
        while done < total:
            checkpoint(done / total)
            for index in islice(waiting, workers.in_flight - len(running)):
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
                    grid.require_room(values // counted, total, most_values)
                yield index, outcome
        checkpoint(1.0)
    finally:
        for future in running:
            future.cancel()


def _compute(experiment: Specification, point: dict[str, object], pickled: bytes) -> Outcome:
    try:
        with families_from(pickled):
            result = run_point(experiment.replace({"scan": {}} | point))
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
