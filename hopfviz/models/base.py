"""What all models share: parameters in; the gate and the circuit tensors out."""

import copy
import pickle
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import param

from hopfviz.algebra import allowed_space, axioms, canonical, equations
from hopfviz.algebra.structure import TOLERANCE, Algebra, Ingredients
from hopfviz.algebra.tensors import CircuitTensors, circuit_tensors
from hopfviz.core.arguments import whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest
from hopfviz.core.errors import InputError, quoted, suggestion
from hopfviz.core.plain import to_plain
from hopfviz.models import defaults
from hopfviz.models.parameters import TextOrData


@dataclass(frozen=True, eq=False)
class Design:
    """What a family makes of its parameters.

    ``meanings`` says what each basis state of a site stands for, where a label alone does not.
    ``notes`` tell the user of anything that was done to their input. The labels of a site's
    basis states count from ``first_label``.
    """

    ingredients: Ingredients
    title: str
    meanings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    first_label: int = 0
    tensors: CircuitTensors = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tensors", circuit_tensors(self.ingredients))

    @cached_property
    def exponent(self) -> int:
        """The order of the algebra's canonical element."""
        return canonical.exponent(self.ingredients.algebra)

    @cached_property
    def growth_rate(self) -> float:
        """The growth of the allowed space from one cell to the next."""
        return allowed_space.growth_rate(self.tensors)


class Model(param.Parameterized):
    """A solvable brickwork circuit.

    A family is a subclass with some parameters and a ``design`` method. Defining it is enough
    for it to appear in the sidebar, on the command line and in scans.
    """

    _latest: tuple[bytes, Design] | None = None
    _recognition: tuple[str, ...] = ()  # from_gate's note, where it returns a built-in model

    def __init__(self, /, **values: Any) -> None:
        super().__init__()
        for name, value in values.items():
            if name not in (known := self.parameter_names()):
                advice = suggestion(name, known) if known else "It takes none."
                raise InputError(
                    f"{type(self).__name__} has no parameter {quoted(name)}. {advice}", name
                )
            setattr(self, name, value)
        self._current()  # so that bad parameters are refused here, and not at first use

    def design(self) -> Design:
        """Build the algebra, ρ and v from the parameters, or raise ``InputError``."""
        raise InputError("Model is only the base of the families; try Fibonacci() or Dihedral().")

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or name not in self.parameter_names():
            super().__setattr__(name, value)
            return
        value = _accepted(type(self).param[name], value)
        try:
            super().__setattr__(name, value)
        except ValueError as error:  # Param's own checks, such as a Number's bounds
            raise InputError(str(error), getattr(error, "field", name)) from None
        self._recognition = ()

    def __repr__(self) -> str:
        values = (f"{name}={quoted(value, 80)}" for name, value in self._values().items())
        return f"{type(self).__name__}({', '.join(values)})"

    __str__ = __repr__

    @classmethod
    def parameter_names(cls) -> list[str]:
        """The family's parameters, in the order in which it declares them."""
        return [name for name in cls.param if name != "name"]

    def to_spec(self) -> dict[str, Any]:
        """The family and its parameters as plain data, which a file or a URL can hold."""
        return {"family": type(self).__name__, **to_plain(self._values())}

    # The circuit

    @property
    def tensors(self) -> CircuitTensors:
        """The gate tensor and the MPO tensors that solve the circuit."""
        return self._current().tensors

    @property
    def gate(self) -> Array:
        """The unitary matrix that takes (ρ, v) to (v, ρ); the left site is the major index."""
        return self.tensors.gate

    @property
    def projector(self) -> Array:
        """P, the projector on a (ρ, v) bond's allowed states; the identity for a Hopf algebra."""
        return self.tensors.P

    @property
    def dims(self) -> tuple[int, int]:
        """The dimensions of a ρ-leg and of a v-leg."""
        return self.tensors.dims

    @property
    def is_dual_unitary(self) -> bool:
        """Whether the gate is also unitary when it is read from left to right."""
        return equations.dual_unitarity(self.gate.reshape(self.tensors.W.shape)) < TOLERANCE

    @property
    def growth_rate(self) -> float:
        """D_ρ·D_v: the factor by which a cell multiplies the dimension of the allowed space."""
        return self._current().growth_rate

    # The algebra

    @property
    def ingredients(self) -> Ingredients:
        """The algebra with its representation ``rho`` and corepresentation ``v``."""
        return self._current().ingredients

    @property
    def algebra(self) -> Algebra:
        """The C*-Hopf or C*-weak Hopf algebra behind the gate."""
        return self.ingredients.algebra

    @property
    def bond_dimension(self) -> int:
        """The dimension of the algebra, which is the bond of the MPO."""
        return self.tensors.bond

    @property
    def exponent(self) -> int:
        """η, the order of the canonical element. A ring of L cells revives at t = ηL."""
        return self._current().exponent

    def check(self) -> dict[str, float]:
        """The residual of each axiom and tensor equation; all should be near 1e-15."""
        return axioms.residuals(self.ingredients) | equations.equation_residuals(self.tensors)

    # For people

    @property
    def title(self) -> str:
        """A short name for plots."""
        return self._current().title

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the input, such as moving a rounded gate to the nearest unitary."""
        return self._recognition + self._current().notes

    @property
    def leg_labels(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The labels of the basis states of a ρ-leg, and those of a v-leg."""
        first = self._current().first_label
        rho, v = (tuple(str(first + k) for k in range(d)) for d in self.dims)
        return rho, v

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels by which states and operators name a ρ-leg's basis states."""
        return self.leg_labels[0]

    @property
    def meanings(self) -> dict[str, str]:
        """What each label stands for, such as a group element; empty if there is no more to say."""
        return dict(zip(self.labels, self._current().meanings, strict=False))

    @property
    def state_presets(self) -> dict[str, str]:
        """Valid initial states as text, by name. The first is the default."""
        return defaults.states(self.tensors, self.leg_labels)

    @property
    def default_state(self) -> Any:
        """An initial state with lively dynamics: text, unless the constraint allows no preset."""
        fallback = {"kind": "random_mps", "bond": max(self.dims), "seed": 0}
        return next(iter(self.state_presets.values()), fallback)

    @property
    def default_operators(self) -> tuple[str, ...]:
        """Hermitian one-site operators that keep the constraint and fit both legs, as text."""
        return defaults.operators(self.tensors, self.leg_labels)

    @property
    def default_unitaries(self) -> tuple[str, str]:
        """Two such operators that are unitary, for the OTOC."""
        return defaults.unitaries(self.tensors, self.leg_labels)

    def _values(self) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in self.parameter_names()}
        return {name: value for name, value in values.items() if value is not None}

    def _current(self) -> Design:
        """The design for the parameters as they are now, even if a list was edited in place."""
        fingerprint = pickle.dumps(self._values())
        latest = self._latest
        if latest is None or latest[0] != fingerprint:
            latest = self._latest = fingerprint, _shared_design(_Request(self))
        return latest[1]

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_latest": None}


