"""Results on the ring, with the times that matter marked."""

from dataclasses import replace
from itertools import cycle
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr

from hopfviz.plots import style
from hopfviz.plots.curves import GUIDE, lines
from hopfviz.plots.style import overlay, styled


def ring_curves(result: xr.DataArray, *, infinite_chain: xr.DataArray | None = None) -> hv.Overlay:
    """Draw an observable on the ring over the same on the infinite chain."""
    axes, colours = style.axes(result), style.line_colours()
    named = [("ring", result, colours[0], 2.2)]
    if infinite_chain is not None:
        named.append(("infinite chain", infinite_chain, colours[1], 1.6))
    curves = [
        replace(line, label=name + ", Im" * line.label.startswith("Im"), colour=colour).element(
            axes, line_width=width, tools=[style.hover(("t", "$snap_x"))]
        )
        for name, values, colour, width in named
        for line in lines(values)
    ]
    marks = {"L/2": result.attrs["cells"] / 2, **_revival(result)}
    return _marked(curves, marks, axes, float(result["t"][-1]))


def half_lap_points(
    result: xr.DataArray,
    *,
    t_max: float = 0,
    fidelity: xr.DataArray | None = None,
) -> hv.Overlay:
    """Draw values that are known at the half laps alone: as points, since no line joins them.

    The first return is that of the ``fidelity``, or else of the result itself.
    """
    axes, markers = style.axes(result), cycle(["square", "circle", "triangle"])
    points = [
        line.points(axes, marker=marker, size=10, alpha=0.85, tools=[style.hover(("t", "$snap_x"))])
        for line, marker in zip(lines(result), markers, strict=False)
    ]
    returned = (result if fidelity is None else fidelity).attrs.get("first_return", np.inf)
    marks = {"first return": returned, **_revival(result)}
    return _marked(points, marks, axes, max(t_max, float(result["t"][-1])))


def return_times(result: xr.DataArray, fidelity: xr.DataArray | None = None) -> str:
    """The predicted revival and the first actual return, as a sentence."""
    facts = (result if fidelity is None else fidelity).attrs
    if "revival_time" not in facts:
        back = f"back at t = {facts['first_return']:g}" if "first_return" in facts else "not back"
        return f"With no finite algebra, no revival is certain. This state is {back}."
    predicted = f"Every state is back at ηL = {facts['revival_time']:g}"
    if "first_return" not in facts:
        return f"{predicted}; this one is not back yet."
    if facts["first_return"] < facts["revival_time"]:
        return f"{predicted}; this one already at t = {facts['first_return']:g}."
    return f"{predicted}, and this one no sooner."


def _revival(result: xr.DataArray) -> dict[str, float]:
    return {"revival ηL": result.attrs["revival_time"]} if "revival_time" in result.attrs else {}


def _marked(
    elements: list[Any], marks: dict[str, float], axes: list[hv.Dimension], end: float
) -> hv.Overlay:
    """Add a dotted and a dashed upright line. One that lies past the end stays in the legend."""
    values = np.concatenate([[0.0], *(element.dimension_values(1) for element in elements)])
    low, high = values.min(), max(values.max(), values.min() + 1e-6)
    heights = (low - 0.09 * (high - low), high + 0.09 * (high - low))
    uprights = [
        styled(
            hv.Curve(([t, t], heights) if t <= end else [], *axes, label=name, group=GUIDE),
            color=style.ink(),
            line_dash=dash,
            line_width=1.6,
        )
        for (name, t), dash in zip(marks.items(), ("dotted", "dashed"), strict=False)
    ]
    span = (-0.02 * end, 1.02 * end) if end else (-0.5, 0.5)
    look = {"min_height": 120, "show_grid": True, "legend_position": "top"}
    return overlay([*elements, *uprights], xlim=span, ylim=heights, **look)
