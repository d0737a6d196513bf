"""How far measured data lie from an exact result, and from what time on."""

import warnings

import numpy as np
import xarray as xr

from hopfviz.comparison.cells import label
from hopfviz.comparison.matching import counted, match
from hopfviz.comparison.points import axes_of, read_points, titles_of
from hopfviz.comparison.tables import Measured
from hopfviz.core.arguments import real_number
from hopfviz.core.errors import InputError, blame

TOLERANCE = 1e-3

_RUNS_NAMED = 8


def compare(exact: xr.DataArray, measured: Measured, *, tolerance: float = TOLERANCE) -> xr.Dataset:
    """Match measured data to an exact result by their coordinates, and give the error.

    Points that match nothing are counted, named and warned of. A measured NaN or infinity has an
    infinite error.

    Args:
        exact: Any result.
        measured: A CSV file's path or bytes, a DataFrame, a Series or a DataArray. A table may be
            long (t, site, value) or wide (a column for each site or run).
        tolerance: The largest absolute error that counts as agreement.

    Returns:
        ``measured``, ``exact`` and ``error`` = |measured − exact| on the coordinates that the data
        touch; ``max_error`` at each time; ``first_time`` at which it passes the tolerance, or NaN;
        and ``uncertainty`` if there are error bars. Whatever labels several runs is a further
        dimension. The attributes add ``tolerance``, ``matched``, ``unmatched``, ``notes`` (one to
        a line), ``summary`` and, for a single run, ``first_time``.

    >>> import hopfviz as hz
    >>> exact = hz.expectation(hz.Dihedral(), "+", "X", t_max=2, sites=0)
    >>> hz.compare(exact, exact + 0.02 * exact.t, tolerance=0.025).attrs["first_time"]
    1.5
    """
    comparison = deviation(exact, measured, tolerance)
    if count := comparison.attrs["unmatched"]:
        reasons = comparison.attrs["notes"].replace("\n", " ")
        warnings.warn(f"{counted(count)} matched nothing. {reasons}", stacklevel=2)
    return comparison


def deviation(exact: xr.DataArray, measured: Measured, tolerance: float) -> xr.Dataset:
    """``compare`` with no warning, for a caller that shows the notes itself."""
    if not isinstance(exact, xr.DataArray) or exact.dtype.kind not in "biufc" or not exact.size:
        raise InputError(
            "The first argument must be an exact result, a DataArray of numbers such as "
            f"expectation returns; this {type(exact).__name__} is not.",
            "exact",
        )
    tolerance = real_number(tolerance, "tolerance")
    if tolerance < 0:
        raise InputError(f"tolerance must not be negative, but is {tolerance:g}.", "tolerance")
    with blame("measured"):
        points = read_points(measured, axes_of(exact), titles_of(exact))
        found = match(exact, points)

    with np.errstate(invalid="ignore", over="ignore"):
        error = abs(found.measured - found.exact).where(found.measured != found.exact, 0)
    error = error.fillna(np.inf).where(found.is_matched)
    max_error = error.fillna(-1).max([dim for dim in exact.dims if dim != "t"])
    max_error = max_error.where(max_error >= 0)
    times = xr.where(max_error > tolerance, found.exact.coords.get("t", np.inf), np.inf)
    first_time = times.min("t") if "t" in exact.dims else times
    first_time = first_time.where(first_time < np.inf)

    name, units = exact.attrs.get("long_name", "value"), exact.attrs.get("units", "1")
    variables = {
        "measured": (found.measured, name, units),
        "exact": (found.exact, name, units),
        "error": (error, "|measured − exact|", units),
        "max_error": (max_error, "largest error", units),
        "first_time": (first_time, "first time past the tolerance", "periods"),
    }
    if found.uncertainty is not None:
        variables["uncertainty"] = (found.uncertainty, "error bar", units)
    comparison = xr.Dataset(
        {
            key: (array.dims, array.values, {"long_name": long_name, "units": unit})
            for key, (array, long_name, unit) in variables.items()
        },
        coords=found.measured.coords,
        attrs=exact.attrs
        | {
            "tolerance": tolerance,
            "matched": int(found.is_matched.sum()),
            "unmatched": found.unmatched,
            "notes": "\n".join(found.reasons + found.notes + points.notes),
        },
    )
    if first_time.ndim == 0:
        comparison.attrs["first_time"] = float(first_time)
    comparison.attrs["summary"] = _summary(comparison)
    return comparison


def _summary(comparison: xr.Dataset) -> str:
    runs, attrs = comparison["first_time"], comparison.attrs
    worst = comparison["error"].fillna(-1).max(comparison["exact"].dims).values.ravel()
    chosen = np.flatnonzero((worst >= 0) | (runs.ndim == 1))
    verdicts, others = [], ["first_time has the other runs"] * (len(chosen) > _RUNS_NAMED)
    if others:
        chosen = np.flatnonzero(worst > attrs["tolerance"])[:_RUNS_NAMED]
    for index in chosen:
        run = comparison.isel(
            dict(zip(runs.dims, np.unravel_index(index, runs.shape), strict=True))
        )
        name = ", ".join(f"{dim} = {label(run[dim].item())}" for dim in runs.dims)
        verdicts.append(_verdict(run) + f" for {name}" * bool(name))
    largest = float(comparison["error"].max())
    if largest <= attrs["tolerance"]:
        last = comparison["max_error"].dropna("t", how="all") if "t" in comparison.dims else None
        until = "" if last is None else f" up to t = {label(last['t'].max().item())}"
        first = f"The error stays within {attrs['tolerance']:g}{until}."
    else:
        first = f"The error exceeds {attrs['tolerance']:g} {'; '.join(verdicts + others)}."
    size = "infinite (a value is NaN or infinite)" if np.isinf(largest) else f"{largest:.3g}"
    rest = f"; {counted(attrs['unmatched'])} matched nothing" * bool(attrs["unmatched"])
    return f"{first} Over {counted(attrs['matched'])}, the largest is {size}{rest}."


def _verdict(run: xr.Dataset) -> str:
    """When, or else how often, the error of one run passes the tolerance."""
    if run["first_time"].notnull():
        return f"at t = {label(float(run['first_time']))}"
    if not run["error"].count():
        return "at an unknown time, since no point matched,"
    past = int((run["error"] > run.attrs["tolerance"]).sum())
    return f"at {counted(past)}" if past else "at no point"
