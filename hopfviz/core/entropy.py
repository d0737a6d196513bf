"""Rényi entropies of a known spectrum."""

import math
from typing import Any

import numpy as np

from hopfviz.core.arguments import real_number
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError


def renyi_index(value: object) -> float:
    """A valid α: any positive number, or infinity."""
    if isinstance(value, float | np.floating) and value == math.inf:
        return math.inf
    alpha = real_number(value, "alpha")
    if alpha <= 0:
        raise InputError(
            f"alpha must be above 0, not {alpha:g}; 1 gives the von Neumann entropy "
            "and inf the min-entropy.",
            "alpha",
        )
    return alpha


def entropy_floor(error: float, alphas: list[float], values: Array) -> float:
    """How far entropies move with an error in the weights. Below α = 1 the small ones count."""
    return error ** min(*alphas, 1) * float(np.nanmax(values, initial=1))


def index_labels(
    is_list: bool, alphas: list[float]
) -> tuple[dict[str, object], dict[str, Any], str]:
    """How a result names its α: by an axis, or else by an attribute and the end of its name."""
    if not is_list:
        return {}, {"alpha": alphas[0]}, f" (α = {alphas[0]:g})".replace("inf", "∞")
    are_whole = all(a.is_integer() and a < 2**31 for a in alphas)
    return {"alpha": [int(a) for a in alphas] if are_whole else alphas}, {}, ""


def significant(weights: Array, floor: float) -> Array:
    """Squared Schmidt values, largest first, without those below ``floor``, and with a sum of 1."""
    kept = weights[weights > floor**2 * weights[0]]
    return kept / kept.sum()


def entropy(weights: Array, alpha: float) -> float:
    """ln Σ p^α / (1 − α) in nats, for positive weights p that sum to 1.

    >>> round(entropy(np.array([0.5, 0.5]), 1) / math.log(2), 12)
    1.0
    """
    logs = np.log(weights)
    if alpha == 1:
        return float(-weights @ logs)
    if abs(alpha - 1) < 0.1:  # the sum is near 1, and only its distance from 1 matters
        return math.log1p(weights @ np.expm1((alpha - 1) * logs)) / (1 - alpha)
    top = float(logs.max())
    if alpha > 1e100:
        return -top
    return (alpha * top + math.log(np.exp(alpha * (logs - top)).sum())) / (1 - alpha)


def check_resolved(alpha: float, floor: float, kept: float, given: float) -> None:
    """Refuse an α so low that Schmidt values which were dropped below ``floor`` would count.

    One at the floor adds floor^(2α) to Tr ρ^α. Most that are dropped are exact zeros, so it takes a
    sign of others: the least value ``kept`` is near the floor, or the least amplitude ``given`` in
    the input has its square there.
    """
    least = math.ceil(100 * (math.log(max(1e-8, floor)) / (2 * math.log(floor)))) / 100
    if alpha < least and (kept < min(1000 * floor, 3e-7) or given**2 < floor):
        raise InputError(
            f"This state has Schmidt values too small to tell from rounding (below {floor:.0e}), "
            f"and at α = {alpha:g} they would change the entropy. Take α from {least:g} up.",
            "alpha",
        )
