"""Which method a gate with no finite algebra gets, and how far in time any of them reaches."""

import bisect
from collections.abc import Callable, Mapping, Sequence

from hopfviz.contraction.cost import Cost
from hopfviz.core import limits
from hopfviz.core.errors import InputError, OutOfReach
from hopfviz.direct import chain

STATE_VECTOR = chain.METHOD

Methods = Mapping[str, Callable[[int], Cost]]
"""For each method that applies, the cost of a whole request with so many layers."""

QUICK_SECONDS = 1.5
_QUICK_BYTES = 320 * limits.MEGABYTE


def choose(parts: Sequence[Methods], layers: int, what: str) -> list[str]:
    """For each part of a request, its cheapest exact method, or else the state vector.

    If some part has neither in reach, the refusal names the largest time at which all do.
    """

    def chosen(span: int, quickly: bool = False) -> list[str] | None:
        found = [_cheapest(methods, span, quickly) for methods in parts]
        return found if all(found) else None

    def longest(quickly: bool) -> float:
        high = 1
        while high < layers and chosen(high, quickly):
            high *= 2
        spans = range(high // 2 + 1, min(high, layers))
        return (high // 2 + bisect.bisect(spans, False, key=lambda n: not chosen(n, quickly))) / 2

    if methods := chosen(layers):
        return methods
    if not chosen(0):
        raise InputError(
            f"{what} needs a state vector that is too large even at t = 0. It must hold the "
            "operators or the block, the state's bond, and with a constraint all sites between "
            "the operators and any cut; make one of those smaller.",
            "model",
        )
    cause = "the gate's group is infinite, so the cost grows with time"
    if any(list(methods) == [STATE_VECTOR] for methods in parts):
        cause = "no exact method is known for it, and a state vector grows exponentially with time"
    raise out_of_reach(what, cause, longest(False), longest(True))


def out_of_reach(what: str, cause: str, reach: float, quick: float) -> OutOfReach:
    """The refusal that names the largest time that works."""
    refusal = OutOfReach(
        f"{what} is out of reach: {cause}. The largest time that works is t_max = {reach:.10g}.",
        "t_max",
    )
    refusal.reach, refusal.quick = reach, min(reach, quick)
    return refusal


def _cheapest(methods: Methods, layers: int, quickly: bool) -> str:
    """The method's name, or "" if none fits."""
    size = min(limits.REACH_BYTES, _QUICK_BYTES) if quickly else limits.REACH_BYTES
    seconds = min(limits.REACH_SECONDS, QUICK_SECONDS) if quickly else limits.REACH_SECONDS

    def fitting(names: list[str]) -> list[tuple[float, str]]:
        costs = [(methods[name](layers), name) for name in names]
        return [
            (cost.products, name)
            for cost, name in costs
            if cost.size <= size and cost.seconds <= seconds
        ]

    exact = [name for name in methods if name != STATE_VECTOR]
    return min(fitting(exact) or fitting([STATE_VECTOR]), default=(0, ""))[1]
