"""One page's stay on the server: its threads, and their way back to the event loop."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from hopfviz.dashboard.session.priority import urgent
from hopfviz.dashboard.workarounds import batched

_TURN_SECONDS = 0.2
_BATCH_SECONDS = 0.01  # after which what is drawn is sent, and does not wait for the next picture
# A dragged control waits so long for all the pictures of its last value, and for the first.
_FOR_ALL_SECONDS, _FOR_FIRST_SECONDS = 0.18, 2
_log = logging.getLogger("hopfviz")


def is_served(document: Any) -> bool:
    """Whether a document belongs to a visitor of a server, and not to a notebook or a test."""
    return bool(document and document.session_context and document.session_context.server_context)


class Session:
    """Threads hand their callbacks to ``soon``, which queues them for the event loop.

    Panel loses changes made while the browser is still loading the page. So the queue is
    emptied once before the page is sent, by ``catch_up``, and then not until it has loaded.
    Without a server, as in a notebook or a test, everything runs at once.
    """

    def __init__(self) -> None:
        document: Any = pn.state.curdoc
        self._document: Any = document if is_served(document) else None
        self.has_threads = self._document is not None
        self._queue: deque[Callable[[], None]] = deque()
        self._threads: list[threading.Thread] = []
        self._delivered = threading.Event()
        self._delivered.set()
        self._endings: list[Callable[[], None]] = []
        self._tasks: set[Callable[[], None]] = set()
        self._edits: dict[object, Callable[[], None]] = {}
        self._edited = -math.inf
        self.has_drawn = False  # since the last edit that was paced
        self._loaded = self._ended = self._scheduled = False
        if self._document is not None:
            self._loop = document.session_context.server_context.application_context.io_loop
            document.on_session_destroyed(lambda _: self.end())
            pn.state.onload(self._on_load)

    @property
    def is_over(self) -> bool:
        """Whether the visitor has left.

        Bokeh ends a session up to half a minute after its page closed, so this also looks at
        the connection itself.
        """
        if self._ended or not self._loaded:
            return self._ended
        session = getattr(self._document.session_context, "session", None)
        return session is None or not session.connection_count

    def spawn(self, task: Callable[[], None]) -> None:
        """Run a task in a thread of its own, after giving the one before it a moment to finish.

        Short tasks would only fight over the interpreter. In turn, the first picture comes sooner.
        """
        if self._document is None:
            task()
            return
        self._threads = [old for old in self._threads if old.is_alive()]
        ahead = self._threads[-1:]

        def take_turn() -> None:
            while ahead:
                ahead.pop().join(_TURN_SECONDS)
                self._delivered.wait(_TURN_SECONDS * self._loaded)
            try:
                task()
            finally:
                self._tasks.discard(task)
                if self._edits:
                    self.soon(self._edit_if_due)

        self._tasks.add(task)
        self._threads.append(threading.Thread(target=take_turn, name="hopfviz", daemon=True))
        self._threads[-1].start()

    def soon(self, callback: Callable[[], None]) -> None:
        """Run a callback on the event loop. Any thread may call this."""
        if self._document is None:
            callback()
        elif not self._ended:
            self._delivered.clear()
            self._queue.append(callback)
            self._loop.add_callback(self._schedule)

    def paced(self, control: object, edit: Callable[[], None]) -> None:
        """Apply a dragged control's edit once the picture for its last one has been drawn.

        Each edit drops the work of the one before, so that a quick drag would else draw nothing.
        Of the edits that wait, only each control's latest is applied.
        """
        if self._document is None:
            edit()
            return
        is_first, self._edits[control] = not self._edits, edit
        self._edit_if_due()
        if is_first and self._edits:
            for seconds in (_FOR_ALL_SECONDS, _FOR_FIRST_SECONDS):
                left = max(self._edited + seconds - time.monotonic(), 0) + 0.001
                # From Bokeh 3.10 on this is called in a thread, where no timer may be set.
                self._loop.add_callback(self._loop.call_later, left, self.soon, self._edit_if_due)

    @property
    def _is_edit_due(self) -> bool:
        patience = _FOR_ALL_SECONDS if self.has_drawn else _FOR_FIRST_SECONDS
        is_idle = not (self._tasks or self._queue)
        return bool(self._edits) and (is_idle or time.monotonic() > self._edited + patience)

    def _edit_if_due(self) -> None:
        if self._is_edit_due:
            edits, self._edits = self._edits, {}
            self._edited, self.has_drawn = time.monotonic(), False
            with batched():
                for edit in edits.values():
                    edit()

    def catch_up(self, seconds: float) -> None:
        """Wait a moment for running tasks, so that the page is sent with its pictures in it."""
        while self._queue or (self._threads and seconds > 0):
            if self._threads and seconds > 0:
                started = time.monotonic()
                self._threads.pop().join(seconds)
                seconds -= time.monotonic() - started
            self._run_queue()

    def on_end(self, callback: Callable[[], None]) -> None:
        """Release something when the session ends."""
        self._endings.append(callback)

    def end(self) -> None:
        """Stop all work and release what the session holds."""
        self._ended = True
        self._queue.clear()
        while self._endings:
            self._endings.pop()()

    def _on_load(self) -> None:
        self._loaded = True
        self._loop.add_callback(self._schedule)

    def _schedule(self) -> None:
        if self._loaded and self._queue and not (self._scheduled or self._ended):
            self._scheduled = True
            self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        self._scheduled = False
        with urgent(), set_curdoc(self._document), batched():
            self._run_queue(_BATCH_SECONDS)
        if self._is_edit_due:
            self._queue.append(self._edit_if_due)
        if self._queue:
            self._loop.add_callback(self._schedule)
        else:
            self._delivered.set()

    def _run_queue(self, seconds: float = math.inf) -> None:
        deadline = time.monotonic() + seconds
        for _ in range(len(self._queue)):
            if time.monotonic() > deadline:
                return
            try:
                self._queue.popleft()()
            except Exception:  # the callbacks behind it must still run
                _log.exception("A callback failed.")
