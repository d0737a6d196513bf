"""The lessons' pictures: coloured sites, entropies, the Schmidt rank and a partition function."""

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.palettes import interp_palette

from hopfviz.core.errors import InputError
from hopfviz.plots import style
from hopfviz.plots.curves import Line
from hopfviz.plots.entanglement import entropy_growth
from hopfviz.plots.maps import shading
from hopfviz.plots.style import overlay, styled
from hopfviz.solver.light_cone import SITES_PER_LAYER

_MOST_SITES, _MOST_LAYERS = 40, 20


def bricks(result: xr.DataArray, *, changed: tuple[int, int] = (0, 1)) -> hv.Overlay:
    """Draw the gates, and between their layers a disc for each site, coloured by the result.

    The dashed lines are the light cone of the sites from the first to the last that is ``changed``.
    """
    if result.ndim != 2 or result.sizes["site"] > _MOST_SITES or len(result) > _MOST_LAYERS + 1:
        raise InputError(
            f"The bricks show one operator on up to {_MOST_SITES} sites, to t = {_MOST_LAYERS / 2}."
        )
    shaded = shading(result)
    sites, times = shaded.x.values, shaded.y.values
    axes, end = [style.dimension(shaded.x), style.dimension(shaded.y)], float(times[-1])
    grey = "#b4b4bc"
    blue, orange = style.line_colours()[:2]
    gates = [
        (left - 0.3, t - 0.32, left + 1.3, t - 0.18)
        for t in times[1:]
        for left in range(sites[0] - 1, sites[-1] + 1)
        if (left + 2 * t) % 2 == 1
    ]
    x, y = np.meshgrid(sites, times)
    discs = hv.Points((x.ravel(), y.ravel(), shaded.values.ravel()), axes, ["value"])
    bend = min(end, 0.5)  # the first layer only mixes the two sites of each cell
    reach = SITES_PER_LAYER["expectation"] * 2 * (end - bend)
    edges = {-1: changed[0] // 2 * 2 - 0.5, 1: changed[1] // 2 * 2 + 1.5}
    cone = [(edge, 0.0, edge, bend) for edge in edges.values()]
    cone += [(edge, bend, edge + side * reach, end) for side, edge in edges.items()]
    corners = [*axes, "x1", "y1"]
    parts = [
        styled(hv.Segments([(s, 0, s, end) for s in sites], corners), color=grey),
        styled(hv.Rectangles(gates, corners), color=grey, line_alpha=0),
        styled(hv.Segments(cone, corners), color=style.ink(), line_dash="dashed", line_width=2),
        styled(
            discs,
            color="value",
            cmap=list(interp_palette((blue, grey, orange), 255)),
            clabel="",
            clim=shaded.scale.limits,
            colorbar=True,
            colorbar_opts={"width": 14, "padding": 6},
            size=min(22, 300 // len(sites)),
            line_color=style.ink(),
            tools=["hover"],
        ),
    ]
    extent = {"xlim": (sites[0] - 0.6, sites[-1] + 0.6), "ylim": (-0.2, end + 0.2)}
    return overlay(parts, show_legend=False, **extent)


def entropy_with_ceiling(result: xr.DataArray) -> hv.Overlay:
    """Draw entropies, and for a single block its ceiling and the time t* at which it fills."""
    if "t_star" not in result.attrs or "cells" in result.dims:
        return entropy_growth(result)
    cells = round(2 * result.attrs["t_star"])
    block = result.expand_dims(cells=[cells])
    return entropy_growth(block.assign_coords(ceiling=("cells", [result.attrs["ceiling"]])))


def schmidt_wall(entropy: xr.DataArray) -> hv.Overlay:
    """Draw the bond that an MPS of the state needs, beside the solver's.

    ``entropy`` is a Rényi entropy S against time, and the Schmidt rank is never below exp(S). Its
    coordinate ``rank`` has the exact rank where that is known, and its attribute ``bond`` ours.
    """
    if entropy.dims != ("t",):
        raise InputError("The wall shows one entropy, so alpha and cells cannot be lists.")
    axes = [style.dimension(entropy["t"]), hv.Dimension("value", label="bond dimension")]
    t, bond, known = entropy["t"].values, entropy.attrs["bond"], entropy["rank"].dropna("t")
    least = np.exp(np.minimum(entropy.values, 700))
    blue, orange = style.line_colours()[:2]
    thick = {"line_width": 3, "tools": ["hover"]}
    ranks = hv.Scatter((known["t"].values, known.values), *axes, label="Schmidt rank")
    parts = [
        styled(ranks, color=orange, size=10, tools=["hover"]),
        Line("a lower bound on it", t, least, orange).element(axes, **thick),
        Line("our bond", t[[0, -1]], np.full(2, bond), blue).element(axes, **thick),
    ]
    top = 2 * max(least.max(), float(known.max()), bond)
    options = {"logy": True, "ylim": (0.7, top), "show_grid": True, "legend_position": "top_left"}
    return overlay(parts, padding=(0.02, 0), **options)


def partition_function(result: xr.DataArray) -> hv.Overlay:
    """Draw a value against the side of a square, with circles for its coordinate ``summed``."""
    axes, summed = style.axes(result, "side"), result["summed"].dropna("side")
    blue, orange = style.line_colours()[:2]
    row = Line("one row of R and V", result["side"].values, result.values, blue)
    direct = Line("direct summation", summed["side"].values, summed.values, orange)
    parts = [
        row.element(axes, line_width=3, tools=["hover"]),
        direct.points(axes, fill_alpha=0, line_width=2, size=10, tools=["hover"]),
    ]
    low, high = float(result.min()), float(result.max())
    margin = max(0.08 * (high - low), 0.02)  # a constant must not be magnified to its rounding
    look = {"xlim": (0.8, 1.3 * float(result["side"][-1])), "ylim": (low - margin, high + margin)}
    return overlay(parts, logx=True, show_grid=True, legend_position="bottom_right", **look)
