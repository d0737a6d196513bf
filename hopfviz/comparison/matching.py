"""Where each measured point lies in an exact result, and why some lie nowhere."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from hopfviz.comparison import cells
from hopfviz.comparison.points import Points, axes_of
from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, quoted

_ROUNDING = 1e-5
"""The relative error allowed in a coordinate: enough for a sum of steps in single precision."""

_NAMED = 5
"""Points or labels that one sentence names."""


class Match(NamedTuple):
    """Arrays on the part of the result that the data touch, with any runs first."""

    exact: xr.DataArray
    measured: xr.DataArray
    uncertainty: xr.DataArray | None
    is_matched: xr.DataArray
    unmatched: int
    reasons: list[str]
    notes: list[str]


def counted(count: int) -> str:
    """Such as "1 point" or "1,200 points"."""
    return f"{count:,} point{'' if count == 1 else 's'}"


def positions(labels: Array, axis: Array) -> Array:
    """Each label's index in an axis, or -1."""
    codes, found = pd.factorize(labels, use_na_sentinel=False)
    if axis.dtype.kind not in "iuf":
        exactly = {cells.label(text): n for n, text in enumerate(axis)}
        loosely = {"".join(text.lower().split()): n for text, n in exactly.items()}
        loosely = loosely if len(loosely) == len(exactly) else {}
        texts = map(cells.label, found)
        places = [exactly.get(t, loosely.get("".join(t.lower().split()), -1)) for t in texts]
        return np.array(places)[codes]
    values = cells.numbers(np.asarray(found)).values
    known, first = np.unique(axis.astype(float), return_index=True)
    with np.errstate(invalid="ignore"):  # α may be infinite
        nearest = np.searchsorted(known[:-1] / 2 + known[1:] / 2, values.real)
        nearest[values == known[-1]] = len(known) - 1
        gaps = np.diff(known, prepend=known[0] - 1, append=known[-1] + 1)
        gaps = np.fmin(np.fmin(gaps[:-1], gaps[1:]), 1)
        slack = np.minimum(_ROUNDING * np.maximum(abs(known), 1), 1e-3 * gaps)
        is_close = (values == known[nearest]) | (abs(values - known[nearest]) <= slack[nearest])
    return np.where(is_close, first[nearest], -1)[codes]


def match(exact: xr.DataArray, points: Points) -> Match:
    """Lay the points on the result's coordinates."""
    axes, (values, empty, text) = axes_of(exact), points.measured
    places = {dim: _places(points, dim, axis) for dim, axis in axes.items()}
    inside, reasons = np.ones(len(values), bool), []
    for dim, at in places.items():
        if (outside := inside & (at < 0)).any():
            reasons.append(
                f"{counted(outside.sum())} at {dim} = {_some(points.labels[dim][outside])}: "
                f"the exact result has no such coordinate, only {_span(dim, axes[dim])}."
            )
        inside &= ~outside
    there = exact.values[tuple(places[str(dim)] for dim in exact.dims)]
    undefined = inside & np.isnan(there)
    neither = undefined & np.isnan(values) & ~text
    held = inside & ~empty & ~text
    matched = held & ~undefined
    for which, why in (
        (held & undefined & ~neither, "the exact value is NaN"),
        (inside & empty & ~neither, "the cell is empty"),
        (inside & text, "the cell is not a number"),
    ):
        if which.any():
            reasons.append(f"{counted(which.sum())} at {_where(points, which)}: {why}.")
    if not matched.any():
        ours = "; ".join(_span(dim, axis) for dim, axis in axes.items())
        theirs = "; ".join(_span(dim, points.labels[dim]) for dim in axes if dim in points.labels)
        raise InputError(
            f"No measured point matches. The exact result has {ours or 'one value'}, and the "
            f"measured data have {theirs or 'no coordinates'}. {' '.join(reasons)}".strip()
        )
    notes = []
    if neither.any():
        notes.append(f"Neither side has a value at {_where(points, neither)}.")
    if (diverged := matched & ~np.isfinite(values) & (values != there)).any():
        notes.append(
            f"{counted(diverged.sum())} at {_where(points, diverged)}: "
            "the measured value is NaN or infinite, so the error is infinite."
        )

    runs = {dim: cells.distinct(at) for dim, at in points.labels.items() if dim not in axes}
    touched = {dim: np.unique(places[str(dim)][held], return_inverse=True) for dim in exact.dims}
    part = exact.isel({dim: kept for dim, (kept, _) in touched.items()})
    grid = _grid(part, {dim: labels for dim, (_, labels) in runs.items()})
    index = [codes[held] for codes, _ in runs.values()] + [at for _, at in touched.values()]
    flat = np.ravel_multi_index(index, grid.shape) if index else np.zeros(held.sum(), int)

    def laid(column: Array, absent: float = np.nan) -> xr.DataArray:
        array = np.full(grid.size, absent, column.dtype)
        array[flat] = column[held]
        return grid.copy(data=array.reshape(grid.shape))

    measured = laid(values)
    _require_single_values(points, held, measured.values.ravel()[flat])
    bars = None if points.uncertainty is None else laid(points.uncertainty)
    unmatched = int((~matched & ~neither).sum())
    return Match(part, measured, bars, laid(matched, False), unmatched, reasons, notes)


