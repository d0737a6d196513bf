"""The lesson's text on the left, its figure and controls on the right."""

from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.core.errors import exactly_one_of
from hopfviz.dashboard.controls import page, side_by_side, stacked, toolbar
from hopfviz.dashboard.controls.widgets import FIELD, Text
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.tabs.learn.course import load_course
from hopfviz.dashboard.tabs.learn.figures import KINDS
from hopfviz.dashboard.tabs.learn.lesson import Lesson, Menu, Slider
from hopfviz.dashboard.view import View

_STYLE = (Path(__file__).parent / "lesson.css").read_text(encoding="utf-8")
_PROBLEM_STYLE = "p { margin: 0; white-space: pre-line; color: var(--mui-palette-error-main); }"


class Learn(View):
    """Lessons and the paper's figures, one page at a time."""

    lesson = param.String(
        label="Page", doc="A lesson's file name, a figure's name, or empty for the first."
    )
    tried = param.Dict({}, doc="The values of the lesson's controls, by label.")

    def __init__(self, store: Store, **params: Any) -> None:
        self.course = load_course()
        self._on_show: Lesson | None = None
        self._widgets: dict[str, Any] = {}
        super().__init__(store, **params)

    @property
    def _page(self) -> str:
        return self.lesson or next(iter(self.course.pages))

    def build(self) -> Any:
        pages = self.course.pages
        names = {
            f"{number}. {lesson.title}" if lesson.source else f"Paper · {lesson.title}": name
            for number, (name, lesson) in enumerate(pages.items(), start=1)
        }
        self._menu = pmui.Select(label="Page", options=names, **FIELD)
        self._menu.param.watch(lambda event: self._turn_to(event.new), "value")
        self._copy = pmui.FileDownload(
            callback=lambda: BytesIO(self._current().source.encode()),
            filename="lesson.md",
            label="Lesson file",
            margin=(9, 4),
        )
        self._copy.variant = "text"  # the constructor warns about it
        self.plot = self.figure("figure")
        self.plot.excerpt = lambda result: result.drop_vars("rank", errors="ignore")  # the wall's
        self.text = pn.pane.HTML(
            stylesheets=[_STYLE], disable_math=False, sizing_mode="stretch_both", margin=(4, 10)
        )
        self._tries = toolbar()
        navigation = toolbar(
            _button("Back", lambda: self.on_arrow(-1)),
            self.control("lesson", self._menu),
            _button("Next", lambda: self.on_arrow(1), variant="contained"),
            pn.HSpacer(),
            self._copy,
            _button("Open in its tab", self.open_in_tab, variant="text"),
        )
        problems = Text("\n".join(self.course.problems), stylesheets=[_PROBLEM_STYLE])
        self.text.styles, right = {"flex": "9 1 0"}, stacked(self._tries, self.plot, flex="11 1 0")
        return page(navigation, problems, side_by_side(self.text, right))

    def refresh(self) -> None:
        lesson = self._current()
        if lesson is not self._on_show:
            self._lay_out(lesson)
        for control in lesson.controls:
            self._widgets[control.label].value = self._value(control)
        KINDS[lesson.figure].show(self.plot, self.store, *lesson.tried(self.tried))

    def on_arrow(self, step: int) -> bool:
        """Move the lesson's stepping slider if it has one, and past its end turn the page."""
        names = list(self.course.pages)
        if self._page not in names:
            self._turn_to(names[0])
            return True
        for control in self._current().controls:
            if isinstance(control, Slider) and control.arrows:
                value = round(self._value(control) + step * control.step, 9)
                if control.low <= value <= control.high:
                    self.tried = self.tried | {control.label: value}
                    return True
        index = names.index(self._page) + step
        if 0 <= index < len(names):
            self._turn_to(names[index])
        return True

    def _current(self) -> Lesson:
        return self.course.pages[exactly_one_of(self._page, self.course.pages, "lesson")]

    def _value(self, control: Slider | Menu) -> Any:
        return control.value(self.tried.get(control.label))

    def _turn_to(self, name: str) -> None:
        if name != self._page:
            self.param.update(lesson=name, tried={})

    def _lay_out(self, lesson: Lesson) -> None:
        self._on_show = lesson
        self._menu.value = self._page
        self.text.object = lesson.html
        self.plot.describe(title=lesson.heading or lesson.title, caption=lesson.caption)
        self._copy.param.update(filename=f"{self._page}.md", visible=bool(lesson.source))
        self._widgets = {control.label: self._widget(control) for control in lesson.controls}
        self._tries.param.update(objects=[*self._widgets.values()], visible=bool(self._widgets))

    def _widget(self, control: Slider | Menu) -> Any:
        common = FIELD | {"label": control.label, "value": self._value(control)}
        if isinstance(control, Menu):
            widget: Any = pmui.Select(options=list(control.choices), **common)
        else:
            span = {"start": control.low, "end": control.high, "step": control.step}
            kind: Any = pmui.FloatSlider
            if all(number == int(number) for number in (*span.values(), control.default)):
                kind, span = pmui.IntSlider, {name: int(number) for name, number in span.items()}
            widget = kind(**(common | span | {"margin": (0, 16)}))

        def take(event: Any) -> None:
            if event.new != self._value(control):
                self.tried = self.tried | {control.label: event.new}

        widget.param.watch(take, "value")
        return widget

    def open_in_tab(self) -> None:
        """Go on with the lesson's experiment in the tab that has all its controls."""
        if self._page in self.course.pages:
            experiment, look = self._current().tried(self.tried)
            self.store.open_experiment(
                experiment, **(look if self._current().figure == "plot" else {})
            )


def _button(label: str, action: Callable[[], object], variant: str = "outlined") -> pmui.Button:
    return pmui.Button(label=label, variant=variant, margin=(9, 4), on_click=lambda _: action())
