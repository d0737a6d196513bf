"""Sharing one interpreter between many visitors' requests.

Python runs one thread at a time, so thirty short requests finish sooner in a queue than all at
once, and a long one must step aside for them and for the drawing of their pictures.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Self

_SHORT_SECONDS = 0.5
_GRACE_SECONDS = 0.05  # for the messages that follow urgent work
_REST_RATIO = 50
_LONGEST_REST = 0.5

_short_queue: deque[tuple[threading.Event, threading.Event]] = deque(maxlen=1)  # its last place
_joining = threading.Lock()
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


@contextmanager
def _in_order() -> Iterator[None]:
    """Wait for all who came before. A lock would let newcomers overtake, and some wait for long.

    Unlike ``work.Budget``, this passes over one that holds its place for too long.
    """
    started, finished = place = threading.Event(), threading.Event()
    with _joining:
        ahead = list(_short_queue)
        _short_queue.append(place)
    for its_start, its_finish in ahead:
        its_start.wait()
        its_finish.wait(2 * _SHORT_SECONDS)  # it may never reach a checkpoint, and so never leave
    started.set()
    try:
        yield
    finally:
        finished.set()


class Turn:
    """One request's share. It queues with the short ones until it proves to be long."""

    def __init__(self, queues: bool = True) -> None:
        self._queues = queues

    def __enter__(self) -> Self:
        self._privileges = ExitStack()
        self._privileges.enter_context(urgent())
        if self._queues:
            self._privileges.enter_context(_in_order())
        self._started = time.monotonic()
        self._first_cpu = self._checked_cpu = time.thread_time()
        return self

    def __exit__(self, *_: object) -> None:
        self._privileges.close()

    def give_way(self) -> None:
        """At a checkpoint: a long request rests while others are served, but never quite stops."""
        if (now := time.monotonic()) - self._started > _SHORT_SECONDS:
            self._privileges.close()
            if (cpu := time.thread_time()) - self._first_cpu > _SHORT_SECONDS:
                until = now + min(_REST_RATIO * (cpu - self._checked_cpu), _LONGEST_REST)
                while _is_urgent() and time.monotonic() < until:
                    time.sleep(_GRACE_SECONDS)
            self._checked_cpu = time.thread_time()
