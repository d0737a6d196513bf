"""A menu of named texts, such as operators, with a box for any other."""

from collections.abc import Mapping
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.dashboard.controls import when_narrow
from hopfviz.dashboard.controls.widgets import FIELD, Inputs, make_widget
from hopfviz.dashboard.workarounds import undebounced

CUSTOM = "Custom…"


class NamedChoice(pn.viewable.Viewer):
    """Its ``value`` is a text. The box shows once it is asked for, or if that text has no name."""

    label = param.String()
    value = param.String()
    error_state = param.Boolean(False)

    def __init__(self, *, stacked: bool = False, width: int = 0, **params: Any) -> None:
        super().__init__(**params)
        self._inputs, self._is_typed = Inputs(), False
        self._choices: dict[str, str] = {}
        self.sizing_mode = None if width else "stretch_width"
        size = {"sizing_mode": self.sizing_mode, "width": width or None}
        menu = pmui.Select(label=self.label, options=[CUSTOM], value=CUSTOM, **(FIELD | size))
        self.menu = self._inputs.on_edit(undebounced(menu), self._choose)
        box = make_widget(param.String(label=f"{self.label} as text"), self.value, **size)
        self.box = self._inputs.on_edit(box, lambda text: setattr(self, "value", text))
        layout = pn.Column if stacked else pn.Row
        sheets = when_narrow("flex-wrap: wrap") + when_narrow("min-width: 9em", of=":host > *")
        sheets = [] if stacked or width else sheets
        self._layout = layout(self.menu, self.box, sizing_mode=self.sizing_mode, stylesheets=sheets)
        self.param.watch(self._follow, ["value", "error_state"])
        self._follow()

    def __panel__(self) -> Any:
        return self._layout

    def offer(self, choices: Mapping[str, str]) -> None:
        """Name these texts in the menu."""
        if choices != self._choices:
            self._choices, self._is_typed = dict(choices), False
            self._follow()

    def _choose(self, name: str) -> None:
        self._is_typed = name == CUSTOM
        self.value = self._choices.get(name, self.value)
        self._follow()

    def _follow(self, *_: Any) -> None:
        names = [name for name, text in self._choices.items() if text == self.value]
        name = names[0] if names and not self._is_typed else CUSTOM
        with self._inputs.muted():
            self.menu.param.update(options=[*self._choices, CUSTOM], value=name)
            self.menu.error_state = self.error_state and name != CUSTOM
            shown = {"visible": name == CUSTOM, "error_state": self.error_state}
            self.box.param.update(value=self.value, **shown)
