"""A scan as a picture, and the point that lies under a click on it."""

from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.models import HoverTool
from bokeh.palettes import Viridis256

from hopfviz.plots import style
from hopfviz.plots.curves import MOST_LINES, Line, abscissa, describe, is_numeric, lines
from hopfviz.plots.maps import heat_map
from hopfviz.plots.style import DASHES, overlay

_FEW_LINES = 4
_LEGEND_LINES = 14


def is_scan(result: xr.DataArray) -> bool:
    """Whether a result came from a scan."""
    return "refused" in result.coords


def drawable(result: xr.DataArray) -> xr.DataArray:
    """The scan without its idle dimensions, in the order in which it is drawn.

    Infinity has no place on an axis, so an axis that reaches it becomes a row of labels.
    """
    if "sites" in result.dims and "site" not in result.coords:
        result = result.rename(sites="site")
    idle = [dim for dim in result.dims if result.sizes[dim] == 1]
    result = result.squeeze(idle[1:] if len(idle) == result.ndim else idle)
    along = result[abscissa(result)]
    if not is_numeric(along):
        return result
    result = result.sortby(along.name)
    if np.isfinite(along.values).all():
        return result
    names = [f"{value:g}".replace("inf", "∞") for value in result[along.name].values]
    return result.assign_coords({along.name: (along.name, names, along.attrs)})


def is_scan_map(shown: xr.DataArray) -> bool:
    """Whether a ``drawable`` scan reads better as a map than as curves."""
    axes = [shown[dim] for dim in shown.dims]
    if len(axes) != 2 or not all(is_numeric(x) and np.isfinite(x).all() for x in axes):
        return False
    if "t" in shown.dims:
        return shown.size // shown.sizes["t"] > _LEGEND_LINES
    return min(shown.shape) > _FEW_LINES


def fits(shown: xr.DataArray) -> bool:
    """Whether one picture can hold a ``drawable`` scan."""
    return is_scan_map(shown) or shown.size // shown.sizes[abscissa(shown)] <= MOST_LINES


def as_map(shown: xr.DataArray) -> xr.DataArray:
    """Rows first: the first parameter runs across."""
    return shown.transpose(*reversed(shown.dims))


def scan_lines(shown: xr.DataArray, *, dark: bool = False) -> list[Line]:
    """The curves. Along a parameter that is a number, their colours run in order."""
    others = [dim for dim in shown.dims if dim != abscissa(shown)]
    drawn = lines(shown.assign_coords({dim: _names(shown[dim]) for dim in others}), dark=dark)
    if not others or not is_numeric(shown[others[0]]) or len(drawn) <= _FEW_LINES:
        return drawn
    count = shown.sizes[others[0]]
    if len(drawn) != shown.size // shown.sizes[abscissa(shown)]:  # some have an imaginary part
        return drawn
    shades = np.linspace(*((75, 255) if dark else (0, 215)), count).astype(int)
    each = len(drawn) // count
    return [
        replace(line, colour=Viridis256[shades[i // each]], dash=DASHES[i % each % len(DASHES)])
        for i, line in enumerate(drawn)
    ]


def _names(axis: xr.DataArray) -> list[str]:
    """Legend entries, with no more digits than it takes to tell them apart."""
    name, values = str(axis.name).rpartition(".")[2].replace("theta", "θ"), axis.values.tolist()
    short = [float(f"{x:.3g}") for x in values] if axis.dtype.kind == "f" else values
    values = short if len(set(short)) == len(values) else values
    return [describe(name, value) for value in values]


def scan_plot(result: xr.DataArray, *, dark: bool = False, **options: Any) -> Any:
    """Draw a scan. Points that are missing or refused are left blank."""
    shown = drawable(result)
    if is_scan_map(shown):
        rows, columns = (style.plain(style.axis_label(shown[dim])) for dim in as_map(shown).dims)
        tips = [(columns, "$x"), (rows, "$y"), ("value", "@value")]
        picture = heat_map(as_map(shown), dark=dark, **options)
        if isinstance(picture, hv.Image) and len(picture.vdims) == 1:
            tips[-1] = ("value", "@image")
        return picture.opts(tools=[HoverTool(tooltips=tips)], backend="bokeh")

    along = shown[abscissa(shown)]
    axes, drawn = style.axes(shown, along.name), scan_lines(shown, dark=dark)
    hover = HoverTool(tooltips=[("", "$name"), (axes[0].label, "$snap_x"), ("value", "$snap_y")])
    layers, named = [], _in_legend(shown, len(drawn))
    for index, line in enumerate(drawn):
        placed = replace(line, x=_places(along, line.x))
        layers.append(placed.element(axes, tools=[hover], show_legend=index in named))
        if along.name != "t":
            layers.append(placed.points(axes, show_legend=index in named))
    defaults = {"show_grid": True, "legend_position": "right", "padding": (0.0, 0.06)}
    return overlay(layers, **(defaults | _whole_axis(along) | options))


def _in_legend(shown: xr.DataArray, count: int) -> set[int]:
    """The lines to name. Of many, each dash in the first colour, and a spread of the colours."""
    if count <= _LEGEND_LINES:
        return set(range(count))
    colours = next(shown.sizes[dim] for dim in shown.dims if dim != abscissa(shown))
    each = max(1, count // colours)
    dashes = min(each, len(DASHES))
    spread = np.linspace(0, colours - 1, _LEGEND_LINES - dashes + 1).round().astype(int)
    return {*range(dashes), *(each * spread).tolist()}


def _places(axis: xr.DataArray, values: Any) -> Any:
    """Where values lie along an axis. Labels stand at 0, 1, 2 and so on."""
    return values if is_numeric(axis) else axis.to_index().get_indexer(values)


def _whole_axis(axis: xr.DataArray) -> dict[str, Any]:
    """The axis spans the whole scan from the start, so that it holds still as points arrive."""
    places = _places(axis, axis.values)
    margin = (0.01 if axis.name == "t" else 0.04) * np.ptp(places) or 0.5
    ticks: Any = None
    if not is_numeric(axis):
        ticks = [(int(place), style.plain(name)) for place, name in enumerate(axis.values)]
    elif axis.dtype.kind in "iu" and len(places) <= 12:
        ticks = places.tolist()
    return {"xlim": (float(places.min() - margin), float(places.max() + margin)), "xticks": ticks}


def point_near(result: xr.DataArray, x: float, y: float) -> int:
    """The index, as in ``Experiment.point``, of the point that is drawn nearest to (x, y)."""
    scanned = result["refused"]
    numbers = scanned.copy(data=np.arange(scanned.size).reshape(scanned.shape))
    shown = drawable(result.assign_coords(point=numbers))
    points = shown["point"].broadcast_like(shown)
    if is_scan_map(shown):
        rows, columns = ("t", *set(shown.dims) - {"t"}) if "t" in shown.dims else as_map(shown).dims
        nearest = {rows: abs(shown[rows] - y).argmin(...)[rows]}
        return int(points.isel(nearest | abs(shown[columns] - x).argmin(...)))
    along = shown[abscissa(shown)]
    places = along.copy(data=_places(along, along.values))
    heights = shown.real
    width = float(np.ptp(places.values)) or 1.0
    height = float(heights.max() - heights.min()) or 1.0
    distance = ((heights - y) / height) ** 2 + ((places - x) / width) ** 2
    return int(points.isel(distance.fillna(np.inf).argmin(...)))
