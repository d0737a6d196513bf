"""The Scan tab's settings, its figure, and the scan behind it."""

import threading
from functools import partial
from typing import Any

import param
from cachetools import LRUCache

from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page
from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.figure.pins import MOST_PINS
from hopfviz.dashboard.names import family_title
from hopfviz.dashboard.tabs.scan.excerpt import Excerpt, excerpt
from hopfviz.dashboard.tabs.scan.form import Form
from hopfviz.dashboard.tabs.scan.options import quantity_titles
from hopfviz.dashboard.tabs.scan.points import ScanPoints, Snapshot
from hopfviz.dashboard.tabs.scan.toolbars import Toolbars
from hopfviz.dashboard.tabs.scan.typed import require_few
from hopfviz.dashboard.view import View
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import point_count
from hopfviz.experiment.quantities import parameters, with_defaults
from hopfviz.experiment.reductions import REDUCTIONS
from hopfviz.models.registry import from_spec
from hopfviz.plots.scans import point_near, scan_plot

_UNDIMMED = "figure:has(progress[value]) .stage > :first-child { opacity: 1 !important; }"
_REDUCTIONS = {label.capitalize(): name for name, (_, label) in REDUCTIONS.items()}
_CLICK = "Click a point to open its experiment."
_TEXTS = {
    "curves": ("", f"Each point of the scan gives one curve, or one stripe of a map. {_CLICK}"),
    "late_value": (
        r"\bar y=\langle y(t)\rangle_{t>0.9\,t_\text{max}}",
        f"The mean over the last tenth of the time span. {_CLICK}",
    ),
    "growth_rate": (
        r"y(t)\approx y_0+v\,t",
        f"The slope v of each curve's rise, after its start and before it levels off. {_CLICK}",
    ),
    "relaxation_time": (
        r"y(t)-y(\infty)\sim e^{-t/\tau}",
        f"The decay time τ of each curve's tail; blank where it has not begun to settle. {_CLICK}",
    ),
}


