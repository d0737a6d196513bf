"""The sidebar's controls for the initial state."""

import inspect
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls.upload import Upload
from hopfviz.dashboard.controls.widgets import (
    FIELD,
    Control,
    Inputs,
    hint,
    make_widget,
    set_value,
)
from hopfviz.dashboard.session.changes import watch
from hopfviz.dashboard.session.runner import Runner
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.sidebar import state_kinds
from hopfviz.models.base import Model
from hopfviz.states.files import mps_from_bytes
from hopfviz.states.resolve import KINDS, resolve_state

_TYPED = param.String(label="Unit cell")
_HINTS = {
    "preset": "",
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
        self.kind = pmui.Select(label="Kind", options=["preset"], value="preset", **FIELD)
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
        if kind == "preset" and was_typed:
            kind = "typed"  # typing a preset's text must not take the text box away
        self._runner.cancel()
        self._show(kind)

    def _show(self, kind: str) -> None:
        model, state = self._store.summary, self._store.state
        with self.muted():
            self.kind.param.update(options=state_kinds.kinds_for(model), value=kind)
            if kind != self._laid_out:
                self._lay_out(kind)
            if kind == "preset":
                self.widgets["preset"].param.update(options=model.state_presets, value=state)
                self._hint.text = f"Unit cell: {state}"
            elif kind == "typed":
                self.widgets["typed"].value = state
            elif kind != "file":
                for name, widget in self.widgets.items():
                    set_value(widget, state.get(name, _default(kind, name)))
        self._upload_refusal = ""
        self._show_refusal()

    def _lay_out(self, kind: str) -> None:
        self._laid_out = kind
        if kind == "file":
            self.widgets = {kind: Upload(self._load, label="Upload an MPS (.npz)", accept=".npz")}
        elif kind == "preset":
            menu = pmui.Select(label="State", options=[""], value="", **FIELD)
            self.widgets = {kind: self.on_edit(menu, self._edit)}
        else:
            entries = {kind: _TYPED} if kind == "typed" else state_kinds.entries(kind)
            self.widgets = {
                name: self.on_edit(make_widget(entry, entry.default), self._edit)
                for name, entry in entries.items()
            }
        self._rows.objects = list(self.widgets.values())
        self._hint.text = _HINTS.get(kind, inspect.getdoc(state_kinds.TABLES.get(kind)) or "")

    def _edit(self, value: Any) -> None:
        if value is None:
            return
        if self._laid_out in state_kinds.TABLES:
            values = {name: widget.value for name, widget in self.widgets.items()}
            self._store.state = {"kind": self._laid_out, **values}
        else:
            self._store.state = value

    def _choose_kind(self, kind: str) -> None:
        store = self._store
        self._runner.cancel()
        if kind in state_kinds.TABLES:
            find = partial(state_kinds.example, store.model, kind)
            self._runner.start(find, partial(setattr, store, "state"), self._refuse)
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
    return "" if KINDS[kind][name] is None else KINDS[kind][name]


def _checked_mps(model: Model, content: bytes) -> dict[str, Any]:
    spec = mps_from_bytes(content)
    resolve_state(model, spec)
    return spec
