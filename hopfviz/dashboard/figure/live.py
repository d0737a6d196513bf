"""A plot that computes itself in the background."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError
from hopfviz.dashboard.figure.canvas import Canvas, require_drawable
from hopfviz.dashboard.figure.content import Content, Data, gather
from hopfviz.dashboard.figure.frame import Frame
from hopfviz.dashboard.session.changes import same
from hopfviz.dashboard.session.requests import Asked
from hopfviz.dashboard.session.runner import Runner, as_refusal
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.workarounds import batched
from hopfviz.plots import plot
from hopfviz.plots.export import PICTURES
from hopfviz.plots.export_caption import Caption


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
        self.frame.on_msg(lambda event: store.session.soon(lambda: self._receive(event.data)))
        self._runner, self._reader, self._exporter = (Runner(store.session) for _ in range(3))
        self.excerpt: Callable[[Any], Any] = lambda result: result
        self._data = Data(None)  # on show; a large one without its numbers
        self._content = Content(lambda: Data(None), plot, {}, self.excerpt)
        self._key = object()
        self._wanted: Any = None
        store.session.on_end(self.canvas.release)

    def __panel__(self) -> Frame:
        return self.frame

    @property
    def experiment(self) -> Any:
        """The ``Experiment`` or ``Comparison`` that the picture on show describes, if any."""
        return self._data.experiment

    @property
    def result(self) -> Any:
        """The numbers behind the picture on show. On the event loop, use ``read``."""
        return self._content.fetch().result

    def read(self, use: Callable[[Any], None]) -> None:
        """Call ``use(result)`` on the event loop: at once, unless the result must be fetched."""
        self._reader.cancel()
        if (kept := self._data.result) is not None:
            use(kept)
        else:
            self._reader.start(self._content.fetch, lambda found: use(found.result), self.refuse)

    def describe(
        self, *, title: str | None = None, formula: str | None = None, caption: str | None = None
    ) -> None:
        """Change the text around the plot. ``formula`` is TeX, so keep users' text out of it."""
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
        quiet: bool = False,
        **options: Any,
    ) -> None:
        """Compute an experiment, and show ``draw(result, dark=..., **extras, **options)``.

        Several come as a list of (label, experiment). Their results then lie along a first
        dimension ``experiment``, and the shared files hold them all.

        The ``extras`` are further experiments, whose results are passed by name. So are the
        ``optional`` ones, but one that is refused is left out with a remark. If the experiment
        itself is refused, each of the ``fallbacks`` is tried, with the sentence that owns up to
        it. ``note(result, **extras)`` gives a line to show under the plot; a ``quiet`` figure
        leaves remarks to its neighbour. ``as_drawn`` is that of ``Data``. ``prepare`` runs first,
        in the background, and gives further arguments of ``draw``; they must follow from the
        experiment.
        """
        asked = [(experiment, ""), *fallbacks], extras or {}, optional or {}

        def compute() -> Data:
            prepared, data = prepare(), gather(*asked)
            remark = "" if quiet else data.note
            line = f"{remark} {note(data.result, **data.extras) if note else ''}".strip()
            return replace(data, extras=data.extras | prepared, note=line, as_drawn=as_drawn)

        self.run((asked, note, as_drawn), compute, draw, title=title, **options)

    def run(
        self,
        key: object,
        compute: Callable[[], Data],
        draw: Callable[..., Any],
        *,
        title: str | None = None,
        then: Callable[[Any], None] = lambda data: None,
        **options: Any,
    ) -> None:
        """Draw the ``Data`` that ``compute`` returns in the background, and ``then`` hand it on.

        Nothing is computed again until ``key`` changes.
        """
        options = {"dark": self._store.dark, **options}
        wanted = (key, draw, title, digest(options), self._store.presenting)
        if same(wanted, self._wanted):
            return
        self._wanted = wanted
        fetch = self._content.fetch if same(key, self._key) else compute
        content = Content(fetch, draw, options, self.excerpt)

        def make() -> tuple[Data, Any]:
            data = fetch()
            return data, require_drawable(content.on_page(data))

        def done(made: tuple[Data, Any]) -> None:
            with batched():
                try:
                    self.canvas.draw(made[1], dark=options["dark"], large=self._store.presenting)
                except Exception as error:
                    self.refuse(as_refusal(error))
                else:
                    self.describe(title=title)
                    self._keep(key, content, made[0])
                    then(made[0])

        self.frame.param.update(status="busy", progress=None, visible=True)
        self._store.report(self._name, None)
        self._runner.start(make, done, self.refuse, partial(setattr, self.frame, "progress"))

    def _keep(self, key: object, content: Content, data: Data) -> None:
        """Record what has just been drawn. A large result is looked up again when it is needed."""
        self._key = key
        if data.is_large:
            self._data, self._content = replace(data, result=None, extras={}), content
        else:
            self._data, self._content = data, replace(content, fetch=lambda: data)
        shown = {"note": data.note, "formats": data.formats, "revision": self.frame.revision + 1}
        self.frame.param.update(status="ready", problem="", **shown)
        self._store.report(self._name, None)

    def pause(self) -> None:
        """Drop the running request, if there is one."""
        if self.frame.status == "busy":
            self.await_request()

    def hide(self) -> None:
        """Take the figure off the page, until it is given something to show."""
        self.await_request()
        self.frame.param.update(status="ready", problem="", visible=False)
        self._store.report(self._name, None)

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

    def shared(self, suffix: str) -> Callable[[], bytes]:
        """The work that makes a file of the picture now on show, whatever comes after it."""
        heading, caption = self.frame.heading, self.frame.caption
        return partial(self._content.file, suffix, Caption(heading, f"{heading}. {caption}"))

    def download(self, name: str, make: Callable[[], bytes]) -> None:
        """Make a file in the background, and have the browser save it."""
        send = partial(self.frame.send_file, name)
        self._exporter.start(make, send, lambda error: self.frame.send({"problem": str(error)}))

    def _receive(self, message: object) -> None:
        """The browser asks for a format of the share menu, or for more of a file."""
        if message == "more":
            self.frame.send_piece()
        elif isinstance(message, str) and message in (self._data.formats or PICTURES):
            stem = self.experiment.quantity if self.experiment else "diagram"
            self.download(f"{stem}.{message}", self.shared(message))
