"""What shots say about exact probabilities. Everything here is about bits, and so has no units."""

from typing import NamedTuple

import numpy as np
from scipy import special

from hopfviz.core.arrays import Array
from hopfviz.device.counts import Shots

_ROUNDING = 1e-12  # of an exact probability
_BLOCK = 2**14  # outcomes that are held as floats at once


class Sample(NamedTuple):
    """The share of shots in which each bit was 1, and the covariance of one shot's bits."""

    shots: float
    means: Array
    covariance: Array

    @property
    def errors(self) -> Array:
        """Standard errors. Half a shot is added to either outcome, so that none is 0."""
        share = (self.means * self.shots + 0.5) / (self.shots + 1)
        return np.sqrt(share * (1 - share) / self.shots)

    def of(self, chosen: Array) -> "Sample":
        """The same for some of the bits."""
        return Sample(self.shots, self.means[chosen], self.covariance[np.ix_(chosen, chosen)])


def sample(shots: Shots) -> Sample:
    """The first two moments of the shots."""
    count, pairs = shots.weights.sum(), 0.0
    for start in range(0, len(shots.bits), _BLOCK):
        bits = shots.bits[start : start + _BLOCK].astype(float)
        pairs = pairs + (bits.T * shots.weights[start : start + _BLOCK]) @ bits
    means = np.diag(pairs) / count
    return Sample(count, means, pairs / count - np.outer(means, means))


def chi_square(found: Sample, exact: Array) -> tuple[float, Array]:
    """Σ z² over the bits, and the weights λ with which a perfect device gives Σ λ χ²₁ for it.

    Each z is the normal quantile of a bit's binomial mid-p value, which holds for rare outcomes
    too. The λ are the eigenvalues of the bits' correlation matrix: all 1 if they are independent.
    """
    p, count = exact.clip(_ROUNDING, 1 - _ROUNDING), found.shots
    ones = np.rint(found.means * count)
    tail = np.minimum(_mid_tail(ones, count, p), _mid_tail(count - ones, count, 1 - p))
    # Where the tail underflows, the likelihood ratio is as good.
    ratio = special.rel_entr(found.means, p) + special.rel_entr(1 - found.means, 1 - p)
    squares = np.where(tail > 1e-300, special.ndtri(tail) ** 2, 2 * count * ratio)

    random = found.of(p * (1 - p) > 10 * _ROUNDING).covariance
    spread = np.sqrt(np.diag(random).clip(1e-300))
    correlation = random / spread / spread[:, None]
    np.fill_diagonal(correlation, 1)
    return float(squares.sum()), np.linalg.eigvalsh(correlation)


def _mid_tail(k: Array, n: float, p: Array) -> Array:
    """P(X > k) + P(X = k)/2 for a binomial X."""
    at_least = [
        np.where(m < 1, 1, np.where(m > n, 0, special.betainc(m.clip(1), (n - m + 1).clip(1), p)))
        for m in (k, k + 1)
    ]
    return (at_least[0] + at_least[1]) / 2


def p_value(total: float, weights: Array) -> float:
    """The chance that Σ λ χ²₁ exceeds ``total``, by the χ² law with the same three cumulants."""
    weights = weights if weights.size else np.ones(1)  # every outcome is certain
    first, second, third = ((weights**power).sum() for power in (1, 2, 3))
    freedom = second**3 / third**2
    return float(special.chdtrc(freedom, max(freedom + (total - first) * second / third, 0)))


def surviving_signal(found: Sample, exact: Array) -> tuple[float, float]:
    """The factor f in measured − ½ = f (exact − ½) by least squares, and its standard error."""
    signal = exact - 0.5
    norm = signal @ signal
    if norm < _ROUNDING:
        return np.nan, np.nan
    variance = signal @ found.covariance @ signal / found.shots + norm / (2 * found.shots**2)
    return float(signal @ (found.means - 0.5) / norm), float(np.sqrt(variance) / norm)


def decay(layers: Array, signal: Array, error: Array) -> dict[str, float]:
    """The fit of signal = A exp(−γ layers) to the times with a clear signal, or NaN.

    A takes up the errors of preparation and readout, so two times are needed. Where the points
    scatter about the line by more than their errors, the error of γ is widened to match.
    """
    clear = (error < 0.2) & (signal > 3 * error)
    rate = rate_error = logarithm = np.nan
    if clear.sum() > 1:
        n, y, weights = layers[clear], np.log(signal[clear]), (signal / error)[clear]
        (rate, logarithm), covariance = np.polyfit(-n, y, 1, w=weights, cov="unscaled")
        scatter = np.sum((weights * (y - logarithm + rate * n)) ** 2) / max(len(n) - 2, 1)
        rate_error = np.sqrt(max(scatter, 1) * covariance[0, 0])
    fit = {"decay_per_layer": rate, "decay_error": rate_error, "initial_signal": np.exp(logarithm)}
    return {name: float(value) for name, value in fit.items()}
