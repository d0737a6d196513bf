"""The error of a long product, estimated by computing it again from inputs moved at random.

A bound from absolute values grows exponentially faster than a product of complex matrices, and
so would refuse nearly all of them. Moving the inputs by well over their rounding shows any
cancellation, and any growth of a part that should be zero, at the size that it really has.
"""

import cmath
import math
from collections.abc import Callable

import numpy as np

from hopfviz.contraction.products import Scaled
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

_LEAST_NOISE = 2.0**-48  # 32 times the rounding of one float
_RELATIVE, _ABSOLUTE = 1e-6, 1e-12
_LINEAR = 0.01  # past this relative error, the logarithm's is unknown
_LN2 = math.log(2)


class Noise:
    """Moves each entry by up to twice ``share`` of itself, or of its ``sizes``. Zeros stay."""

    def __init__(self, share: float, seed: int) -> None:
        self._share, self._random = share, np.random.default_rng(seed)

    def __call__(self, values: Array, sizes: Array | None = None) -> Array:
        if not self._share:
            return values
        shares = self._random.uniform(-2 * self._share, 2 * self._share, values.shape)
        return values + shares * (values if sizes is None else sizes)


class Estimate:
    """The number that ``compute`` gives without noise, and its error, from two runs with noise.

    ``uncertainty`` is the inputs' own relative error, where that is more than rounding.
    """

    def __init__(self, compute: Callable[[Noise], Scaled], uncertainty: float) -> None:
        share = max(_LEAST_NOISE, uncertainty)
        runs = [compute(Noise(share * bool(seed), seed)) for seed in range(3)]
        pairs = [(complex(run.mantissa.item()) + 0j, int(run.exponent.item())) for run in runs]
        self._mantissa, self._exponent = pairs[0]  # adding 0j made arg(−1) be +π
        self._top = max(exponent for _, exponent in pairs)
        # These two are in units of 2^top. Twice the larger shift is very unlikely to fall short.
        self._value, *others = (z * 2.0 ** (exponent - self._top) for z, exponent in pairs)
        self._error = 2 * max(abs(z - self._value) for z in others) + 2.0**-50 * abs(self._value)

    @property
    def relative(self) -> float:
        """The error over the value; 0 for a sum that has no terms."""
        return self._error / abs(self._value) if self._value else math.inf if self._error else 0.0

    @property
    def log_error(self) -> float:
        """The logarithm of the absolute error."""
        return math.log(self._error) + self._top * _LN2 if self._error else -math.inf

    def is_accurate(self, log_scale: float = -math.inf) -> bool:
        """Whether it has six digits, or else an error below 10⁻¹²·exp(log_scale)."""
        return self.relative <= _RELATIVE or self.log_error <= math.log(_ABSOLUTE) + log_scale

    @property
    def has_accurate_logarithm(self) -> bool:
        """Whether that has six digits, as a large one has long before the number itself."""
        value, error = self.logarithm()
        return math.isfinite(error) and error <= _RELATIVE * abs(value)

    def refusal(self) -> InputError:
        """That of a number which is not accurate."""
        left = "no digit of it" if self.relative > 0.1 else f"an error of {self.relative:.0e} of it"
        size = math.log(abs(self._value) + self._error) + self._top * _LN2
        return InputError(
            f"The terms of this network cancel, or its algebra is too coarsely given, and rounding "
            f"leaves {left}; its size is at most "
            f"about exp({size:.6g}). Pass error=True to get it with its error."
        )

    def logarithm(self) -> tuple[complex, float]:
        """ln|z| + i arg z, and its error."""
        error = -math.log1p(-self.relative) if self.relative < _LINEAR else math.inf
        if not self._mantissa:
            return complex(-math.inf), error
        value = cmath.log(self._mantissa) + self._exponent * _LN2
        return value, error + 2.0**-51 * abs(value)

    def plain(self) -> tuple[complex, float]:
        """The number and its error. One that is smaller than its error is given as 0."""
        if self._error and not -1000 < self._top < 1020:
            raise InputError(
                f"The value is about 10^{self._top * math.log10(2):.0f}, which no float holds; "
                "pass log=True for its logarithm.",
                "log",
            )
        value, error = self._value * 2.0**self._top, self._error * 2.0**self._top
        return (value, error) if self.relative < 1 else (0j, error + abs(value))
