"""The part of a map that is on show: a sublattice, or a cut through a point."""

from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr

from hopfviz.core.errors import exactly_one_of
from hopfviz.plots.curves import curves
from hopfviz.plots.maps import part_of, sublattice_of

EXCERPT = ("sublattice", "along", "at")
"""The options of a picture that ``selection`` takes."""


def selection(
    result: xr.DataArray, *, sublattice: str = "all", along: str | None = None, at: float = 0
) -> dict[str, Any]:
    """The arguments of ``sel`` that leave what is on show, and keep every dimension.

    A cut runs ``along`` "site" or "t", through the pixels that are nearest to ``at``.
    """
    kept = sublattice_of(result, sublattice)
    if along is not None:
        fixed = "t" if exactly_one_of(along, ("site", "t"), "along") == "site" else "site"
        places = result.sel(kept)[fixed].values
        kept[fixed] = [places[np.abs(places - at).argmin()].item()]
    return kept


def excerpt(result: xr.DataArray, *, part: str = "real", **where: Any) -> xr.DataArray:
    """What ``selection`` leaves, to draw. The real part keeps the imaginary one beside it."""
    kept = selection(result, **where)
    shown = result.sel(kept)
    if where.get("along"):
        shown = shown.squeeze("t" if where["along"] == "site" else "site")
    return shown if part == "real" else part_of(shown, part)


def cut_curve(result: xr.DataArray, **where: Any) -> hv.Overlay:
    """Draw a cut; ``where`` are the arguments of ``excerpt``."""
    return curves(excerpt(result, **where), ylabel="value", yticks=4, min_height=100)
