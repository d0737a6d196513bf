"""The Rydberg tab: a row of atoms, their density in space and time, and one more readout."""

import math
from typing import Any

import param
import xarray as xr

from hopfviz.core.errors import InputError
from hopfviz.dashboard.controls import page, side_by_side, stacked, toolbar
from hopfviz.dashboard.controls.widgets import make_widget
from hopfviz.dashboard.sidebar.editors import TimeEditor
from hopfviz.dashboard.tabs._timed import TimedView
from hopfviz.dashboard.tabs.rydberg import patterns
from hopfviz.dashboard.tabs.rydberg.atom_row import AtomRow
from hopfviz.dashboard.tabs.rydberg.readouts import READOUTS
from hopfviz.experiment.description import Experiment
from hopfviz.plots.rydberg import density_map
from hopfviz.rydberg.arguments import SOLVABLE_THETA
from hopfviz.rydberg.blockade import MOST_ATOMS

_THETA_STEP = SOLVABLE_THETA / 20  # so that the slider can land on the solvable angle
_THETA_SNAP = 5e-4  # closer than the slider shows
_TIGHT_MARKS = {"marginBottom": "4px", "& .MuiSlider-markLabel": {"top": "20px"}}
_HEADING = "Density of excited atoms"


class Rydberg(TimedView):
    """The Fibonacci circuit as atoms. Its cursor's place is ``layer``."""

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
            "⟨n⟩ soon settles at 0.276; near PXP it keeps ticking.",
            magnified_by="magnify",
        )
        self.second = self.figure("readout", magnified_by="magnify")
        self.row = AtomRow(sizing_mode="stretch_both", margin=(4, 6), styles={"flex": "8 1 0"})
        self.row.on_msg(lambda event: self.flip(event.data["atom"]))
        self.density.frame.param.watch(self._follow_player, ["revision", "status"])
        self.second.frame.param.watch(self._describe_readout, "revision")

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
            self.control("readout", width=195),
            self._seed,
        )
        self.time = TimeEditor(self.store, width=260)
        player = toolbar(self.make_player(seconds=22), self.time.control)
        self.density.frame.styles, self.second.frame.styles = {"flex": "1 1 0"}, {"flex": "9 1 0"}
        left = stacked(self.row, player, self.second, flex="2 1 0")
        return page(controls, side_by_side(left, self.density))

    def uses(self) -> frozenset[str]:
        return frozenset()

    def cursor_moved(self, t: float, site: int | None) -> None:
        self._go_to(round(2 * t))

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
        self.density.show(density, density_map, title=heading, note=_method)
        readout = READOUTS[self.readout]
        title = readout.title + (f" at t = {self._layer / 2:g}" if self._seed.visible else "")
        look: dict[str, Any] = {"title": title, "note": _method, "min_height": 100}
        self.second.show(self._readout_experiment(), readout.draw, **look)
        middle = patterns.centre(self.atoms)
        self.density.frame.marks = {"density": [middle, middle + 1], "correlation": [middle]}.get(
            self.readout, []
        )
        self.place_cursor(self.store.t_max, self._layer / 2)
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
        """Give the row of atoms the densities around the player's time."""
        self.row.stale = self.density.frame.status != "ready"
        if (shown := self.density.experiment) is not None:
            ring = "atoms" in shown.arguments
            self.density.read(lambda result: self.row.draw(result, self._layer, ring=ring))

    def _describe_readout(self, *_: Any) -> None:
        readout = READOUTS[self.readout]
        self.second.describe(formula=readout.formula, caption=readout.caption)
        self.second.frame.switch = self.density.frame.switch * (self.readout == "correlation")


def _method(result: xr.DataArray) -> str:
    method = result.attrs["method"]
    return f"{method[0].upper()}{method[1:]}, θ = {result.attrs['theta']:.3f}."
