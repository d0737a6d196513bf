"""The row of atoms with its qutrits. ``atom_row.js`` draws it."""

from pathlib import Path

import param
import xarray as xr

from hopfviz.dashboard.glossary import TERMS
from hopfviz.dashboard.workarounds import Component, drawn_by
from hopfviz.plots.style import palette

_MOST_LAYERS = 400


@drawn_by(Path(__file__).with_suffix(".js"))
class AtomRow(Component):
    """A density at the cursor's time. A click on an atom arrives as a message with its number."""

    scene = param.Dict({}, doc="The densities of some layers, from the one called 'first' on.")
    refusal = param.Dict({}, doc="The atom whose click was last refused, and the reason.")
    stale = param.Boolean(False, doc="Whether the settings have moved on from the scene.")
    palette = param.List(palette(signed=False), constant=True)
    terms = param.String(TERMS, constant=True)

    def draw(self, density: xr.DataArray, layer: int, *, ring: bool) -> None:
        """Take a density on (t, atom): all of it, or of a long one the part around a layer."""
        first = max(min(layer - _MOST_LAYERS // 2, len(density) - _MOST_LAYERS), 0)
        rows = density.values[first : first + _MOST_LAYERS].round(12).tolist()
        self.scene = {"first": first, "ring": ring, "densities": rows}
