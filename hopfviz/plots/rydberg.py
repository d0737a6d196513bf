"""Rydberg atoms in colour: one scale for the density map, the snapshots and the row of atoms."""

from typing import Any

import xarray as xr
from bokeh.palettes import interp_palette

from hopfviz.plots.maps import heat_map

_THERMAL_DENSITY = (5 - 5**0.5) / 10  # the share of allowed states in which an atom is excited
_LIGHT = interp_palette(("#f7f8fb", "#ffd98a", "#f58a3c", "#c92f48", "#5c1158"), 256)
_DARK = interp_palette(("#1b1b26", "#62246e", "#d2494f", "#fba238", "#fff3b8"), 256)


def shades(dark: bool) -> list[str]:
    """The colours from a ground atom, which fades into the page, to an excited one."""
    return list(_DARK if dark else _LIGHT)


def density_map(result: xr.DataArray, *, dark: bool = False, magnify: bool = False) -> Any:
    """A density on (t, atom), on the whole scale from 0 to 1.

    ``magnify`` shows instead its distance from equilibrium, on a symmetric-log scale.
    """
    if not magnify:
        return heat_map(result, dark=dark, cmap=shades(dark), clim=(0, 1))
    distance = result.copy(data=result.values - _THERMAL_DENSITY)
    distance.attrs |= {"long_name": f"⟨n⟩ − {_THERMAL_DENSITY:.4f}", "noise_floor": 1e-13}
    return heat_map(distance, dark=dark, symlog=True)


def snapshot_map(result: xr.DataArray, *, dark: bool = False, **options: Any) -> Any:
    """One row for each shot, with the excited atoms lit."""
    look: dict[str, Any] = {"cmap": shades(dark)[::192], "clim": (0, 1), "colorbar": False}
    return heat_map(result, dark=dark, **(look | options))
