"""Experiments as the event loop handles them: named, but not yet copied or checked.

Making an ``Experiment`` walks through its model and state, which may be megabytes of a visitor's
numbers. A ``Request`` only refers to them, and becomes an experiment in the background.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hopfviz.core.errors import InputError
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.fields import table


@dataclass(frozen=True)
class Request:
    """One computation, as the table of an experiment file."""

    table: Mapping[str, Any]

    def replace(self, changes: Mapping[str, Any]) -> "Request":
        """A copy with some of the table's entries changed."""
        return Request({**self.table, **changes})


def experiment_of(request: Request | Experiment) -> Experiment:
    """The checked experiment. Not for the event loop."""
    if isinstance(request, Experiment):
        return request
    if table(request.table, "An experiment").get("scan"):
        raise InputError("This experiment is a scan; run it in the Scan tab.")
    return Experiment.from_dict(request.table)
