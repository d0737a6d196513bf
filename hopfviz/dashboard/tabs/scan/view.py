"""The Scan tab's settings, its figure, and the scan behind it."""

from functools import partial
from typing import Any

import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page
from hopfviz.dashboard.tabs.scan.choices import quantity_titles
from hopfviz.dashboard.tabs.scan.form import Form
from hopfviz.dashboard.tabs.scan.job import Job, Snapshot
from hopfviz.dashboard.tabs.scan.picture import Excerpt, excerpt, tally
from hopfviz.dashboard.tabs.scan.toolbars import Toolbars
from hopfviz.dashboard.view import View
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.quantities import parameters, with_defaults
from hopfviz.models.registry import from_spec
from hopfviz.plots.scans import point_near, scan_plot

_UNDIMMED = "figure:has(progress[value]) .stage > :first-child { opacity: 1 !important; }"
_CLICK = "Click a point to open its experiment."
_WORDS = {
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
    show: Any = param.Selector(
        objects={
            "The curves": "curves",
            "Late-time value": "late_value",
            "Growth rate": "growth_rate",
            "Relaxation time": "relaxation_time",
        },
        label="Show",
    )
    column = param.Integer(1, bounds=(-(10**9), 10**9), softbounds=(None, None), label="Column")

    def defaults(self) -> dict[str, Any]:
        return {"arguments": {}}

    def build(self) -> Any:
        self.plot = self.figure("plot", on_tap=self.open_point, stylesheets=[_UNDIMMED])
        self.plot.frame.param.watch(self._after_drawing, "revision")
        self.toolbars = Toolbars(self)
        self.toolbars.button.on_click(lambda _: self.cancel() if self.running else self.resume())
        self._runner, self._opener = self.runner(), self.runner()
        self._reader, self._drawer = self.runner(), self.runner()
        self._form = Form(self.settings(), self.store)
        self._job: Job | None = None
        self._snapshot: Snapshot | None = None
        self._wanted: Any = None
        self._coming: Excerpt | None = None
        self._drawn: Excerpt | None = None
        self._note = ""
        self._ticket = self._pictures = 0
        self.running = self._reading = False
        return page(self.toolbars.what, self.toolbars.over, self.plot)

    def refresh(self) -> None:
        self._form = Form(self.settings(), self.store)
        self.toolbars.follow(self._form)
        self._drawer.cancel()
        self.plot.await_request()
        self._reading = True
        self._reader.start(partial(_job_for, self._form, self._job), self._take, self.refuse)

    def _take(self, job: Job) -> None:
        self._job, self._reading = job, False
        if (wanted := (job, self._reduction())) != self._wanted:
            self._wanted = wanted
            self.resume()
        elif self._snapshot is not None:
            self._draw(self._snapshot)
        elif not self.running:
            self.cancel()

    def _reduction(self) -> str | None:
        return None if self.show == "curves" else self.show

    def resume(self) -> None:
        """Compute the points that are missing."""
        job, reduction, ticket = self._job, self._reduction(), self._set_running(True)
        assert job is not None
        self._snapshot = None
        self._drawer.cancel()
        self.plot.await_request()

        def publish(snapshot: Snapshot) -> None:
            self.store.visit.soon(lambda: self._draw(snapshot) if ticket == self._ticket else None)

        self._runner.start(lambda: job.run(reduction, publish), self._finish, self.refuse)

    def cancel(self) -> None:
        """Stop computing. The finished points stay."""
        self._set_running(False, can_resume=True)
        if self._snapshot is not None:
            self._draw(self._snapshot)
        else:
            self.plot.refuse(InputError("The scan was cancelled before its first point."))

    def _set_running(self, running: bool, can_resume: bool = False) -> int:
        self._runner.cancel()
        self._ticket += 1
        self.running = running
        self.toolbars.button.param.update(
            label="Resume" if can_resume else "Cancel", disabled=not (running or can_resume)
        )
        return self._ticket

    def _finish(self, snapshot: Snapshot) -> None:
        self._set_running(False)
        self._draw(snapshot)

    def refuse(self, error: InputError) -> None:
        self._set_running(False)
        self._reader.cancel()
        self._drawer.cancel()
        self._wanted = self._snapshot = None
        scanned = {name.rpartition(".")[2]: slot for slot, name in self._form.scanned.items()}
        if error.field in scanned:
            error.field = f"{scanned[error.field]}_values"
        self.plot.refuse(error)

    def _draw(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        if not self._reading:  # else these points may belong to the settings before
            cut = partial(excerpt, snapshot, self.column, self._form.axes)
            self._drawer.start(cut, self._show, self.refuse)

    def _show(self, shown: Excerpt) -> None:
        snapshot, column = shown.snapshot, self.toolbars.column
        column.visible = bool(shown.columns)
        column.widget.label = shown.columns.capitalize() or column.widget.label
        formula, caption = _WORDS[shown.experiment.reduce or "curves"]
        self.plot.describe(formula=formula, caption=caption)
        remarks = [tally(snapshot, self.running), self._form.sentence_on_state(), shown.remark]
        self._note, self._pictures = " ".join(filter(None, remarks)), self._pictures + 1
        self._coming = shown
        # Only a whole scan is what its experiment file would give, and so only that is shared.
        whole = shown.experiment if snapshot.done == snapshot.total else None
        self.plot.run(
            self._pictures, lambda: shown.result, scan_plot, title=self._title(), experiment=whole
        )

    def _after_drawing(self, *_: Any) -> None:
        """A figure that has drawn takes itself to be finished, but more points may be coming."""
        frame, self._drawn = self.plot.frame, self._coming
        frame.param.update(note=self._note, progress=None)
        if self.running and self._drawn is not None:
            snapshot = self._drawn.snapshot
            frame.param.update(status="busy", progress=snapshot.done / snapshot.total)

    def _title(self) -> str:
        name = next(title for title, key in quantity_titles().items() if key == self.quantity)
        if "model" not in parameters(self.quantity):
            return name
        model = self.store.summary
        return f"{name} · {model.family.__name__ if self._form.varies_model else model.title}"

    def open_point(self, x: float, y: float) -> None:
        """Open the experiment of the point that is nearest to a click, in its own tab."""
        if self._drawn is not None:
            find = partial(_point_near, self._drawn, x, y)
            self._opener.start(find, self.store.open_experiment, self._tell)

    def _tell(self, error: InputError) -> None:
        self.store.notice = str(error)


def _job_for(form: Form, current: Job | None) -> Job:
    """The job that the settings ask for: the current one, with its points, if they are the same."""
    experiment = form.experiment()
    return current if current and current.experiment == experiment else Job(experiment)


def _point_near(shown: Excerpt, x: float, y: float) -> Experiment:
    """The other tabs show states and operators as text, and so need those that "default" means."""
    point = shown.experiment.replace({"reduce": None}).point(point_near(shown.result, x, y))
    if point.model is None:
        return point
    return point.replace(with_defaults(point.arguments, from_spec(point.model)))
