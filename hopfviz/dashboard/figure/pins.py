"""Pinned results, which stay in a figure while its settings change.

A link holds each as a table: ``experiments`` by name, with "" for the main one; ``where``, the
excerpt on show; and ``subtract``, if a map shows its difference from this one.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hopfviz.core.arguments import real_number
from hopfviz.core.errors import InputError, require_known
from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.session.store import in_periods
from hopfviz.experiment.fields import table
from hopfviz.plots.cuts import EXCERPT

MOST_PINS = 6


@dataclass(frozen=True)
class Pin:
    """A pin with its results by name, or else with the ``problem`` that it has."""

    found: dict[str, Data] = field(default_factory=dict)
    where: dict[str, Any] = field(default_factory=dict)
    subtract: bool = False
    problem: str = ""


def pin_table(data: Data, where: Mapping[str, Any]) -> dict[str, Any]:
    """The pin for what a figure shows, with those further results that are of its own kind."""
    main = data.experiment
    alike = {
        name: other
        for name, other in data.others.items()
        if (other.quantity, other.model) == (main.quantity, main.model)
    }
    experiments = {name: one.to_dict() for name, one in {"": main, **alike}.items()}
    return {"experiments": experiments, "where": dict(where)}


def is_subtracted(entry: object) -> bool:
    """Whether a map shows its difference from this pin, which may be anything that a link holds."""
    return isinstance(entry, dict) and entry.get("subtract") is True


def read_pin(entry: object, shown: Data, compute: Callable[[dict[str, Any]], Data]) -> Pin:
    """Compute a pin over the time span of what is ``shown``."""
    try:
        given = table(entry, "A pin")
        require_known(given, ("experiments", "where", "subtract"), "A pin")
        where = table(given.get("where", {}), "A pin's excerpt")
        require_known(where, EXCERPT, "A pin's excerpt")
        real_number(where.get("at", 0), "A pin's place")
        experiments = table(given.get("experiments"), "A pin's experiments")
        if "" not in experiments or len(experiments) > 2:
            raise InputError("A pin holds one experiment, and at most one more beside it.")
        found = {}
        for name, experiment in experiments.items():
            request = table(experiment, "A pin's experiment")
            if request.get("quantity") != shown.experiment.quantity:
                raise InputError("It holds another quantity.")
            found[name] = compute(request | ({"t_max": shown.span} if shown.span else {}))
        return Pin(found, where, is_subtracted(entry))
    except InputError as error:
        return Pin(problem=in_periods(error))
