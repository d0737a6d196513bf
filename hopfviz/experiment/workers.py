"""Where the points of a scan are computed: on local processes, or on a Dask cluster.

Both are used alike: inside a ``with`` block, ``submit`` returns a standard future. Leaving the
block drops the work that is left.
"""

import functools
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

import loky
import threadpoolctl

from hopfviz.core import limits, work
from hopfviz.core.errors import InputError, quoted
from hopfviz.core.threads import serial_blas

Task = Callable[[], Any]

_IDLE_SECONDS = 60
_CONNECT_SECONDS = 10
_GRACE_SECONDS = 0.3
"""How long a cancelled point may run on. Killing its process costs the next point a new start."""


class Workers(NamedTuple):
    """A way to start tasks, and how many a scan should have ``in_flight`` to keep it busy."""

    submit: Callable[[Task], Future[Any]]
    in_flight: int


class Pool:
    """At most ``size`` processes, which any number of scans share, first come, first served.

    Each point has a process to itself, watched by a thread. So a process that dies takes no other
    point with it, and one that is no longer wanted can be killed. The processes are loky's, which
    do not run the user's script again and so need no ``if __name__ == "__main__"``.

    In a server's ``shared`` pool no scan takes every process, so that a slow one holds up nobody,
    and a heavy point queues for the server's memory budget like any other computation.
    """

    def __init__(self, size: int | None, *, shared: bool = False) -> None:
        self.size = size or loky.cpu_count()
        self._shared = shared
        self._threads = ThreadPoolExecutor(self.size, thread_name_prefix="hopfviz-scan")
        self._idle: list[loky.ProcessPoolExecutor] = []
        self._most_idle = self.size
        self.running: Any = work.Budget(self.size)

    def share(self, running: Any, pools: int) -> None:
        """Be one of several ``pools``, whose points all wait for the one budget ``running``."""
        self.running, self._most_idle = running, max(self.size // pools, 1)

    @contextmanager
    def borrow(self) -> Iterator[Workers]:
        """Use the pool for one scan. It queues few points at a time, so that scans take turns."""
        over = threading.Event()

        def stop_when_over(_: float | None) -> None:
            if over.is_set():
                raise work.Cancelled

        def supervised(task: Task) -> Any:
            with work.watching(stop_when_over):
                return self._within_budget(task)

        try:
            in_flight = max(self.size - 1, 1) if self._shared else 2 * self.size
            yield Workers(lambda task: self._threads.submit(supervised, task), in_flight)
        finally:
            over.set()

    def _within_budget(self, task: Task) -> Any:
        granted = 0
        while True:
            with work.reserve(granted, what="A point of the scan", advice=""), self.running.hold(1):
                try:
                    return self._in_process(task, granted if self._shared else None)
                except _NeedsMemory as request:
                    granted = request.args[0]

    def _in_process(self, task: Task, granted: int | None) -> Any:
        work.checkpoint()
        try:
            process = self._idle.pop()  # the latest, whose cache is warmest
        except IndexError:
            process = _new_process()
        try:
            future = process.submit(_locally, task, os.getpid(), granted)
            while not wait([future], _GRACE_SECONDS).done:
                work.checkpoint()
            if isinstance(error := future.exception(), BrokenExecutor):
                raise error
        except BaseException:
            process.shutdown(kill_workers=True)
            raise
        if len(self._idle) < self._most_idle:
            self._idle.append(process)
        else:
            process.shutdown(wait=False)
        return future.result()


def _new_process() -> loky.ProcessPoolExecutor:
    return loky.ProcessPoolExecutor(
        1,
        timeout=_IDLE_SECONDS,
        initializer=signal.signal,  # Ctrl-C is for the scan to handle
        initargs=(signal.SIGINT, signal.SIG_IGN),
        env={
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
            "LOKY_MAX_MEMORY_LEAK_SIZE": str(limits.COMPUTATION_BYTES),  # a full cache is no leak
        },
    )


local_pool = functools.lru_cache(maxsize=1)(Pool)
"""A pool that is kept for the next scan. A size of None means one process for each core."""

server_pool = Pool(min(max(loky.cpu_count(), 2), 8), shared=True)
"""The pool of all the dashboard's visitors. No process starts until the first point is due."""


class _NeedsMemory(Exception):
    """Asks the parent process to reserve this many bytes and send the point again."""


class _Allowance:
    """A worker's stand-in for the memory budget, which lives in the parent process."""

    def __init__(self, granted: int) -> None:
        self.granted = granted

    def hold(self, size: int) -> nullcontext[None]:
        if size > self.granted:
            raise _NeedsMemory(size)
        return nullcontext()


def _locally(task: Task, parent: int, granted: int | None) -> Any:
    _prepare_worker(parent)
    if granted is not None:
        work.budget = _Allowance(granted)  # type: ignore[assignment]
    return task()


@functools.cache
def _prepare_worker(parent: int) -> None:
    """End this worker if its parent is killed, and keep BLAS from fighting the other points."""
    threadpoolctl.threadpool_limits(1)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # elsewhere an orphan keeps its parent's id, and ends when idle
        threading.Thread(target=watch, daemon=True).start()


def _on_one_core(task: Task) -> Any:
    """A cluster's worker is not ours, so it gets its threads back."""
    with serial_blas():
        return task()


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    """Use the Dask scheduler at ``address``. It moves the points of a dead worker to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            'A scheduler needs Dask; install the cluster extra with: pip install ".[cluster]"',
            "scheduler",
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"No Dask scheduler answers at {quoted(address, 80)}. Start one with 'dask scheduler' "
            "and give the address that it prints, such as tcp://127.0.0.1:8786.",
            "scheduler",
        ) from None
    with client:
        executor = client.get_executor(pure=False)

        def submit(task: Task) -> Future[Any]:
            return executor.submit(_on_one_core, task)

        yield Workers(submit, max(64, 4 * sum(client.nthreads().values())))
