"""Results as curves: one line for each column."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.models.annotations import Legend

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.plots import style
from hopfviz.plots.style import overlay, styled

GUIDE = "Guide"
"""The group of the elements that mark a level or a time, and hold no result."""

MOST_LINES = 36
MOST_POINTS = 2000
_LEGEND_LETTERS, _SWATCH_LETTERS = 54, 7  # the width of a row of the legend, and of a line in it


@dataclass(frozen=True)
class Line:
    """One curve and its look, in terms that any plotting library understands."""

    label: str
    x: Array
    y: Array
    colour: str
    dash: str = "solid"

    def element(self, axes: list[hv.Dimension], **options: Any) -> hv.Curve:
        """The curve for HoloViews."""
        curve = hv.Curve((self.x, self.y), *axes, label=style.plain(self.label))
        look = {"color": self.colour, "line_dash": self.dash, "line_width": 2.5}
        return styled(curve, **(look | options))

    def points(self, axes: list[hv.Dimension], **options: Any) -> hv.Scatter:
        """Its points alone."""
        points = hv.Scatter((self.x, self.y), *axes, label=style.plain(self.label))
        return styled(points, **({"color": self.colour, "size": 9} | options))


def is_numeric(axis: xr.DataArray) -> bool:
    """Whether a coordinate holds numbers, and not labels."""
    return axis.dtype.kind in "iuf"


def abscissa(result: xr.DataArray) -> str:
    """The dimension to plot along: time if there is one, else the longest."""
    return "t" if "t" in result.dims else str(max(result.dims, key=lambda dim: result.sizes[dim]))


def describe(dim: str, value: Any) -> str:
    """One coordinate's share of a legend entry.

    >>> describe("alpha", float("inf")), describe("site", 3), describe("cells", 1)
    ('α = ∞', 'site 3', '1 cell')
    """
    if isinstance(value, str):
        return value
    number = f"{value:.10g}".replace("inf", "∞")
    if dim == "cells":
        return "1 cell" if value == 1 else f"{number} cells"
    if dim in ("site", "atom", "level"):
        return f"{dim} {number}"
    return f"{'α' if dim == 'alpha' else dim} = {number}"


def thinned(x: Array, y: Array) -> tuple[Array, Array]:
    """The finite points of a curve; of a long one, the lowest and highest of each stretch."""
    finite = np.isfinite(y)
    x, y = x[finite], y[finite]
    if len(y) <= MOST_POINTS:
        return x, y
    stretch = -(-2 * len(y) // (MOST_POINTS - 2))
    rows = np.pad(y, (0, -len(y) % stretch), mode="edge").reshape(-1, stretch)
    starts = stretch * np.arange(len(rows))
    picked = np.unique([0, *(starts + rows.argmin(1)), *(starts + rows.argmax(1)), len(y) - 1])
    return x[picked], y[picked]


def _columns(result: xr.DataArray, along: str) -> Iterator[tuple[str, Array]]:
    others = [str(dim) for dim in result.dims if dim != along]
    table = result.transpose(*others, along).values.reshape(-1, result.sizes[along])
    if len(table) > MOST_LINES:
        raise InputError(
            f"{len(table):,} curves are too many for one plot; select at most {MOST_LINES}."
        )
    named = [dim for dim in others if result.sizes[dim] > 1] or others
    names = [[describe(dim, value) for value in result[dim].values.tolist()] for dim in named]
    return zip((", ".join(parts) for parts in itertools.product(*names)), table, strict=True)


def has_imaginary_part(values: Array, floor: float) -> bool:
    """Whether it is more than rounding: above the noise floor, or with none (0) above 1e-12."""
    return bool((np.abs(values.imag) > (floor or 1e-12)).any())


def lines(result: xr.DataArray, *, dark: bool = False) -> list[Line]:
    """The curves of a result. A complex column gives two, unless it is real but for rounding."""
    along = abscissa(result)
    x = result[along].values
    colours = style.line_colours(dark)
    floor = float(result.attrs.get("noise_floor", 0.0))
    found = []
    for number, (label, column) in enumerate(_columns(result, along)):
        laps, shade = divmod(number, len(colours))
        parts = {"": column.real}
        if has_imaginary_part(column, floor):
            parts = {"Re ": column.real, "Im ": column.imag}
        for offset, (prefix, part) in enumerate(parts.items()):
            y = np.where(np.abs(part) < floor, 0.0, part)
            dash = style.DASHES[(laps + offset) % len(style.DASHES)]
            found.append(Line((prefix + label).strip(), *thinned(x, y), colours[shade], dash))
    return found


def paths(pieces: list[tuple[Any, Any]], axes: list[Any], label: str, **options: Any) -> hv.Curve:
    """Several pieces as one curve with gaps, which redraws faster than several curves."""
    x, y = (np.concatenate([[*piece[axis], np.nan] for piece in pieces]) for axis in (0, 1))
    group = options.pop("group", "Curve")
    return styled(hv.Curve((x[:-1], y[:-1]), *axes, label=label, group=group), **options)


def lift_legend(plot: Any, _: Any) -> None:
    """Move the legend above the axes, once. HoloViews would move it again at every redraw."""
    figure = plot.state
    for legend in [part for part in figure.center if isinstance(part, Legend)]:
        figure.center.remove(legend)
        figure.add_layout(legend, "above")


def legend_columns(labels: Iterable[str]) -> int:
    """How many entries fit side by side above a plot."""
    return max(1, _LEGEND_LETTERS // (max(map(len, labels)) + _SWATCH_LETTERS))


def curves(
    result: xr.DataArray, *, dark: bool = False, extras: Sequence[Any] = (), **options: Any
) -> hv.Overlay:
    """Draw a result's columns, with any ``extras`` (HoloViews elements) laid over them."""
    axes = style.axes(result, abscissa(result))
    tools = [style.hover(("", "$name"), (axes[0].label, "$snap_x"))]
    layers = [
        (line.points if len(line.x) == 1 else line.element)(axes, tools=tools)
        for line in lines(result, dark=dark)
    ]
    layers += extras
    defaults = {
        "show_grid": True,
        "padding": (0.01, 0.06),
        "legend_position": "top_left",
        "hooks": [lift_legend],
        "legend_opts": {"ncols": legend_columns(layer.label for layer in layers)},
    }
    return overlay(layers, **(defaults | options))
