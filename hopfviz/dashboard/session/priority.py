"""Sharing one interpreter between many visitors' requests.

Python runs one thread at a time, so thirty short requests finish sooner in a queue than all at
once, and a long one must step aside for them and for the drawing of their pictures.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Self

_SHORT_SECONDS = 0.5
_GRACE_SECONDS = 0.05  # for the messages that follow urgent work
_REST_RATIO = 50
_LONGEST_REST = 0.5

_short_queue = threading.Semaphore(1)
_urgent: set[object] = set()
_last_urgent = 0.0


@contextmanager
def urgent() -> Iterator[None]:
    """Have long requests rest while this goes on."""
    global _last_urgent
    _urgent.add(ticket := object())
    try:
        yield
    finally:
        _last_urgent = time.monotonic()
        _urgent.remove(ticket)


def _is_urgent() -> bool:
    return bool(_urgent) or time.monotonic() < _last_urgent + _GRACE_SECONDS


class Turn:
    """One request's share. It queues with the short ones until it proves to be long."""

    def __init__(self, queues: bool = True) -> None:
        self._queues = queues

    def __enter__(self) -> Self:
        self._privileges = ExitStack()
        self._privileges.enter_context(urgent())
        # With a timeout, since a request that never reaches a checkpoint never leaves the queue.
        if self._queues and _short_queue.acquire(timeout=4 * _SHORT_SECONDS):
            self._privileges.callback(_short_queue.release)
        self._started = time.monotonic()
        self._first_cpu = self._checked_cpu = time.thread_time()
        return self

    def __exit__(self, *_: object) -> None:
        self._privileges.close()

    def give_way(self) -> None:
        """At a checkpoint: a long request rests while others are served, but never quite stops."""
        now, cpu = time.monotonic(), time.thread_time()
        if now - self._started > _SHORT_SECONDS:
            self._privileges.close()
            if cpu - self._first_cpu > _SHORT_SECONDS:
                until = now + min(_REST_RATIO * (cpu - self._checked_cpu), _LONGEST_REST)
                while _is_urgent() and time.monotonic() < until:
                    time.sleep(_GRACE_SECONDS)
        self._checked_cpu = time.thread_time()
