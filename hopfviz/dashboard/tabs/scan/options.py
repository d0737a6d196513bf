"""What the Scan tab offers for a quantity: its arguments, and the parameters to scan over."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import param

from hopfviz.core.errors import one_of
from hopfviz.dashboard.names import family_title
from hopfviz.dashboard.session.store import ModelSummary
from hopfviz.dashboard.tabs.scan.typed import read_number, read_placed, read_texts, read_values
from hopfviz.experiment.quantities import parameters, quantities
from hopfviz.models.parameters import Angle, parameter_text
from hopfviz.models.registry import families

_TITLES = {
    "renyi": "Rényi entropy",
    "expectation": "Observable",
    "correlation": "Equal-time correlation",
    "n_point": "n-point function",
    "spatiotemporal": "Spatiotemporal correlation",
    "otoc": "OTOC",
    "operator_entanglement": "Operator entanglement",
}
_NO_CURVE = ("gate_entries", "rydberg_snapshots")
_SHARED = ("model", "state", "t_max")
_NOT_OFFERED = ("origin", "levels")


class Axis(NamedTuple):
    """A parameter that can be scanned, the values to suggest, and how to read typed ones."""

    label: str
    suggestion: str
    read: Callable[[str], list[Any]] = read_values


class Argument(NamedTuple):
    """A text box for one argument, with the values to suggest if it is scanned instead."""

    label: str
    default: str
    suggestion: str
    read: Callable[[str], Any] = read_number


def quantity_titles() -> dict[str, str]:
    """The library's quantities by their names in the menu."""
    names = [*_TITLES, *(name for name in quantities() if name not in (*_TITLES, *_NO_CURVE))]
    return {_TITLES.get(name) or _spoken(name): name for name in names}


def _spoken(name: str) -> str:
    return name.replace("_", " ").capitalize().replace("renyi", "Rényi entropy")


def arguments(quantity: str, model: ModelSummary) -> dict[str, Argument]:
    """The arguments that get a text box: all but the sidebar's, and switches."""
    known = _known_arguments(quantity, model)
    if quantity == "rydberg_staggered_order":  # its window is what it averages over
        return {name: known[name] for name in ("pattern", "atoms", "theta")}
    return {
        name: known.get(name) or Argument(name.replace("_", " "), _text(entry.default), "1 to 4")
        for name, entry in parameters(quantity).items()
        if name not in (*_SHARED, *_NOT_OFFERED) and not isinstance(entry.default, bool)
    }


def switch(quantity: str) -> tuple[str, bool] | None:
    """The quantity's true-or-false argument, such as ``connected``, and its default."""
    defaults = ((name, entry.default) for name, entry in parameters(quantity).items())
    return next(((name, value) for name, value in defaults if isinstance(value, bool)), None)


def _text(default: object) -> str:
    return str(default) if isinstance(default, int | float) else ""


def _known_arguments(quantity: str, model: ModelSummary) -> dict[str, Argument]:
    default = model.defaults
    operators, unitaries = "; ".join(model.operators), "; ".join(model.unitaries)
    cells = Argument("Block (cells)", "half chain", "2 to 16 in 8")
    if quantity.startswith("ring"):
        cells = Argument("Ring (cells)", "4", "2 to 6")
    elif quantity == "entanglement_spectrum":
        cells = Argument("Block (cells)", "2", "1 to 3")
    return {
        "op": Argument("Operator", default["op"], operators, str),
        "a": Argument("Operator A", default["a"], operators, str),
        "b": Argument("Operator B", default["b"], operators, str),
        "v": Argument("Unitary V", default["v"], unitaries, str),
        "w": Argument("Unitary W", default["w"], unitaries, str),
        "ops": Argument("Operators on sites", "0: {a}; 3: {b}".format(**default), "", read_placed),
        "sites": Argument("Site", "0" if "op" in parameters(quantity) else "3", "1 to 7"),
        "alpha": Argument("Rényi index α", "2", "2 to 4"),
        "cells": cells,
        "cut": Argument("Cut, left of site", "1", "-2 to 3"),
        "block": Argument("Block (cells)", "half ring", "1 to 3"),
        "pattern": Argument("Pattern", "t", "t; It; Itt", str),
        "atoms": Argument("Atoms", "12", "6 to 18 in 3"),
        "window": Argument("Atom", "0" if quantity == "rydberg_density" else "3", ""),
        "theta": Argument("Angle θ", "solvable", "0 to pi/2 in 9"),
    }


