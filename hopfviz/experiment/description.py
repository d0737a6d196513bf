"""An experiment, and a scan of it over its parameters."""

import os
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import xarray as xr

from hopfviz.core.errors import InputError, quoted
from hopfviz.experiment.fields import scan_axes, table
from hopfviz.experiment.files import read_table
from hopfviz.experiment.progress import progress_bar
from hopfviz.experiment.running import run_point, run_scan
from hopfviz.experiment.snippet import write_snippet
from hopfviz.experiment.specification import Specification


@dataclass(frozen=True, eq=False)
class Experiment(Specification):
    """What to compute. A file, a link, a snippet and a scan are all views of one of these.

    Every field is stored as plain data. Names are checked at once, and values when it is run.

    Args:
        quantity: The name of a function of the library, such as ``"renyi"``.
        model: A model or its table, such as ``{"family": "Dihedral", "n": 3}``. The Rydberg
            functions take None.
        arguments: The function's other arguments, by name. A state or operator may be
            ``"default"``, which means the model's own.
        scan: The values of each parameter to run over; see ``scan``.
        reduce: The one number to keep from each curve against time; see ``scan``.

    >>> import hopfviz as hz
    >>> entropy = hz.Experiment("renyi", {"family": "Dihedral"}, {"state": "+", "t_max": 25})
    >>> print(entropy.replace({"model.n": 4, "alpha": [2, 3]}).snippet())
    import hopfviz as hz
    <BLANKLINE>
    model = hz.Dihedral(n=4)
    result = hz.renyi(model, state="+", t_max=25, alpha=[2, 3])
    <BLANKLINE>
    """

    def run(self) -> xr.DataArray:
        """Compute the result. A scan runs on local processes; ``hz.scan`` has more options."""
        return run_scan(self) if self.scan else run_point(self)

    def snippet(self) -> str:
        """A few lines of Python that leave the same numbers in the variable ``result``."""
        return write_snippet(self)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read an experiment file, and the gate, algebra or MPS file that it may name."""
        return cls.from_dict(read_table(Path(path).expanduser()))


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
