"""The growth of Rényi entropies, and a block's spectrum."""

from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr

from hopfviz.plots import style
from hopfviz.plots.curves import GUIDE, curves, lines, paths, thinned
from hopfviz.plots.style import overlay, styled

_SMALLEST_WEIGHT = 1e-13


def entropy_growth(result: xr.DataArray, *, half_chain: xr.DataArray | None = None) -> hv.Overlay:
    """Draw entropies against time, with the half chain's beside them.

    A coordinate ``ceiling`` gives the thermal entropy for each size of block. It is drawn in the
    block's colour, with the time t* = cells / 2 when the light cones from its two ends meet.
    """
    axes, ink, end = style.axes(result), style.ink(), float(result["t"][-1])
    extras, top = [], float(result.max())
    if half_chain is not None:
        pieces = [(line.x, line.y) for line in lines(half_chain)]
        if half_chain["t"][-1] > end:  # the blocks stop short
            end, top = float(half_chain["t"][-1]), max(top, float(half_chain.max()))
        extras.append(paths(pieces, axes, "half chain", line_width=1.5, color=ink))
    if "ceiling" in result.coords:
        drawn, ceilings = lines(result), result["ceiling"].values
        colours = [line.colour for line in drawn[:: len(drawn) // len(ceilings)]]
        blocks = list(zip(result["cells"].values / 2, ceilings, colours, strict=True))
        levels = [(0, ceiling, end, ceiling, colour) for _, ceiling, colour in blocks]
        times = [(t, 0, t, ceiling, colour) for t, ceiling, colour in blocks]
        extras += [_guides(levels, axes, "ceiling", "dashed"), _guides(times, axes, "t*", "dotted")]
        # A ceiling far above the curves, as for a long block at early times, would flatten them.
        top = max([top, *(ceiling for ceiling in ceilings if ceiling < 3 * top)])
    top = 1.08 * top if top > 1e-9 else 1.0
    return curves(result, extras=extras, xlim=(0, end or 0.5), ylim=(-0.02 * top, top))


def _guides(rows: list[tuple[Any, ...]], axes: list[Any], label: str, dash: str) -> hv.Segments:
    segments = hv.Segments(rows, [*axes, "x1", "y1"], ["colour"], label=label, group=GUIDE)
    return styled(segments, color="colour", line_width=1.3, line_dash=dash, show_legend=True)


def operator_growth(
    result: xr.DataArray, *, detuned_gate: xr.DataArray | None = None
) -> hv.Overlay:
    """Draw an operator's entanglement under its ceiling, beside that for a detuned gate."""
    axes, end, extras = style.axes(result), float(result["t"][-1]), []
    if detuned_gate is not None:
        pieces = [(line.x, line.y) for line in lines(detuned_gate)]
        colour = style.line_colours()[result.sizes.get("alpha", 1) % 7]
        extras.append(paths(pieces, axes, "detuned", line_width=2.5, color=colour))
    if ceiling := result.attrs.get("ceiling"):
        level = [((0, end), (ceiling, ceiling))]
        look = {"line_width": 1.2, "line_dash": "dashed", "color": style.ink(), "group": GUIDE}
        extras.append(paths(level, axes, "ceiling", **look))
    if "alpha" not in result.dims:
        result = result.expand_dims(gate=["this gate"])
    return curves(result, extras=extras, ylabel="entropy (nats)", min_height=150)


def block_spectrum(result: xr.DataArray, *, dark: bool = False) -> hv.Overlay:
    """Draw the eigenvalues of a block's density matrix against time, on a log scale."""
    floor = max(_SMALLEST_WEIGHT, float(result.attrs.get("noise_floor", 0.0)))
    weights = result.transpose("level", "t").values
    levels = [
        thinned(result["t"].values, row) for row in np.where(weights > floor, weights, np.nan)
    ]
    axes, colour = style.axes(result), style.line_colours(dark)[0]
    drawn = [level for level in levels if len(level[0])]
    joined = paths(drawn, axes, "", color=colour, line_width=1, alpha=0.5)
    hover = style.hover((axes[0].label, "$snap_x"), value="eigenvalue")
    points = styled(hv.Scatter(joined), color=colour, size=4, tools=[hover])
    ylim = (max(float(np.nanmin(joined.dimension_values(1))), 1e-8) / 2, 1.5)
    return overlay([joined, points], logy=True, ylim=ylim, show_grid=True, padding=(0.02, 0))
