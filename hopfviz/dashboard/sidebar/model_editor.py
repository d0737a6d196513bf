"""The controls for the model: its family, its parameters and a picture of its gate."""

import inspect
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.core.arrays import Array
from hopfviz.dashboard.controls.widgets import (
    FIELD,
    Control,
    Inputs,
    hint,
    make_widget,
    set_value,
    suggestions,
    while_dragged,
)
from hopfviz.dashboard.names import family_groups
from hopfviz.dashboard.session.store import DETUNING, ModelSummary, Store
from hopfviz.models.any_gate import AnyGate, detuned
from hopfviz.models.base import Model
from hopfviz.models.parameters import TextOrData, UpTo
from hopfviz.plots.algebra import phase_colours


class ParameterEditor(Inputs):
    """A widget for each parameter of the model, or with ``one_dial`` for its first number."""

    def __init__(self, store: Store, *, one_dial: bool = False) -> None:
        super().__init__()
        self._store, self._one_dial = store, one_dial
        self._draft: dict[str, Any] = {}
        self._shown: type[Model] | None = None
        self.controls: dict[str, Control] = {}
        self.layout = pn.Column(sizing_mode="stretch_width")
        self._follow()
        store.param.watch(self._follow, "model")
        store.param.watch(self._show_refusal, "refusals")

    def _edit(self, name: str, value: Any) -> None:
        """A refused value stays in the draft, since changing another may make it right."""
        self._draft = self._draft | {name: value}
        self._keep_within_bounds()
        while_dragged(self._store.session, self.controls[name].widget, self._build)

    def _build(self) -> None:
        self._store.choose_model(self._draft, editor=self)

    def _keep_within_bounds(self) -> None:
        """End each slider that depends on another where the model would refuse it."""
        for name, entry in self._store.model.param.objects("existing").items():
            if isinstance(entry, UpTo):
                highest = self._draft[entry.other] - entry.less
                self._draft[name] = value = min(self._draft[name], highest)
                if control := self.controls.get(name):
                    with self.muted():
                        control.widget.param.update(value=value, end=max(highest, 2))
                    control.visible = highest > 1

    def _follow(self, *_: Any) -> None:
        store, model = self._store, self._store.summary
        if store.editor is self:  # a dragged slider may be further on already
            return
        self._draft = dict(store.model_spec)
        if self._shown is not model.family:
            self._shown, names = model.family, list(model.shown_values)
            if self._one_dial:
                names = [n for n in names if isinstance(store.model.param[n], param.Number)][:1]
            self.controls = {name: self._control(model, name) for name in names}
            self.layout.param.update(objects=list(self.controls.values()), visible=bool(names))
        with self.muted():
            for name, control in self.controls.items():
                if menu := model.menus.get(name):
                    control.widget.param.update(options=menu.options, value=menu.chosen)
                else:
                    set_value(control.widget, model.shown_values[name])
        self._keep_within_bounds()

    def _control(self, model: ModelSummary, name: str) -> Control:
        parameter = self._store.model.param[name]
        if menu := model.menus.get(name):
            parameter = param.Selector(objects=menu.options, label=parameter.label)
        widget = make_widget(parameter, model.shown_values[name])
        self.on_edit(widget, partial(self._edit, name))
        if isinstance(parameter, TextOrData) and parameter.objects:
            return Control(widget, suggestions(widget, parameter.objects))
        return Control(widget)

    def _show_refusal(self, *_: Any) -> None:
        for name, control in self.controls.items():
            control.message = self._store.refusal_of(f"model.{name}")


class ModelEditor(Inputs):
    """A menu of the families, the chosen one's gate in a picture and words, and its parameters."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        menu = pmui.Select(label="Family", groups=family_groups(), **FIELD)
        self.family = Control(self.on_edit(menu, lambda name: store.choose_model({"family": name})))
        self.parameters = ParameterEditor(store)
        self.picture = pn.pane.HTML(disable_math=True, width=56, height=56, margin=(4, 0, 2, 8))
        self._about = hint()
        self.detune = pmui.Button(
            label="Detune the gate",
            size="small",
            variant="text",
            margin=(0, 4),
            on_click=lambda _: store.choose_model(partial(detuned, store.model, DETUNING)),
        )
        about = pn.Row(self.picture, self._about, sizing_mode="stretch_width")
        rows = self.family, about, self.parameters.layout, self.detune
        self.layout = pn.Column(*rows, sizing_mode="stretch_width")
        self._follow()
        store.param.watch(self._follow, "model")
        store.param.watch(self._show_refusal, "refusals")

    def _follow(self, *_: Any) -> None:
        model = self._store.summary
        with self.muted():
            self.family.widget.param.update(groups=family_groups(), value=model.family.__name__)
        self._about.text, self.detune.visible = _about(model), model.family is not AnyGate
        self.picture.param.update(object=_gate_svg(model.gate), visible=model.gate is not None)

    def _show_refusal(self, *_: Any) -> None:
        error = self._store.refusals.get("model")
        is_ours = error and error.field.removeprefix("model.") not in self.parameters.controls
        self.family.message = str(error) if is_ours else ""


def _about(model: ModelSummary) -> str:
    summary = (inspect.getdoc(model.family) or model.title).splitlines()[0]
    if model.family is AnyGate:
        summary = f"{model.title}, simulated as far as a state vector reaches."
    facts = [f"Bond {model.bond_dimension}."] if model.is_finite else []
    if not model.choices.is_qubits:
        labels = [f"{label} = {model.meanings[label]}" for label in model.meanings] or model.labels
        listed = ", ".join(labels) if len(labels) <= 8 else f"{labels[0]}, …, {labels[-1]}"
        facts.insert(0, f"Basis: {listed}.")
    return " ".join([summary, *facts, *model.notes])


def _gate_svg(gate: Array | None) -> str:
    """The gate as the Algebra tab draws it: a square for each entry, coloured by its phase."""
    if gate is None:
        return ""
    colours, paths = phase_colours(), dict[str, str]()
    for row, column in zip(*np.nonzero(np.abs(gate) > 0.05), strict=True):
        side, turn = 0.94 * abs(gate[row, column]), np.angle(gate[row, column]) / (2 * np.pi)
        colour = colours[round((turn + 0.5) * (len(colours) - 1))]
        corner = f"M{column + 0.5 - side / 2:.2f} {row + 0.5 - side / 2:.2f}"
        paths[colour] = f"{paths.get(colour, '')}{corner}h{side:.2f}v{side:.2f}h-{side:.2f}z"
    shapes = "".join(f'<path fill="{colour}" d="{path}"/>' for colour, path in paths.items())
    return (
        f'<svg role="img" width="54" height="54" viewBox="0 0 {len(gate)} {len(gate)}" '
        'style="outline: 1px solid #8886; filter: var(--hopfviz-darken)"><title>The gate as a '
        f"matrix. A square's side is the modulus, and its colour the phase.</title>{shapes}</svg>"
    )
