"""Progress, cancellation and the memory budget of long computations.

A computation calls ``checkpoint`` every few milliseconds and does its heavy part inside
``reserve``. Whoever runs it may be ``watching``; if nobody is, checkpoints cost nothing.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from hopfviz.core import limits
from hopfviz.core.errors import InputError

T = TypeVar("T")
R = TypeVar("R")
Watcher = Callable[[float | None], None]
Reservation = AbstractContextManager[None]

_LIGHT_BYTES = 64 * limits.MEGABYTE
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_holding: ContextVar[bool] = ContextVar("holding", default=False)


class Cancelled(Exception):
    """Raised by a watcher to stop the computation that it watches."""


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Pass this thread's checkpoints to ``watcher``, which may raise ``Cancelled``.

    It receives the fraction done, or None where that is unknown, as while waiting in the queue.
    """
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def checkpoint(fraction: float | None = None) -> None:
    """Report progress, and give the watcher its chance to cancel."""
    watcher = _watcher.get()
    if watcher is not None:
        watcher(fraction)


@contextmanager
def stage(index: int, count: int) -> Iterator[None]:
    """Count the progress made inside as part ``index`` of ``count`` equal parts."""
    outer = _watcher.get()
    if outer is None:
        yield
        return
    with watching(lambda done: outer(None if done is None else (index + done) / count)):
        yield


def each(function: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """The function's result for each item, with each call as one ``stage``."""
    results = []
    for index, item in enumerate(items):
        with stage(index, len(items)):
            results.append(function(item))
    return results


class Budget:
    """A ``total`` shared by all threads, granted first come, first served."""

    def __init__(self, total: int) -> None:
        self.total, self.used = total, 0
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    @contextmanager
    def hold(self, size: int) -> Iterator[None]:
        """Wait until so much is free, and have it meanwhile."""
        ticket = object()
        self._queue.append(ticket)
        try:
            while not self._take(ticket, size):
                checkpoint()
        finally:
            with self._changed:
                self._queue.remove(ticket)
                self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                self.used -= size
                self._changed.notify_all()

    def _take(self, ticket: object, size: int) -> bool:
        with self._changed:
            if self._queue[0] is ticket and self.used + size <= self.total:
                self.used += size
                return True
            self._changed.wait(0.05)
            return False


budget = Budget(limits.SHARED_BYTES)


def afford(size: float, seconds: float, *, what: str, advice: str, field: str | None) -> None:
    """Refuse work whose estimated bytes or seconds are past the limits."""
    if not size <= limits.COMPUTATION_BYTES:  # an estimate that overflowed may be NaN
        need = "over a million GB"
        if size < 2**50:  # rounded up, so that it never reads as the limit itself
            need = f"about {math.ceil(10 * size / 2**30) / 10:,.1f} GB"
        most = f"{limits.COMPUTATION_BYTES / 2**30:g} GB"
    elif not seconds <= limits.COMPUTATION_SECONDS:
        need = (
            f"about {math.ceil(seconds / 60):,} minutes" if seconds < 86_400 else "more than a day"
        )
        most = f"{limits.COMPUTATION_SECONDS / 60:g} minutes"
    else:
        return
    raise InputError(f"{what} would take {need}, and the limit is {most}. {advice}", field)


@contextmanager
def reserve(
    size: float, seconds: float = 0.0, *, what: str, advice: str, field: str | None = None
) -> Iterator[None]:
    """Refuse work that is out of reach; otherwise wait until its memory is free.

    Light work never waits. Nor does work inside a reservation, whose estimate covers it.
    """
    afford(size, seconds, what=what, advice=advice, field=field)
    if size <= _LIGHT_BYTES or _holding.get():
        yield
        return
    with budget.hold(int(size)):
        token = _holding.set(True)
        try:
            yield
        finally:
            _holding.reset(token)


def holds_memory() -> bool:
    """Whether this thread has a reservation, and so must not wait for another thread."""
    return _holding.get()
