"""The dashboard's server: in this process, or one for each core behind a single port.

A page lives in the process that holds its websocket. So this process accepts every connection,
and hands the websockets to the others in turn. Left to the system, most would go to one.
"""

import multiprocessing
import os
import re
import selectors
import signal
import socket
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

import loky
from tornado.netutil import add_accept_handler

from hopfviz.core import budgets, cache, limits, work
from hopfviz.core.errors import InputError
from hopfviz.experiment.workers import server_pool

_MOST_SERVERS = 8
_SILENT_SECONDS = 60  # after which a connection that has asked for nothing is closed
_GRACE_SECONDS = 3  # for a server to end its scans' processes
_WEBSOCKET = re.compile(rb"GET (/app)?/ws\b")


def _started(origins: Iterable[str], *, warm_all: bool) -> tuple[Any, Callable[..., None]]:
    """The event loop of a server that is ready, and the way to give it a connection."""
    import panel as pn

    from hopfviz.dashboard import create_app, tabs, tune_process
    from hopfviz.dashboard.arrival import warm_up
    from hopfviz.dashboard.workarounds import admit_origins, take_connection

    pages = dict.fromkeys(["/", "/app"], lambda: create_app(deferred=True))  # /app as for app.py
    quiet: dict[str, Any] = {"show": False, "start": False, "verbose": False}
    server = pn.serve(pages, address="127.0.0.1", title="hopfviz", **quiet)  # type: ignore[arg-type]
    server.unlisten()  # Panel cannot make a server with no port of its own
    admit_origins(server, origins)
    warm_up(tabs.names() if warm_all else ())
    tune_process()
    server.start()
    return server.io_loop, partial(take_connection, server)


def run_here(listeners: list[socket.socket], origins: set[str], ready: Callable[[], None]) -> None:
    """Serve in this process, until it is interrupted."""
    loop, take = _started(origins, warm_all=False)
    for listener in listeners:
        loop.add_callback(add_accept_handler, listener, lambda connection, _: take(connection))
    loop.add_callback(ready)
    loop.start()


def _serve_handed(
    pipe: Connection, is_first: bool, origins: set[str], lender: str, count: int
) -> None:
    """One of ``count`` servers. It ends when the process that started it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    cache.limit_to(limits.CACHE_BYTES // count)
    work.budget = budgets.Borrowed(lender, "memory")  # type: ignore[assignment]
    server_pool.share(budgets.Borrowed(lender, "processes"), count)
    loop, take = _started(origins, warm_all=is_first)  # one that replaces another is in a hurry
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Panel has set its own

    def receive() -> None:
        with suppress(EOFError, OSError):
            pipe.send("ready")
            while True:
                take(pipe.recv())
        loop.add_callback(loop.stop)
        time.sleep(_GRACE_SECONDS)
        os._exit(0)

    threading.Thread(target=receive, daemon=True).start()
    loop.start()


class _Server:
    """A process that serves what it is handed. It is started again if it dies."""

    def __init__(self, *arguments: Any) -> None:
        self._arguments = arguments
        self._start(is_first=True)

    def _start(self, *, is_first: bool) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(
            target=_serve_handed, args=(theirs, is_first, *self._arguments)
        )
        self._process.start()
        self._is_ready = False

    def is_ready(self) -> bool:
        if not self._process.is_alive():
            if not self._is_ready:
                raise InputError("A server process failed to start; its error is printed above.")
            print("A server process has ended, and is started again.", file=sys.stderr, flush=True)
            self._start(is_first=False)
        with suppress(EOFError, OSError):
            self._is_ready = self._is_ready or (self._pipe.poll() and bool(self._pipe.recv()))
        return self._is_ready

    def hand(self, connection: socket.socket) -> None:
        with suppress(OSError):  # it has just died; the page will ask again
            self._pipe.send(connection)

    def stop(self) -> None:
        self._pipe.close()
        self._process.join(2 * _GRACE_SECONDS * self._is_ready)
        self._process.kill()


def run_on_all_cores(
    listeners: list[socket.socket], origins: set[str], ready: Callable[[], None]
) -> None:
    """Serve in a process for each core, under one budget of memory and one of scan processes."""
    count, handed = min(loky.cpu_count(), _MOST_SERVERS), Counter[bool]()
    with budgets.lending(memory=work.budget, processes=server_pool.running) as lender:
        servers = [_Server(origins, lender, count) for _ in range(count)]
        try:
            while not all(server.is_ready() for server in servers):
                time.sleep(0.05)
            ready()
            for connection, start in _requests(listeners):
                if able := [server for server in servers if server.is_ready()]:
                    is_websocket = bool(_WEBSOCKET.match(start))
                    handed[is_websocket] += 1
                    able[handed[is_websocket] % len(able)].hand(connection)
        finally:
            for server in servers:
                server.stop()


def _requests(listeners: list[socket.socket]) -> Iterator[tuple[socket.socket, bytes]]:
    """Each new connection once it has spoken, with its first bytes, which are left to be read."""
    with selectors.DefaultSelector() as selector:
        for listener in listeners:
            selector.register(listener, selectors.EVENT_READ)
        while True:
            heard = {key.fd for key, _ in selector.select(1)}
            for key in list(selector.get_map().values()):
                connection: Any = key.fileobj
                if key.data is None and key.fd in heard:
                    with suppress(OSError):
                        deadline = time.monotonic() + _SILENT_SECONDS
                        selector.register(connection.accept()[0], selectors.EVENT_READ, deadline)
                elif key.data is not None and (key.fd in heard or key.data < time.monotonic()):
                    selector.unregister(connection)
                    with connection, suppress(OSError):
                        if key.fd in heard and (start := connection.recv(32, socket.MSG_PEEK)):
                            yield connection, start
