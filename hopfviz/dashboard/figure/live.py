"""A plot that computes itself in the background."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import panel as pn

from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError
from hopfviz.dashboard.figure import sharing
from hopfviz.dashboard.figure.canvas import Canvas, require_drawable
from hopfviz.dashboard.figure.content import Data, as_far_as_possible, gather
from hopfviz.dashboard.figure.frame import Frame
from hopfviz.dashboard.figure.picture import Picture, compose, excerpt_of
from hopfviz.dashboard.figure.pins import MOST_PINS, is_subtracted, pin_table, read_pin
from hopfviz.dashboard.session.changes import same
from hopfviz.dashboard.session.requests import Asked
from hopfviz.dashboard.session.runner import Runner, as_refusal
from hopfviz.dashboard.session.store import Store, in_periods
from hopfviz.dashboard.workarounds import batched
from hopfviz.plots import plot
from hopfviz.plots.export_caption import Caption


@dataclass(frozen=True)
class _Content:
    """All that a picture is made from."""

    fetch: Callable[[], Data]
    draw: Callable[..., Any] = plot
    options: dict[str, Any] = field(default_factory=dict)
    pins: Sequence[Any] = ()
    compute_pin: Callable[[Any], Data] = as_far_as_possible

    def picture(self, data: Data, **changes: Any) -> Picture:
        pins = [read_pin(pin, data, self.compute_pin) for pin in self.pins if data.experiment]
        return compose(data, pins, self.draw, self.options | changes)


class LiveFigure:
    """A plot with its formula, caption, pins and share menu.

    While a new result is on its way the old picture stays, greyed. If the request is refused it
    stays too, marked as out of date. ``experiment`` and ``result`` belong to the picture on show.
    Its tab keeps its ``pins``, and is asked to change them through ``on_pins``.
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
        frame: type[Frame] = Frame,
        **layout: Any,
    ) -> None:
        self._store, self._name, self._on_tap = store, name, on_tap
        self.canvas = Canvas(name)
        self._formula = pn.pane.LaTeX(renderer="mathjax", margin=0, sizing_mode="stretch_width")
        sizing = "stretch_width" if "height" in layout else "stretch_both"
        self.frame = frame(
            plot=self.canvas.pane,
            formula=self._formula,
            figure=name,
            takes_clicks=on_tap is not None,
            **({"sizing_mode": sizing, "margin": (4, 6)} | layout),
        )
        self.describe(title=title, formula=formula, caption=caption)
        self.frame.on_msg(lambda event: store.session.soon(lambda: self.receive(event.data)))
        self._runner, self._reader, self._exporter, self._pinner = (
            Runner(store.session) for _ in range(4)
        )
        self.pins: list[Any] = []
        self.on_pins: Callable[[list[Any]], None] | None = None
        self.compute_pin: Callable[[Any], Data] = as_far_as_possible
        self.cut_of = ""  # the map from which the browser takes this cut while the cursor moves
        self.blames: dict[str, str] = {}  # the control for an argument, if it has another name
        self.sweeps = True  # whether another time or angle is drawn from its result alone
        self._data = Data(None)  # on show; a large one without its numbers
        self._content = _Content(lambda: Data(None))
        self._key, self._stem = object(), name
        self._wanted: Any = None
        store.session.on_end(self.canvas.release)

    def __panel__(self) -> Frame:
        return self.frame

    @property
    def experiment(self) -> Any:
        """The ``Experiment`` that the picture on show describes, if any."""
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
        amend: Callable[[Any], Any] = lambda result: result,
        note: Callable[..., str] | None = None,
        quiet: bool = False,
        **options: Any,
    ) -> None:
        """Compute an experiment, and show ``draw(result, **extras, **options)``.

        The ``extras`` are further experiments, whose results are passed by name. So are the
        ``optional`` ones, but one that is refused is left out with a remark. If the experiment
        itself is refused, each of the ``fallbacks`` is tried, with the sentence that owns up to
        it. ``amend`` adds to the result what follows from the experiment, in the background.
        ``note(result, **extras)`` gives a line to show under the plot; a ``quiet`` figure leaves
        remarks to its neighbour.
        """
        asked = [(experiment, ""), *fallbacks], extras or {}, optional or {}

        def compute() -> Data:
            data = gather(*asked)
            remark = "" if quiet else data.note
            line = f"{remark} {note(data.result, **data.extras) if note else ''}".strip()
            return replace(data, result=amend(data.result), note=line)

        self.run((asked, note), compute, draw, title=title, **options)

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
        wanted = (key, draw, title, digest(options), self._store.presenting, self.pins)
        if same(wanted, self._wanted):
            return
        self._wanted = wanted
        fetch = self._content.fetch if same(key, self._key) else compute
        content = _Content(fetch, draw, options, self.pins, self.compute_pin)

        def make() -> tuple[Data, Picture]:
            picture = content.picture(data := fetch())
            require_drawable(picture.plot)
            return data, picture

        def done(made: tuple[Data, Picture]) -> None:
            with batched():
                try:
                    look = {"large": self._store.presenting, "recoloured": bool(self.frame.palette)}
                    self.canvas.draw(made[1].plot, **look)
                except Exception as error:
                    self.refuse(as_refusal(error))
                else:
                    place = f" at {made[1].place}" * bool(self.cut_of)
                    self.describe(title=title and title + place)
                    self._keep(key, content, *made)
                    then(made[0])

        self.frame.param.update(status="busy", progress=None, visible=True)
        self._store.report(self._name, None)
        self._runner.start(make, done, self.refuse, partial(setattr, self.frame, "progress"))

    def _keep(self, key: object, content: _Content, data: Data, picture: Picture) -> None:
        """Record what has just been drawn. A large result is looked up again when it is needed."""
        self._store.session.has_drawn = True
        self._key, self._stem = key, sharing.name_of(self._name, picture)
        if data.is_large:
            self._data, self._content = replace(data, result=None, extras={}), content
        else:
            self._data, self._content = data, replace(content, fetch=lambda: data)
        is_plain = picture.is_map or picture.is_curves
        pins = [
            {"label": label, "subtract": is_subtracted(pin) if picture.is_map else None}
            for label, pin in zip(picture.labels, content.pins, strict=False)
        ]
        is_difference = self.cut_of and any(map(is_subtracted, content.pins))  # as its map is
        has_pins = bool(self.on_pins and data.experiment and is_plain and not is_difference)
        self.frame.param.update(
            status="ready",
            problem="",
            note=picture.note,
            formats=sharing.menu(data, picture, self.sweeps and is_plain),
            pins=pins * has_pins,
            pin_room=MOST_PINS - len(pins) if has_pins else None,
            axes=picture.axes,
            cut={"of": self.cut_of, "at": content.options["at"]} if self.cut_of else {},
            figure_id=self.canvas.figure_id,
            revision=self.frame.revision + 1,
        )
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
        self.frame.param.update(status="stale", problem=in_periods(error), progress=None)
        blamed = InputError(str(error), self.blames.get(error.field or "", error.field))
        self._store.report(self._name, blamed)

    def shared(self, entry: str) -> Callable[[], bytes]:
        """The work that makes a file of the picture now on show, whatever comes after it."""
        frame, content = self.frame, self._content
        plain = Caption(frame.heading, f"{frame.heading}. {frame.caption}")
        look: dict[str, Any] = {"symlog": frame.magnified} if frame.switch else {}
        draw = partial(content.picture, **look)
        return lambda: sharing.file_of(entry, content.fetch(), draw, plain)

    def download(self, name: str, make: Callable[[], bytes]) -> None:
        """Make a file in the background, and have the browser save it."""
        send = partial(self.frame.send_file, name)
        self._exporter.start(make, send, lambda error: self.frame.send({"problem": str(error)}))

    def receive(self, message: object) -> None:
        """Act on a message from the browser: about a click, a file or the pins."""
        match message:
            case {"click": [int() | float() as x, int() | float() as y]} if self._on_tap:
                self._on_tap(x, y)
            case "more":
                self.frame.send_piece()
            case {"share": str(entry)} if entry in self.frame.formats:
                name = f"{self._stem}{'-' if '.' in entry else '.'}{entry}"
                self.download(name, self.shared(entry))
            case "pin" if self.frame.pin_room:
                write = partial(pin_table, self._data, excerpt_of(self._content.options))
                self._pinner.start(write, self._add_pin, self._store.announce)
            case {"unpin": int(number)} if self.on_pins:
                self.on_pins([pin for n, pin in enumerate(self.pins) if n != number])
            case {"subtract": int(number)} if self.on_pins:
                self.on_pins(
                    [
                        pin | {"subtract": n == number and not is_subtracted(pin)}
                        for n, pin in enumerate(self.pins)
                        if isinstance(pin, dict)
                    ]
                )

    def _add_pin(self, pin: dict[str, Any]) -> None:
        is_new = not any(isinstance(old, dict) and old | pin == old for old in self.pins)
        if self.on_pins and is_new and len(self.pins) < MOST_PINS:
            self.on_pins([*self.pins, pin])
