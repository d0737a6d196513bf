"""Several experiments in one figure."""

from collections.abc import Callable
from dataclasses import dataclass

import xarray as xr

from hopfviz.core import work
from hopfviz.core.errors import InputError
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import assemble
from hopfviz.experiment.text import toml_text


@dataclass(frozen=True)
class Comparison:
    """Experiments with a label each. It is drawn and exported as a single experiment is."""

    members: tuple[tuple[str, Experiment], ...]
    quantity = "comparison"

    def __post_init__(self) -> None:
        if not 0 < len(self.members) == len(dict(self.members)):
            raise InputError("A comparison needs experiments, each with a label of its own.")

    def run(self, compute: Callable[[Experiment], xr.DataArray] = Experiment.run) -> xr.DataArray:
        """The results along a first dimension ``experiment``, with NaN where one has no value."""
        labels, experiments = zip(*self.members, strict=True)
        results = work.each(compute, experiments)
        if len({result.dims for result in results}) > 1:
            raise InputError("These results have different axes, so one figure cannot hold them.")
        return assemble({"experiment": list(labels)}, dict(enumerate(results))).drop_vars("refused")

    def to_toml(self) -> str:
        """Each experiment's file, as a table ``[experiments.LABEL]``."""
        return toml_text({"experiments": {label: one.to_dict() for label, one in self.members}})

    def snippet(self) -> str:
        """Python that leaves each experiment's numbers in the dictionary ``result``, by label."""
        parts = (f"{one.snippet()}results[{label!r}] = result\n" for label, one in self.members)
        return "\n".join(["results = {}\n", *parts, "result = results\n"])
