"""Measured data as a list of points, whether the table was long or wide."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from hopfviz.comparison import cells, names
from hopfviz.comparison.columns import (
    Axes,
    Column,
    Series,
    coordinate_columns,
    listing,
    run_columns,
    value_series,
)
from hopfviz.comparison.tables import Measured, read_table
from hopfviz.core.arguments import scalar
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, blame, quoted


class Points(NamedTuple):
    """Arrays with one entry for each point. ``labels`` has its coordinates and its run."""

    labels: dict[str, Array]
    measured: cells.Numbers
    uncertainty: Array | None
    notes: list[str]


def axes_of(exact: xr.DataArray) -> dict[str, Array]:
    """A result's coordinates, with those that ``sel`` has fixed."""
    fixed = [name for name, at in exact.coords.items() if at.ndim == 0 and name != "refused"]
    return {str(name): np.atleast_1d(exact[name].values) for name in (*exact.dims, *fixed)}


def titles_of(exact: xr.DataArray) -> list[str]:
    """What a column of this quantity might be called."""
    titles = (exact.name, exact.attrs.get("quantity"), exact.attrs.get("long_name"))
    return [names.key(str(title)) for title in titles if title]


def read_points(source: Measured, axes: Axes, titles: Collection[str] = ()) -> Points:
    """The points of a table, for a result with these ``axes``."""
    table = read_table(source)
    if table.empty:
        raise InputError("The measured data have no rows.")
    columns = [Column(heading, _cells(column)) for heading, column in table.items()]
    coordinates = coordinate_columns(columns, axes)
    free = [c for c in columns if c not in coordinates.values() and c.key not in names.ROW_NUMBERS]
    value_names = {*names.VALUES, *titles} - {""}
    if isinstance(source, xr.DataArray):
        runs = [column for column in columns[:-1] if column not in coordinates.values()]
        runs, series = runs if source.ndim else [], [Series("value", columns[-1])]
    else:
        runs = run_columns(free, coordinates, value_names)
        series = value_series([c for c in free if c not in runs], axes, coordinates, value_names)

    labels = {dim: _in_periods(c) if dim == "t" else c.entries for dim, c in coordinates.items()}
    labels |= {column.key.replace(" ", "_") or "run": column.entries for column in runs}
    labels = {dim: np.tile(column, len(series)) for dim, column in labels.items()}
    for dim in series[0].at:
        labels[dim] = np.repeat(np.array([one.at[dim] for one in series], object), len(table))
    if "t" in series[0].at and set(names.LAYERS) & set(series[0].stem.split()):
        labels["t"] = cells.numbers(labels["t"]).values / 2
    if isinstance(source, xr.DataArray):
        fixed = [
            Column(name, np.repeat(at, len(table)))
            for name, at in axes_of(source).items()
            if name not in source.dims
        ]
        if fixed:
            lacking = [dim for dim in axes if dim not in labels]
            labels |= {dim: c.entries for dim, c in coordinate_columns(fixed, lacking).items()}

    used = [*runs, *(column for one in series for column in (one.real, *one.parts.values()))]
    unused = [c for c in free if c not in used and c.key != "refused" and not c.numbers.empty.all()]
    notes = [f"Columns that were not used: {listing(unused)}."] * bool(unused)
    if series[0].at:
        read = listing(one.real for one in series)
        notes.append(f"The headings {read} were read as {' and '.join(series[0].at)}.")
    elif (values := series[0].real).key not in value_names or names.units(values.heading):
        notes.append(f"The column {listing([values])} was taken as the values, unconverted.")
    unit = names.units(coordinates["t"].heading) if "t" in coordinates else ""
    if unit and unit not in names.AXES["t"]:
        notes.append(f"Times were read as periods, although their heading says {quoted(unit)}.")
    if skipped := table.attrs.get("skipped"):
        notes.append(f"Lines that were read as titles or remarks: {quoted(skipped, 80)[1:-1]}.")
    measured = cells.Numbers(*map(np.concatenate, zip(*map(_values, series), strict=True)))
    return Points(labels, measured, _error_bars(series), notes)


def _cells(column: pd.Series) -> Array:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufc":
        return column.to_numpy()
    return np.fromiter((None if c is pd.NA else scalar(c) for c in column), object, len(column))


def _in_periods(times: Column) -> Array:
    in_layers = {times.key, names.units(times.heading)} & set(names.LAYERS)
    return times.numbers.values / 2 if in_layers else times.entries


def _values(series: Series) -> cells.Numbers:
    real = series.real.numbers
    if "imag" not in series.parts:
        return real
    imag, values = series.parts["imag"].numbers, real.values.astype(complex)
    # An export of several results leaves the imaginary part of the real ones blank.
    values.imag += np.where(imag.empty, 0, imag.values.real)
    return cells.Numbers(values, real.empty, real.text | imag.text)


def _error_bars(series: list[Series]) -> Array | None:
    if not any("bar" in one.parts for one in series):
        return None
    absent = np.full(len(series[0].real.entries), np.nan)
    bars = [one.parts["bar"].numbers.values if "bar" in one.parts else absent for one in series]
    return abs(np.concatenate(bars))


def requested_coordinates(
    source: Measured, dims: Sequence[str] | xr.DataArray = ("t", "site")
) -> dict[str, Array]:
    """The coordinates at which a table has points, for each of ``dims`` that it gives.

    ``dims`` may be a short result of the kind to be compared, whose names then help to read the
    table. Times, sites and atoms are in rising order, and only those that a result can have:
    ``compare`` reports the others.

    >>> requested_coordinates(b"Time;q0;q3\\n0,5;1;1\\n2;1;1\\n2,1;1;1")
    {'t': array([0.5, 2. ]), 'site': array([0, 3])}
    """
    axes, titles = {str(dim): np.empty(0) for dim in getattr(dims, "dims", dims)}, []
    if isinstance(dims, xr.DataArray):
        axes |= {dim: at for dim, at in axes_of(dims).items() if dim not in ("t", "site", "atom")}
        titles = titles_of(dims)
    with blame("measured"):
        labels = read_points(source, axes, titles).labels
    found = {dim: cells.distinct(labels[dim])[1] for dim in axes if dim in labels}
    for dim in found.keys() & {"t", "site", "atom"}:
        steps = cells.numbers(found[dim]).values.real * (2 if dim == "t" else 1)
        steps = steps[abs(steps) < 2**53]
        steps = np.unique(steps[abs(steps - steps.round()) < 2e-3].round().astype(int))
        found[dim] = steps[steps >= 0] / 2 if dim == "t" else steps
    return found
