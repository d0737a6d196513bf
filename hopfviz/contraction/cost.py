"""The one model of what work costs, and the refusal of work that costs too much.

Only orders of magnitude matter. Work is counted in *products*: multiplications inside a large
dense matrix product. Everything slower is a multiple of that.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from hopfviz.core import limits, work

_SECONDS_PER_PRODUCT = 2e-10

SPARSE_ENTRY = 12
"""Products that take as long as one entry of a sparse matrix does in a product."""
MOVED_ENTRY = 25
"""The same for copying one entry of an array into another order."""
BUILT_ENTRY = 1500
"""The same for finding and storing one entry of a sparse matrix."""
CALL = 50_000
"""The same for one call from Python to NumPy, however small its arrays."""

ENTRY_BYTES = 16.0

_task: ContextVar[dict[str, Any]] = ContextVar("task")


@dataclass(frozen=True)
class Cost:
    """The bytes that some work holds at once, and the products that it takes."""

    size: float = 0.0
    products: float = 0.0

    def __add__(self, other: "Cost") -> "Cost":
        """One after the other."""
        return Cost(max(self.size, other.size), self.products + other.products)

    def __mul__(self, times: float) -> "Cost":
        """So many times in turn."""
        return Cost(self.size, self.products * times)

    @property
    def seconds(self) -> float:
        return self.products * _SECONDS_PER_PRODUCT

    @property
    def fits(self) -> bool:
        """Whether it is within the limits on one computation."""
        return self.size <= limits.COMPUTATION_BYTES and self.seconds <= limits.COMPUTATION_SECONDS

    def afford(self) -> None:
        """Refuse the current ``task`` if this does not fit."""
        work.afford(self.size, self.seconds, **_wording())

    def reserved(self) -> work.Reservation:
        """The same, and then hold the memory for the length of a ``with`` block."""
        return work.reserve(self.size, self.seconds, **_wording())


OUT_OF_REACH = Cost(math.inf, math.inf)


@contextmanager
def task(what: str, advice: str, field: str | None = None) -> Iterator[None]:
    """Word the refusals inside: ``what`` would take too much, then ``advice`` about ``field``."""
    token = _task.set({"what": what, "advice": advice, "field": field})
    try:
        yield
    finally:
        _task.reset(token)


def _wording() -> dict[str, Any]:
    return _task.get({"what": "This computation", "advice": "Ask for less.", "field": None})
