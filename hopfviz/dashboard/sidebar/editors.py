"""The sidebar, with its controls for the model and the time span."""

import inspect
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from hopfviz.core.arguments import layer_count
from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls.lists import read_number
from hopfviz.dashboard.controls.widgets import (
    FIELD,
    Control,
    Inputs,
    Text,
    heading,
    hint,
    make_widget,
    set_value,
    suggestions,
)
from hopfviz.dashboard.session.requests import SLIDER_SPAN
from hopfviz.dashboard.session.store import DETUNING, ModelSummary, Store
from hopfviz.dashboard.sidebar.state_editor import StateEditor
from hopfviz.dashboard.workarounds import undebounced
from hopfviz.models.any_gate import AnyGate, detuned
from hopfviz.models.base import Model
from hopfviz.models.parameters import TextOrData
from hopfviz.models.registry import families


class ModelEditor(Inputs):
    """A menu of the families, and a widget for each parameter of the chosen one."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._draft: dict[str, Any] = {}
        self._shown: type[Model] | None = None
        names = list(families())
        menu = pmui.Select(label="Family", options=names, value=names[0], **FIELD)
        self.family = Control(self.on_edit(menu, lambda name: self._edit({"family": name})))
        self.parameters: dict[str, Control] = {}
        self._about: Text = hint()
        self._rows = pn.Column(sizing_mode="stretch_width")
        self.detune = pmui.Button(
            label="Detune the gate",
            size="small",
            variant="text",
            margin=(0, 4),
            on_click=lambda _: store.choose_model(partial(detuned, store.model, DETUNING)),
        )
        rows = self.family, self._rows, self._about, self.detune
        self.layout = pn.Column(*rows, sizing_mode="stretch_width")
        self._follow()
        store.param.watch(self._follow, "model")
        store.param.watch(self._show_refusal, "refusals")

    def _edit(self, changes: dict[str, Any]) -> None:
        """A refused value stays in the draft, since changing another may make it right."""
        self._draft = changes if "family" in changes else self._draft | changes
        self._store.choose_model(self._draft)

    def _follow(self, *_: Any) -> None:
        model = self._store.summary
        self._draft = dict(self._store.model_spec)
        with self.muted():
            if self._shown is not model.family:
                self._shown = model.family
                self.parameters = {name: self._control(model, name) for name in model.shown_values}
                self._rows.objects = list(self.parameters.values())
            self.family.widget.param.update(options=list(families()), value=model.family.__name__)
            for name, control in self.parameters.items():
                set_value(control.widget, model.shown_values[name])
        self._about.text, self.detune.visible = _about(model), model.family is not AnyGate

    def _control(self, model: ModelSummary, name: str) -> Control:
        parameter = self._store.model.param[name]
        widget = make_widget(parameter, model.shown_values[name])
        self.on_edit(widget, lambda value: self._edit({name: value}))
        if isinstance(parameter, TextOrData) and parameter.objects:
            return Control(widget, suggestions(widget, parameter.objects))
        return Control(widget)

    def _show_refusal(self, *_: Any) -> None:
        error = self._store.refusals.get("model")
        at_fault = error and self.parameters.get(error.field.removeprefix("model."), self.family)
        for control in (self.family, *self.parameters.values()):
            control.message = str(error) if control is at_fault else ""


def _about(model: ModelSummary) -> str:
    summary = (inspect.getdoc(model.family) or model.title).splitlines()[0]
    labels = [f"{label} = {model.meanings[label]}" for label in model.meanings] or model.labels
    listed = ", ".join(labels) if len(labels) <= 8 else f"{labels[0]}, …, {labels[-1]}"
    bond = [f"Bond {model.bond_dimension}."] if model.is_finite else []
    if model.family is AnyGate:
        summary = f"{model.title}, simulated as far as a state vector reaches."
    return " ".join([summary, f"Basis: {listed}.", *bond, *model.notes])


class TimeEditor(Inputs):
    """A slider for the usual time spans, and a box for any other."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self.slider = pmui.IntSlider(
            label="Time span",
            start=0,
            end=SLIDER_SPAN,
            value=0,
            show_value=False,
            size="small",
            margin=(0, 8, 0, 16),
            sizing_mode="stretch_width",
        )
        self.box = pmui.TextInput(label="Periods", **(FIELD | {"width": 96, "sizing_mode": None}))
        self.control = Control(pn.Row(self.slider, self.box, sizing_mode="stretch_width"))
        self._follow()
        for widget in (self.slider, self.box):
            self.on_edit(undebounced(widget), self._edit)
        store.param.watch(self._follow, "t_max")
        store.param.watch(self._show_refusal, ["refusals", "tab"])

    def _edit(self, value: object) -> None:
        try:
            t_max = layer_count(read_number(str(value), "t_max")) / 2
        except InputError as error:
            self._store.report("time", error)
        else:
            self._store.t_max = t_max
            self._follow()

    def _follow(self, *_: Any) -> None:
        with self.muted():
            self.box.value = f"{self._store.t_max:.10g}"
            self.slider.value = round(min(self._store.t_max, SLIDER_SPAN))
        self._store.report("time", None)

    def _show_refusal(self, *_: Any) -> None:
        self.control.message = self._store.refusal_of("t_max")


class Sidebar:
    """The three editors, one above the other."""

    def __init__(self, store: Store) -> None:
        self.model = ModelEditor(store)
        self.state = StateEditor(store)
        self.time = TimeEditor(store)
        rows = [heading("Model"), self.model.layout, heading("Initial state"), self.state.layout]
        rows += [heading("Time"), self.time.control]
        self.layout = pn.Column(*rows, sizing_mode="stretch_width", margin=(0, 4))
