"""Work off the event loop, so that no visitor waits for another.

Each request runs in a thread, and stops at its next checkpoint once a newer request has
replaced it or its visitor has left. Callbacks come back on the event loop, where they may touch
the page. Without a server, as in a notebook or a test, work simply runs at once.
"""

import logging
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from hopfviz.core import work
from hopfviz.core.errors import InputError, NoAlgebra
from hopfviz.dashboard.session.lifetime import Session
from hopfviz.dashboard.session.priority import Turn

_REPORT_SECONDS = 0.25
_log = logging.getLogger("hopfviz")


def as_refusal(error: Exception) -> InputError:
    """What to tell the visitor about an exception. A fault of ours goes to the log as well."""
    if isinstance(error, InputError):
        # A copy, since the traceback would keep the computation's arrays alive.
        return (NoAlgebra if isinstance(error, NoAlgebra) else InputError)(str(error), error.field)
    _log.error("A request failed.", exc_info=error)
    return InputError(f"hopfviz failed here ({type(error).__name__}); the server's log says why.")


class Runner:
    """Runs one request at a time: starting a new one drops the old."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._latest = 0
        # One thread may still be on its way to a checkpoint; a dragged slider must not add more.
        self._threads = threading.Semaphore(2)

    def cancel(self) -> None:
        """Drop the running request. None of its callbacks will be called."""
        self._latest += 1

    def start(
        self,
        compute: Callable[[], Any],
        done: Callable[[Any], None],
        refused: Callable[[InputError], None],
        progress: Callable[[float | None], None] | None = None,
    ) -> None:
        """Call ``compute`` in a thread, and then ``done`` or ``refused`` on the event loop.

        ``progress`` gets the fraction done a few times a second, or None where it is unknown.
        """
        self._latest += 1
        ticket, next_report = self._latest, time.monotonic() + _REPORT_SECONDS
        turn = Turn(self._session.has_threads)  # with none, one request runs inside another

        def watch(fraction: float | None) -> None:
            nonlocal next_report
            if ticket != self._latest:
                raise work.Cancelled
            turn.give_way()
            if time.monotonic() > next_report:
                if self._session.is_over:
                    raise work.Cancelled
                next_report = time.monotonic() + _REPORT_SECONDS
                if progress is not None:
                    self._tell(ticket, progress, fraction)

        def run() -> None:
            try:
                with self._threads, turn, work.watching(watch):
                    work.checkpoint()
                    result = compute()
            except work.Cancelled:
                return
            except Exception as error:
                self._tell(ticket, refused, as_refusal(error))
            else:
                self._tell(ticket, done, result)

        self._session.spawn(run)

    def relay(self, callback: Callable[[Any], None]) -> Callable[[Any], None]:
        """A function by which the request that is started next can hand over interim results."""
        return partial(self._tell, self._latest + 1, callback)

    def _tell(self, ticket: int, callback: Callable[[Any], None], value: Any) -> None:
        self._session.soon(lambda: callback(value) if ticket == self._latest else None)
