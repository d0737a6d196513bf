"""Entropies from Schmidt values that are known only down to the rounding of a state vector."""

import math

from hopfviz.core.errors import InputError

_TOLERANCE = 1e-8


def check_resolved(alpha: float, floor: float, kept: float, given: float) -> None:
    """Refuse an α so low that Schmidt values which were dropped below ``floor`` would count.

    One at the floor adds floor^(2α) to Tr ρ^α. Most that are dropped are exact zeros, so it takes a
    sign of others: the least value ``kept`` is near the floor, or the least amplitude ``given`` in
    the input has its square there.
    """
    least = math.ceil(100 * math.log(_TOLERANCE) / (2 * math.log(floor))) / 100
    if alpha < least and (kept < 1000 * floor or given**2 < floor):
        raise InputError(
            f"This state has Schmidt values too small to tell from rounding (below {floor:.0e}), "
            f"and at α = {alpha:g} they would change the entropy. Take α from {least:g} up.",
            "alpha",
        )
