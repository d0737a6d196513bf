"""Measured values beside exact ones: the results of ``DeviceTest.score`` and of ``compare``."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, one_of
from hopfviz.plots import style
from hopfviz.plots.curves import (
    GUIDE,
    MOST_LINES,
    describe,
    is_numeric,
    legend_columns,
    lift_legend,
    paths,
)
from hopfviz.plots.style import overlay, styled

_LEAST_ERROR = 1e-16
_MOST_CUTS = 200


def is_score(result: xr.Dataset) -> bool:
    """Whether it comes from a device's counts, so that ``error`` is an error bar."""
    return "shots" in result


def along(result: xr.Dataset) -> str:
    """The dimension to draw the values along: the longest, and of equal ones time."""
    dims = [str(dim) for dim in result["exact"].dims if is_numeric(result[dim])]
    if not dims:
        raise InputError("A comparison needs a numeric dimension to be drawn.", "result")
    return max(dims, key=lambda dim: (result.sizes[dim], dim == "t"))


def cuts(result: xr.Dataset) -> dict[str, xr.Dataset]:
    """The lines of values along that dimension, by names such as "t = 2"."""
    others = [dim for dim in result["exact"].dims if dim != along(result)]
    return dict(itertools.islice(_parts(result, others), _MOST_CUTS))


def chosen_cut(names: Collection[str], asked: str) -> str:
    """The one asked for, if there is such a cut, or else the middle one."""
    return asked if asked in names else list(names)[(len(names) - 1) // 2]


def _parts(result: xr.Dataset, dims: Sequence[Any]) -> Iterator[tuple[str, xr.Dataset]]:
    for index in np.ndindex(*(result.sizes[dim] for dim in dims)):
        part = result.isel(dict(zip(dims, index, strict=True)))
        yield ", ".join(describe(dim, part[dim].item()) for dim in dims), part


def _runs(result: xr.Dataset, dark: bool) -> Iterator[tuple[str, xr.Dataset, str]]:
    """The name, the numbers and the colour of each run."""
    dims = [dim for dim in result["measured"].dims if dim not in result["exact"].dims]
    parts = itertools.islice(_parts(result, dims), MOST_LINES)
    for (name, run), colour in zip(parts, itertools.cycle(style.line_colours(dark))):
        yield style.plain(name or result.attrs.get("source", "measured")), run, colour


def _points(
    x: Array, y: Array, bars: Array | None, axes: list[Any], name: str, colour: str, hollow: bool
) -> list[Any]:
    """Markers with any error bars. Hollow ones stand for made-up data."""
    tools = [style.hover(("", "$name"), (axes[0].label, "$snap_x"))]
    look = {"color": colour, "size": 8 if len(x) < 30 else 5, "fill_alpha": 0.0 if hollow else 1.0}
    y = np.where(np.isfinite(y), y, np.nan)
    layers = [styled(hv.Scatter((x, y), *axes, label=name), tools=tools, line_width=1.5, **look)]
    if bars is not None:
        pieces = [([a, a], [b - bar, b + bar]) for a, b, bar in zip(x, y, bars, strict=True)]
        layers.append(paths(pieces, axes, "", color=colour, line_width=1.5))
    return layers


def _whole(layers: list[Any], **options: Any) -> hv.Overlay:
    legend = {"ncols": legend_columns(layer.label for layer in layers)}
    look = {"legend_position": "top_left", "hooks": [lift_legend], "legend_opts": legend}
    return overlay(layers, show_grid=True, padding=(0.03, 0.08), **look, **options)


def values_plot(
    result: xr.Dataset, *, cut: str = "", dark: bool = False, **options: Any
) -> hv.Overlay:
    """One of the ``cuts``: exact values as lines, measured ones as points."""
    dim, named = along(result), cuts(result)
    chosen = named[chosen_cut(named, cut)].sortby(dim)
    x, exact, axes = chosen[dim].values, chosen["exact"].values, style.axes(result["exact"], dim)
    if np.iscomplexobj(exact):
        axes[1] = axes[1].clone(label=f"Re {axes[1].label}")
    pieces: list[Any] = [(x, exact.real)]
    if dim in ("site", "atom") or len(x) == 1:  # neighbours differ, so a line would zigzag
        pieces = [([a - 0.5, a + 0.5], [b, b]) for a, b in zip(x, exact.real, strict=True)]
    tools = [style.hover(("", "exact"))]
    layers = [paths(pieces, axes, "exact", color=style.ink(dark), line_width=2.5, tools=tools)]
    for name, run, colour in _runs(chosen, dark):
        bars = run["error"] if is_score(result) else run.get("uncertainty")
        y, hollow = run["measured"].values.real, name == "simulated"
        layers += _points(x, y, None if bars is None else bars.values, axes, name, colour, hollow)
    return _whole(layers, **options)


def error_plot(result: xr.Dataset, *, dark: bool = False, **options: Any) -> hv.Overlay:
    """Against time: a device's surviving signal, or another program's largest error."""
    result = result.sortby("t")
    t, ink = result["t"].values, style.ink(dark)
    axes = style.axes(result["signal" if is_score(result) else "max_error"])
    span = np.array([0, max(t[-1], 0.5)])

    def level(value: float, name: str) -> hv.Curve:
        look = {"color": ink, "line_width": 1.3, "line_dash": "dashed"}
        return paths([(span, [value, value])], axes, name, group=GUIDE, **look)

    if is_score(result):
        ((name, _, colour),) = _runs(result, dark)
        signal, bars = result["signal"].values, result["signal_error"].values
        layers = [
            level(1, "no noise"),
            *_points(t, signal, bars, axes, name, colour, name == "simulated"),
        ]
        if np.isfinite(rate := result.attrs["decay_per_layer"]):
            fine = np.linspace(0, span[1], 100)
            fit = result.attrs["initial_signal"] * np.exp(-2 * rate * fine)
            layers.append(paths([(fine, fit)], axes, "fit", color=colour, line_width=1.5))
        clear = np.where(bars < 0.5, signal, np.nan)
        low, high = np.nanmin([0, *(clear - bars)]), np.nanmax([1, *(clear + bars)])
        return _whole(layers, ylim=(low - 0.05, high + 0.05), **options)

    tolerance, layers = max(result.attrs["tolerance"], _LEAST_ERROR), []
    errors = result["max_error"].values
    top = 3 * np.max(errors[np.isfinite(errors)], initial=tolerance)
    for name, run, colour in _runs(result, dark):
        y = run["max_error"].values.clip(_LEAST_ERROR, top)  # an infinite one touches the top
        layers += _points(t, y, None, axes, name, colour, hollow=False)
        layers.append(paths([(t, y)], axes, "", color=colour, line_width=1.5))
    bottom = max(np.nanmin([tolerance, *errors.ravel()]), _LEAST_ERROR) / 3
    return _whole(
        [*layers, level(tolerance, "tolerance")], logy=True, ylim=(bottom, top), **options
    )


def agreement_plot(result: xr.Dataset, *, dark: bool = False, **options: Any) -> Any:
    """Both plots, one above the other. The option ``cut`` names the line of values to show."""
    if not {"measured", "exact", "error"} <= set(result):
        raise InputError("Of Datasets, plot draws those of compare and of score.", "result")
    named = cuts(result)
    cut = one_of(options.pop("cut", chosen_cut(named, "")), named, "cut")
    values = values_plot(result, cut=cut, dark=dark, **{"title": style.plain(cut)} | options)
    if "t" not in result.dims:
        return values
    return (values + error_plot(result, dark=dark)).cols(1).opts(shared_axes=False, backend="bokeh")
