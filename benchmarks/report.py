"""One line of the benchmark table, and how its times are taken."""

import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from hopfviz.core import cache

T = TypeVar("T")


class Row(NamedTuple):
    """A piece of work, what it took, what its rival took in the same run, and the verdict."""

    work: str
    measured: str
    baseline: str
    target: str
    met: bool


def cold(work: Callable[[], T], repeats: int = 5) -> tuple[float, T]:
    """The median wall time of ``work`` with the cache emptied before each run, and its result."""
    seconds = []
    for _ in range(repeats):
        cache.clear()
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[repeats // 2], result


def within(work: str, call: Callable, limit: float, repeats: int = 3) -> Row:
    """The line for work that has a time limit and no rival."""
    seconds, _ = cold(call, repeats)
    return Row(work, duration(seconds), "", duration(limit), seconds <= limit)


def peak_bytes(call: Callable) -> int:
    """The most that NumPy has asked for at once, whether or not it was ever written."""
    cache.clear()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def duration(seconds: float) -> str:
    """A time with three digits and a fitting unit."""
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"
