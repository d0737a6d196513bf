"""A plot that computes itself in the background, and the frame around it."""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import panel as pn
import param
from panel.custom import Child

from hopfviz.core import work
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError
from hopfviz.dashboard.background import Runner, as_refusal
from hopfviz.dashboard.batches import batched
from hopfviz.dashboard.canvas import Canvas
from hopfviz.dashboard.components import WEB, Component
from hopfviz.dashboard.results import result_of
from hopfviz.dashboard.store import Store
from hopfviz.experiment.description import Experiment
from hopfviz.plots import plot
from hopfviz.plots.export import FORMATS, PICTURES, export, export_picture
from hopfviz.plots.export_words import Words

_LOOK = ("symlog", "sublattice", "part")


class Frame(Component):
    """The title, progress bar, share menu and caption around a plot."""

    plot = Child()
    formula = Child()
    figure = param.String(doc="The figure's name, by which tests and scripts find it.")
    heading = param.String()
    caption = param.String()
    note = param.String(doc="A line about this result, such as the method or a fallback.")
    problem = param.String(doc="Why the plot is out of date.")
    status = param.String("busy", regex="busy|ready|stale")
    progress = param.Number(None, allow_None=True)
    revision = param.Integer(0, doc="How many pictures have been drawn.")
    formats = param.Dict({}, doc="The entries of the share menu.")

    _esm = (WEB / "frame.js").read_text(encoding="utf-8")
    _stylesheets = [(WEB / "frame.css").read_text(encoding="utf-8")]  # noqa: RUF012


@dataclass(frozen=True)
class _Outcome:
    experiment: Experiment | None
    result: Any
    extras: dict[str, Any]
    note: str = ""
    as_drawn: bool = False


