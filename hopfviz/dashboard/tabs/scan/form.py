"""From the Scan tab's settings to an experiment."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from hopfviz.core.errors import InputError, blame
from hopfviz.dashboard.figure.content import as_far_as_possible
from hopfviz.dashboard.session.store import Store, table_kind
from hopfviz.dashboard.tabs.scan.options import arguments, axes, switch
from hopfviz.dashboard.tabs.scan.typed import require_few
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import point_at, point_count
from hopfviz.experiment.quantities import DEFAULT, WITH_DEFAULTS, parameters
from hopfviz.states.resolve import KINDS

SLOTS = ("first", "second")


class Form:
    """The settings with their blanks filled in. A blank, or a choice that this quantity and model
    do not have, stands for the default; so no change of either lands on an error."""

    def __init__(self, settings: Mapping[str, Any], store: Store) -> None:
        # The store may move on while a thread reads the form.
        self._model, self._summary = store.model_spec, store.summary
        self._shared_state, self._t_max = store.state, store.t_max
        self.quantity = quantity = settings["quantity"]
        self.axes = axes(quantity, store.summary)
        self.scanned: dict[str, str] = {}
        """The parameter in each slot that is in use."""
        self.values: dict[str, str] = {}
        for slot in SLOTS:
            name, values = settings[slot], settings[f"{slot}_values"]
            if name not in self.axes or name in self.scanned.values():
                if slot != "first":
                    continue
                name, values = next(iter(self.axes)), "" if name else values
            self.scanned[slot], self.values[slot] = name, values or self.axes[name].suggestion

        typed = settings["arguments"] or {}
        # Along a model's parameter the sites may change size, and each model must bring its own.
        self.varies_model = any(name.partition(".")[0] == "model" for name in self.scanned.values())
        own = dict.fromkeys(WITH_DEFAULTS if self.varies_model else (), DEFAULT)
        self.boxes = {
            name: box._replace(default=str((own | typed).get(name, box.default)))
            for name, box in arguments(quantity, store.summary).items()
            if name not in self.scanned.values()
        }
        self.switch = switch(quantity)
        if self.switch and self.switch[0] in typed:
            self.switch = self.switch[0], bool(typed[self.switch[0]])

    def experiment(self) -> Experiment:
        """The scan of whole curves. Not for the event loop."""
        takes = parameters(self.quantity)
        scan = {}
        for slot, name in self.scanned.items():
            with blame(f"{slot}_values"):
                scan[name] = self.axes[name].read(self.values[slot])
                require_few(point_count(scan))
        given: dict[str, Any] = dict([self.switch] if self.switch else [])
        for name, box in self.boxes.items():
            with blame(name):
                given[name] = box.read(box.default)
        given |= {name: [given[name]] for name in ("sites", "window") if name in given}
        if "t_max" in takes:
            given["t_max"] = self._t_max
        if "state" in takes:
            given["state"] = self._state()
        model = self._model if "model" in takes else None
        experiment = Experiment(self.quantity, model, given, scan)
        # Opening a point changes the sidebar's value of what is scanned, but not the scan.
        return self._in_reach(experiment.replace(point_at(experiment.scan, 0)))

    def _in_reach(self, scan: Experiment) -> Experiment:
        """With no finite algebra, the span is cut to what the first point reaches quickly."""
        if scan.model and "t_max" in scan.arguments and not self._summary.is_finite:
            with suppress(InputError):  # the scan will report it
                if end := as_far_as_possible(scan.point(0)).end:
                    return scan.replace({"t_max": end})
        return scan

    def sentence_on_span(self, scan: Experiment) -> str:
        """Own up to a span that is not the sidebar's."""
        end = scan.arguments.get("t_max", self._t_max)
        return f"Shown to t = {end:g}; the full span is out of reach." if end < self._t_max else ""

    def _state(self) -> Any:
        """The sidebar's state, unless the scan needs one with other parameters."""
        state = self._shared_state
        names = [name for name in self.scanned.values() if name.partition(".")[0] == "state"]
        if not names or names == ["state"]:
            is_default = self.varies_model and state == self._summary.defaults["state"]
            is_default |= "model" in self.scanned.values()  # no one state suits all families
            return DEFAULT if is_default else state
        keys = {name.partition(".")[2] for name in names}
        kind = next((kind for kind, known in KINDS.items() if keys <= known.keys()), None)
        if kind is None:
            raise InputError("These two belong to different kinds of state; change one.", "second")
        kept = state if table_kind(state) == kind else {}
        return {"kind": kind, **KINDS[kind], **kept}

    def sentence_on_state(self) -> str:
        """Own up to a state that is not the sidebar's."""
        used, state = self._state(), self._shared_state
        if used == DEFAULT:
            return "Each model starts from its own default state."
        if used is state or table_kind(state) == used["kind"]:
            return ""
        name = "a Bloch product state" if used["kind"] == "bloch" else "a random MPS"
        return f"The scan starts from {name}, not from the sidebar's state."
