"""The first screen: a row of sites, the exact space-time above it, and two dials."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import FULL_WIDTH, page, side_by_side, stacked, when_narrow
from hopfviz.dashboard.controls.widgets import Text
from hopfviz.dashboard.names import dirac, family_title
from hopfviz.dashboard.session.changes import same, tie, watch
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.sidebar.editors import TimeEditor
from hopfviz.dashboard.sidebar.model_editor import ParameterEditor
from hopfviz.dashboard.tabs._row import Click, after_clicks
from hopfviz.dashboard.tabs._timed import TimedView
from hopfviz.dashboard.tabs.circuit.examples import EXAMPLES, Strip, thumbnail
from hopfviz.dashboard.tabs.circuit.scene import LONGEST_SPAN, Scene, request, scene
from hopfviz.dashboard.tabs.circuit.stage import Counts, Stage
from hopfviz.models.parameters import Angle
from hopfviz.plots.stage import space_time

INTRODUCTION = (
    "This is a quantum circuit on an infinite chain, solved exactly: its special gates collapse "
    "into one row of small tensors, so we see far beyond the reach of a direct simulation."
)
_INTRODUCTION_STYLE = (
    "p { margin: 0; font-size: calc(var(--hopfviz-type) + 2px); line-height: 1.25; }"
)
_PAPER = "https://arxiv.org/abs/2409.17215"
_PLACES = {"chain": "an infinite chain", "ring": "a ring", "scrambling": "infinite temperature"}


class Circuit(TimedView):
    """The paper's idea in one picture."""

    opens_sidebar = False

    shows: Any = param.Selector(objects=list(_PLACES))
    op = param.String(label="Colour shows")
    centre = param.Integer(
        0, bounds=(-(10**6), 10**6), doc="The site in the middle of the picture."
    )
    shift = param.Integer(
        0,
        bounds=(0, 10**6),
        doc="A state's junction starts at site 0, so a click left of it moves the whole state this "
        "far to the right. The picture's sites keep their numbers.",
    )
    cells = param.Integer(6, bounds=(2, 40), doc="Those of the ring.")
    strength = Angle(
        0.0,
        marks={0: "solvable", 1 / 8: "π/8", 1 / 4: "π/4"},
        label="Detuning ε",
        doc="How far the gate is moved off its solvable point.",
    )
    apex = param.List([], item_type=int, doc="The site and layer whose light cone is collapsed.")

    def __init__(self, store: Store, **params: Any) -> None:
        super().__init__(store, **params)
        self._clicked: Any = None
        self._clicks: list[int] = []
        self._remark = ""
        watch(store, self._recentre, ["state"])

    def defaults(self) -> dict[str, Any]:
        model = self.store.summary
        if self.shows == "scrambling":
            return {"op": model.defaults["v"]}
        return {"op": "|2><2|" if model.choices.is_atoms else model.defaults["op"]}

    def uses(self) -> frozenset[str]:
        return frozenset({"model"} if self.shows == "scrambling" else {"model", "state"})

    def build(self) -> Any:
        store = self.store
        self.map = self.figure("map", frame=Stage, covers_later=True)
        self.stage: Any = self.map.frame
        self.map.on_pins = None  # the row and the counts belong to one result
        self.stage.on_msg(lambda event: store.session.soon(partial(self._receive, event.data)))
        tie(self, "apex", self.stage, "apex")
        last = when_narrow("order: 1")  # so that the dials are next to the map
        self.counts = Counts(sizing_mode="stretch_width", margin=(4, 8), stylesheets=last)
        self.strip = Strip(sizing_mode="stretch_width", margin=(0, 4))
        self.strip.on_msg(lambda event: store.session.soon(partial(self.open_example, event.data)))
        self._editor, self._painter = self.runner(), self.runner()
        self.dial, self.time = ParameterEditor(store, one_dial=True), TimeEditor(store, longest=40)
        self._detuning = self.control("strength")
        self._back = pmui.Button(
            label="Back to a state of the infinite chain",
            variant="outlined",
            margin=(6, 6),
            on_click=lambda _: self._show("chain"),
        )

        text: dict[str, Any] = {"variant": "text", "margin": 0, "align": "center"}
        top = pn.Row(
            Text(INTRODUCTION, stylesheets=[_INTRODUCTION_STYLE], align="center", min_width=320),
            pmui.Button(label="The paper", href=_PAPER, target="_blank", **text),
            pmui.Button(label="First lesson", on_click=self._start_lessons, **text),
            pmui.Button(label="Other models", on_click=self._toggle_sidebar, **text),
            sizing_mode="stretch_width",
            styles={"flex-wrap": "wrap"},
        )
        controls = self.dial.layout, self._detuning, self.named("op", self._operators, ("v",))
        right = pn.Column(
            self.counts,
            *controls,
            self.time.control,
            self._back,
            width=280,
            sizing_mode="stretch_height",
            styles={"overflow": "hidden auto"},
            stylesheets=FULL_WIDTH,
        )
        left = stacked(self.map, self.make_player(), flex="1 1 0")
        return page(top, side_by_side(left, right), self.strip)

    def refresh(self) -> None:
        store, model = self.store, self.store.summary
        # A state vector for the OTOC would have to hold all the sites of the map.
        self._detuning.visible = model.bond_dimension is not None and self.shows != "scrambling"
        self._back.visible, strength = self.shows != "chain", self.strength * self._detuning.visible
        shift = self._shift
        look: dict[str, Any] = {"shows": self.shows, "op": self.op, "cells": self.cells}
        asked = request(
            store.model_spec, store.state, store.t_max, centre=self.centre + shift, **look
        )
        self.place_cursor(asked["t_max"])
        self.strip.chosen = chosen = self._example()
        name = f"{model.choices.name_of(self.op)} ⟨{dirac(self.op)}⟩"
        if self.shows == "scrambling":
            name, hint = "OTOC", ""
        else:
            hint = f"Click {'an atom' if model.choices.is_atoms else 'a site'} to change the start."
        words = [EXAMPLES[chosen].caption if chosen else "", self._remark or hint]
        words += [f"This picture ends at t = {LONGEST_SPAN}."] * (store.t_max > LONGEST_SPAN)
        self.map.describe(caption=" ".join(filter(None, words)))
        self.map.run(
            (asked, strength, shift),
            partial(scene, asked, store.model, strength, shift),
            space_time,
            then=self._set_stage,
            name=name,
            has_row=self.shows != "scrambling",
        )

    @property
    def _shift(self) -> int:
        return self.shift if self.shows == "chain" else 0

    def _set_stage(self, shown: Scene) -> None:
        counts = shown.counts
        model, is_detuned = self.store.summary, "detuned_gate" in shown.extras
        if is_detuned:
            counts = {"amplitudes": counts["amplitudes"]}
        kind = family_title(model.family.__name__) if model.bond_dimension else model.title
        how = "simulated" if is_detuned or shown.is_simulated else "exact"
        self.map.describe(title=f"{kind}{', detuned' * is_detuned} · {_PLACES[self.shows]} · {how}")
        self.counts.counts = counts
        self.stage.param.update(
            row=shown.row,
            is_atoms=self.store.summary.choices.is_atoms,
            layers=min(len(counts["amplitudes"]), len(shown.result)) - 1,
            collapses="numbers" in counts,
        )
        if not all(self.strip.thumbnails.values()):  # after the picture, which matters more
            self._painter.start(
                lambda: {name: thumbnail(name) for name in EXAMPLES},
                partial(setattr, self.strip, "thumbnails"),
                self.store.announce,
            )

    def _show(self, shows: str) -> None:
        with self.store.one_change():
            self.shows = shows
            self.renew_defaults()
            self.param.update(self.defaults())

    def _operators(self) -> dict[str, str]:
        choices = self.store.summary.choices
        return choices.unitaries if self.shows == "scrambling" else choices.operators

    def _example(self) -> str:
        """The example that is on show, at any value of its dial and over any span."""
        family, state = self.store.model_spec["family"], self.store.state
        for name, example in EXAMPLES.items():
            wanted = example.settings
            if (
                (example.model["family"], wanted["shows"]) == (family, self.shows)
                and (wanted["op"], bool(wanted["strength"])) == (self.op, bool(self.strength))
                and wanted["cells"] == self.cells
                and same(example.state, state)
            ):
                return name
        return ""

    def open_example(self, name: object) -> None:
        """Take all the settings of an example."""
        if isinstance(name, str) and (example := EXAMPLES.get(name)):

            def adopt() -> None:
                self.store.param.update(state=example.state, t_max=example.t_max)
                self._show(example.settings["shows"])
                self.param.update(example.settings, shift=0, cut_t=None, apex=[])

            self._editor.cancel()
            self._clicks.clear()
            self.store.choose_model(example.model, then=adopt)

    def _receive(self, message: object) -> None:
        if isinstance(message, dict) and isinstance(site := message.get("site"), int):
            self.click(site)

    def click(self, site: int) -> None:
        """Change one site of the initial state, after any clicks that are still being worked on."""
        if site not in (entry["site"] for entry in self.stage.row):
            return
        model, state, shift = self.store.model, self.store.state, self._shift
        cells = self.cells if self.shows == "ring" else None
        self._clicks.append(site)
        sites = [site + shift for site in self._clicks]

        def take(click: Click) -> None:
            self._clicks.clear()
            if model is self.store.model and state is self.store.state:
                is_repaired = click.others > self.store.summary.choices.is_atoms  # it has two sites
                self._clicked = click.state
                self._remark = "Its neighbours changed too, to keep the constraint." * is_repaired
                with self.store.one_change():
                    self.store.state, self.shift = click.state, self.shift + click.shift

        def refuse(error: InputError) -> None:
            self._clicks.clear()
            self._remark = str(error)
            self.refresh_if_shown()

        self._editor.start(partial(after_clicks, model, state, sites, cells), take, refuse)

    def _recentre(self, *_: Any) -> None:
        if self.store.state is not self._clicked:
            self._remark = ""
            self.param.update(centre=0, shift=0)

    def _start_lessons(self, *_: Any) -> None:
        self.store.visit("learn", lesson="", tried={})

    def _toggle_sidebar(self, *_: Any) -> None:
        self.store.sidebar_open = not self.store.sidebar_open
