"""Sharing one interpreter between many visitors' requests.

Python runs one thread at a time, so thirty short requests finish sooner in a queue than all at
once, and a long one must step aside for them.
"""

import threading
import time
from typing import ClassVar, Self

_SHORT_SECONDS = 0.5
_LONGEST_REST = 0.2


class Turn:
    """One request's share. It queues with the short ones until it proves to be long."""

    _short: ClassVar[threading.Semaphore] = threading.Semaphore(2)
    _latest_arrival: ClassVar[float] = 0.0

    def __enter__(self) -> Self:
        Turn._latest_arrival = time.monotonic()
        # With a timeout, since a request that never reaches a checkpoint never leaves the queue.
        self._queued = self._short.acquire(timeout=2 * _SHORT_SECONDS)
        self._started = self._checked = time.monotonic()
        self._first_cpu = time.thread_time()
        return self

    def __exit__(self, *_: object) -> None:
        self._leave_queue()

    def give_way(self) -> None:
        """At a checkpoint: while others keep asking, a long request rests 3/4 of the time."""
        now = time.monotonic()
        if now - self._started > _SHORT_SECONDS:
            self._leave_queue()
            is_long = time.thread_time() - self._first_cpu > 2 * _SHORT_SECONDS
            if is_long and now - Turn._latest_arrival < _SHORT_SECONDS:
                time.sleep(min(3 * (now - self._checked), _LONGEST_REST))
        self._checked = time.monotonic()

    def _leave_queue(self) -> None:
        if self._queued:
            self._queued = False
            self._short.release()
