"""Results as colour maps, with space across and time upwards."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.models import CustomJSHover, FixedTicker, HoverTool
from bokeh.models.annotations import ColorBar, Title

from hopfviz.core.arguments import flag
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, exactly_one_of
from hopfviz.plots import style
from hopfviz.plots.curves import has_imaginary_part

SUBLATTICES = ("all", "even", "odd")
PARTS: dict[str, tuple[str, Any]] = {
    "real": ("Re", np.real),
    "imag": ("Im", np.imag),
    "abs": ("modulus of", np.abs),
}
MOST_COLUMNS, MOST_ROWS = 520, 400
_DECADES = 12
_PIXEL_CENTRE = """
const {x, y, dw, dh, image} = source.data, [rows, columns] = image[0].shape
const [start, step] = format == "x" ? [x[0], dw[0] / columns] : [y[0], dh[0] / rows]
return `${+(start + step * (Math.floor((value - start) / step) + 0.5)).toPrecision(10)}`
"""


@dataclass(frozen=True)
class Shading:
    """A map ready to draw, in terms that any plotting library understands.

    ``values[row, column]`` are the result's numbers, and ``shades`` those numbers on the colour
    scale, which runs between ``limits``. ``ticks`` names places on a scale that is not linear.
    """

    x: xr.DataArray
    y: xr.DataArray
    values: Array
    shades: Array
    limits: tuple[float, float]
    palette: list[str]
    label: str
    ticks: dict[float, str]


LOOK: dict[str, Callable[[object, str], Any]] = {
    "symlog": flag,
    "sublattice": lambda given, name: exactly_one_of(given, SUBLATTICES, name),
    "part": lambda given, name: exactly_one_of(given, PARTS, name),
}
"""The options of a map that a lesson or an export may carry, with the check of each."""


def on_sublattice(result: xr.DataArray, sublattice: str) -> xr.DataArray:
    """Keep the even or the odd sites, at whole times.

    A site changes from ρ-leg to v-leg with every layer, so half-integer times would bring the
    other kind of leg back in as stripes.
    """
    exactly_one_of(sublattice, SUBLATTICES, "sublattice")
    space = next((dim for dim in ("site", "atom") if dim in result.dims), None)
    if sublattice == "all" or space is None:
        return result
    kept: dict[str, Array] = {space: result[space].values % 2 == (sublattice == "odd")}
    if "t" in result.dims:
        kept["t"] = result["t"].values % 1 == 0
    if not all(mask.any() for mask in kept.values()):
        raise InputError(f"This map has no {sublattice} {space}; show all.", "sublattice")
    return result.isel(kept)


def _reduced(values: Array, axis: xr.DataArray, most: int) -> tuple[Array, xr.DataArray]:
    """Merge rows until at most ``most`` are left.

    Each pixel keeps its most unusual value. A mean would wash out the edge of a light cone,
    which is one site wide, and plain skipping would lose it.
    """
    size = math.ceil(len(values) / most)
    if size == 1:
        return values, axis
    padding = ((0, -len(values) % size), (0, 0))
    blocks = np.pad(values, padding, mode="edge").reshape(-1, size, values.shape[1])
    usual = np.median(np.nan_to_num(values[::size]))
    unusual = np.nan_to_num(np.abs(blocks - usual), copy=False, nan=-1.0).argmax(axis=1)
    return np.take_along_axis(blocks, unusual[:, None], axis=1)[:, 0], axis[::size]


def _symmetric_log(values: Array, top: float) -> tuple[Array, dict[float, str]]:
    """A scale that is logarithmic in both directions, and linear below its smallest decade."""
    high = math.ceil(math.log10(top))
    smallest = np.abs(values[np.abs(values) > 0]).min(initial=top)
    low = max(min(math.floor(math.log10(smallest)), high - 2), high - _DECADES, -300)
    ticks = {0.0: "0"}
    step = math.ceil((high - low) / 4)
    for power in range(math.floor(math.log10(top)), low + step // 2, -step):
        place = math.log10(1 + 10.0 ** (power - low))
        text = style.power_of_ten(power)
        ticks |= {place: text, -place: "−" + text}
    return np.sign(values) * np.log10(1 + np.abs(values) / 10.0**low), ticks


def shading(
    result: xr.DataArray,
    *,
    dark: bool = False,
    symlog: bool = False,
    sublattice: str = "all",
    part: str = "real",
) -> Shading:
    """Choose the pixels and the colour scale of a two-dimensional result."""
    result = on_sublattice(result, sublattice)
    if "t" in result.dims:
        result = result.transpose("t", ...)
    if not all(result.get_index(dim).is_monotonic_increasing for dim in result.dims):
        result = result.sortby(list(result.dims))
    prefix, take = PARTS[exactly_one_of(part, PARTS, "part")]
    floor = float(result.attrs.get("noise_floor", 0.0))
    label = style.axis_label(result)
    if part != "real" or has_imaginary_part(result.values, floor):
        label = f"{prefix} {label}"

    values, y = _reduced(take(result.values), result[result.dims[0]], MOST_ROWS)
    values, x = _reduced(values.T, result[result.dims[1]], MOST_COLUMNS)
    values = np.where(np.abs(values.T) < floor, 0.0, values.T)

    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    top = max(-low, high)
    signed = low < -1e-12 * top or top == 0
    shades, ticks = _symmetric_log(values, top) if symlog and top else (values, {})
    reach = float(np.nanmax(np.abs(shades))) if top else 1.0
    # A map that is constant but for rounding must not have that rounding stretched into colours.
    start = low if not ticks and high - low > max(1e-9 * top, floor) else 0.0
    limits = (-reach if signed else start, reach)
    return Shading(x, y, values, shades, limits, style.palette(signed, dark), label, ticks)


def label_scale(label: str, ticks: dict[float, str], plot: Any, _: Any) -> None:
    """Name the colour bar half-way up, where Bokeh's own title cannot go, and set its ticks."""
    handles = plot.handles
    bar: Any = next((part for part in plot.state.right if isinstance(part, ColorBar)), None)
    if bar is None:
        return
    if "scale_label" not in handles:
        handles["scale_label"] = Title(align="center", text_font_style="normal", standoff=0)
        plot.state.add_layout(handles["scale_label"], "right")
        if ticks:
            bar.ticker = FixedTicker()
    handles["scale_label"].text, bar.title = label, None
    if ticks:
        bar.ticker.ticks, bar.major_label_overrides = sorted(ticks), ticks


