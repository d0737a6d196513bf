"""The sidebar, and its controls for the time span."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from hopfviz.core.arguments import layer_count
from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import when_narrow
from hopfviz.dashboard.controls.lists import read_number
from hopfviz.dashboard.controls.widgets import FIELD, Control, Inputs, heading, while_dragged
from hopfviz.dashboard.session.requests import SLIDER_SPAN
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.sidebar.model_editor import ModelEditor
from hopfviz.dashboard.sidebar.state_editor import StateEditor
from hopfviz.dashboard.workarounds import undebounced

_CLOSE_STYLE = """:host {
  display: none; position: sticky; top: 0; z-index: 5; align-self: end !important;
  margin-bottom: -34px !important; background: var(--mui-palette-background-paper);
}"""


class TimeEditor(Inputs):
    """A slider for the usual time spans, and a box for any other."""

    def __init__(self, store: Store, *, longest: int = SLIDER_SPAN, width: int = 0) -> None:
        super().__init__()
        self._store = store
        self.slider = pmui.IntSlider(
            label="Time span",
            start=0,
            end=longest,
            value=0,
            show_value=False,
            size="small",
            margin=(0, 8, 0, 16),
            sizing_mode="stretch_width",
        )
        self.box = pmui.TextInput(label="Periods", **(FIELD | {"width": 96, "sizing_mode": None}))
        size = {"width": width} if width else {"sizing_mode": "stretch_width"}
        self.control = Control(pn.Row(self.slider, self.box, **size))
        self._follow()
        for widget in (self.slider, self.box):
            self.on_edit(undebounced(widget), partial(self._take, widget))
        store.param.watch(self._follow, "t_max")
        store.param.watch(self._show_refusal, ["refusals", "tab"])

    def _take(self, widget: Any, value: object) -> None:
        while_dragged(self._store.session, widget, partial(self._edit, value))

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
            self.slider.value = round(min(self._store.t_max, self.slider.end))
        self._store.report("time", None)

    def _show_refusal(self, *_: Any) -> None:
        self.control.message = self._store.refusal_of("t_max")


class Sidebar:
    """The three editors, one above the other. Each shows only where it applies."""

    def __init__(self, store: Store) -> None:
        self.model = ModelEditor(store)
        self.state = StateEditor(store)
        self.time = TimeEditor(store)
        parts = {
            "model": ("Model", self.model.layout),
            "state": ("Initial state", self.state.layout),
            "time": ("Time", self.time.control),
        }
        self.parts = {
            name: pn.Column(heading(title), editor, sizing_mode="stretch_width")
            for name, (title, editor) in parts.items()
        }
        close = pmui.Button(
            label="Close",
            variant="text",
            margin=0,
            stylesheets=[_CLOSE_STYLE, *when_narrow("display: block")],
            on_click=lambda _: setattr(store, "sidebar_open", False),
        )
        rows = close, *self.parts.values()
        self.layout = pn.Column(*rows, sizing_mode="stretch_width", margin=(0, 4))
        self._store = store
        store.param.watch(self._follow, "sidebar")
        self._follow()
        store.param.trigger("refusals")  # those that came before it

    def _follow(self, *_: Any) -> None:
        for name, part in self.parts.items():
            part.visible = name in self._store.sidebar
