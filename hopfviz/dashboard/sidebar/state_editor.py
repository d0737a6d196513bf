"""The sidebar's controls for the initial state."""

import inspect
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls.named import NamedChoice
from hopfviz.dashboard.controls.upload import Upload
from hopfviz.dashboard.controls.widgets import (
    FIELD,
    Control,
    Inputs,
    hint,
    make_widget,
    set_value,
    while_dragged,
)
from hopfviz.dashboard.session.changes import watch
from hopfviz.dashboard.session.runner import Runner
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.sidebar import state_kinds
from hopfviz.dashboard.sidebar.bloch_sphere import BlochSphere
from hopfviz.models.base import Model
from hopfviz.states.files import mps_from_bytes
from hopfviz.states.resolve import KINDS, resolve_state

_TYPED = param.String(label="Unit cell")
_HINTS = {
    "typed": "Labels or vectors, repeated along the chain: 21, +, or (0.6, 0.8i) (1, 0).",
    "file": "An .npz file with one tensor [left, physical, right] for each site of the unit cell.",
}


class StateEditor(Inputs):
    """A menu of the kinds of state, and the controls of the chosen kind."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._runner = Runner(store.session)
        self._laid_out = self._upload_refusal = ""
        self.kind = pmui.Select(label="State", options=["typed"], value="typed", **FIELD)
        self.sphere: Any = None
        self.widgets: dict[str, Any] = {}
        self._rows = pn.Column(sizing_mode="stretch_width")
        self.control = Control(self._rows)
        self._hint = hint()
        self.layout = pn.Column(self.kind, self.control, self._hint, sizing_mode="stretch_width")
        self._follow()
        self.on_edit(self.kind, self._choose_kind)
        watch(store, self._follow, ["model", "state"])
        store.param.watch(self._show_refusal, ["refusals", "tab"])

    def _follow(self, *events: Any) -> None:
        """Show the store's state, whoever set it."""
        model, state = self._store.summary, self._store.state
        kind = state_kinds.kind_of_state(model, state)
        was_typed = self.kind.value == "typed" and [event.name for event in events] == ["state"]
        if kind.startswith(state_kinds.PRESET) and was_typed:
            kind = "typed"  # typing a preset's text must not take the text box away
        self._runner.cancel()
        self._show(kind)

    def _show(self, kind: str) -> None:
        model, state = self._store.summary, self._store.state
        with self.muted():
            self.kind.param.update(options=state_kinds.kinds_for(model), value=kind)
            if kind != self._laid_out:
                self._lay_out(kind)
            if kind == "typed":
                self.widgets["typed"].value = state
            elif kind != "file":
                for name, widget in self.widgets.items():
                    if isinstance(widget, NamedChoice):
                        is_side = name not in ("defect", "middle")
                        widget.offer(model.choices.sides if is_side else model.choices.defects)
                    set_value(widget, state.get(name, _default(kind, name)))
                if self.sphere is not None:
                    self.sphere.angles = [widget.value for widget in self.widgets.values()]
        self._upload_refusal = ""
        self._show_refusal()

    def _lay_out(self, kind: str) -> None:
        self._laid_out, self.sphere = kind, None
        if kind == "file":
            self.widgets = {kind: Upload(self._load, label="Upload an MPS (.npz)", accept=".npz")}
        else:
            entries = {kind: _TYPED} if kind == "typed" else state_kinds.entries(kind)
            self.widgets = {name: self._widget(kind, entry) for name, entry in entries.items()}
        if kind == "bloch":
            self.sphere = BlochSphere(sizing_mode="stretch_width", margin=0)
            self.sphere.param.watch(self._turn, "angles")
        self._rows.objects = [self.sphere] * (kind == "bloch") + list(self.widgets.values())
        table = state_kinds.TABLES.get(kind)
        hint = inspect.getdoc(table) or "" if table else _HINTS.get(kind, "")
        self._hint.text = hint.partition("\n")[0]  # in a notebook, Param appends a table to it

    def _widget(self, kind: str, entry: param.Parameter) -> Any:
        is_named = kind != "typed" and isinstance(entry, param.String)
        widget = (
            NamedChoice(label=entry.label, stacked=True)
            if is_named
            else make_widget(entry, entry.default)
        )
        session = self._store.session
        return self.on_edit(widget, lambda _: while_dragged(session, widget, self._edit))

    def _turn(self, event: Any) -> None:
        if not self.is_muted:
            self._store.session.paced(self.sphere, partial(self._edit, event.new))

    def _edit(self, angles: list[float] | None = None) -> None:
        values = {name: widget.value for name, widget in self.widgets.items()}
        if angles is not None:
            values = dict(zip(values, angles, strict=False))
        if None not in values.values():
            is_table = self._laid_out in state_kinds.TABLES
            self._store.state = {"kind": self._laid_out, **values} if is_table else values["typed"]

    def _choose_kind(self, kind: str) -> None:
        store = self._store
        self._runner.cancel()
        if kind in state_kinds.TABLES:
            find = partial(state_kinds.example, store.model, kind)
            self._runner.start(find, partial(setattr, store, "state"), self._refuse)
            return
        if kind.startswith(state_kinds.PRESET):
            store.state = kind.removeprefix(state_kinds.PRESET)
            self._show(kind)
            return
        keeps_text = kind == "typed" and isinstance(store.state, str)
        if kind != "file" and not keeps_text:
            store.state = store.summary.defaults["state"]
        self._show(kind)

    def _load(self, content: bytes, _: str) -> None:
        read = partial(_checked_mps, self._store.model, content)
        self._runner.start(read, self._take, self._refuse)

    def _take(self, state: dict[str, Any]) -> None:
        self._store.state = state
        self._show("file")

    def _refuse(self, error: InputError) -> None:
        self._upload_refusal = str(error)
        self._show_refusal()

    def _show_refusal(self, *_: Any) -> None:
        self.control.message = self._upload_refusal or self._store.refusal_of("state")


def _default(kind: str, name: str) -> Any:
    """What the library takes for an entry that a table leaves out; blank if it must be given."""
    return "" if KINDS[kind][name] in (None, ()) else KINDS[kind][name]


def _checked_mps(model: Model, content: bytes) -> dict[str, Any]:
    spec = mps_from_bytes(content)
    resolve_state(model, spec)
    return spec