def _snap_hover(plot: Any, _: Any) -> None:
    """Have the tooltip give the site and time of a pixel, and not of the pointer."""
    if "snap" not in plot.handles:
        snap = CustomJSHover(args={"source": plot.handles["source"]}, code=_PIXEL_CENTRE)
        plot.handles["snap"] = snap
        for hover in plot.state.select(type=HoverTool):
            hover.formatters = {**hover.formatters, "$x": snap, "$y": snap}


def _edges(centres: Array) -> tuple[float, float]:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return float(centres[0] - half), float(centres[-1] + half)


def heat_map(result: xr.DataArray, **options: Any) -> Any:
    """Draw a two-dimensional result. Hovering gives the true value, whatever the scale.

    The ``options`` are those of ``shading``, and of HoloViews.
    """
    look = {name: options.pop(name) for name in ("dark", *LOOK) if name in options}
    shaded = shading(result, **look)
    x, y = shaded.x.values, shaded.y.values
    axes = [style.dimension(shaded.x), style.dimension(shaded.y)]
    layers = {"shade": shaded.shades.astype(np.float32)} if shaded.ticks else {}
    layers["value"] = shaded.values
    data = (x, y, *layers.values())
    hooks: list[Any] = [partial(label_scale, style.plain(shaded.label), shaded.ticks)]
    if all(np.allclose(np.diff(centres, 2), 0, atol=1e-8 * np.ptp(centres)) for centres in (x, y)):
        (left, right), (bottom, top) = _edges(x), _edges(y)
        element = hv.Image(data, axes, list(layers), bounds=(left, bottom, right, top))
        fields = ["$x{x}", "$y{y}", "@value" if shaded.ticks else "@image"]
        hooks.append(_snap_hover)
    else:
        element, fields = hv.QuadMesh(data, axes, list(layers)), ["$x", "$y", "@value"]
    across, upwards, value = fields
    tooltips = [(axes[0].label, across), (axes[1].label, upwards), ("value", value + "{%.10g}")]
    defaults = {
        "cmap": shaded.palette,
        "clim": shaded.limits,
        "clipping_colors": {"NaN": "#80808040"},
        "colorbar": True,
        "colorbar_opts": {"width": 14, "padding": 6},
        "tools": [HoverTool(tooltips=tooltips, formatters={value: "printf"})],
        "hooks": hooks,
    }
    return style.whole(element, **(defaults | options))