def _places(points: Points, dim: str, axis: Array) -> Array:
    if dim in points.labels:
        return positions(points.labels[dim], axis)
    if len(axis) > 1:
        raise InputError(
            f"The exact result has {_span(dim, axis)}, and the measured data do not say which. "
            f"Add a column {quoted(dim)}, or select one {dim} of the result."
        )
    return np.zeros(len(points.measured.values), int)


def _grid(part: xr.DataArray, runs: Mapping[str, Array]) -> xr.DataArray:
    """Any array with the runs' dimensions and then the result's."""
    for dim, labels in runs.items():
        if dim in ("t", "time", "exact", "measured", "error", "first_time", *part.coords):
            raise InputError(
                f"The measured data have {_span(dim, labels)}, but the exact result does not "
                f"depend on {dim}. Keep one, or call the column 'run'."
            )
    size = part.size * np.prod([float(len(labels)) for labels in runs.values()])
    if size > limits.RESULT_VALUES:
        raise InputError(
            f"The runs ({', '.join(runs)}) and coordinates make {size:,.0f} combinations, past "
            f"the limit of {limits.RESULT_VALUES:,}; compare fewer runs at once."
        )
    grid = part.expand_dims(dict(runs))
    grid.attrs = {}
    return grid


def _require_single_values(points: Points, held: Array, kept: Array) -> None:
    given = points.measured.values[held]
    differs = (given != kept) & ~(np.isnan(given) & np.isnan(kept))
    if differs.any():
        n = differs.argmax()
        first = np.arange(len(held)) == np.flatnonzero(held)[n]
        raise InputError(
            f"The point {_where(points, first)} has two values, {given[n]} and {kept[n]}. "
            "Keep one, or add a column 'run' that tells them apart."
        )


def _where(points: Points, which: Array) -> str:
    rows = np.flatnonzero(which)
    named = [
        ", ".join(f"{dim} = {_shown(at[row])}" for dim, at in points.labels.items())
        for row in rows[:_NAMED]
    ]
    return ", ".join(f"({one})" for one in named) + _more(len(rows))


def _shown(cell: object) -> str:
    value = cells.number(cell)
    if value is None or value.imag or value != value:
        return quoted(cells.label(cell))
    return cells.label(value.real)


def _more(count: int) -> str:
    return f" and {count - _NAMED:,} more" * (count > _NAMED)


def _some(labels: Array) -> str:
    found = cells.distinct(labels)[1]
    return ", ".join(map(_shown, found[:_NAMED])) + _more(len(found))


def _span(dim: str, labels: Array) -> str:
    found = cells.distinct(labels)[1]
    if len(found) <= _NAMED or found.dtype.kind == "U":
        return f"{dim} = {_some(found)}"
    return f"{dim} = {_shown(found[0])}, {_shown(found[1])} … {_shown(found[-1])}"
