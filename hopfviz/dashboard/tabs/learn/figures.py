"""The kinds of figure that a lesson can ask for."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import xarray as xr

from hopfviz.core.arguments import real_number, whole_number
from hopfviz.core.errors import InputError, exactly_one_of, require_known
from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.figure.live import LiveFigure
from hopfviz.dashboard.session.requests import result_of
from hopfviz.dashboard.session.store import DETUNING, Store
from hopfviz.dashboard.tabs._detuned import beside_detuned
from hopfviz.dashboard.tabs._row import after_clicks
from hopfviz.dashboard.tabs.learn.moves import absorb_triangle
from hopfviz.dashboard.tabs.learn.vertices import free_energy
from hopfviz.experiment.description import Experiment
from hopfviz.models.base import gate_of
from hopfviz.models.registry import from_spec
from hopfviz.plots.automatic import plot
from hopfviz.plots.entanglement import operator_growth
from hopfviz.plots.lessons import bricks, entropy_with_ceiling, partition_function, schmidt_wall
from hopfviz.plots.maps import LOOK
from hopfviz.plots.pentagon import pentagon_diagram
from hopfviz.plots.ring import ring_curves
from hopfviz.plots.rydberg import density_map

Look = dict[str, Any]
Show = Callable[[LiveFigure, Store, Experiment, Look], None]
_LEVELS = 256


def _drawn_by(draw: Callable[..., Any], **options: Any) -> Show:
    return lambda figure, _, experiment, look: figure.show(experiment, draw, **options, **look)


def _bricks(figure: LiveFigure, _: Store, experiment: Experiment, look: Look) -> None:
    """The look's ``clicks`` are the sites that have been clicked, in their order."""
    clicks, sites = look.get("clicks", []), experiment.arguments.get("sites", [])

    def compute() -> Data:
        click = after_clicks(from_spec(experiment.model), experiment.arguments["state"], clicks)
        moved = {"sites": [site + click.shift for site in sites]} if click.shift else {}
        tried = experiment.replace({"state": click.state, **moved})
        return Data(result_of(tried), tried, shift=click.shift)

    changed = min([0, *clicks]), max([1, *clicks])
    figure.run(("bricks", experiment, clicks), compute, bricks, changed=changed)


def _operator(figure: LiveFigure, _: Store, experiment: Experiment, look: Look) -> None:
    strength = look.get("strength", DETUNING)

    def compute() -> Data:
        return beside_detuned([(experiment.to_dict(), "")], from_spec(experiment.model), strength)

    figure.run(("operator", experiment, strength), compute, operator_growth)


def _ring(figure: LiveFigure, _: Store, experiment: Experiment, look: Look) -> None:
    on_chain = {name: value for name, value in experiment.arguments.items() if name != "cells"}
    chain = Experiment("expectation", experiment.model, on_chain)
    figure.show(experiment, ring_curves, extras={"infinite_chain": chain})


def _wall(figure: LiveFigure, _: Store, experiment: Experiment, look: Look) -> None:
    if experiment.arguments.get("cells") is not None:
        raise InputError("The wall shows the half chain; leave cells out of the experiment.")

    def compute() -> Data:
        entropy, model = result_of(experiment), from_spec(experiment.model)
        # Count the rank only while it is small. Each layer can multiply it by this much.
        growth = model.growth_rate**0.5 if gate_of(model).is_weak else max(model.dims)
        layers = max(n for n in range(entropy.sizes["t"]) if n < 12 and growth**n <= _LEVELS)
        arguments = {"state": experiment.arguments["state"], "cells": None, "levels": 4 * _LEVELS}
        spectrum = Experiment(
            "entanglement_spectrum", experiment.model, arguments | {"t_max": layers / 2}
        )
        rank = (result_of(spectrum) > 0).sum("level")
        rank = rank.where(rank < 4 * _LEVELS).reindex(t=entropy["t"])  # else it was cut short
        entropy = entropy.assign_coords(rank=rank).assign_attrs(bond=model.bond_dimension)
        return Data(entropy, experiment)

    figure.run(("wall", experiment), compute, schmidt_wall)


def _pentagon(figure: LiveFigure, store: Store, experiment: Experiment, look: Look) -> None:
    """The one figure that follows the sidebar's model, if that has a finite algebra."""
    model, cells, nudge = store.model, look.get("cells", 3), look.get("nudge", 0)
    summary = store.summary
    title = f"{summary.title}, bond {summary.bond_dimension}"
    if not summary.is_finite:
        title = "Fibonacci, bond 13 (the sidebar's gate has no R and V of fixed size)"

    def compute() -> Data:
        shown = model if summary.is_finite else from_spec({"family": "Fibonacci"})
        return Data(absorb_triangle(shown.tensors, cells, nudge))

    figure.run(
        ("pentagon", model, cells, nudge),
        compute,
        pentagon_diagram,
        title=title,
        move=look.get("move", 0),
    )


def _vertices(figure: LiveFigure, _: Store, experiment: Experiment, look: Look) -> None:
    weights = look.get("reset", 1.0), look.get("one", 1.0)
    figure.run(("vertices", weights), lambda: Data(free_energy(*weights)), partition_function)


def _weight(value: object, name: str) -> float:
    if not 0 <= (weight := real_number(value, name)) <= 100:
        raise InputError(f"The weight {name} must be from 0 to 100, not {weight:g}.")
    return weight


def _method(result: xr.DataArray) -> str:
    return result.attrs["method"][0].upper() + result.attrs["method"][1:]


@dataclass(frozen=True)
class Kind:
    """How to show a figure, the quantity that it needs, and a check for each key of its look.

    A figure that ``is_plain`` draws its result's own numbers, so it can be pinned and swept.
    """

    show: Show
    quantity: str | None = None
    look: dict[str, Callable[[object, str], Any]] = field(default_factory=dict)
    is_plain: bool = True


KINDS = {
    "plot": Kind(_drawn_by(plot), look=LOOK),
    "bricks": Kind(_bricks, "expectation", is_plain=False),
    "wall": Kind(_wall, "renyi", is_plain=False),
    "pentagon": Kind(
        _pentagon,
        look={
            "cells": partial(whole_number, low=1, high=4),
            "move": partial(whole_number, low=0, high=10),
            "nudge": real_number,
        },
    ),
    "entropy": Kind(_drawn_by(entropy_with_ceiling), "renyi"),
    "atoms": Kind(_drawn_by(density_map, note=_method), "rydberg_density"),
    "ring": Kind(_ring, "ring_expectation"),
    "operator": Kind(_operator, "operator_entanglement", {"strength": real_number}),
    "vertices": Kind(_vertices, look={"reset": _weight, "one": _weight}, is_plain=False),
}


def checked_look(figure: str, quantity: str, look: Look) -> Look:
    """The options of a kind of figure, if it knows them and can show that quantity."""
    kind = KINDS[exactly_one_of(figure, KINDS, "figure")]
    if kind.quantity not in (None, quantity):
        raise InputError(f'The {figure} figure shows {kind.quantity}; try figure = "plot".')
    if look and not kind.look:
        raise InputError(f"The {figure} figure takes no [look].")
    require_known(look, kind.look, f"The look of the {figure} figure")
    return {key: kind.look[key](value, key) for key, value in look.items()}
