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
from bokeh.models.annotations import ColorBar, Label, Title

from hopfviz.core.arguments import flag
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, exactly_one_of
from hopfviz.plots import style
from hopfviz.plots.colour_scale import Scale, linear, logarithmic
from hopfviz.plots.curves import has_imaginary_part

SUBLATTICES = ("all", "even", "odd")
PARTS: dict[str, tuple[str, Any]] = {
    "real": ("Re", np.real),
    "imag": ("Im", np.imag),
    "abs": ("modulus of", np.abs),
}
MOST_COLUMNS, MOST_ROWS = 520, 400
# Their scale is centred on zero even for a model that happens to keep them positive.
_SIGNED = ("correlation", "spatiotemporal", "otoc", "difference")
_PIXEL_CENTRE = """
const {x, y, dw, dh, image} = source.data, [rows, columns] = image[0].shape
const [start, step] = format == "x" ? [x[0], dw[0] / columns] : [y[0], dh[0] / rows]
return `${+(start + step * (Math.floor((value - start) / step) + 0.5)).toPrecision(10)}`
"""


@dataclass(frozen=True)
class Shading:
    """A map ready to draw, in terms that any plotting library understands.

    ``values[row, column]`` are the result's numbers. Of its two ``scales``, the linear and the
    logarithmic, ``scale`` is the one to draw.
    """

    x: xr.DataArray
    y: xr.DataArray
    values: Array
    scales: tuple[Scale, Scale]
    scale: Scale


LOOK: dict[str, Callable[[object, str], Any]] = {
    "symlog": flag,
    "sublattice": lambda given, name: exactly_one_of(given, SUBLATTICES, name),
    "part": lambda given, name: exactly_one_of(given, PARTS, name),
}
"""The options of a map that a lesson or an export may carry, with the check of each."""


def sublattice_of(result: xr.DataArray, sublattice: str) -> dict[str, Any]:
    """The arguments of ``sel`` that keep the even or the odd sites, at whole times.

    A site changes from ρ-leg to v-leg with every layer, so half-integer times would bring the
    other kind of leg back in as stripes.
    """
    exactly_one_of(sublattice, SUBLATTICES, "sublattice")
    space = next((dim for dim in ("site", "atom") if dim in result.dims), None)
    if sublattice == "all" or space is None:
        return {}
    kept: dict[str, Array] = {space: result[space].values % 2 == (sublattice == "odd")}
    if "t" in result.dims:
        kept["t"] = result["t"].values % 1 == 0
    if not all(mask.any() for mask in kept.values()):
        raise InputError(f"This map has no {sublattice} {space}; show all.", "sublattice")
    return {dim: _every_other(result[dim].values, mask) for dim, mask in kept.items()}


def _every_other(axis: Array, kept: Array) -> slice | list[float]:
    places = np.flatnonzero(kept)
    if (np.diff(places) == 2).all() and (np.diff(axis) > 0).all():
        return slice(axis[places[0]].item(), axis[places[-1]].item(), 2)
    return axis[kept].tolist()


def part_of(result: xr.DataArray, part: str) -> xr.DataArray:
    """The real or imaginary part or the modulus, under a name that says so if there is a choice."""
    prefix, take = PARTS[exactly_one_of(part, PARTS, "part")]
    floor = float(result.attrs.get("noise_floor", 0.0))
    taken = result.copy(deep=False, data=take(result.values))
    if part != "real" or has_imaginary_part(result.values, floor):
        return taken.assign_attrs(long_name=f"{prefix} {style.axis_label(result)}")
    return taken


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


def shading(
    result: xr.DataArray,
    *,
    symlog: bool = False,
    sublattice: str = "all",
    part: str = "real",
    scales: Callable[[Array], tuple[Scale, Scale]] | None = None,
) -> Shading:
    """Choose the pixels of a two-dimensional result, and its colour scales unless given."""
    result = result.sel(sublattice_of(result, sublattice))
    if "t" in result.dims:
        result = result.transpose("t", ...)
    if not all(result.get_index(dim).is_monotonic_increasing for dim in result.dims):
        result = result.sortby(list(result.dims))
    result = part_of(result, part)
    floor, label = float(result.attrs.get("noise_floor", 0.0)), style.axis_label(result)

    values, y = _reduced(result.values, result[result.dims[0]], MOST_ROWS)
    values, x = _reduced(values.T, result[result.dims[1]], MOST_COLUMNS)
    values = np.where(np.abs(values.T) < floor, 0.0, values.T)

    signed = part != "abs" and str(result.attrs.get("quantity")).endswith(_SIGNED)
    if scales is None:
        plain = linear(values, label, signed=signed, floor=floor)
        both = plain, logarithmic(values, label, signed=signed)
    else:
        both = scales(values)
    return Shading(x, y, values, both, both[symlog])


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


def _annotate(shaded: Shading, dark: bool, plot: Any, _: Any) -> None:
    """Say so if the map is empty, and leave both scales where a script on the page finds them."""
    handles = plot.handles
    if "empty" not in handles:
        look: dict[str, Any] = {"text_align": "center", "text_font_size": "20px"}
        handles["empty"] = Label(x=0, y=0, text_color=style.ink(dark), **look)
        plot.state.add_layout(handles["empty"])
    is_empty = np.isfinite(shaded.values).any() and not np.nan_to_num(shaded.values).any()
    handles["empty"].text = "zero everywhere" if is_empty else ""
    if is_empty:
        handles["empty"].update(x=float(shaded.x.mean()), y=float(shaded.y.quantile(0.72)))
    handles["color_mapper"].tags = [scale.as_data() for scale in shaded.scales]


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


def heat_map(
    result: xr.DataArray, *, dark: bool = False, called: str = "value", **options: Any
) -> Any:
    """Draw a two-dimensional result. Hovering gives the true value, whatever the scale.

    The ``options`` are those of ``shading``, and of HoloViews.
    """
    look = {name: options.pop(name) for name in ("scales", *LOOK) if name in options}
    shaded = shading(result, **look)
    x, y, scale = shaded.x.values, shaded.y.values, shaded.scale
    axes = [style.dimension(shaded.x), style.dimension(shaded.y)]
    layers = {"shade": scale.shades(shaded.values).astype(np.float32)} if scale.unit else {}
    layers["value"] = shaded.values
    data = (x, y, *layers.values())
    has_bar = options.get("colorbar", True)
    hooks: list[Any] = [partial(label_scale, style.plain(scale.label), scale.ticks)] * has_bar
    hooks += [partial(_annotate, shaded, dark), *options.pop("hooks", ())]
    if all(np.allclose(np.diff(centres, 2), 0, atol=1e-8 * np.ptp(centres)) for centres in (x, y)):
        (left, right), (bottom, top) = _edges(x), _edges(y)
        element = hv.Image(data, axes, list(layers), bounds=(left, bottom, right, top))
        fields = ["$x{x}", "$y{y}", "@value" if scale.unit else "@image"]
        hooks.append(_snap_hover)
    else:
        element, fields = hv.QuadMesh(data, axes, list(layers)), ["$x", "$y", "@value"]
    across, upwards, value = fields
    tooltips = [(axes[0].label, across), (axes[1].label, upwards), (called, value + "{%.10g}")]
    defaults = {
        "cmap": style.palette(scale.signed, dark),
        "clim": scale.limits,
        "clipping_colors": {"NaN": "#80808040"},
        "colorbar": True,
        "colorbar_opts": {"width": 14, "padding": 6},
        "tools": [HoverTool(tooltips=tooltips, formatters={value: "printf"})],
        "hooks": hooks,
    }
    return style.whole(element, **(defaults | options))
