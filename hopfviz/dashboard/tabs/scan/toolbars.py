"""The Scan tab's widgets. Which of them there are depends on the quantity and the model."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

from hopfviz.dashboard.controls import toolbar
from hopfviz.dashboard.controls.widgets import Control, Inputs
from hopfviz.dashboard.tabs.scan.form import SLOTS, Form
from hopfviz.dashboard.view import View

_LOOK: dict[str, Any] = {"size": "small", "margin": (8, 4, 4, 8)}
_NOTHING = "Nothing else"
_WIDE = {"op": 140, "a": 130, "b": 130, "v": 170, "w": 170, "ops": 240}


class Toolbars(Inputs):
    """One row for what to compute, and one for what to scan over."""

    def __init__(self, view: View) -> None:
        super().__init__()
        self._view = view
        self._boxes: dict[str, Control] = {}
        self._switch = self.on_edit(pmui.Switch(size="small", margin=(14, 4, 4, 8)), self._flip)
        self._switch_name = ""
        self._quantity = view.control("quantity", width=230)
        self._show = view.control("show", fields=("reduce",), width=170)
        self.column = view.control("column", width=90)
        self.column.visible = False
        self.button = pmui.Button(label="Cancel", variant="outlined", width=96, margin=(9, 8))
        self._slots: dict[str, tuple[Control, Control]] = {}
        for slot, label in zip(SLOTS, ("Scan over", "And over"), strict=True):
            menu = pmui.Select(label=label, width=190, **_LOOK)
            box = pmui.TextInput(label=f"{slot.capitalize()} values", width=190, **_LOOK)
            self.on_edit(menu, partial(self._choose, slot))
            self.on_edit(box, partial(self._set_values, slot))
            also = ("scan",) if slot == "first" else ()
            self._slots[slot] = (
                view.control(slot, menu),
                view.control(f"{slot}_values", box, fields=also),
            )
        self.what = toolbar()
        self.over = toolbar(*self._slots["first"], *self._slots["second"], self.button)

    def follow(self, form: Form) -> None:
        """Show the settings in force."""
        with self.muted():
            self._follow_arguments(form)
            self._follow_axes(form)

    def _follow_arguments(self, form: Form) -> None:
        for name, box in form.boxes.items():
            if name not in self._boxes:
                widget = pmui.TextInput(width=_WIDE.get(name, 115), **_LOOK)
                self.on_edit(widget, partial(self._type, name))
                self._boxes[name] = self._view.control(f"arguments.{name}", widget, fields=(name,))
            self._boxes[name].widget.param.update(label=box.label, value=box.default)
        row = [self._quantity, *(self._boxes[name] for name in form.boxes)]
        if form.switch:
            self._switch_name, value = form.switch
            label = self._switch_name.replace("_", " ").capitalize()
            self._switch.param.update(label=label, value=value)
            row.append(self._switch)
        row += [self.column, self._show]
        if row != self.what.objects:
            self.what.objects = row

    def _follow_axes(self, form: Form) -> None:
        options = {axis.label: name for name, axis in form.axes.items()}
        others = {label: name for label, name in options.items() if name != form.scanned["first"]}
        for slot, offered in zip(SLOTS, (options, {_NOTHING: _NOTHING} | others), strict=True):
            menu, box = self._slots[slot]
            menu.widget.param.update(options=offered, value=form.scanned.get(slot, _NOTHING))
            box.widget.value = form.values.get(slot, "")
            box.visible = slot in form.scanned

    def _choose(self, slot: str, name: str) -> None:
        self._view.param.update({slot: "" if name == _NOTHING else name, f"{slot}_values": ""})

    def _set_values(self, slot: str, text: str) -> None:
        """Typed values belong to the parameter on show, even if that was only the default."""
        name = self._slots[slot][0].widget.value
        self._view.param.update({slot: name, f"{slot}_values": text})

    def _type(self, name: str, value: str | bool) -> None:
        typed = self._view.settings()["arguments"] or {}
        self._view.param.update(arguments={**typed, name: value})

    def _flip(self, value: bool) -> None:
        self._type(self._switch_name, value)
