"""The colour scale of a map: linear, or logarithmic on both sides of a centre."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.plots import style

_DECADES = 12


@dataclass(frozen=True)
class Scale:
    """The colours run between ``limits``, on an axis along which ``shades`` places the values.

    That axis is linear, unless ``unit`` is given. Then it is linear only within ``unit`` of the
    ``centre`` and logarithmic beyond, and ``ticks`` names places on it.
    """

    label: str
    limits: tuple[float, float]
    signed: bool
    unit: float = 0.0
    centre: float = 0.0
    ticks: dict[float, str] = field(default_factory=dict)

    def shades(self, values: Array) -> Array:
        """The places of these values. The dashboard's ``colours.js`` has the same formula."""
        if not self.unit:
            return values
        away = values - self.centre
        return np.sign(away) * np.log10(1 + np.abs(away) / self.unit)

    def as_data(self) -> dict[str, Any]:
        """For a browser."""
        return asdict(self) | {"label": style.plain(self.label), "ticks": list(self.ticks.items())}


def _extremes(values: Array) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)


def linear(values: Array, label: str, *, signed: bool = False, floor: float = 0.0) -> Scale:
    """Centred on zero if ``signed`` or some value is negative, and else from the least value."""
    low, high = _extremes(values)
    top = max(-low, high)
    if signed or low < -1e-12 * top or top == 0:
        return Scale(label, (-(top or 1.0), top or 1.0), True)
    # A map that is constant but for rounding must not have that rounding stretched into colours.
    return Scale(label, (low if high - low > max(1e-9 * top, floor) else 0.0, top), False)


def logarithmic(values: Array, label: str, *, signed: bool = False, centre: float = 0.0) -> Scale:
    """Over the decades that the values' distances from ``centre`` span, but at most twelve."""
    away = values - centre
    plain = linear(away, label, signed=signed)
    sizes = np.abs(away[np.abs(away) > 0])
    if not sizes.size:
        return plain
    top, high = plain.limits[1], math.ceil(math.log10(plain.limits[1]))
    low = max(min(math.floor(math.log10(sizes.min())), high - 2), high - _DECADES, -300)
    unit, ticks, step = 10.0**low, {0.0: "0"}, math.ceil((high - low) / 4)
    for power in range(math.floor(math.log10(top)), low + step // 2, -step):
        place, text = math.log10(1 + 10.0 ** (power - low)), style.power_of_ten(power)
        ticks |= {place: text, -place: "−" + text}
    reach = math.log10(1 + top / unit)
    return Scale(label, (-reach * plain.signed, reach), plain.signed, unit, centre, ticks)
