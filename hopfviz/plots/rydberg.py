"""Rydberg atoms in colour: one scale for the density map, the snapshots and the row of atoms."""

from typing import Any

import xarray as xr

from hopfviz.core.arrays import Array
from hopfviz.plots import style
from hopfviz.plots.colour_scale import Scale, logarithmic
from hopfviz.plots.maps import heat_map

_THERMAL_DENSITY = (5 - 5**0.5) / 10  # the share of allowed states in which an atom is excited


def density_map(result: xr.DataArray, **options: Any) -> Any:
    """A density on (t, atom), from 0 to 1; with ``symlog``, its distance from equilibrium."""

    def scales(values: Array) -> tuple[Scale, Scale]:
        label = f"⟨n⟩ − {_THERMAL_DENSITY:.4f}"
        magnified = logarithmic(values, label, signed=True, centre=_THERMAL_DENSITY)
        return Scale(style.axis_label(result), (0, 1), False), magnified

    is_density = result.attrs["quantity"] != "difference"
    return heat_map(result, scales=scales if is_density else None, **options)


def snapshot_map(result: xr.DataArray, **options: Any) -> Any:
    """One row for each shot, with the excited atoms lit."""
    return heat_map(result, colorbar=False, **options)
