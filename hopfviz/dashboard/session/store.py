"""What all the tabs of one session share."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

import param

from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError
from hopfviz.dashboard.names import Choices
from hopfviz.dashboard.session.lifetime import Session
from hopfviz.dashboard.session.requests import Request
from hopfviz.dashboard.session.runner import Runner
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.quantities import DEFAULT, WITH_DEFAULTS, with_defaults
from hopfviz.models.any_gate import AnyGate
from hopfviz.models.base import Model, gate_of, menus_of
from hopfviz.models.facts import dimension_of
from hopfviz.models.parameters import TextOrData, parameter_text
from hopfviz.models.registry import from_spec
from hopfviz.states.resolve import suits

OPENING_MODEL = {"family": "XXZ", "coupling": 0.62}
OPENING_STATE = {"kind": "domain_wall", "left": "(3, 1)", "right": "(1, 3)"}
ONE_ATOM = {"kind": "defect", "background": "3", "defect": "21"}
"""One excited atom in the Fibonacci chain."""
DETUNING = 0.5
"""The strength with which the page detunes a gate: enough to show within a state vector's reach."""
SHARED = frozenset({"model", "state", "time"})
"""The parts of the sidebar."""
_SIDEBAR = ("model", "time")
_LARGEST_DRAWN = 81


class ModelSummary:
    """What the page needs of a model, read in the background: for a large one, that is slow.

    ``kind`` is a key that a model shares with the one ``before`` it if the same states and
    operators suit both. ``bond_dimension`` is None where there is only a gate.
    ``gate`` is the matrix, unless that is too large to draw.
    ``row_size`` is a finite algebra's dimension times a site's, with which ranks and costs grow.
    ``shown_values`` holds the parameters that the sidebar offers, as its widgets show them.
    ``menus`` holds the choices for those of them that are picked from a list.
    ``defaults`` holds its state and operators by the names of the arguments that take them.
    """

    def __init__(self, model: Model, before: "ModelSummary | None" = None) -> None:
        gate = gate_of(model)
        self.family = type(model)
        self.title, self.notes = model.title, model.notes
        self.labels, self.meanings = model.labels, model.meanings
        self.dims, self.is_weak, self.bond_dimension = gate.dims, gate.is_weak, dimension_of(model)
        self.is_finite = self.bond_dimension not in (None, math.inf)
        self.row_size = model.bond_dimension * max(gate.dims) if self.is_finite else 0
        self._sites: str = digest(model.leg_labels, gate.P.round(9) + 0.0)
        self.kind: str = digest(self.family.__name__, self._sites)
        # Detuning a gate, or going back, keeps the state and the operators.
        if before and before._sites == self._sites:
            is_alike = before.family is self.family or AnyGate in (before.family, self.family)
            self.kind = before.kind if is_alike else self.kind
        self.state_presets, self.choices = model.state_presets, Choices(model)
        self.gate = model.gate if math.prod(gate.dims) <= _LARGEST_DRAWN else None
        self.operators, self.unitaries = model.default_operators, model.default_unitaries
        self.defaults = with_defaults(dict.fromkeys(WITH_DEFAULTS, DEFAULT), model)
        self.menus = menus_of(model)
        self.shown_values = {
            name: _shown_value(model, name)
            for name in model.parameter_names()
            if (model.param[name].precedence or 0) >= 0
        } | {name: menu.chosen for name, menu in self.menus.items()}


def _shown_value(model: Model, name: str) -> Any:
    value = getattr(model, name)
    return parameter_text(value) if isinstance(model.param[name], TextOrData) else value


