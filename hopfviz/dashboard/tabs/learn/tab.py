"""The lesson's text on the left, its figure and controls on the right."""

from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.core.errors import exactly_one_of
from hopfviz.dashboard.controls import page, side_by_side, stacked, toolbar, when_narrow
from hopfviz.dashboard.controls.widgets import FIELD, TERM_STYLE, Control, Text, while_dragged
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.tabs.learn.course import load_course
from hopfviz.dashboard.tabs.learn.figures import KINDS
from hopfviz.dashboard.tabs.learn.lesson import Lesson, Menu, Slider
from hopfviz.dashboard.theme import style_sheet
from hopfviz.dashboard.view import View
from hopfviz.dashboard.workarounds import undebounced
from hopfviz.experiment.description import Experiment

_STYLE = style_sheet(Path(__file__).parent / "lesson.css")
_CLICKS, _MOST_CLICKS = "clicked sites", 200
_PROBLEM_STYLE = "p { margin: 0; white-space: pre-line; color: var(--mui-palette-error-main); }"


class Learn(View):
    """Lessons and the paper's figures, one page at a time."""

    has_pages = True

    lesson = param.String(
        label="Page", doc="A lesson's file name, a figure's name, or empty for the first."
    )
    tried = param.Dict({}, doc="The values of the lesson's controls, by label.")

    def __init__(self, store: Store, **params: Any) -> None:
        self.course = load_course()
        self._on_show: Lesson | None = None
        self._widgets: dict[str, Any] = {}
        self._set: dict[str, Any] | None = None  # what the widgets last made of ``tried``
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
        self.plot = self.figure("figure", on_tap=self._click)
        self._on_pins = self.plot.on_pins
        self.text = pn.pane.HTML(
            stylesheets=[_STYLE, TERM_STYLE],
            disable_math=False,
            sizing_mode="stretch_both",
            margin=(4, 10),
        )
        self._tries = toolbar()
        navigation = toolbar(
            _button("Back", lambda: self.on_arrow(-1)),
            self.control("lesson", self._menu),
            _button("Next", lambda: self.on_arrow(1), variant="contained"),
            pn.HSpacer(stylesheets=when_narrow("display: none")),
            self._copy,
            _button("Open in its tab", self.open_in_tab, variant="text"),
        )
        problems = Text("\n".join(self.course.problems), stylesheets=[_PROBLEM_STYLE])
        self.text.styles, right = {"flex": "9 1 0"}, stacked(self._tries, self.plot, flex="11 1 0")
        right.stylesheets = [*right.stylesheets, *when_narrow("order: -1")]  # next to Back and Next
        return page(navigation, problems, side_by_side(self.text, right))

    def refresh(self) -> None:
        lesson = self._current()
        if lesson is not self._on_show:
            self._lay_out(lesson)
        if self.tried is not self._set:  # else a dragged slider may be further on already
            for control in lesson.controls:
                self._widgets[control.label].value = self._value(control)
        experiment, look = lesson.tried(self.tried)
        if lesson.figure == "bricks":
            look = {"clicks": self._clicks(experiment)}
        KINDS[lesson.figure].show(self.plot, self.store, experiment, look)

    def uses(self) -> frozenset[str]:
        lesson = self.course.pages.get(self._page)
        return frozenset({"model"} if lesson and lesson.figure == "pentagon" else ())

    def _clicks(self, experiment: Experiment) -> list[int]:
        """The clicked sites that the figure has. A link may hold anything here."""
        clicks, sites = self.tried.get(_CLICKS), experiment.arguments.get("sites")
        if not (isinstance(clicks, list) and isinstance(sites, list)):
            return []
        return [site for site in clicks[:_MOST_CLICKS] if type(site) is int and site in sites]

    def _click(self, x: float, t: float) -> None:
        """A click on the bottom row of the bricks changes that site."""
        lesson = self.course.pages.get(self._page)
        if lesson and lesson.figure == "bricks" and t < 0.25:
            clicks = self._clicks(lesson.tried(self.tried)[0])
            self.tried = self.tried | {_CLICKS: [*clicks, round(x)]}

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
        return 0 <= index < len(names)

    def _current(self) -> Lesson:
        return self.course.pages[exactly_one_of(self._page, self.course.pages, "lesson")]

    def _value(self, control: Slider | Menu) -> Any:
        return control.value(self.tried.get(control.label))

    def _turn_to(self, name: str) -> None:
        if name != self._page:
            self.param.update(lesson=name, tried={}, pins={})

    def _lay_out(self, lesson: Lesson) -> None:
        self._on_show = lesson
        self._menu.value = self._page
        self.text.object = lesson.html
        self.plot.sweeps = is_plain = KINDS[lesson.figure].is_plain
        self.plot.on_pins = self._on_pins if is_plain else None
        self.plot.frame.glides = lesson.figure == "pentagon"
        self.plot.describe(title=lesson.heading or lesson.title, caption=lesson.caption)
        self._copy.param.update(filename=f"{self._page}.md", visible=bool(lesson.source))
        self._widgets = {control.label: self._widget(control) for control in lesson.controls}
        controls = [Control(widget) for widget in self._widgets.values()]
        self._tries.param.update(objects=controls, visible=bool(controls))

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

        def take() -> None:
            if widget.value != self._value(control) and widget in self._widgets.values():
                # A menu may choose another start, to which the clicks do not belong.
                kept = {key: it for key, it in self.tried.items() if key != _CLICKS or is_slider}
                self._set = kept | {control.label: widget.value}
                self.tried = self._set

        is_slider, session = isinstance(control, Slider), self.store.session
        widget.param.watch(lambda _: while_dragged(session, widget, take), "value")
        return undebounced(widget)

    def open_in_tab(self) -> None:
        """Go on with the lesson's experiment in the tab that has all its controls."""
        if self._page in self.course.pages:
            experiment, look = self._current().tried(self.tried)
            if self._clicks(experiment) and self.plot.experiment:
                experiment = self.plot.experiment
            self.store.open_experiment(
                experiment, **(look if self._current().figure == "plot" else {})
            )


def _button(label: str, action: Callable[[], object], variant: str = "outlined") -> pmui.Button:
    return pmui.Button(label=label, variant=variant, margin=(9, 4), on_click=lambda _: action())
