"""The space-time picture of the first screen: exact, or simulated over a ghost of the exact."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.models import HoverTool
from bokeh.models.annotations import Label

from hopfviz.plots import style
from hopfviz.plots.colour_scale import linear
from hopfviz.plots.maps import heat_map, shading

_WHOLE: dict[str, Any] = {"min_height": 200, "default_tools": []}  # a drag here is no zoom
_ROW_PIXELS = 30  # between the map and the numbers of its sites


def space_time(
    result: xr.DataArray, *, name: str, has_row: bool, detuned_gate: xr.DataArray | None = None
) -> Any:
    """Draw a map of the quantity called ``name``. The page adds a row of sites beneath it."""
    result, hooks = result.assign_attrs(long_name=name), [partial(_make_room, has_row)]
    if detuned_gate is None:
        return heat_map(result, hooks=hooks, **_WHOLE)
    ends = np.array([shading(one).scale.limits for one in (result, detuned_gate)])
    scale = linear(ends, name)
    look: dict[str, Any] = {"scales": lambda _: (scale, scale), **_WHOLE}
    parts = [
        heat_map(result, called="solvable gate", alpha=0.22, **look),
        heat_map(
            detuned_gate.assign_attrs(long_name=name), called="detuned", colorbar=False, **look
        ),
    ]
    if (end := float(detuned_gate["t"][-1])) < result["t"][-1]:
        parts.append(hv.HLine(end + 0.25).opts(color=style.ink(), line_width=3, backend="bokeh"))
        hooks.append(partial(_name_wall, float(result["site"][0]), end))
    return style.overlay(parts, hooks=hooks, padding=0, show_legend=False, **_WHOLE)


def _make_room(has_row: bool, plot: Any, _: Any) -> None:
    plot.state.xaxis.update(major_label_standoff=_ROW_PIXELS * has_row + 2, major_tick_out=0)
    for hover in (tool for tool in plot.state.tools if isinstance(tool, HoverTool)):
        hover.attachment = "above"  # clear of the light cone


def _name_wall(site: float, end: float, plot: Any, _: Any) -> None:
    if "wall" not in plot.handles:
        look: dict[str, Any] = {"x_offset": 4, "text_font_style": "bold", "y_offset": 6}
        plot.handles["wall"] = Label(x=0, y=0, text_color=style.ink(), **look)
        plot.state.add_layout(plot.handles["wall"])
    plot.handles["wall"].update(x=site, y=end + 0.25, text=f"Simulation stops here, at t = {end:g}")