class Store(param.Parameterized):
    """The model, the initial state, the time span and the look of the page."""

    model: Model = param.Parameter(doc="Always a valid one; see choose_model.")  # type: ignore[assignment]
    summary: ModelSummary = param.Parameter(doc="All that the event loop may ask of the model.")  # type: ignore[assignment]
    model_spec = param.Dict(doc="The model as plain data.")
    state = param.Parameter(doc="The initial state, as text or a spec table.")
    t_max = param.Number(16, label="Time span", doc="The last time, in periods.")
    tab = param.String("circuit", doc="The name of the visible tab's module.")
    dark = param.Boolean(False)
    presenting = param.Boolean(False, label="Present", doc="Large type and no sidebar.")
    loading = param.Boolean(False, doc="Whether a new model is being built.")
    blocked = param.Dict({}, doc="The refusals of the model and of the time span, if any.")
    sidebar = param.Parameter(SHARED, doc="The parts of the sidebar that the visible tab uses.")
    sidebar_open = param.Boolean(False)
    refusals = param.Dict({}, doc="The standing refusal of each part of the page that has one.")
    notice = param.String(doc="A message for the top of the page.")
    visited = param.Parameter(doc="What visit was last given.")
    opened = param.Parameter(doc="What open_experiment was last given.")

    def __init__(self, **params: Any) -> None:
        model = from_spec(OPENING_MODEL)
        opening = {"model": model, "model_spec": model.to_spec(), "state": OPENING_STATE}
        super().__init__(**(opening | params))
        self.summary = ModelSummary(self.model)
        self.session = Session()
        self.editor: object = None  # the one that asked for the model in place
        self._builder = Runner(self.session)

    def experiment(self, quantity: str, **arguments: Any) -> Request:
        """An experiment on the shared model and time span, from no particular state."""
        return {"quantity": quantity, "model": self.model_spec, "t_max": self.t_max, **arguments}

    def quench(self, quantity: str, **arguments: Any) -> Request:
        """An experiment on the shared model, initial state and time span."""
        return self.experiment(quantity, **{"state": self.state, **arguments})

    def open_experiment(self, experiment: Experiment, **look: Any) -> None:
        """Set the sidebar from an experiment, and show it in the tab that it belongs to.

        ``look`` holds options of ``plots.plot``, such as ``symlog``, for tabs that have them.
        """
        with param.discard_events(self):
            self.opened = (experiment, look)
        self.param.trigger("opened")

    def visit(self, tab: str, **settings: Any) -> None:
        """Go to a tab, and give it these settings."""
        with param.discard_events(self):
            self.visited = (tab, settings)
        self.param.trigger("visited")

    @contextmanager
    def one_change(self) -> Iterator[None]:
        """Nothing is drawn until all the changes inside have been made."""
        before, self.loading = self.loading, True
        try:
            yield
        finally:
            self.loading = before

    def report(self, source: str, error: InputError | None) -> None:
        """Record the refusal that ``source`` has met, or with None withdraw it."""
        if error is not None:
            self.refusals = {**self.refusals, source: error}
        elif source in self.refusals:
            self.refusals = {key: old for key, old in self.refusals.items() if key != source}
        if source in _SIDEBAR:
            self.blocked = {part: self.refusals[part] for part in _SIDEBAR if part in self.refusals}

    def announce(self, error: InputError) -> None:
        """Show a refusal that belongs to no control, at the top of the page."""
        self.notice = in_periods(error)

    def refusal_of(self, *fields: str) -> str:
        """The message for a control: why one of its ``fields`` is refused on the visible tab."""
        for source, error in self.refusals.items():
            if error.field in fields and source.partition(".")[0] in (*_SIDEBAR, self.tab):
                return in_periods(error)
        return ""

    def choose_model(
        self,
        spec: Mapping[str, Any] | Callable[[], Model],
        *,
        then: Callable[[], None] | None = None,
        refused: Callable[[InputError], None] | None = None,
        editor: object = None,
    ) -> None:
        """Build a model in the background, from a spec or by a function, and switch to it.

        The state stays if it suits the new model, and otherwise becomes that model's default.
        ``then`` runs after the switch, before any plot is redrawn. A refusal leaves the old
        model in place, and goes to ``refused`` or else to the sidebar.
        """
        build = spec if callable(spec) else partial(from_spec, spec)
        state, before = self.state, self.summary

        def prepare() -> tuple[dict[str, Any], bool]:
            model = build()
            summary = ModelSummary(model, before)
            values = {"model": model, "summary": summary, "model_spec": model.to_spec()}
            return values, summary.kind == before.kind and suits(model, state)

        def switch(prepared: tuple[dict[str, Any], bool]) -> None:
            (values, keep_state), self.editor = prepared, editor
            self.report("model", None)
            new_state = self.state if keep_state else values["summary"].defaults["state"]
            self.param.update(values, state=new_state)
            finish(then)

        def refuse(error: InputError) -> None:
            if refused is None:
                self.report("model", InputError(str(error), f"model.{error.field}"))
            finish(refused, error)

        def finish(callback: Callable[..., None] | None, *arguments: Any) -> None:
            try:
                if callback is not None:
                    callback(*arguments)
            finally:
                self.loading = False

        self.loading = True
        self._builder.start(prepare, switch, refuse)


def in_periods(error: InputError) -> str:
    """A refusal with the time span called what the page calls it.

    >>> in_periods(InputError("t_max is too large. The largest time that works is t_max = 4.5."))
    'Periods is too large. The largest time that works is 4.5 periods.'
    """
    text = re.sub(r"\bt_max = (\d+(?:\.\d+)?(?:e\+?\d+)?)", r"\1 periods", str(error))
    return re.sub(r"\bt_max\b", "Periods", text)


def table_kind(state: Any) -> Any:
    """The kind of a state that is a table, and None for any other."""
    return state.get("kind") if isinstance(state, dict) else None
