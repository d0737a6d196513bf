"""The text that goes with an exported picture."""

from typing import NamedTuple

import xarray as xr

from hopfviz.core.version import __version__
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import label
from hopfviz.plots.style import axis_label
from hopfviz.states.resolve import shortened


class Caption(NamedTuple):
    """A picture's heading, its parameters in short, who made it how, and its experiment file."""

    heading: str
    summary: str
    credit: str = f"hopfviz {__version__}."
    experiment: str = ""

    @classmethod
    def of(cls, experiment: Experiment, result: xr.DataArray) -> "Caption":
        """The caption of a result."""
        credit = f"Method: {result.attrs['method']}. hopfviz {result.attrs['hopfviz_version']}."
        return cls(axis_label(result), summary(experiment), credit, experiment.to_toml())


def summary(experiment: Experiment) -> str:
    """The parameters on one line. Long ones are cut short; the file's metadata has them whole.

    >>> summary(Experiment("renyi", {"family": "Dihedral", "n": 3}, {"state": "+", "t_max": 5}))
    'renyi: Dihedral, n=3; state = +; t_max = 5'
    """
    scanned = experiment.scan
    parts = []
    if experiment.model and "model" not in scanned:
        model = {
            key: item for key, item in experiment.model.items() if f"model.{key}" not in scanned
        }
        parts.append(shortened(label(model), 60))
    for name, value in experiment.arguments.items():
        if isinstance(value, dict):
            value = {key: item for key, item in value.items() if f"{name}.{key}" not in scanned}
        if name not in scanned:
            parts.append(f"{name} = {shortened(label(value), 60)}")
    return f"{experiment.quantity}: {'; '.join(parts)}"
