"""Several results in one picture, each labelled by what sets it apart."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.core.properties import value

from hopfviz.core.errors import InputError
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.grid import label
from hopfviz.plots import style
from hopfviz.plots.curves import GUIDE, Line, abscissa, describe, legend_columns, lines
from hopfviz.plots.scans import drawable, is_scan, scan_lines
from hopfviz.states.resolve import describe_state, shortened

_DASHES = ("8 4", "2 3", "10 3 2 3", "14 5", "4 6", "10 3 2 3 2 3")
_MARKERS = ("diamond", "triangle", "circle", "square")
_SINGULAR = {"sites": "site", "window": "atom"}


def facts_of(experiment: Experiment, result: xr.DataArray) -> dict[str, tuple[Any, str]]:
    """Each setting behind a result, but for the time span: its value, and a few words for it."""
    model = experiment.model or {}
    title = result.attrs.get("model", model.get("family", ""))
    found: dict[str, tuple[Any, str]] = {"model": (model.get("family"), str(title))}
    for name, given in model.items():
        if name != "family":
            found[f"model.{name}"] = given, _words(name, given) or str(title)
    for name, given in experiment.arguments.items():
        if name != "t_max":
            found[name] = given, _words(name, given)
    for name in ("t", "site"):  # the place of a cut
        if name in result.coords and not result[name].ndim:
            found[f"at {name}"] = result[name].item(), describe(name, result[name].item())
    return found


def _words(name: str, given: Any) -> str:
    """Nothing for a list or a matrix, whose entries the legend names or which is too long."""
    if name == "state":
        return shortened(describe_state(given), 34)
    if isinstance(given, list) and len(given) == 1:
        given = given[0]
    if isinstance(given, bool):
        return "not " * (not given) + name.replace("_", " ")
    if isinstance(given, int | float):
        return describe(
            _SINGULAR.get(name, name), given if given % 1 == 0 else float(f"{given:.4g}")
        )
    if isinstance(given, str) or (isinstance(given, list) and name == "elements"):
        return shortened(label(given) if name == "op" else f"{name} = {label(given)}", 34)
    return ""


def differences(facts: Sequence[Mapping[str, tuple[Any, str]]]) -> list[str]:
    """A label for each of several results, all different. The first is the present one.

    >>> differences([{"n": (3, "n = 3"), "op": ("X", "X")}, {"n": (4, "n = 4"), "op": ("X", "X")}])
    ['n = 3', 'n = 4']
    """
    names = dict.fromkeys(name for one in facts for name in one)
    values = {name: [one.get(name, (None,))[0] for one in facts] for name in names}
    unlike = [name for name, row in values.items() if any(item != row[0] for item in row)]
    if "model" in unlike:  # the title says the rest
        unlike = [name for name in unlike if not name.startswith("model.")]
    labels: list[str] = []
    for number, one in enumerate(facts):
        words = dict.fromkeys(one[name][1] for name in unlike if name in one)
        text = ", ".join(filter(None, words)) or ("pinned" if number else "now")
        labels.append(f"{text} (pin {number})" if text in labels else text)
    return labels


def difference(result: xr.DataArray, pinned: xr.DataArray) -> xr.DataArray:
    """One map less another, where both have numbers."""
    if result.dims != pinned.dims or not (found := result - pinned).size:
        raise InputError("The pinned map has no site and time in common with this one.")
    floor = sum(float(one.attrs.get("noise_floor", 0.0)) for one in (result, pinned))
    names = {"quantity": "difference", "long_name": f"difference in {result.attrs['long_name']}"}
    for dim in found.dims:
        found[dim].attrs = result[dim].attrs
    return found.assign_attrs(result.attrs | names, noise_floor=floor)


def pinned_lines(results: Mapping[str, xr.DataArray], along: str) -> list[Line]:
    """The curves of a pin: those of its result "", and of any others, such as the half chain."""
    found = []
    for name, result in results.items():
        result = drawable(result) if is_scan(results[""]) else result
        if abscissa(result) != along or result[along].dtype.kind not in "iuf":
            raise InputError("It runs along another axis.")
        if "level" in result.dims:  # too many to name
            rows = np.pad(result.transpose("level", ...).values, ((0, 0), (0, 1)))
            x = np.tile([*result[along].values, result[along].values[-1]], len(rows))
            found.append(Line("", x, np.where(rows > 1e-13, rows, np.nan).ravel(), ""))
            continue
        own = scan_lines(result) if is_scan(result) else lines(result)
        if name:
            own = [replace(line, colour=style.ink()) for line in own]
        found += [replace(line, label=_joined(name, line.label * (len(own) > 1))) for line in own]
    return found


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def with_pinned(picture: hv.Overlay, name: str, pinned: Mapping[str, list[Line]]) -> hv.Overlay:
    """Lay dashed curves, by their label, over a picture of curves whose own get the ``name``."""
    options, parts = picture.opts.get(backend="bokeh").kwargs, list(picture)
    axes, is_points = parts[0].dimensions()[:2], isinstance(parts[0], hv.Scatter)
    own = [
        part for part in parts if part.group != GUIDE and isinstance(part, hv.Curve | hv.Scatter)
    ]
    is_single = len({part.label for part in own}) == 1
    # The elements' labels hold still while a dial turns, so that the figure is redrawn in place.
    legend = {part.label or "now": _joined(name, part.label * (not is_single)) for part in own}
    parts = [part if part.label or part not in own else _named(part, "now") for part in parts]
    heights, colours = [np.zeros(0)], style.line_colours()
    for number, (text, drawn) in enumerate(pinned.items()):
        for line in drawn:
            key = _joined(f"pin {number + 1}", line.label)
            legend[style.plain(key)] = _joined(text, line.label)
            colour = colours[number + 1] if len(drawn) == 1 and is_single else line.colour
            line = replace(line, label=key, colour=colour or colours[number + 1])
            tools = [style.hover(("", "$name"), (axes[0].label, "$snap_x"))]
            if is_points or len(line.x) == 1:
                marker = _MARKERS[number % len(_MARKERS)]
                parts.append(line.points(axes, marker=marker, size=13, fill_alpha=0.2, tools=tools))
            else:
                dash = [int(length) for length in _DASHES[number].split()]
                parts.append(line.element(axes, line_dash=dash, line_width=2, tools=tools))
            heights.append(line.y[np.isfinite(line.y)])
    if "xlim" in options and axes[0].name == "t":
        ends = [line.x[-1] for drawn in pinned.values() for line in drawn if len(line.x)]
        options["xlim"] = options["xlim"][0], max(options["xlim"][1], *ends)
    if "ylim" in options and (all_heights := np.concatenate(heights)).size:
        (low, high), margin = options["ylim"], 0.04 * np.ptp(all_heights)
        low = low if options.get("logy") else min(low, all_heights.min() - margin)
        options["ylim"] = low, max(high, all_heights.max() + margin)
    options["hooks"] = [*options.get("hooks", ()), partial(_rename, legend)]
    options["legend_opts"] = {"ncols": legend_columns(legend.values())}
    return style.overlay(parts, **options)


def _named(part: Any, name: str) -> Any:
    return part.relabel(name).opts(**part.opts.get(backend="bokeh").kwargs, backend="bokeh")


def _rename(legend: Mapping[str, str], plot: Any, _: Any) -> None:
    for item in (item for box in plot.state.legend for item in box.items):
        item.name = item.name or item.renderers[0].name
        if item.name in legend:
            item.renderers[0].name = text = style.plain(legend[item.name])
            item.label = value(text)
