"""A plot that computes itself in the background, and the frame around it."""

import base64
import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import panel as pn
import param
from panel.custom import Child

from hopfviz.core import limits, work
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError
from hopfviz.dashboard.background import Runner, as_refusal
from hopfviz.dashboard.batches import batched
from hopfviz.dashboard.canvas import Canvas, require_drawable
from hopfviz.dashboard.changes import same
from hopfviz.dashboard.components import WEB, Component
from hopfviz.dashboard.requests import Request, experiment_of
from hopfviz.dashboard.results import result_of
from hopfviz.dashboard.store import Store
from hopfviz.experiment.description import Experiment
from hopfviz.plots import plot
from hopfviz.plots.export import FORMATS, PICTURES, export, export_picture
from hopfviz.plots.export_words import Words

_LOOK = ("symlog", "sublattice", "part")
_KEPT_BYTES = 4 * limits.MEGABYTE  # enough for any map on the time slider
_PIECE_BYTES = limits.MEGABYTE

Asked = Request | Experiment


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

    _file: tuple[str, io.BytesIO] | None = None

    def send_file(self, name: str, content: bytes) -> None:
        """Have the browser save a file. It asks for each piece, so others are served in between."""
        self._file = name, io.BytesIO(content)
        self.send_piece()

    def send_piece(self) -> None:
        """Send the next piece of the file, if one is on its way."""
        if self._file is not None:
            name, stream = self._file
            first, piece = not stream.tell(), stream.read(_PIECE_BYTES)
            if last := len(piece) < _PIECE_BYTES:
                self._file = None
            content = base64.b64encode(piece).decode()
            self._send_msg({"name": name, "content": content, "first": first, "last": last})


@dataclass(frozen=True)
class _Outcome:
    experiment: Experiment | None
    result: Any
    extras: dict[str, Any]
    note: str = ""
    as_drawn: bool = False

    @property
    def is_large(self) -> bool:
        parts = [self.result, *self.extras.values()]
        return sum(getattr(part, "nbytes", 0) for part in parts) > _KEPT_BYTES


