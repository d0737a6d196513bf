"""Widgets made from parameters, each with room for a refusal."""

import html
import math
import re
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.core import limits
from hopfviz.dashboard.glossary import explained
from hopfviz.dashboard.session.lifetime import Session
from hopfviz.dashboard.theme import NARROW
from hopfviz.dashboard.workarounds import undebounced
from hopfviz.models.parameters import Angle

# Past the limit, so that long text is refused and not silently cut; short enough for the websocket.
_LONGEST_TEXT = 100 * limits.TEXT_LENGTH

_ECHO_SECONDS = 1.5
_SLIDERS = pmui.IntSlider | pmui.FloatSlider

FIELD: dict[str, Any] = {"size": "small", "margin": (8, 6, 4, 6), "sizing_mode": "stretch_width"}
"""The look of a text box or menu."""

TERM_STYLE = (Path(__file__).parents[1] / "web" / "terms.css").read_text(encoding="utf-8")

_ANGLE_STYLE = {
    "marginBottom": "12px",
    f"@media {NARROW}": {"paddingInline": "8px", "boxSizing": "border-box"},  # for the end marks
    "& .MuiFormLabel-root": {"maxWidth": "none", "whiteSpace": "nowrap"},
    "& .MuiInput-root > .MuiGrid-root": {"display": "none"},  # the box's own arrows
    "& .MuiSlider-markLabel": {"fontSize": 12, "top": "22px"},
    "& .MuiSlider-mark": {"height": 8},
}
_HEADING_STYLE = """p {
  margin: 12px 0 0; font-size: 12px; font-weight: 700; letter-spacing: 0.08em;
  text-transform: uppercase; color: var(--mui-palette-primary-main);
}"""
_HINT_STYLE = """p {
  margin: 0; font-size: 12.5px; line-height: 1.35; overflow-wrap: anywhere;
  color: var(--mui-palette-text-secondary);
}"""
_MESSAGE_STYLE = """
:host { position: var(--message-position, static); top: 100%; z-index: 20; }
p {
  width: var(--message-width, auto); box-sizing: border-box; margin: 0; padding: 6px 10px;
  font-size: 13px; line-height: 1.35; overflow-wrap: anywhere; white-space: pre-line;
  color: var(--mui-palette-text-primary); background: var(--mui-palette-background-paper);
  border: 1px solid var(--mui-palette-error-main); border-left-width: 4px; border-radius: 4px;
}
"""


class Text(pn.pane.HTML):
    """A paragraph that shows its ``text`` as it is: never as HTML, Markdown or TeX."""

    def __init__(self, text: str = "", **params: Any) -> None:
        defaults = {"disable_math": True, "sizing_mode": "stretch_width", "margin": (2, 8)}
        sheets = [TERM_STYLE, *params.pop("stylesheets", ())]
        super().__init__(stylesheets=sheets, **(defaults | params))
        self.text = text

    @property
    def text(self) -> str:
        return html.unescape(re.sub("<.*?>", "", self.object))

    @text.setter
    def text(self, text: str) -> None:
        self.param.update(object=f"<p>{explained(text)}</p>", visible=bool(text))


def heading(text: str) -> Text:
    """A small heading over a group of controls."""
    return Text(text, stylesheets=[_HEADING_STYLE])


def hint(text: str = "") -> Text:
    """A quiet line of explanation."""
    return Text(text, stylesheets=[_HINT_STYLE])


class Control(pn.Column):
    """A widget, and under it the ``message`` that says why its value was refused."""

    def __init__(self, widget: Any, beside: Any = None) -> None:
        self.widget = widget
        sizing = "stretch_width" if widget.sizing_mode == "stretch_width" else None
        self._text: Text | None = None  # until it is needed, since each part slows a page
        row = widget if beside is None else pn.Row(widget, beside, sizing_mode=sizing)
        styles = {"min-width": "var(--least-width, 0)"} if sizing else {}  # so that a toolbar wraps
        super().__init__(row, sizing_mode=sizing, styles=styles)

    @property
    def message(self) -> str:
        return "" if self._text is None else self._text.text

    @message.setter
    def message(self, message: str) -> None:
        if message != self.message:
            if self._text is None:
                look = {"stylesheets": [_MESSAGE_STYLE], "css_classes": ["refusal"]}
                self._text = Text(message, sizing_mode=self.sizing_mode, **look)
                self.append(self._text)
            self._text.text = message
            if "error_state" in self.widget.param:
                self.widget.error_state = bool(message)


