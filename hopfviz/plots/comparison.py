"""Several results in one picture, each labelled by what sets it apart."""

import re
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
from hopfviz.plots.curves import GUIDE, Line, abscissa, describe, legend_columns, lift_legend, lines
from hopfviz.plots.scans import drawable, is_scan, scan_lines
from hopfviz.states.resolve import describe_state, shortened

_DASHES = ((8, 4), (2, 3), (10, 3, 2, 3), (16, 5), (4, 7), (10, 3, 2, 3, 2, 3))
_MARKERS = ("diamond", "triangle", "circle", "square")
_BRIEF_LETTERS = 26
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
    if "theta" in result.attrs:  # atoms, whose experiment leaves out the solvable angle
        theta, atoms = result.attrs["theta"], experiment.arguments.get("atoms")
        found["theta"] = theta, f"θ = {theta:.3f}"
        found["atoms"] = atoms, f"ring of {atoms}" if atoms else "infinite chain"
    if experiment.quantity == "renyi" and experiment.arguments.get("cells") is None:
        found["cells"] = None, "half chain"
    for name in ("t", "site"):  # the place of a cut
        if name in result.coords and not result[name].ndim:
            found[f"at {name}"] = result[name].item(), describe(name, result[name].item())
    return found


def _words(name: str, given: Any) -> str:
    """Nothing for a list or a matrix, whose entries the legend names or which is too long."""
    if name == "state":
        return f"|{given}⟩" if str(given).isalnum() else shortened(describe_state(given), 34)
    if isinstance(given, list) and len(given) == 1:
        given = given[0]
    if isinstance(given, bool):
        return "not " * (not given) + name.replace("_", " ")
    if isinstance(given, int | float):
        return describe(
            _SINGULAR.get(name, name), given if given % 1 == 0 else float(f"{given:.4g}")
        )
    if isinstance(given, str) or (isinstance(given, list) and name == "elements"):
        text = label(given).replace("<", "⟨").replace(">", "⟩")
        return shortened(text if name == "op" else f"{name} = {text}", 34)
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
    ours, theirs = (one.attrs["long_name"] for one in (result, pinned))
    name = f"difference in {ours}" if ours == theirs else f"{ours} − pinned {theirs}"
    names = {"quantity": "difference", "long_name": name}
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
            labels = [_joined(name, line.label * (len(own) > 1)) for line in own]
            own = [Line(a, b.x, b.y, style.ink()) for a, b in zip(labels, own, strict=True)]
        found += own
    return found


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def with_pinned(picture: hv.Overlay, name: str, pinned: Mapping[str, list[Line]]) -> hv.Overlay:
    """Lay dashed curves, by their label, over a picture of curves whose own get the ``name``.

    Where all have the same several curves, a colour stands for a curve and a dash for a pin.
    """
    options, parts = picture.opts.get(backend="bokeh").kwargs, list(picture)
    axes, is_points = parts[0].dimensions()[:2], isinstance(parts[0], hv.Scatter)
    own = [one for one in parts if one.group != GUIDE and isinstance(one, hv.Curve | hv.Scatter)]
    looks = {one.label: one.opts.get(backend="bokeh").kwargs.get("color") for one in own}
    colours = style.line_colours()
    name, *texts = _brief([name, *pinned])
    every = [line for drawn in pinned.values() for line in drawn]
    is_alike = all(len(drawn) > 1 for drawn in pinned.values()) and all(
        looks.get(one.label) == one.colour for one in every
    )

    def shape(line: Line, number: int, **more: Any) -> Any:
        if is_points or len(line.x) == 1:
            marker = _MARKERS[number % len(_MARKERS)]
            return line.points(axes, marker=marker, size=13, fill_alpha=0.2, **more)
        return line.element(axes, line_dash=list(_DASHES[number]), line_width=2, **more)

    # The elements' labels hold still while a dial turns, so that the figure is redrawn in place.
    # A hook then writes the legend.
    nothing = Line("now", np.zeros(2), np.full(2, np.nan), style.ink())
    if is_alike:
        legend = {"now": name}
        parts.append(nothing.points(axes) if is_points else nothing.element(axes))
    else:
        # Of several curves, the first carries the name.
        first = next(iter(looks))
        legend = {first or "now": _joined(first * (len(looks) > 1), name)}
        parts = [one if one.label or one not in own else _named(one, "now") for one in parts]
    for number, (text, drawn) in enumerate(zip(texts, pinned.values(), strict=True)):
        pin, colour = f"pin {number + 1}", colours[(len(looks) + number) % len(colours)]
        if is_alike:
            legend[pin] = text
            parts.append(shape(replace(nothing, label=pin), number))
        for line in drawn:
            key = _joined(pin, line.label)
            if not is_alike:
                legend[style.plain(key)] = _joined(line.label * (len(drawn) > 1), text)
            line = replace(line, label=key, colour=line.colour if len(drawn) > 1 else colour)
            tools = [style.hover(("", "$name"), (axes[0].label, "$snap_x"))]
            parts.append(shape(line, number, tools=tools, show_legend=not is_alike))

    options["hooks"] = [*options.get("hooks", ()), partial(_rename, legend)]
    if options.get("legend_position") != "right":
        options["legend_position"] = "top_left"
        options["hooks"].insert(0, lift_legend)
        options["legend_opts"] = {"ncols": max(legend_columns([*legend.values(), *looks]), 2)}
    return style.overlay(parts, **options | _widened(options, every))


def _brief(labels: list[str]) -> list[str]:
    """For a legend, as few of the labels' first words as still tell them apart.

    >>> _brief(["XXZ (J = 0.3), domain wall (3, 1) | (1, 3), X", "Fibonacci, |3⟩, |2⟩⟨2|"])
    ['XXZ (J = 0.3), …', 'Fibonacci, …']
    """
    if max(map(len, labels)) > _BRIEF_LETTERS:
        parts = [re.split(r", (?![^(]*\))", text) for text in labels]
        for count in range(1, max(map(len, parts))):
            short = [", ".join(one[:count] + ["…"] * (len(one) > count)) for one in parts]
            if len(set(short)) == len(short):
                return short
    return labels


def _widened(options: Mapping[str, Any], lines: Sequence[Line]) -> dict[str, Any]:
    """Any fixed limits of the axes, moved out to hold these lines too."""
    limits = {}
    for name, columns in {
        "xlim": [one.x for one in lines],
        "ylim": [one.y for one in lines],
    }.items():
        values = np.concatenate(columns)
        if name in options and (values := values[np.isfinite(values)]).size:
            (low, high), margin = options[name], 0.03 * np.ptp(values) * (name == "ylim")
            low = low if options.get("logy") else min(low, values.min() - margin)
            limits[name] = low, max(high, values.max() + margin)
    return limits


def _named(part: Any, name: str) -> Any:
    return part.relabel(name).opts(**part.opts.get(backend="bokeh").kwargs, backend="bokeh")


def _rename(legend: Mapping[str, str], plot: Any, _: Any) -> None:
    for item in (item for box in plot.state.legend for item in box.items):
        item.name = item.name or item.renderers[0].name
        if item.name in legend:
            item.renderers[0].name = text = style.plain(legend[item.name])
            item.label = value(text)
