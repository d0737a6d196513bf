"""The Rydberg tab: a row of atoms, their density in space and time, and one more readout."""

import math
from typing import Any

import param
import xarray as xr
from bokeh.models.annotations import Span

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, side_by_side, stacked, toolbar
from hopfviz.dashboard.controls.widgets import make_widget
from hopfviz.dashboard.figure.live import LiveFigure
from hopfviz.dashboard.tabs.rydberg import patterns
from hopfviz.dashboard.tabs.rydberg.atom_row import AtomRow
from hopfviz.dashboard.tabs.rydberg.readouts import READOUTS
from hopfviz.dashboard.view import View
from hopfviz.experiment.description import Experiment
from hopfviz.plots.rydberg import density_map
from hopfviz.rydberg.arguments import SOLVABLE_THETA
from hopfviz.rydberg.blockade import MOST_ATOMS

_THETA_STEP = SOLVABLE_THETA / 20  # so that the slider can land on the solvable angle
_THETA_SNAP = 5e-4  # closer than the slider shows
_TIGHT_MARKS = {"marginBottom": "4px", "& .MuiSlider-markLabel": {"top": "20px"}}
_HEADING = "Density of excited atoms"
_CURSOR_COLOUR = "#12b08a"


class Rydberg(View):
    """The Fibonacci circuit as atoms. Of the sidebar, only the time span applies here."""

    quantities = tuple(readout.quantity for readout in READOUTS.values())

    pattern = param.String("Defect", doc="The name of a preset, or a pattern as text.")
    theta = param.Number(SOLVABLE_THETA, softbounds=(0, math.pi / 2), step=_THETA_STEP, label="θ")
    atoms = param.Integer(18, bounds=(4, MOST_ATOMS), step=2, label="Atoms")
    ring = param.Boolean(False, label="Ring", doc="Simulate even at the solvable angle.")
    magnify = param.Boolean(False, label="Magnify", doc="Show faint structure on the maps.")
    readout: Any = param.Selector(
        objects={readout.title: name for name, readout in READOUTS.items()}, label="Also show"
    )
    seed = param.Integer(0, bounds=(0, None), label="Seed")
    layer = param.Integer(0, bounds=(0, None), doc="Where the player stands.")

    def build(self) -> Any:
        self.density = self.figure(
            "density",
            title=_HEADING,
            formula=r"U=1-\Pi+\Pi\,(\cos\theta\,\sigma^x+\sin\theta\,\sigma^z)",
            caption="Π lets an atom turn only between two ground atoms. At the solvable angle "
            "⟨n⟩ soon settles at 0.276; near PXP it keeps ticking. Click to move the player. "
            "Of the sidebar, only the time span applies here.",
            on_tap=lambda _, t: self._go_to(round(2 * t)),
        )
        self.second = self.figure("readout")
        self.row = AtomRow(layer=self.layer, sizing_mode="stretch_both", margin=(4, 6))
        self.row.on_msg(lambda event: self.flip(event.data["atom"]))
        self.row.param.watch(lambda event: self._go_to(event.new), "layer")
        for figure in (self.density, self.second):
            figure.frame.param.watch(self._follow_player, ["revision", "status"])

        marks = [{"value": 0, "label": "PXP"}, {"value": SOLVABLE_THETA, "label": "solvable"}]
        presets: Any = param.Selector(objects=list(patterns.PRESETS))
        self._menu = make_widget(presets, patterns.PRESETS[0], label="Initial pattern", width=150)
        self._menu.param.watch(lambda event: self.param.update(pattern=event.new), "value")
        self._seed = self.control("seed", width=85)
        controls = toolbar(
            self.control("pattern", self._menu),
            self.control("theta", marks=marks, format="0.000", track=False, sx=_TIGHT_MARKS),
            self.control("atoms", width=90),
            self.control("ring"),
            self.control("magnify"),
            self.control("readout", width=195),
            self._seed,
        )
        self.row.styles, self.second.frame.styles = {"flex": "2 1 0"}, {"flex": "3 1 0"}
        left = stacked(self.row, self.second, flex="3")
        self.density.frame.styles = {"flex": "2"}
        return page(controls, side_by_side(left, self.density))

    def refresh(self) -> None:
        own = {} if self.pattern in patterns.PRESETS else {"Your own": self.pattern}
        options = {name: name for name in patterns.PRESETS} | own
        self._menu.param.update(options=options, value=self.pattern)
        self._seed.visible = self.readout == "snapshots"
        self.row.refusal = {}

        density = self._experiment("rydberg_density", self._on_ring, t_max=self.store.t_max)
        rounded = self._is_solvable and abs(self.theta - SOLVABLE_THETA) > 1e-9
        heading = _HEADING + " (θ rounded to the solvable angle)" * rounded
        if patterns.is_cut(self.pattern, self.atoms, self._on_ring):
            heading += f" (the pattern's first {self.atoms})"
        self.density.show(density, density_map, title=heading, note=_method, magnify=self.magnify)
        readout = READOUTS[self.readout]
        title = readout.title + (f" at t = {self._layer / 2:g}" if self._seed.visible else "")
        look: dict[str, Any] = {"title": title, "note": _method, "min_height": 100}
        if self.readout == "correlation":
            look["symlog"] = self.magnify
        self.second.show(self._readout_experiment(), readout.draw, **look)
        self._follow_player()

    def flip(self, atom: int) -> None:
        """Flip an atom of the initial pattern and rewind, or say why the blockade forbids it."""
        if atom not in range(self.atoms):
            return
        try:
            pattern = patterns.chosen(self.pattern, self.atoms, self._on_ring)
            pattern = patterns.flipped(pattern, atom, self.atoms, self._on_ring)
        except InputError as error:
            self.layer = 0
            self.row.refusal = {"atom": atom, "reason": f"Not flipped. {error}"}
        else:
            self.param.update(pattern=str(pattern), layer=0)

    def on_arrow(self, step: int) -> bool:
        before = self._layer
        self._go_to(before + step)
        return self._layer != before

    def adopt(self, experiment: Experiment) -> bool:
        """Take an experiment if the tab's settings can say all that it says."""
        given = dict(experiment.arguments)
        theta, atoms = given.pop("theta", SOLVABLE_THETA), given.pop("atoms", None)
        text = given.pop("pattern")
        del given["t_max"]
        offered = [(known.quantity, known.arguments) for known in READOUTS.values()]
        if (asked := (experiment.quantity, given)) not in offered:
            return False
        readout = list(READOUTS)[offered.index(asked)]
        # The row starts at atom 0, so on the chain a junction needs a preset that centres it.
        on_chain = atoms is None
        name = patterns.PRESET_FOR.get(text, text) if on_chain or "|" not in text else text
        if on_chain and "|" in name:
            return False
        settings = {"pattern": name, "theta": theta, "atoms": atoms or self.atoms, "layer": 0}
        self.param.update(settings, ring=atoms is not None, readout=readout)
        return True

    @property
    def _is_solvable(self) -> bool:
        return abs(self.theta - SOLVABLE_THETA) < _THETA_SNAP

    @property
    def _on_ring(self) -> bool:
        return self.ring or not self._is_solvable

    @property
    def _layer(self) -> int:
        """The player's place, within the time span."""
        return min(self.layer, round(2 * self.store.t_max))

    def _go_to(self, layer: int) -> None:
        self.layer = max(0, min(layer, round(2 * self.store.t_max)))

    def _experiment(self, quantity: str, ring: bool, **arguments: Any) -> Experiment:
        arguments["pattern"] = str(patterns.chosen(self.pattern, self.atoms, ring))
        if ring:
            arguments |= {"atoms": self.atoms, "theta": None if self._is_solvable else self.theta}
        elif quantity != "rydberg_entropy":
            arguments.setdefault("window", range(self.atoms))
        return Experiment(quantity, None, arguments)

    def _readout_experiment(self) -> Experiment:
        readout, middle = READOUTS[self.readout], patterns.centre(self.atoms)
        span = {"t_max": self.store.t_max}
        special: dict[str, dict[str, Any]] = {
            "density": {**span, "window": [middle, middle + 1]},
            "correlation": {**span, "origin": middle},
            "snapshots": {"t": self._layer / 2, "seed": self.seed},
        }
        arguments = {**special.get(self.readout, span), **readout.arguments}
        return self._experiment(readout.quantity, self._on_ring or readout.needs_ring, **arguments)

    def _follow_player(self, *_: Any) -> None:
        """Bring the atoms and the cursors to the player's time. No plot is redrawn for this."""
        self.row.param.update(layer=self._layer, stale=self.density.frame.status != "ready")
        if (shown := self.density.experiment) is not None:
            layer = min(self._layer, round(2 * shown.arguments["t_max"]))
            look = {"ring": "atoms" in shown.arguments, "dark": self.store.dark}
            self.density.read(lambda result: self.row.draw(result, layer, **look))
            _place_cursor(self.density, "y", layer / 2)
        if self.second.frame.status == "ready":
            readout = READOUTS[self.readout]
            self.second.describe(formula=readout.formula, caption=readout.caption)
            _place_cursor(self.second, readout.time_axis, self._layer / 2)


def _method(result: xr.DataArray) -> str:
    method = result.attrs["method"]
    return f"{method[0].upper()}{method[1:]}, θ = {result.attrs['theta']:.3f}."


def _place_cursor(figure: LiveFigure, axis: str, time: float) -> None:
    """Move a line on the Bokeh figure itself, which sends one number and not a whole plot."""
    for pane in figure.canvas.pane.objects:
        cursor = next((part for part in pane.object.center if part.name == "cursor"), None)
        if cursor is None:
            cursor = Span(name="cursor", line_color=_CURSOR_COLOUR, line_width=2.5)
            pane.object.add_layout(cursor)
        direction = "width" if axis == "y" else "height"
        cursor.update(location=time, dimension=direction, visible=bool(axis))