class LiveFigure:
    """A plot with its formula, caption and share menu.

    While a new result is on its way the old picture stays. If the request is refused it stays
    too, marked as out of date. ``experiment`` and ``result`` belong to the picture on show.
    A figure that draws only part of its result sets ``excerpt``, which picks that part to share.
    """

    def __init__(
        self,
        store: Store,
        name: str,
        *,
        title: str = "",
        formula: str = "",
        caption: str = "",
        on_tap: Callable[[float, float], None] | None = None,
        **layout: Any,
    ) -> None:
        self._store, self._name = store, name
        self.canvas = Canvas(name, on_tap)
        self._formula = pn.pane.LaTeX(renderer="mathjax", margin=0, sizing_mode="stretch_width")
        sizing = "stretch_width" if "height" in layout else "stretch_both"
        self.frame = Frame(
            plot=self.canvas.pane,
            formula=self._formula,
            figure=name,
            **({"sizing_mode": sizing, "margin": (4, 6)} | layout),
        )
        self.describe(title=title, formula=formula, caption=caption)
        self.frame.on_msg(lambda event: self._share(event.data))
        self._runner, self._exporter = Runner(store.visit), Runner(store.visit)
        self._outcome = _Outcome(None, None, {})
        self._wanted: Any = None
        self._look: dict[str, Any] = {}
        self._redraw: Callable[..., Any] = plot
        self.excerpt: Callable[[Any], Any] = lambda result: result
        store.visit.on_end(self.canvas.release)

    def __panel__(self) -> Frame:
        return self.frame

    @property
    def experiment(self) -> Experiment | None:
        """What the picture on show describes."""
        return self._outcome.experiment

    @property
    def result(self) -> Any:
        """The numbers behind the picture on show."""
        return self._outcome.result

    def describe(
        self, *, title: str | None = None, formula: str | None = None, caption: str | None = None
    ) -> None:
        """Change the words around the plot. ``formula`` is TeX, so keep users' text out of it."""
        if title is not None:
            self.frame.heading = title
        if caption is not None:
            self.frame.caption = caption
        if formula is not None:
            self._formula.param.update(object=formula and f"$${formula}$$", visible=bool(formula))

    def show(
        self,
        experiment: Experiment,
        draw: Callable[..., Any] = plot,
        *,
        title: str | None = None,
        extras: Mapping[str, Experiment] | None = None,
        optional: Mapping[str, Experiment] | None = None,
        fallbacks: Sequence[tuple[Experiment, str]] = (),
        note: Callable[..., str] | None = None,
        as_drawn: bool = False,
        **options: Any,
    ) -> None:
        """Compute an experiment, and show ``draw(result, dark=..., **extras, **options)``.

        The ``extras`` are further experiments, whose results are passed by name. So are the
        ``optional`` ones, but one that is refused is left out with a remark. If the experiment
        itself is refused, each of the ``fallbacks`` is tried, with the sentence that owns up to
        it. ``note(result, **extras)`` gives a line to show under the plot. A shared figure has the
        curves or the map of the result alone, or with ``as_drawn`` all the lines and marks on show.
        """
        more = {**(extras or {}), **(optional or {})}

        def compute() -> _Outcome:
            with work.stage(0, 1 + len(more)):
                chosen, result, remark = _first_in_reach([(experiment, ""), *fallbacks])
            results = {}
            for index, (name, extra) in enumerate(more.items(), start=1):
                try:
                    with work.stage(index, 1 + len(more)):
                        results[name] = result_of(extra)
                except InputError as error:
                    if name not in (optional or {}):
                        raise
                    remark += f" No {name.replace('_', ' ')}: {error}"
            remark += " " + note(result, **results) if note else ""
            return _Outcome(chosen, result, results, remark.strip(), as_drawn)

        self._request(digest(experiment, more, fallbacks), compute, draw, title, options)

    def run(
        self,
        key: object,
        compute: Callable[[], Any],
        draw: Callable[..., Any],
        *,
        title: str | None = None,
        experiment: Experiment | None = None,
        as_drawn: bool = False,
        **options: Any,
    ) -> None:
        """Show ``draw(compute(), dark=..., **options)``, where no experiment gives the data.

        Nothing is computed again until ``key`` changes. Give the ``experiment`` whose result
        ``compute`` returns, if there is one, and the share menu will offer it.
        """

        def outcome() -> _Outcome:
            return _Outcome(experiment, compute(), {}, as_drawn=as_drawn)

        self._request(digest(key), outcome, draw, title, options)

    def pause(self) -> None:
        """Drop the running request, if there is one."""
        if self.frame.status == "busy":
            self._runner.cancel()
            self._wanted = None

    def refuse(self, error: InputError) -> None:
        """Mark the picture as out of date, and send the reason to the control at fault."""
        self._runner.cancel()
        self._wanted = None
        self.frame.param.update(status="stale", problem=str(error), progress=None)
        self._store.report(self._name, error)

    def _request(
        self,
        key: str,
        compute: Callable[[], _Outcome],
        draw: Callable[..., Any],
        title: str | None,
        options: dict[str, Any],
    ) -> None:
        options = {"dark": self._store.dark, **options}
        wanted = (key, draw, title, digest(options), self._store.presenting)
        if wanted == self._wanted:
            return
        has_numbers = self._wanted and self._wanted[0] == key and self.frame.status == "ready"
        self._wanted = wanted
        finish = partial(self._draw, draw, title, options)
        if has_numbers:
            finish(self._outcome)
        else:
            self.frame.param.update(status="busy", progress=None)
            self._store.report(self._name, None)
            self._runner.start(compute, finish, self.refuse, self._advance)

    def _advance(self, fraction: float | None) -> None:
        self.frame.progress = fraction

    def _draw(
        self,
        draw: Callable[..., Any],
        title: str | None,
        options: dict[str, Any],
        outcome: _Outcome,
    ) -> None:
        with batched():
            redraw = partial(draw, outcome.result, **outcome.extras, **options)
            try:
                self.canvas.draw(redraw(), dark=options["dark"], large=self._store.presenting)
            except Exception as error:
                self.refuse(as_refusal(error))
                return
            self._outcome, self._redraw = outcome, redraw
            self._look = {name: options[name] for name in _LOOK if name in options}
            self.describe(title=title)
            self.frame.param.update(
                status="ready",
                problem="",
                note=outcome.note,
                revision=self.frame.revision + 1,
                formats=dict(
                    FORMATS if outcome.experiment else PICTURES if outcome.as_drawn else {}
                ),
            )
            self._store.report(self._name, None)

    def shared(self, suffix: str) -> Callable[[], bytes]:
        """The work that makes a file of the picture now on show, whatever comes after it."""
        experiment, result, excerpt, look = self.experiment, self.result, self.excerpt, self._look
        if experiment and not (self._outcome.as_drawn and suffix in PICTURES):
            return lambda: export(experiment, excerpt(result), suffix, **look)
        heading, redraw = self.frame.heading, self._redraw
        about = Words(heading, f"{heading}. {self.frame.caption}")
        words = Words.of(experiment, result) if experiment else about
        return lambda: export_picture(redraw(dark=False), words, suffix)

    def _share(self, suffix: object) -> None:
        if not isinstance(suffix, str) or suffix not in (FORMATS if self.experiment else PICTURES):
            return
        name = f"{self.experiment.quantity if self.experiment else 'diagram'}.{suffix}"

        def send(content: bytes) -> None:
            self.frame._send_msg({"name": name, "content": base64.b64encode(content).decode()})

        self._exporter.start(
            self.shared(suffix), send, lambda error: self.frame._send_msg({"problem": str(error)})
        )


def _first_in_reach(choices: Sequence[tuple[Experiment, str]]) -> tuple[Experiment, Any, str]:
    """The first experiment that is not refused. If all are, the first refusal stands."""
    refusals = []
    for experiment, remark in choices:
        try:
            return experiment, result_of(experiment), remark
        except InputError as error:
            refusals.append(as_refusal(error))
    raise refusals[0]
