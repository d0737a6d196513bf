"""A quantity against its parameters."""

import os
from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

import xarray as xr

from hopfviz.core.errors import InputError, quoted
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.fields import scan_axes, table
from hopfviz.experiment.progress import progress_bar
from hopfviz.experiment.running import run_scan


def scan(
    experiment: Experiment,
    over: Mapping[str, Any] | None = None,
    *,
    reduce: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> xr.DataArray:
    """Run an experiment for every combination of some of its parameters, in parallel.

    Args:
        experiment: What to compute at each point.
        over: The values of each parameter: an argument such as ``"alpha"``, or a dotted name such
            as ``"model.n"`` or ``"state.polar"``. They add to the experiment's own scan.
        reduce: ``"late_value"``, ``"growth_rate"`` or ``"relaxation_time"`` keeps one number from
            each curve against time.
        journal: A file that receives each point as it finishes. Run the scan again with the same
            file, and it takes up where it stopped.
        workers: How many local processes to use; by default one for each core.
        scheduler: The address of a Dask scheduler to use in their place.
        progress: Whether to show a progress bar.

    Returns:
        An array with one dimension for each parameter, followed by the quantity's own. A point
        that was refused is NaN, and the coordinate ``refused`` gives its reason.

    >>> import hopfviz as hz
    >>> entropy = hz.Experiment("renyi", hz.Fibonacci(), {"state": "3", "t_max": 50})
    >>> rate = hz.scan(entropy, {"alpha": [2, 3]}, reduce="growth_rate", workers=1)
    >>> rate.values.round(3).tolist()
    [0.708, 0.65]
    """
    if not isinstance(experiment, Experiment):
        raise InputError(
            f"scan takes an Experiment, not {quoted(experiment)}; build one with "
            "hz.Experiment(quantity, model, arguments) or hz.Experiment.load(path).",
            "experiment",
        )
    axes = {**experiment.scan, **scan_axes(table({} if over is None else over, "over"))}
    experiment = experiment.replace({"scan": axes, "reduce": reduce or experiment.reduce})
    if not experiment.scan:
        raise InputError('A scan needs values to run over, such as {"alpha": [2, 3]}.', "scan")
    with progress_bar(f"Scanning {experiment.quantity}") if progress else nullcontext():
        return run_scan(experiment, journal, workers, scheduler)
