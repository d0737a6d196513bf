"""The Benchmark tab: circuits out, and a device's counts or a simulator's numbers in."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import panel_material_ui as pmui
import param

from hopfviz.comparison.deviation import TOLERANCE
from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, side_by_side, toolbar
from hopfviz.dashboard.controls.lists import read_numbers
from hopfviz.dashboard.controls.upload import Upload
from hopfviz.dashboard.controls.widgets import Inputs, Text, hint, make_widget
from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.tabs.benchmark import numbers
from hopfviz.dashboard.view import View
from hopfviz.device.benchmark import to_toml
from hopfviz.device.counts import Saved
from hopfviz.device.imitation import imitated_counts
from hopfviz.experiment.tables import dataset_csv
from hopfviz.models.parameters import parameter_text
from hopfviz.plots import agreement

_MOST_TIMES = 100
_CIRCUITS, _TEST = "Circuits and exact values (ZIP)", "Test file (TOML)"
_SCORES, _COUNTS = "Measured and exact (CSV)", "Simulated counts (JSON)"
_SIGNAL = {
    "formula": r"\text{measured}-c=f\,(\text{exact}-c),\qquad f=A\,e^{-\gamma\cdot\text{layers}}",
    "caption": "Noise pulls every value towards c, the mean of a random bit. "
    "A perfect device keeps f = 1.",
}
_ERROR = {
    "formula": r"\max_s\,|\text{measured}-\text{exact}|",
    "caption": "A simulator that truncates is right to rounding at first, and then leaves.",
}
_BARS = (
    "Each bar is one standard error. For a perfect device, two bars in three reach the exact value."
)


class Benchmark(View):
    """Measured against exact. Until a file comes, the counts are made up."""

    system: Any = param.Selector(
        objects={"Sidebar's model": "model", "Rydberg atoms": "atoms"}, label="Circuit"
    )
    qubits = param.Integer(40, bounds=(2, None), label="Qubits")
    ring = param.Boolean(True, label="Ring")
    times = param.String("1, 2, 3, 5, 8", label="Times")
    op = param.String(label="Observable")
    pattern = param.String("It|t", label="Initial pattern")
    theta = param.Number(None, doc="The atoms' angle, if a test file gives one.")
    decay = param.Number(0.04, bounds=(0, 0.2), step=0.005, label="Simulated noise per layer")
    infinite = param.Boolean(True, label="Infinite chain", doc="What a table is compared with.")
    tolerance = param.Number(TOLERANCE, bounds=(0, None), step=TOLERANCE, label="Tolerance")
    cut = param.String(doc="The time or the site whose values are shown.")

    def defaults(self) -> dict[str, Any]:
        model = self.store.summary
        return {"system": "model" if model.dims == (2, 2) else "atoms", "op": model.defaults["op"]}

    def uses(self) -> frozenset[str]:
        is_given = self._experiment and self._file and not self._file.counts
        return frozenset({"model", "state"} if self.system == "model" and not is_given else ())

    def build(self) -> Any:
        self._file: numbers.Files | None = None
        self._experiment: tuple[str, dict[str, Any]] | None = None  # for a table, by its name
        self._inputs, self._files = Inputs(), self.runner()
        self.values, self.errors = self.figure("values"), self.figure("errors")
        self.values.frame.param.watch(self._follow_refusal, "status")
        self._fields = {
            "system": self.control("system", fields=("model",), width=165),
            "qubits": self.control("qubits", fields=("atoms",), width=125, step=2),
            "ring": self.control("ring"),
            "infinite": self.control("infinite"),
            "times": self.control("times", fields=("t_max",)),
            "op": self.named("op", lambda: self.store.summary.choices.operators, width=170),
            "pattern": self.control("pattern", width=150),
            "decay": self.control("decay", format="0.000"),
            "tolerance": self.control("tolerance", width=130),
        }
        cuts: Any = param.Selector(objects=[""], label="Show")
        self._cuts = make_widget(cuts, "", width=130)
        self._inputs.on_edit(self._cuts, partial(setattr, self, "cut"))
        look: dict[str, Any] = {"variant": "outlined", "margin": (10, 6, 4, 6), "size": "small"}
        self.downloads = pmui.MenuButton(label="Download", icon="download", **look)
        self.downloads.on_click(self._download)
        self.upload = Upload(
            self.use_file,
            label="Drop counts, a CSV or a test file",
            width=240,
            sizing_mode=None,
            margin=(8, 6, 4, 6),
            several=True,
        )
        self.forget = pmui.Button(label="Back to the example", on_click=self._forget, **look)
        self.verdict, self.remarks, self.news = Text(), hint(), hint()
        *test, decay, tolerance = self._fields.values()
        return page(
            toolbar(*test),
            toolbar(self.downloads, self.upload, self.forget, self._cuts, decay, tolerance),
            self.news,
            self.verdict,
            self.remarks,
            side_by_side(self.values, self.errors),
        )

    def refresh(self) -> None:
        file, is_atoms = self._file, self.system == "atoms"
        is_table = file is not None and not file.counts
        given = self._experiment if is_table else None
        sized = not (is_table and self.infinite)
        shown = {"system": True, "qubits": sized, "ring": sized, "infinite": is_table}
        shown |= {"times": not is_table, "op": not is_atoms, "pattern": is_atoms}
        shown = {name: visible and not given for name, visible in shown.items()}
        shown |= {"decay": not file, "tolerance": is_table}
        for name, visible in shown.items():
            self._fields[name].visible = visible
        self.forget.visible = bool(file or self._experiment) or self.theta is not None
        entries = [_CIRCUITS, _TEST] * (not is_table) + [_SCORES] + [_COUNTS] * (not file)
        self.downloads.items = [{"label": entry} for entry in entries]

        table = given[1] if given else self._table(sized)
        self._compute = compute = (
            partial(numbers.judged, table, file, self.tolerance)
            if file
            else partial(numbers.simulated, table, self.decay)
        )
        source = file.name if file else "Simulated counts"
        place = f"{'a ring' if self.ring else 'an open chain'} of {self.qubits}"
        circuit = "atoms" if is_atoms else self.store.summary.title
        if is_atoms and self.theta is not None:
            circuit += f" at θ = {self.theta:.4g}"
        exact = given[0] if given else f"{circuit} on {place if sized else 'the infinite chain'}"
        against = f"{source} against {exact}"
        key, fetch, is_score = compute.args, lambda: Data(compute()), not is_table
        self.values.run(
            key, fetch, agreement.values_plot, title=against, then=self._follow, cut=self.cut
        )
        self.errors.run(
            key,
            fetch,
            agreement.error_plot,
            title=f"{source}: {'surviving signal' if is_score else 'largest error'}",
            then=lambda _: self.errors.describe(**(_SIGNAL if is_score else _ERROR)),
        )

    def _table(self, sized: bool = True) -> dict[str, Any]:
        """The settings as the table of a test file."""
        is_atoms = self.system == "atoms"
        table: dict[str, Any] = {"pattern": self.pattern, "theta": self.theta}
        if not is_atoms:
            table = {"model": self.store.model_spec, "state": self.store.state, "op": self.op}
        if sized:
            table |= {"atoms" if is_atoms else "qubits": self.qubits, "ring": self.ring}
            table["times"] = read_numbers(self.times, "times", _MOST_TIMES)
        return table

    def _follow(self, data: Data) -> None:
        """Say all else that follows from the values now on show."""
        result, is_score = data.result, agreement.is_score(data.result)
        names = list(agreement.cuts(result))
        cut = agreement.chosen_cut(names, self.cut)
        with self._inputs.muted():
            self._cuts.param.update(options=names, value=cut, visible=len(names) > 1)
        self.values.describe(title=f"{self.values.frame.heading}, {cut}", caption=_BARS * is_score)
        example = "An example: these counts are simulated, not measured. " * (self._file is None)
        self.verdict.text, self.remarks.text = example + result.summary, result.notes

    def _follow_refusal(self, event: Any) -> None:
        if event.new == "stale":
            self.verdict.text = self.remarks.text = ""

    def use_file(self, content: bytes, name: str, *more: tuple[bytes, str]) -> None:
        """Take counts or a table, a saved test or an experiment, or one of each."""
        self.news.text = self.store.notice = ""
        files = [Saved(name, content) for content, name in [(content, name), *more]]
        tests = [file for file in files if file.name.lower().endswith(".toml")]
        if len(tests) > 1:
            self.store.announce(InputError("Give one test or experiment file at a time."))
            return
        if data := [file for file in files if file not in tests]:
            self._file = numbers.Files.of(data)
        for test in tests:
            restore = partial(self._restore, test.name)
            self._files.start(partial(numbers.saved_test, test), restore, self.store.announce)
        self.refresh_if_shown()

    def _restore(self, name: str, table: dict[str, Any]) -> None:
        self._experiment = (name, table) if "quantity" in table else None
        self.refresh_if_shown()
        if self._experiment:
            self.news.text = f"A CSV file is now compared with {name}."
            return
        times = ", ".join(f"{time:.10g}" for time in table["times"])
        own = {"qubits": table.get("qubits", table.get("atoms")), "ring": table["ring"]}
        own |= {"times": times, "infinite": False}
        if "pattern" in table:
            self.param.update(
                own, system="atoms", pattern=table["pattern"], theta=table.get("theta")
            )
            return

        def then() -> None:
            self.store.state = table["state"]
            self.param.update(own, system="model", op=parameter_text(table["op"]))

        self.store.choose_model(table["model"], then=then, refused=self.store.announce)

    def _forget(self, *_: Any) -> None:
        self._file = self._experiment = self.theta = None
        self.news.text = ""
        self.refresh_if_shown()

    def _download(self, item: Any) -> None:
        """Make one of the menu's files in the background, from the settings as they are."""
        entry = item["label"]
        try:
            table = {} if entry == _SCORES else self._table()
        except InputError as error:
            self.store.announce(error)
            return
        test, compute, decay = partial(numbers.device_test, table), self._compute, self.decay
        files: dict[str, tuple[str, Callable[[], tuple[bytes, str]]]] = {
            _CIRCUITS: ("circuits.zip", partial(numbers.zipped_circuits, table)),
            _TEST: ("test.toml", lambda: (to_toml(test()).encode(), "")),
            _SCORES: ("measured-and-exact.csv", lambda: (dataset_csv(compute()).encode(), "")),
            _COUNTS: (
                "simulated-counts.json",
                lambda: (json.dumps(imitated_counts(test(), decay)).encode(), ""),
            ),
        }
        name, make = files[entry]

        def send(made: tuple[bytes, str]) -> None:
            self.values.frame.send_file(name, made[0])
            self.news.text = made[1]

        def refuse(error: InputError) -> None:
            self.news.text = ""
            self.store.announce(error)

        self.news.text = "Writing the circuits…" * (entry == _CIRCUITS)
        self._files.start(make, send, refuse)