def require_model(model: object) -> Model:
    """Refuse anything else, such as a family that has not been called."""
    if not isinstance(model, Model):
        raise InputError(
            f"model must be a model, such as Fibonacci(), not {quoted(model)}.", "model"
        )
    return model


class _Request:
    """A model as an argument of a cached function."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.key = digest(id(type(model)), model.to_spec())


@cached
def _shared_design(request: _Request) -> Design:
    return request.model.design()


def _accepted(parameter: param.Parameter, value: Any) -> Any:
    """A value as the parameter holds it: a whole number, or a copy that the caller cannot edit."""
    name = str(parameter.name)
    if isinstance(parameter, param.Integer) and not (value is None and parameter.allow_None):
        low, high = parameter.bounds or (None, None)
        low, high = -(10**9) if low is None else low, 10**9 if high is None else high
        return whole_number(value, name, int(low), int(high))
    if not isinstance(parameter, TextOrData):
        return value
    if isinstance(value, str) and not value.strip():
        return None
    if isinstance(value, np.ndarray):
        value = np.asarray(value)  # not a subclass, such as numpy.matrix
    _require_data(value, name, depth=8)
    return copy.deepcopy(value)


def _require_data(value: object, name: str, depth: int) -> None:
    if isinstance(value, dict | list | tuple) and depth:
        for item in value.values() if isinstance(value, dict) else value:
            _require_data(item, name, depth - 1)
    elif isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "biufcU":
        return
    elif not (value is None or isinstance(value, str | float | complex | range) or _small(value)):
        raise InputError(f"{name} must be text, numbers or lists, not {quoted(value)}.", name)


def _small(value: object) -> bool:
    return isinstance(value, int) and abs(value) < 2**63
