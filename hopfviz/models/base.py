"""What all models share: parameters in; the gate, and any algebra that solves it, out."""

import copy
import inspect
from typing import Any

import param

from hopfviz.algebra import equations
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.structure import TOLERANCE, Algebra, Ingredients
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest
from hopfviz.core.errors import InputError, blame, quoted, suggestion
from hopfviz.core.foreign import QISKIT_NOTE, from_qiskit
from hopfviz.core.plain import to_plain
from hopfviz.models import defaults, definition
from hopfviz.models.design import Design
from hopfviz.models.network import Network
from hopfviz.models.parameters import Menu, TextOrData, accepted_value

_BOOKKEEPING = ("_param__private", "_latest", "_recognition", "_from_qiskit")


class Model(param.Parameterized):
    """A solvable brickwork circuit.

    A family is a subclass with some parameters and a ``design`` method. Defining it is enough
    for it to appear in the sidebar, on the command line and in scans. Its docstring gets an
    ``Args`` section from each parameter's ``doc``.

    Args:
        values: The family's parameters, by name.
    """

    _latest: tuple[definition.Snapshot, Design] | None = None
    _recognition: tuple[str, ...] = ()  # notes on how the gate was read or recognised
    _from_qiskit: frozenset[str] = frozenset()  # the parameters given as Qiskit's objects

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        definition.register(cls)
        cls.__doc__ = _with_arguments(cls)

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
        """Build the algebra, ρ and v, or else just the gate; or raise ``InputError``."""
        raise InputError("Model is only the base of the families; try Fibonacci() or Dihedral().")

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or name not in self.parameter_names():
            super().__setattr__(name, value)
            return
        with blame(name):
            accepted = accepted_value(type(self).param[name], value)
        try:
            super().__setattr__(name, accepted)
        except ValueError as error:  # Param's own checks, such as a Number's bounds
            raise InputError(str(error), getattr(error, "field", name)) from None
        self._recognition = ()
        self._from_qiskit = self._from_qiskit - {name} | ({name} if from_qiskit(value) else set())

    def __repr__(self) -> str:
        given = {name: value for name, value in self._values().items() if value is not None}
        values = (f"{name}={quoted(value, 80)}" for name, value in given.items())
        return f"{type(self).__name__}({', '.join(values)})"

    __str__ = __repr__

    @classmethod
    def parameter_names(cls) -> list[str]:
        """The family's parameters, in the order in which it declares them."""
        return [name for name in cls.param if name != "name"]

    def to_spec(self) -> dict[str, Any]:
        """The family and its parameters as plain data, which a file or a URL can hold."""
        self._require_rebuildable()
        spec: dict[str, Any] = {"family": type(self).__name__}
        for name, value in self._values().items():
            parameter = type(self).param[name]
            if value is not None:
                spec[name] = to_plain(value)
            elif parameter.default is not None:  # left out, it would come back as the default
                spec[name] = "" if isinstance(parameter, TextOrData) else None
        return spec

    # The gate

    @property
    def gate(self) -> Array:
        """The unitary matrix that takes (ρ, v) to (v, ρ); the left site is the major index."""
        return gate_of(self).gate

    @property
    def projector(self) -> Array:
        """P, the projector on a (ρ, v) bond's allowed states; the identity for a Hopf algebra."""
        return gate_of(self).P

    @property
    def dims(self) -> tuple[int, int]:
        """The dimensions of a ρ-leg and of a v-leg."""
        return gate_of(self).dims

    @property
    def is_dual_unitary(self) -> bool:
        """Whether the gate is also unitary when it is read from left to right."""
        return equations.dual_unitarity(self.gate.reshape(gate_of(self).W.shape)) < TOLERANCE

    @property
    def growth_rate(self) -> float:
        """D_ρ·D_v: the factor by which a cell multiplies the dimension of the allowed space."""
        return self._current().growth_rate

    @property
    def network(self) -> Network:
        """Rectangles and triangles of the tensor W: the gate times the ``projector``."""
        return Network(self._current().ingredients, self.title)

    # The algebra. A model refuses each of these that it lacks.

    @property
    def tensors(self) -> CircuitTensors:
        """The gate tensor and the MPO tensors that solve the circuit."""
        return self._current().tensors

    @property
    def ingredients(self) -> Ingredients:
        """The algebra with its representation ``rho`` and corepresentation ``v``."""
        return self._current().algebraic()

    @property
    def algebra(self) -> Algebra:
        """The C*-Hopf or C*-weak Hopf algebra behind the gate."""
        return self.ingredients.algebra

    @property
    def bond_dimension(self) -> float:
        """The dimension of the algebra, which is the bond of the MPO: a whole number, or inf."""
        return self._current().bond_dimension

    @property
    def exponent(self) -> float:
        """η, the order of the canonical element, or inf. A ring of L cells revives at t = ηL."""
        return self._current().exponent

    def check(self) -> dict[str, float]:
        """The residual of each equation that the results rest on; all should be near 1e-15."""
        return self._current().residuals()

    # For people

    @property
    def title(self) -> str:
        """A short name for plots."""
        return self._current().title

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the input, such as moving a rounded gate to the nearest unitary."""
        order = (QISKIT_NOTE,) if self._from_qiskit else ()
        return order + self._recognition + self._current().notes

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
        return defaults.states(gate_of(self), self.leg_labels)

    @property
    def default_state(self) -> Any:
        """An initial state with lively dynamics: text, unless the constraint allows no preset."""
        fallback = {"kind": "random_mps", "bond": max(self.dims), "seed": 0}
        return next(iter(self.state_presets.values()), fallback)

    @property
    def default_operators(self) -> tuple[str, ...]:
        """Hermitian one-site operators that keep the constraint and fit both legs, as text."""
        return defaults.operators(gate_of(self), self.leg_labels)

    @property
    def default_unitaries(self) -> tuple[str, str]:
        """Two such operators that are unitary, for the OTOC."""
        return defaults.unitaries(gate_of(self), self.leg_labels)

    def _menus(self) -> dict[str, Menu]:
        """For each parameter whose choices depend on the others, those to offer."""
        return {}

    def _values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.parameter_names()}

    def _attributes(self) -> dict[str, Any]:
        """What has been stored on this model beside its parameters."""
        return {name: value for name, value in vars(self).items() if name not in _BOOKKEEPING}

    def _members(self) -> list[Any]:
        inherited = Model.__mro__
        return definition.members(cls for cls in type(self).__mro__ if cls not in inherited)

    def _snapshot(self) -> definition.Snapshot:
        own = [*self._values().values(), *self._attributes().values()]
        return definition.Snapshot(self._members(), own)

    def _current(self) -> Design:
        """The design for the model as it is now, even if a list or the class was edited in place.

        Only built-in families share designs between models. A user's ``design`` may read
        anything, such as a notebook's variables, so no key can vouch for it.
        """
        latest, now = self._latest, self._snapshot()
        if latest is None or not latest[0].matches(now):
            if type(self).__module__.startswith("hopfviz.") and not self._attributes():
                latest = now, _shared_design(_Request(self))
            else:
                design = self.design()
                latest = self._snapshot(), design  # design may itself have set attributes
            self._latest = latest
        return latest[1]

    def _require_rebuildable(self) -> None:
        """Refuse to describe a model whose name and parameters would give another circuit."""
        name = type(self).__name__
        family = definition.latest_families()[name]
        if family is type(self) and not self._attributes():
            return
        try:
            is_same = gate_of(family(**self._values())).key == gate_of(self).key
        except (InputError, TypeError):
            is_same = False
        if not is_same:
            cause = (
                f"depends on attributes ({', '.join(self._attributes())}); make them parameters"
                if family is type(self)
                else "is from before another family took its name; make it again, or rename one"
            )
            raise InputError(
                f"Experiments and scans know a model by its family's name and its parameters, "
                f"but this {name} {cause}.",
                "model",
            )

    # A copy has the same values, and none of Param's watchers or shared storage.

    def __getstate__(self) -> dict[str, Any]:
        own = {k: v for k, v in vars(self).items() if k not in ("_param__private", "_latest")}
        values = {k: v for k, v in self._values().items() if not type(self).param[k].readonly}
        return {"attributes": own, "values": copy.deepcopy(values)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_param__private" in state:  # Param's own form, which older pickles hold
            super().__setstate__(state)
            return
        param.Parameterized.__init__(self, **state["values"])
        vars(self).update(state["attributes"])


def require_model(model: object) -> Model:
    """Refuse anything else, such as a family that has not been called."""
    if not isinstance(model, Model):
        raise InputError(
            f"model must be a model, such as Fibonacci(), not {quoted(model)}.", "model"
        )
    return model


def gate_of(model: Model) -> GateTensor:
    """The gate and constraint, which every model has. Its ``key`` tells circuits apart."""
    return require_model(model)._current().gate


def menus_of(model: Model) -> dict[str, Menu]:
    """The choices for those parameters whose values depend on the others."""
    return model._menus()


def _with_arguments(family: type) -> str | None:
    """A family's docstring, with the parameters that it declares listed before any example."""
    own = {name: p for name, p in vars(family).items() if isinstance(p, param.Parameter) and p.doc}
    if not own or not family.__doc__ or "Args:" in family.__doc__:
        return family.__doc__
    text, prompt, example = inspect.cleandoc(family.__doc__).partition("\n\n>>>")
    listed = "".join(f"\n    {name}: {parameter.doc}" for name, parameter in own.items())
    return f"{text}\n\nArgs:{listed}{prompt}{example}"


class _Request:
    """A model as an argument of a cached function: a copy, which no other thread can change."""

    def __init__(self, model: Model) -> None:
        self.model = copy.copy(model)
        self.key = digest(definition.identity(model._members()), to_plain(self.model._values()))


@cached
def _shared_design(request: _Request) -> Design:
    return request.model.design()
