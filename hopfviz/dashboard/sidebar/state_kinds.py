"""The kinds of initial state that the sidebar offers, and a valid example of each."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import param

from hopfviz.core import limits, work
from hopfviz.dashboard.session.store import ModelSummary, table_kind
from hopfviz.models.base import Model
from hopfviz.states.resolve import suits

PRESET = "preset "
_MOST_TRIES = 300


class Bloch(param.Parameterized):
    """Every site points the same way on the Bloch sphere."""

    polar = param.Number(1.57, bounds=(0, math.pi), step=0.01, label="Polar angle")
    azimuth = param.Number(0.0, bounds=(0, 2 * math.pi), step=0.01, label="Azimuth")


class RandomMps(param.Parameterized):
    """A random matrix product state that keeps the constraint."""

    bond = param.Integer(2, bounds=(1, limits.STATE_BOND), softbounds=(1, 8), label="Bond")
    seed = param.Integer(0, bounds=(0, None), label="Seed")


class DomainWall(param.Parameterized):
    """Two states that meet between sites −1 and 0."""

    left = param.String(label="Left")
    right = param.String(label="Right")


class Defect(param.Parameterized):
    """A few sites, from site 0 on, that differ from the rest."""

    background = param.String(label="Background")
    defect = param.String(label="Defect")


class Joined(param.Parameterized):
    """A few sites, from site 0 on, between two states."""

    left = param.String(label="Left")
    middle = param.String(label="Middle")
    right = param.String(label="Right")


TABLES: dict[str, type[param.Parameterized]] = {
    "bloch": Bloch,
    "random_mps": RandomMps,
    "domain_wall": DomainWall,
    "defect": Defect,
    "joined": Joined,
}
"""The kinds that are spec tables; a class's parameters are the table's entries."""

TITLES = {
    "bloch": "Bloch sphere",
    "defect": "Defect",
    "domain_wall": "Domain wall",
    "joined": "Domain wall with a defect",
    "random_mps": "Random MPS",
    "file": "MPS from a file",
    "typed": "Custom…",
}


def entries(kind: str) -> dict[str, param.Parameter]:
    """The parameters of a kind that is a spec table; any other has none."""
    declared = TABLES.get(kind, param.Parameterized).param
    return {name: declared[name] for name in declared if name != "name"}


def kinds_for(model: ModelSummary) -> dict[str, str]:
    """The model's presets, each a kind of its own, and then the kinds that suit it, by title."""
    kinds = {
        name: kind for kind, name in TITLES.items() if kind != "bloch" or model.choices.is_qubits
    }
    return {name: PRESET + text for name, text in model.choices.presets.items()} | kinds


def kind_of_state(model: ModelSummary, state: Any) -> str:
    """The kind whose controls can show a state; "file" for one that only a file could give."""
    if isinstance(state, str):
        return PRESET + state if state in model.state_presets.values() else "typed"
    kind = table_kind(state)
    if kind not in kinds_for(model).values() or kind not in TABLES:
        return "file"
    try:
        TABLES[kind](**{name: state[name] for name in entries(kind) if name in state})
    except ValueError:
        return "file"
    return kind


def _candidates(model: Model, kind: str) -> Iterator[dict[str, Any]]:
    presets = list(model.state_presets.values())
    if kind in ("domain_wall", "joined"):
        for left, right in itertools.permutations([*presets, *model.labels], 2):
            yield {"left": left, "right": right} | ({"middle": ""} if kind == "joined" else {})
    elif kind == "defect":
        pairs = [" ".join(pair) for pair in itertools.product(*model.leg_labels)]
        for background in presets:
            for defect in [*model.labels, *presets, *pairs]:
                if set(defect.split()) != {background} and defect != background:
                    yield {"background": background, "defect": defect}
    else:
        for bond in (2, 3, 4, 8):
            defaults = {name: entry.default for name, entry in entries(kind).items()}
            yield defaults | ({"bond": bond} if "bond" in defaults else {})


def example(model: Model, kind: str) -> dict[str, Any]:
    """A state of this kind that the model accepts, or failing that one to start editing from."""
    specs = [{"kind": kind, **c} for c in itertools.islice(_candidates(model, kind), _MOST_TRIES)]
    for spec in specs:
        work.checkpoint()
        if suits(model, spec):
            return spec
    return specs[0]
