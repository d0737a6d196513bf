"""One number from each curve against time."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

_ROUNDING = 1e-11
"""Changes smaller than this, relative to the curve, are no signal."""
_WINDOW = 1000
_SAME_RATE = 1.5
"""The rates of the two halves of an exponential tail differ by less than this factor."""


def _noise(y: Array, floor: float | None) -> float:
    """The largest change that may be rounding. With no known ``floor``, y is of order 1."""
    return max(_ROUNDING * np.abs(y).max(), _ROUNDING if floor is None else 2 * floor)


def late_value(t: Array, y: Array, floor: float | None = None) -> complex:
    """The mean over the last tenth of the time span, rounded up to whole periods.

    >>> t = np.arange(41) / 2
    >>> print(late_value(t, 3 + (-1.0) ** np.arange(41)))
    3.0
    """
    periods = np.ceil((t[-1] - t[0]) / 10)
    return y[t > t[-1] - max(periods, 1)].mean()


def growth_rate(t: Array, y: Array, floor: float | None = None) -> float:
    """The slope of the curve's rise, after its start and before it levels off.

    The fit ends where the curve has gone 70% of its way, and begins at half that time. It spans
    whole periods, so that a difference between even and odd layers adds no slope.

    >>> t = np.arange(201) / 2
    >>> round(growth_rate(t, np.minimum(0.7 * t, 20)), 12)
    0.7
    """
    if len(t) < 2:
        return np.nan
    rise = np.abs(y.real - y.real[0])
    if rise.max() <= _noise(y, floor):
        return 0.0
    end = int(np.argmax(rise >= 0.7 * rise.max()))
    start = max(0, end - 2 * max(1, end // 4))
    return float(np.polyfit(t[start : end + 1], y.real[start : end + 1], 1)[0])


def relaxation_time(t: Array, y: Array, floor: float | None = None) -> float:
    """The τ of the curve's tail, y(t) − y(∞) ~ exp(−t/τ).

    The change over one period decays at the same rate and needs no y(∞), so that is what is
    fitted. The answer is 0 for a curve that stops changing at once, and NaN for one that has
    not begun to settle or whose tail has no one rate.

    >>> t = np.arange(81) / 2
    >>> round(relaxation_time(t, 5 + np.exp(-t / 2) * np.cos(np.pi * t)), 2)
    2.0
    """
    if len(t) < 6:
        return np.nan
    lag = 2 if t[1] - t[0] < 1 else 1  # some curves are known only once a period, or less often
    t, change, noise = t[:-lag], np.abs(y[lag:] - y[:-lag]), _noise(y, floor)
    envelope = np.maximum.accumulate(change[::-1])[::-1]
    signal = envelope > noise
    tail = np.flatnonzero(signal & (envelope < envelope[0] / np.e))
    if len(tail) < 4:
        time = np.nan if signal[-1] else 0.0
    elif signal[-1] and len(tail) <= len(t) / 4:
        time = np.nan
    else:
        time = _decay_time(t[tail], change[tail])
    # Steps too small to see one by one may add up to more than this decay has left to give.
    quiet = y[np.count_nonzero(signal) :]
    drift = np.abs(quiet - quiet[np.arange(len(quiet)) % lag]).max()
    return time if time < t[-1] - t[0] and drift <= 3 * noise * (1 + time) else np.nan


def _decay_time(t: Array, change: Array) -> float:
    """τ of change ~ exp(−t/τ), from all of it or else from its later half; NaN if neither fits."""
    for start in (0, len(t) // 2):
        if len(t) - start < 4:
            break
        # A sum over a sliding window smooths out oscillations, and leaves the rate as it is.
        window = np.ones(min((len(t) - start) // 2, _WINDOW))
        power = np.convolve((change[start:] / change.max()) ** 2, window, mode="valid")
        logs, half = np.log(power + 1e-300) / 2, len(power) // 2
        rate, early, late = (
            -np.polyfit(t[start : start + len(logs)][part], logs[part], 1)[0]
            for part in (slice(None), slice(half + 1), slice(half, None))
        )
        # On the later half alone a power law looks straighter, so the test is stricter there.
        if 0 < max(early, late) < min(early, late) * (_SAME_RATE if start == 0 else 1.1):
            return float(1 / rate)
    return np.nan


REDUCTIONS: dict[str, tuple[Callable[[Array, Array, float | None], complex], str]] = {
    "late_value": (late_value, "late-time value"),
    "growth_rate": (growth_rate, "growth rate"),
    "relaxation_time": (relaxation_time, "relaxation time"),
}
"""Each is a function of (times, values, noise floor), and its name on an axis."""


def reduced(result: xr.DataArray, name: str | None) -> xr.DataArray:
    """The result with each curve against time replaced by one number."""
    if name is None:
        return result
    function, label = REDUCTIONS[name]

    def of_curve(y: Array) -> complex:
        known = ~np.isnan(y)  # an operator may fit only every other layer
        if not known.any() or np.isinf(y).any():
            return np.nan
        return function(result["t"].values[known], y[known], result.attrs.get("noise_floor"))

    if "t" in result.dims:
        kind = np.result_type(result.dtype, float) if name == "late_value" else float
        numbers = xr.apply_ufunc(
            of_curve, result, input_core_dims=[["t"]], vectorize=True, output_dtypes=[kind]
        )
        part = "Re " if name == "growth_rate" and np.iscomplexobj(result.values) else ""
        label += f" of {part}{result.attrs['long_name']}"
    elif name in result.attrs:  # the transfer spectrum knows its relaxation time exactly
        numbers = xr.DataArray(result.attrs[name], name=result.name)
    else:
        raise InputError(f"{result.name} is no curve against time, so it has no {label}.", "reduce")
    units = result.attrs["units"]
    if name == "growth_rate":
        units = "per period" if units == "1" else f"{units} per period"
    elif name == "relaxation_time":
        units = "periods"
    kept = ["quantity", "model", "state", "method", "noise_floor", "hopfviz_version"]
    kept += ["ceiling"] * (name == "late_value")
    numbers.attrs = {key: result.attrs[key] for key in kept if key in result.attrs}
    if name == "relaxation_time":  # the values' rounding says nothing of a time
        numbers.attrs["noise_floor"] = 0.0
    return numbers.assign_attrs(long_name=label, units=units, reduction=name)