class Scan(View):
    """A quantity against one or two parameters of the model, the state or the quantity itself."""

    quantity: Any = param.Selector(objects=quantity_titles(), label="Quantity")
    first = param.String(doc="The parameter to scan over, such as model.n; blank for the default.")
    first_values = param.String()
    second = param.String(doc="A second parameter, or blank for none.")
    second_values = param.String()
    arguments = param.Dict({}, doc="What was typed for the quantity's other arguments.")
    show: Any = param.Selector(objects={"The curves": "curves", **_REDUCTIONS}, label="Show")
    column = param.Integer(1, bounds=(-(10**9), 10**9), softbounds=(None, None), label="Column")

    def defaults(self) -> dict[str, Any]:
        return {"arguments": {}}

    def uses(self) -> frozenset[str]:
        takes = parameters(self.quantity)
        parts = {"model": "model", "state": "state", "time": "t_max"}
        used = frozenset(part for part, name in parts.items() if name in takes)
        return used - {"model", "state"} if "model" in (self.first, self.second) else used

    def build(self) -> Any:
        self.plot = self.figure("plot", on_tap=self.open_point, stylesheets=[_UNDIMMED])
        self.plot.sweeps, self.plot.compute_pin = False, self._pinned
        self._kept: LRUCache[str, ScanPoints] = LRUCache(MOST_PINS + 1)
        self._keeping = threading.Lock()
        self.toolbars = Toolbars(self)
        self.toolbars.button.on_click(lambda _: self.cancel() if self.running else self.resume())
        self._runner, self._opener, self._reader = (self.runner() for _ in range(3))
        self._form = Form(self.settings(), self.store)
        self._points: ScanPoints | None = None
        self._snapshot: Snapshot | None = None
        self._wanted: Any = None
        self._drawn: Excerpt | None = None
        self.running = self._reading = False
        return page(self.toolbars.what, self.toolbars.over, self.plot)

    def refresh(self) -> None:
        self._form = Form(self.settings(), self.store)
        self.toolbars.follow(self._form)
        self.plot.await_request()
        self._reading = True
        self._reader.start(partial(_points_for, self._form, self._points), self._take, self.refuse)

    def _take(self, points: ScanPoints) -> None:
        self._points, self._reading = points, False
        if (wanted := (points, self._reduction())) != self._wanted:
            self._wanted = wanted
            self.resume()
        elif self._snapshot is not None:
            self._draw(self._snapshot)
        elif not self.running:
            self.cancel()

    def _pinned(self, table: dict[str, Any]) -> Data:
        """A pinned scan. Its points are kept, from when it was on show or first asked for."""
        experiment = Experiment.from_dict(table)
        require_few(point_count(experiment.scan))
        whole = experiment.replace({"reduce": None})
        current = self._points if self._points and self._points.experiment == whole else None
        with self._keeping:
            points = self._kept.setdefault(digest(whole.to_dict()), current or ScanPoints(whole))
        return Data(points.run(experiment.reduce, lambda _: None).result, experiment)

    def _reduction(self) -> str | None:
        return None if self.show == "curves" else self.show

    def resume(self) -> None:
        """Compute the points that are missing."""
        assert self._points is not None
        self._set_running(True)
        self._snapshot = None
        self.plot.await_request()
        run = partial(self._points.run, self._reduction(), self._runner.relay(self._draw))
        self._runner.start(run, self._finish, self.refuse)

    def cancel(self) -> None:
        """Stop computing. The finished points stay."""
        self._set_running(False, can_resume=True)
        if self._snapshot is not None:
            self._draw(self._snapshot)
        else:
            self.plot.refuse(InputError("The scan was cancelled before its first point."))

    def _set_running(self, running: bool, can_resume: bool = False) -> None:
        self._runner.cancel()
        self.running = running
        self.toolbars.button.param.update(
            label="Resume" if can_resume else "Cancel", disabled=not (running or can_resume)
        )

    def _finish(self, snapshot: Snapshot) -> None:
        self._set_running(False)
        self._draw(snapshot)

    def refuse(self, error: InputError) -> None:
        self._set_running(False)
        self._reader.cancel()
        self._wanted = self._snapshot = None
        scanned = {name.rpartition(".")[2]: slot for slot, name in self._form.scanned.items()}
        if error.field in scanned:
            error.field = f"{scanned[error.field]}_values"
        self.plot.refuse(error)

    def _draw(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        if not self._reading:  # else these points may belong to the settings before
            cut = partial(excerpt, snapshot, self.column, self._form, self.running)
            then = partial(self._after_drawing, snapshot.done / snapshot.total)
            self.plot.run(object(), cut, scan_plot, title=self._title(), then=then)

    def _after_drawing(self, progress: float, shown: Excerpt) -> None:
        self._drawn, column = shown, self.toolbars.column
        column.visible = bool(shown.columns)
        column.widget.label = shown.columns.capitalize() or column.widget.label
        formula, caption = _TEXTS[shown.scan.reduce or "curves"]
        self.plot.describe(formula=formula, caption=caption)
        if self.running:  # a figure that has drawn takes itself to be finished
            self.plot.frame.param.update(status="busy", progress=progress)

    def _title(self) -> str:
        name = next(title for title, key in quantity_titles().items() if key == self.quantity)
        if "model" not in self.uses():
            return name
        model = self.store.summary
        family = family_title(model.family.__name__)
        return f"{name} · {family if self._form.varies_model else model.title}"

    def open_point(self, x: float, y: float) -> None:
        """Open the experiment of the point that is nearest to a click, in its own tab."""
        if self._drawn is not None:
            find = partial(_point_near, self._drawn, x, y)
            self._opener.start(find, self.store.open_experiment, self.store.announce)


def _points_for(form: Form, current: ScanPoints | None) -> ScanPoints:
    """The points that the settings ask for: the current ones, if the scan is the same."""
    experiment = form.experiment()
    return current if current and current.experiment == experiment else ScanPoints(experiment)


def _point_near(shown: Excerpt, x: float, y: float) -> Experiment:
    """The other tabs show states and operators as text, and so need those that "default" means."""
    point = shown.scan.replace({"reduce": None}).point(point_near(shown.result, x, y))
    if point.model is None:
        return point
    return point.replace(with_defaults(point.arguments, from_spec(point.model)))
