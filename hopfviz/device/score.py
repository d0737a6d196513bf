"""Shots beside exact values, as a Dataset."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from hopfviz.core.arrays import Array
from hopfviz.device import statistics
from hopfviz.device.atoms import Atoms
from hopfviz.device.counts import Shots
from hopfviz.device.register import Register

_SIGNIFICANT = 0.001

_AT_EACH_TIME = {
    "shots": "shots",
    "chi_square": "χ² per site",
    "signal": "surviving signal",
    "signal_error": "standard error of the surviving signal",
    "blockade_broken": "share of shots that break the blockade",
}


def score(register: Register, exact: xr.DataArray, shots: Sequence[Shots]) -> xr.Dataset:
    """See ``DeviceTest.score``."""
    zero, one = register.outcomes
    samples = [statistics.sample(part) for part in shots]
    chances = (exact.values - zero) / (one - zero)
    known = ~np.isnan(chances)
    scored = [(s.of(mask), p[mask]) for s, p, mask in zip(samples, chances, known, strict=True)]
    totals, weights = zip(*(statistics.chi_square(*pair) for pair in scored), strict=True)
    signal, error = np.transpose([statistics.surviving_signal(*pair) for pair in scored])
    columns: dict[str, Any] = {
        "shots": [int(sample.shots) for sample in samples],
        "chi_square": np.divide(totals, np.where(known.any(axis=1), known.sum(axis=1), np.nan)),
        "signal": signal,
        "signal_error": error,
    }
    if isinstance(register, Atoms):
        columns["blockade_broken"] = [_broken(part, register.ring) for part in shots]

    chance = statistics.p_value(sum(totals), np.concatenate(weights)) if known.any() else np.nan
    decay = statistics.decay(2 * exact["t"].values, signal, error)
    means, errors = (np.array([getattr(s, name) for s in samples]) for name in ("means", "errors"))
    result = xr.Dataset(
        {
            "measured": _like(exact, zero + (one - zero) * means, "measured"),
            "error": _like(exact, abs(one - zero) * errors, "shot-noise error of"),
            "exact": exact,
            **{key: ("t", row, {"long_name": _AT_EACH_TIME[key]}) for key, row in columns.items()},
        },
        attrs=exact.attrs | {"p_value": chance, **decay},
    )
    # Random bits have a χ² that is larger by this, on average.
    excess = 4 * np.nansum((chances - 0.5) ** 2, axis=1) @ result["shots"].values
    is_blind = statistics.p_value(known.sum() + excess, np.ones(known.sum())) > _SIGNIFICANT
    return result.assign_attrs(summary=_summary(result, is_blind and chance >= _SIGNIFICANT))


def _like(exact: xr.DataArray, values: Array, kind: str) -> tuple[Any, ...]:
    return exact.dims, values, {"long_name": f"{kind} {exact.attrs['long_name']}", "units": "1"}


def _broken(shots: Shots, ring: bool) -> float:
    """The share of shots with two excited neighbours."""
    pairs = shots.bits & np.roll(shots.bits, -1, axis=1)
    return float(np.average(pairs[:, : None if ring else -1].any(axis=1), weights=shots.weights))


def _summary(result: xr.Dataset, is_blind: bool) -> str:
    points, chance = int(result["exact"].count()), result.attrs["p_value"]
    verdict = "agree with {} within" if chance >= _SIGNIFICANT else "differ from {} beyond"
    figure = f"p = {chance:.2g}" if chance >= 1e-6 else "p < 10⁻⁶"
    parts = [f"The means {verdict.format(f'{points:,} exact values')} shot noise ({figure})."]
    if is_blind:
        parts.append("So would random bits: this test has too little signal for so few shots.")
    if not points:
        parts = ["No value of this test is known exactly, so the counts cannot be judged."]
    elif np.isnan(rate := result.attrs["decay_per_layer"]):
        parts.append("Fewer than two times have a clear signal, so no decay is fitted.")
    else:
        error = result.attrs["decay_error"]
        digits = int(np.clip(1 - np.floor(np.log10(error)), 1, 8))
        parts.append(
            f"The signal's decay rate is {rate:.{digits}f} ± {error:.{digits}f} per layer."
        )
    if "blockade_broken" in result:
        share = np.average(result["blockade_broken"], weights=result["shots"])
        never = ", which no perfect device does" * bool(share)
        parts.append(f"{100 * share:.3g}% of the shots break the blockade{never}.")
    return " ".join(parts)