def axes(quantity: str, model: ModelSummary) -> dict[str, Axis]:
    """The parameters to scan over, by their names in an experiment. The first is the default."""
    own = {
        name: Axis(box.label, box.suggestion, read_texts if box.read is str else read_values)
        for name, box in arguments(quantity, model).items()
        if box.suggestion
    }
    found = {name: own[name] for name in ("theta", "cells", "sites") if name in own} | own
    if "model" in parameters(quantity):
        found |= _model_axes(model)
        found["model"] = Axis("Model: family", _family_suggestion(model), _read_families)
    if "state" in parameters(quantity):
        found |= _state_axes(model)
    return found


def _model_axes(model: ModelSummary) -> dict[str, Axis]:
    found = {}
    for name, value in model.shown_values.items():
        entry = model.family.param[name]
        label = f"Model: {str(entry.label)[0].lower()}{str(entry.label)[1:]}"
        if menu := model.menus.get(name):
            found[f"model.{name}"] = Axis(label, ", ".join(map(str, menu.options.values())))
        elif isinstance(entry, Angle):
            turns = Fraction(max(entry.marks) / math.pi).limit_denominator(12)
            end = f"{turns.numerator}*pi/{turns.denominator}".removeprefix("1*").removesuffix("/1")
            found[f"model.{name}"] = Axis(label, f"0 to {end} in 13")
        elif isinstance(entry, param.Number):
            low, high = entry.get_soft_bounds()
            low = value or 0 if low is None else low
            if isinstance(entry, param.Integer):
                suggestion = f"{low} to {low + 4 if high is None else min(high, low + 4)}"
            else:
                suggestion = f"{low} to {low + 1 if high is None else high} in 9"
            found[f"model.{name}"] = Axis(label, suggestion)
        elif not isinstance(entry, param.Boolean):
            offered = getattr(entry, "objects", [])[:4] or [value]
            if name in ("rho", "v"):  # these number the irreducible representations
                offered = ["0", "1", "2"]
            texts = [parameter_text(choice) for choice in offered]
            suggestion = "".join(f"{text or 'none'}; " for text in texts).strip()
            found[f"model.{name}"] = Axis(label, suggestion, _read_texts_or_none)
    return found


def _family_suggestion(model: ModelSummary) -> str:
    usual = dict.fromkeys([model.family.__name__, "Fibonacci", "Dihedral", "KacPaljutkin", "XXZ"])
    return "; ".join(family_title(name) for name in usual if name in families())


def _read_families(text: str) -> list[dict[str, str]]:
    """Families at their default parameters, by their names in the sidebar or in the library."""
    names = {name: name for name in families()} | {family_title(name): name for name in families()}
    return [{"family": names[one_of(item, names, "family")]} for item in read_texts(text)]


def _read_texts_or_none(text: str) -> list[str | None]:
    return [None if item.lower() == "none" else item for item in read_texts(text)]


def _state_axes(model: ModelSummary) -> dict[str, Axis]:
    found = {}
    if model.dims == (2, 2):
        found["state.polar"] = Axis("State: polar angle", "0 to pi in 13")
        found["state.azimuth"] = Axis("State: azimuth", "0 to 2 pi in 13")
    presets = "; ".join(dict.fromkeys(model.state_presets.values()))
    return found | {
        "state": Axis("State: typed", presets, read_texts),
        "state.seed": Axis("Random MPS: seed", "0 to 5"),
        "state.bond": Axis("Random MPS: bond", "1 to 3"),
    }
