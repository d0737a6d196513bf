"""The look that all plots share: colours, labels and options."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import xarray as xr
from bokeh.document import Document
from bokeh.models import HoverTool
from bokeh.palettes import interp_palette

_LIGHT_LINES = ("#0072b2", "#d55e00", "#009e73", "#b0559a", "#c98a00", "#3f9fd6", "#555555")
_DARK_LINES = ("#56b4e9", "#ff8f40", "#2fd0a0", "#e79ac8", "#f0e442", "#9d9dff", "#cccccc")
# Blue against orange stays apart for colour-blind readers. Neither end is near black or white.
_LIGHT_MAP = ("#15509e", "#3c8bc8", "#a3cde6", "#f7f7f7", "#fcc98a", "#ec7f35", "#b02a1c")
_DARK_MAP = ("#6cb8ff", "#2f7fc0", "#1c4560", "#19191c", "#6b3d12", "#d0661e", "#ffa05c")
DASHES = ("solid", "dashed", "dotted", "dashdot")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STARTS_TEX = re.compile(r"\$(?=\$)|\\(?=[(\[])")


def line_colours(dark: bool = False) -> tuple[str, ...]:
    """Okabe and Ito's colours for colour-blind readers, adjusted to stand out from the page."""
    return _DARK_LINES if dark else _LIGHT_LINES


def ink(dark: bool = False) -> str:
    """The colour of guide lines, markers and notes."""
    return "#e6e6e6" if dark else "#333333"


def palette(signed: bool, dark: bool = False) -> list[str]:
    """The colours of every map: the page's own at zero, warm above it, and blue below it."""
    colours = list(interp_palette(_DARK_MAP if dark else _LIGHT_MAP, 255))
    return colours if signed else colours[127:]


def plain(text: object) -> str:
    """Text that Bokeh will not typeset as TeX: an invisible joiner splits each delimiter."""
    return _STARTS_TEX.sub(lambda match: match.group() + "\u2060", str(text))


def power_of_ten(power: int) -> str:
    """A tick's label in plain text.

    >>> power_of_ten(-12), power_of_ten(0)
    ('10⁻¹²', '1')
    """
    return "10" + str(power).translate(_RAISED) if power else "1"


def axis_label(array: xr.DataArray) -> str:
    """The name of a result or of one of its coordinates, with its units.

    >>> axis_label(xr.DataArray([0], attrs={"long_name": "time t", "units": "periods"}))
    'time t (periods)'
    """
    name = array.attrs.get("long_name") or array.name or "value"
    units = array.attrs.get("units", "1")
    return str(name) if units in ("1", "") or f"({units})" in str(name) else f"{name} ({units})"


def dimension(array: xr.DataArray, name: str | None = None) -> hv.Dimension:
    """The axis for a coordinate, or under the given ``name`` for a result's values."""
    return hv.Dimension(name or str(array.name), label=plain(axis_label(array)))


def axes(result: xr.DataArray, along: Hashable = "t") -> list[hv.Dimension]:
    """The two axes of a result's curves."""
    return [dimension(result[along]), dimension(result, "value")]


def hover(*rows: tuple[str, str], value: str = "value") -> HoverTool:
    """A tooltip with these rows, and then ten digits of the nearest point's value."""
    tooltips = [*rows, (value, "$snap_y{%.10g}")]
    return HoverTool(tooltips=tooltips, formatters={"$snap_y": "printf"})


def styled(element: Any, **options: Any) -> Any:
    """One part of a plot, with options for Bokeh whatever the default back end is."""
    return element.opts(framewise=True, backend="bokeh", **options)


def whole(plot: Any, **options: Any) -> Any:
    """An element or overlay as a whole plot: it fills its space, and its axes follow its data."""
    defaults = {"responsive": True, "min_height": 280, "framewise": True, "backend": "bokeh"}
    tools = {"toolbar": "above", "default_tools": ["box_zoom", "reset"], "active_tools": []}
    return plot.opts(**{"title": "", **defaults, **tools, **options})


def overlay(parts: Sequence[Any], **options: Any) -> hv.Overlay:
    """A whole plot of several parts."""
    return whole(hv.Overlay(parts), **options)


def rendered(picture: Any) -> Any:
    """The Bokeh figure of a HoloViews picture, on no page."""
    return hv.renderer("bokeh").instance(webgl=False).get_plot(picture, doc=Document()).state
