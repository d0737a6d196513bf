"""The row of atoms with its qutrits and its player. ``atom_row.js`` draws it."""

from pathlib import Path

import numpy as np
import param
import xarray as xr

from hopfviz.dashboard.workarounds import Component, drawn_by
from hopfviz.plots.rydberg import shades


@drawn_by(Path(__file__).with_suffix(".js"))
class AtomRow(Component):
    """One time of a density. A click on an atom arrives as a message that holds its number."""

    layer = param.Integer(0, doc="Where the player stands; the browser sets it too.")
    scene = param.Dict({}, doc="What is drawn.")
    refusal = param.Dict({}, doc="The atom whose click was last refused, and the reason.")
    stale = param.Boolean(False, doc="Whether the settings have moved on from the scene.")

    def draw(self, density: xr.DataArray, layer: int, *, ring: bool, dark: bool) -> None:
        """Show the atoms of a density on (t, atom) after so many layers."""
        values, colours = density.values[layer], np.array(shades(dark))
        self.scene = {
            "layer": layer,
            "layers": len(density) - 1,
            "ring": ring,
            "density": values.tolist(),
            "colours": colours[np.rint(values * (len(colours) - 1)).astype(int)].tolist(),
            "scale": colours[[0, 64, 128, 192, 255]].tolist(),
        }
