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


TABLES: dict[str, type[param.Parameterized]] = {
    "bloch": Bloch,
    "random_mps": RandomMps,
    "domain_wall": DomainWall,
    "defect": Defect,
}
"""The kinds that are spec tables; a class's parameters are the table's entries."""

TITLES = {
    "preset": "Preset",
    "typed": "Typed vectors",
    "bloch": "Bloch angles",
    "random_mps": "Random MPS",
    "domain_wall": "Domain wall",
    "defect": "Defect",
    "file": "MPS from a file",
}


def entries(kind: str) -> dict[str, param.Parameter]:
    """The parameters of a kind that is a spec table."""
    declared = TABLES[kind].param
    return {name: declared[name] for name in declared if name != "name"}


def kinds_for(model: ModelSummary) -> dict[str, str]:
    """The kinds that suit a model, by title. Bloch angles need unconstrained qubits."""
    qubits = model.dims == (2, 2) and not model.is_weak
    return {title: kind for kind, title in TITLES.items() if kind != "bloch" or qubits}


def kind_of_state(model: ModelSummary, state: Any) -> str:
    """The kind whose controls can show a state; "file" for one that only a file could give."""
    if isinstance(state, str):
        return "preset" if state in model.state_presets.values() else "typed"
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
    if kind == "domain_wall":
        for left, right in itertools.permutations([*presets, *model.labels], 2):
            yield {"left": left, "right": right}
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