class Inputs:
    """Widgets that report a visitor's edits, and not the values that the program gives them."""

    def __init__(self) -> None:
        self.is_muted = False

    def on_edit(self, widget: Any, take: Callable[[Any], None]) -> Any:
        """Call ``take(value)`` when the visitor changes the widget, which is returned."""
        given: deque[tuple[float, Any]] = deque(maxlen=100)

        def changed(event: Any) -> None:
            since = time.monotonic() - _ECHO_SECONDS
            if self.is_muted:
                if isinstance(widget, _SLIDERS):
                    given.append((time.monotonic(), event.new))
            elif pn.state.curdoc and any(at > since and event.new == old for at, old in given):
                # A slider that follows another's drag may send an old value back, as if edited.
                with self.muted():
                    widget.value = given[-1][1]
            else:
                given.clear()
                take(event.new)

        widget.param.watch(changed, "value")
        return widget

    @contextmanager
    def muted(self) -> Iterator[None]:
        """No change made inside counts as an edit."""
        before, self.is_muted = self.is_muted, True
        try:
            yield
        finally:
            self.is_muted = before


def suggestions(box: Any, texts: Sequence[str]) -> Any:
    """A menu that fills a text box. Material UI's own autocomplete loses what was typed."""
    menu: Any = pmui.MenuButton(
        items=[{"label": text} for text in texts],
        variant="outlined",
        margin=(8, 6, 4, 0),
        width=38,
        css_classes=["suggestions"],
        sx={"minWidth": 0, "height": 38, "padding": 0, "& .MuiButton-endIcon": {"margin": 0}},
    )
    menu.on_click(lambda item: box.param.update(value=item["label"]))
    return menu


def make_widget(parameter: param.Parameter, value: Any, **options: Any) -> Any:
    """The widget that suits a parameter's type, bounds and choices."""
    return undebounced(_plain_widget(parameter, value, options))


def _plain_widget(parameter: param.Parameter, value: Any, options: dict[str, Any]) -> Any:
    common = FIELD | {"label": parameter.label, "value": value}
    if options.get("width"):
        common["sizing_mode"] = None
    if isinstance(parameter, param.Boolean):
        natural = {"sizing_mode": None, "width": None, "margin": (14, 4, 4, 8)}
        return pmui.Switch(**(common | natural | options))
    if isinstance(parameter, param.Selector):
        kind = pmui.MultiChoice if isinstance(parameter, param.ListSelector) else pmui.Select
        return kind(**(common | {"options": dict(parameter.get_range())} | options))
    if not isinstance(parameter, param.Number):
        return pmui.TextInput(**(common | {"max_length": _LONGEST_TEXT} | options))
    whole = isinstance(parameter, param.Integer)
    start, end = parameter.get_soft_bounds()
    if start is None or end is None:
        return (pmui.IntInput if whole else pmui.FloatInput)(**(common | options))
    step = parameter.step or (1 if whole else 10 ** math.floor(math.log10((end - start) / 100)))
    span = {"start": min(start, value), "end": max(end, value), "step": step, "margin": (0, 16)}
    if isinstance(parameter, Angle):
        marks = [{"value": angle, "label": name} for angle, name in parameter.marks.items()]
        look = {"marks": marks, "format": "0.000[0]", "track": False, "sx": _ANGLE_STYLE}
        return pmui.EditableFloatSlider(**(common | span | look | options))
    return (pmui.IntSlider if whole else pmui.FloatSlider)(**(common | span | options))


def set_value(widget: Any, value: Any) -> None:
    """Set a widget's value, lengthening a slider that is too short for it."""
    if isinstance(widget, _SLIDERS):
        widget.param.update(start=min(widget.start, value), end=max(widget.end, value))
    widget.value = value


def while_dragged(session: Session, widget: Any, take: Callable[[], None]) -> None:
    """Call ``take`` for an edit: at once, or for a slider, as soon as the plots keep up."""
    if isinstance(widget, _SLIDERS):
        session.paced(widget, take)
    else:
        take()


def link(owner: param.Parameterized, name: str, widget: Any, session: Session) -> Any:
    """Make a widget follow a parameter and set it."""

    def take() -> None:
        try:
            setattr(owner, name, widget.value)
        except (ValueError, TypeError):  # an emptied or out-of-range number box
            if getattr(owner, name) == widget.value:  # it was taken, and a watcher failed
                raise
            set_value(widget, getattr(owner, name))

    def edit(_: Any) -> None:
        if widget.value != getattr(owner, name):
            while_dragged(session, widget, take)

    widget.param.watch(edit, "value")
    owner.param.watch(lambda _: set_value(widget, getattr(owner, name)), name)
    return widget
