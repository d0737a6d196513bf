"""A gate with no algebra, whose circuit is simulated as far as a state vector reaches."""

import json
from contextlib import suppress
from typing import Any

import param

from hopfviz.algebra.detuning import detuned_gate
from hopfviz.core.errors import InputError, blame
from hopfviz.models.base import Model, gate_of
from hopfviz.models.constraint_input import (
    constraint_parameter,
    exact_gate,
    on_allowed,
    projector_from,
    require_constraint,
)
from hopfviz.models.design import Design
from hopfviz.models.gate_input import gate_array, gate_shapes, legs_parameter
from hopfviz.models.parameters import Angle, TextOrData

_LARGEST_GATE = 1024


class _GateParameter(TextOrData):
    """It is set to a matrix in any form, and read as the unitary that every model's gate is."""

    __slots__ = ()

    def __get__(self, obj: Any, objtype: Any = None) -> Any:
        return self.default if obj is None else gate_of(obj).gate


class AnyGate(Model):
    """Any two-site unitary, simulated as far as a state vector reaches.

    A result's ``method`` says so, and a later time is refused. The default is a partial
    iSWAP with a controlled Z. ``detuned`` makes one from any other model.

    >>> import hopfviz as hz
    >>> hz.AnyGate(gate="[1 0 0 0; 0 1 0 0; 0 0 0 1; 0 0 1 0]").is_dual_unitary  # CNOT
    False
    """

    gate: Any = _GateParameter(
        "[[1, 0, 0, 0], [0, 0.6, 0.8i, 0], [0, 0.8i, 0.6, 0], [0, 0, 0, -1]]",
        precedence=-1,
        label="Gate",
        doc="A unitary on two sites, in any form that from_gate takes. If it is zero on some "
        "states and unitary on the rest, those states are forbidden.",
    )
    legs = legs_parameter()
    constraint = constraint_parameter()
    strength = Angle(
        0.0,
        marks={0: "0", 1 / 8: "π/8", 1 / 4: "π/4"},
        label="Detuning ε",
        doc="The gate is multiplied by exp(−iεH), for a random H of norm 1.",
    )
    seed = param.Integer(0, bounds=(0, 10**9), softbounds=(0, 9), label="Seed", doc="Picks H.")
    first_label = param.Integer(
        0, bounds=(0, 1000), precedence=-1, doc="The label of a site's first basis state."
    )
    called = param.String("", precedence=-1, doc="The gate's name in plots.")
    presets = TextOrData(
        precedence=-1,
        doc="A table of the default states by name, operators and unitaries; empty picks some.",
    )

    @property
    def state_presets(self) -> dict[str, str]:
        return _presets(self.presets).get("states", super().state_presets)

    @property
    def default_operators(self) -> tuple[str, ...]:
        return tuple(_presets(self.presets).get("operators", super().default_operators))

    @property
    def default_unitaries(self) -> tuple[str, str]:
        first, second = _presets(self.presets).get("unitaries", super().default_unitaries)
        return first, second

    def design(self) -> Design:
        _presets(self.presets)
        with blame("gate"):
            given = gate_array(self._values()["gate"], "gate")
        matrix, shapes = gate_shapes(given, self.legs, "gate", _LARGEST_GATE)
        if self.constraint is not None:
            projector = projector_from(self.constraint, shapes[0], self.first_label)
            matrix = on_allowed(matrix, projector, "gate")
        with blame("gate"):
            gate, uncertainty, notes = exact_gate(matrix, shapes[0])
        require_constraint(gate, "gate" if self.constraint is None else "constraint", uncertainty)
        name = " ".join(self.called.split())[:60] or "Any gate"
        if self.strength:
            gate = detuned_gate(gate, self.strength, self.seed)
            require_constraint(gate, "seed")  # H is found by iteration, which could stop short
            name += f" detuned by {self.strength:.3g}"
        return Design(gate, name, notes=notes, first_label=self.first_label)

    def _values(self) -> dict[str, Any]:
        parameters = {name: type(self).param[name] for name in self.parameter_names()}
        return {name: TextOrData.__get__(p, self, type(self)) for name, p in parameters.items()}


def detuned(model: Model, strength: float, seed: int = 0) -> AnyGate:
    """The model's gate times exp(−i·strength·H), which as a rule no algebra solves.

    It has the model's sites, labels, constraint and defaults, so that the two compare alike.

    Args:
        model: Any model.
        strength: The largest angle by which a state is turned; 0 gives the gate itself.
        seed: Picks H, a random Hermitian matrix of norm 1 that keeps the constraint.

    >>> import hopfviz as hz
    >>> hz.detuned(hz.Fibonacci(), 0.1).title
    'Fibonacci detuned by 0.1'
    """
    gate = gate_of(model)
    return AnyGate(
        gate=gate.gate,
        legs=None if gate.dims[0] == gate.dims[1] else list(gate.dims),
        constraint=gate.P if gate.is_weak else None,
        strength=strength,
        seed=seed,
        first_label=int(model.labels[0]),
        called=model.title,
        presets={
            "states": model.state_presets,
            "operators": list(model.default_operators),
            "unitaries": list(model.default_unitaries),
        },
    )


def _presets(given: Any) -> dict[str, Any]:
    """The parameter ``presets``, checked."""
    if given is None:
        return {}
    with suppress(ValueError, RecursionError):
        given = json.loads(given) if isinstance(given, str) else given
    match given:
        case {"states": dict(states), "operators": [_, *_] as ops, "unitaries": [v, w], **rest}:
            texts = [*states, *states.values(), *ops, v, w]
            if not rest and all(isinstance(text, str) for text in texts):
                return given | {"states": dict(states)}
    raise InputError(
        "presets must be a table of texts: states by name, a list of operators, and two unitaries.",
        "presets",
    )