@dataclass(frozen=True)
class _Shown:
    """What a picture was made from.

    A large result is left to the cache, whose size is bounded. ``outcome`` then lacks it, and
    ``fetch`` looks it up or computes it again, and so belongs in a thread.
    """

    key: object
    outcome: _Outcome
    fetch: Callable[[], _Outcome]
    draw: Callable[..., Any]
    options: dict[str, Any]
    excerpt: Callable[[Any], Any]

    def picture(self, outcome: _Outcome, **changes: Any) -> Any:
        return self.draw(outcome.result, **outcome.extras, **(self.options | changes))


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
        self.frame.on_msg(lambda event: store.visit.soon(lambda: self._receive(event.data)))
        self._runner, self._reader, self._exporter = (Runner(store.visit) for _ in range(3))
        self.excerpt: Callable[[Any], Any] = lambda result: result
        nothing = _Outcome(None, None, {})
        self._shown = _Shown(object(), nothing, lambda: nothing, plot, {}, self.excerpt)
        self._wanted: Any = None
        store.visit.on_end(self.canvas.release)

    def __panel__(self) -> Frame:
        return self.frame

    @property
    def experiment(self) -> Experiment | None:
        """What the picture on show describes."""
        return self._shown.outcome.experiment

    @property
    def result(self) -> Any:
        """The numbers behind the picture on show. On the event loop, use ``read``."""
        return self._shown.fetch().result

    def read(self, use: Callable[[Any], None]) -> None:
        """Call ``use(result)`` on the event loop: at once, unless the result must be fetched."""
        self._reader.cancel()
        if (kept := self._shown.outcome.result) is not None:
            use(kept)
        else:
            self._reader.start(self._shown.fetch, lambda found: use(found.result), self.refuse)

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
        experiment: Asked,
        draw: Callable[..., Any] = plot,
        *,
        title: str | None = None,
        extras: Mapping[str, Asked] | None = None,
        optional: Mapping[str, Asked] | None = None,
        fallbacks: Sequence[tuple[Asked, str]] = (),
        prepare: Callable[[], dict[str, Any]] = dict,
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
        ``prepare`` runs first, in the background, and gives further arguments of ``draw``; they
        must follow from the experiment.
        """
        more = {**(extras or {}), **(optional or {})}

        def compute() -> _Outcome:
            prepared = prepare()
            with work.stage(0, 1 + len(more)):
                chosen, result, remark = _first_in_reach([(experiment, ""), *fallbacks])
            results = {}
            for index, (name, extra) in enumerate(more.items(), start=1):
                try:
                    with work.stage(index, 1 + len(more)):
                        results[name] = result_of(experiment_of(extra))
                except InputError as error:
                    if name not in (optional or {}):
                        raise
                    remark += f" No {name.replace('_', ' ')}: {error}"
            remark += " " + note(result, **results) if note else ""
            return _Outcome(chosen, result, results | prepared, remark.strip(), as_drawn)

        key = (experiment, more, list(fallbacks), note, as_drawn)
        self._request(key, compute, draw, title, options)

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

        self._request(key, outcome, draw, title, options)

    def pause(self) -> None:
        """Drop the running request, if there is one."""
        if self.frame.status == "busy":
            self._runner.cancel()
            self._wanted = None

    def await_request(self) -> None:
        """Show that the picture is out of date, while the next request is being worked out."""
        self._runner.cancel()
        self._wanted = None
        self.frame.param.update(status="busy", progress=None)

    def refuse(self, error: InputError) -> None:
        """Mark the picture as out of date, and send the reason to the control at fault."""
        self._runner.cancel()
        self._wanted = None
        self.frame.param.update(status="stale", problem=str(error), progress=None)
        self._store.report(self._name, error)

    def _request(
        self,
        key: object,
        compute: Callable[[], _Outcome],
        draw: Callable[..., Any],
        title: str | None,
        options: dict[str, Any],
    ) -> None:
        options = {"dark": self._store.dark, **options}
        wanted = (key, draw, title, digest(options), self._store.presenting)
        if same(wanted, self._wanted):
            return
        self._wanted, excerpt = wanted, self.excerpt
        fetch = self._shown.fetch if same(key, self._shown.key) else compute

        def make() -> tuple[_Shown, Any]:
            outcome = fetch()
            if outcome.is_large:
                without = replace(outcome, result=None, extras={})
                shown = _Shown(key, without, fetch, draw, options, excerpt)
            else:
                shown = _Shown(key, outcome, lambda: outcome, draw, options, excerpt)
            return shown, require_drawable(shown.picture(outcome))

        self.frame.param.update(status="busy", progress=None)
        self._store.report(self._name, None)
        self._runner.start(make, partial(self._draw, title), self.refuse, self._advance)

    def _advance(self, fraction: float | None) -> None:
        self.frame.progress = fraction

    def _draw(self, title: str | None, made: tuple[_Shown, Any]) -> None:
        shown, picture = made
        with batched():
            try:
                self.canvas.draw(picture, dark=shown.options["dark"], large=self._store.presenting)
            except Exception as error:
                self.refuse(as_refusal(error))
                return
            self._shown, outcome = shown, shown.outcome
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
        shown, experiment = self._shown, self.experiment
        about = Words(self.frame.heading, f"{self.frame.heading}. {self.frame.caption}")

        def make() -> bytes:
            outcome = shown.fetch()
            if experiment and not (outcome.as_drawn and suffix in PICTURES):
                look = {name: shown.options[name] for name in _LOOK if name in shown.options}
                return export(experiment, shown.excerpt(outcome.result), suffix, **look)
            words = Words.of(experiment, outcome.result) if experiment else about
            return export_picture(shown.picture(outcome, dark=False), words, suffix)

        return make

    def download(self, name: str, make: Callable[[], bytes]) -> None:
        """Make a file in the background, and have the browser save it."""
        self._exporter.start(
            make,
            partial(self.frame.send_file, name),
            lambda error: self.frame._send_msg({"problem": str(error)}),
        )

    def _receive(self, word: object) -> None:
        """The browser asks for a format of the share menu, or for more of a file."""
        if word == "more":
            self.frame.send_piece()
        elif isinstance(word, str) and word in (FORMATS if self.experiment else PICTURES):
            stem = self.experiment.quantity if self.experiment else "diagram"
            self.download(f"{stem}.{word}", self.shared(word))


def _first_in_reach(choices: Sequence[tuple[Asked, str]]) -> tuple[Experiment, Any, str]:
    """The first experiment that is not refused. If all are, the first refusal stands."""
    refusals = []
    for asked, remark in choices:
        try:
            experiment = experiment_of(asked)
            return experiment, result_of(experiment), remark
        except InputError as error:
            refusals.append(as_refusal(error))
    raise refusals[0]
