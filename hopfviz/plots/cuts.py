"""A light cone with a marked point, and the two cuts through that point."""

from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr

from hopfviz.plots.curves import curves, describe
from hopfviz.plots.maps import heat_map, on_sublattice
from hopfviz.plots.style import overlay, styled


def nearest_point(result: xr.DataArray, site: float, t: float) -> tuple[int, float]:
    """The site and time of the pixel nearest to a point."""
    sites, times = result["site"].values, result["t"].values
    return int(sites[np.abs(sites - site).argmin()]), float(times[np.abs(times - t).argmin()])


def cut(
    result: xr.DataArray, *, along: str, site: float, t: float, sublattice: str = "all"
) -> xr.DataArray:
    """The row (``along="site"``) or column (``along="t"``) of a map through a point."""
    result = on_sublattice(result, sublattice)
    site, t = nearest_point(result, site, t)
    return result.sel(t=t) if along == "site" else result.sel(site=site)


def cut_curve(result: xr.DataArray, *, dark: bool = False, **where: Any) -> hv.Overlay:
    """Draw a cut; ``where`` are the arguments of ``cut``."""
    line = cut(result, **where)
    fixed = "t" if where["along"] == "site" else "site"
    label = f"at {describe(fixed, line[fixed].item())}"
    return curves(line, dark=dark, ylabel=label, yticks=4)


def marked_map(result: xr.DataArray, *, site: float, t: float, **options: Any) -> hv.Overlay:
    """Draw a map with two lines where the cuts run; the ``options`` are those of ``heat_map``."""
    image = heat_map(result, **options)
    site, t = nearest_point(on_sublattice(result, options.get("sublattice", "all")), site, t)
    (left, right), (bottom, top) = image.range(0), image.range(1)
    cross = hv.Curve(([left, right, np.nan, site, site], [t, t, np.nan, bottom, top]), *image.kdims)
    cross = styled(cross, color="#2fbf9b", line_width=1.5, line_dash="dashed")
    return overlay([image, cross], padding=0, show_legend=False)
