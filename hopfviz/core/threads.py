"""Keeping BLAS on one thread for a while, and giving the process its own setting back.

NumPy's and SciPy's wheels each bring their own BLAS. Idle threads spin before they sleep, so a loop
that alternates between the two runs up to four times slower than on a single thread.
"""

import functools
import itertools
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import Any

import scipy.linalg
from threadpoolctl import ThreadpoolController

SCIPY_HOME = str(Path(scipy.__file__).resolve().parent)  # also the start of "…/scipy.libs"

_lock = threading.Lock()


class _Pool:
    """The threads of one OpenBLAS, set through its own functions.

    threadpoolctl ignores every thread but the first that sets a limit, so through it the last
    caller to leave could not undo what the first had done.
    """

    def __init__(self, library: Any, name: str) -> None:
        self._read, self._write = (getattr(library, name.format(verb)) for verb in ("get", "set"))
        self._callers = self._before = 0

    @contextmanager
    def serial(self) -> Iterator[None]:
        with _lock:
            if not self._callers:
                self._before = self._read()
                if self._before > 1:
                    self._write(1)
            self._callers += 1
        try:
            yield
        finally:
            with _lock:
                self._callers -= 1
                if not self._callers and self._before > 1 and self._read() == 1:
                    self._write(self._before)


@functools.cache
def _pools() -> dict[str, _Pool]:
    """By the library's path. Those that leave their threads to OpenMP are not touched."""
    names = itertools.product(("", "scipy_"), ["openblas_{}_num_threads"], ("", "64_", "_64"))
    spellings = list(map("".join, names))
    return {
        pool.filepath: _Pool(pool.dynlib, name)
        for pool in ThreadpoolController().select(internal_api="openblas").lib_controllers
        for name in spellings
        if pool.threading_layer != "openmp" and hasattr(pool.dynlib, name.format("set"))
    }


@contextmanager
def serial_blas(under: str = "") -> Iterator[None]:
    """Run BLAS on one thread. The last caller to leave restores the user's setting.

    ``under`` picks the libraries whose path starts so.
    """
    with _lock:
        pools = [pool for path, pool in _pools().items() if path.startswith(under)]
    with ExitStack() as stack:
        for pool in pools:
            stack.enter_context(pool.serial())
        yield


def serial_scipy() -> AbstractContextManager[None]:
    """Run ``scipy.linalg`` on one thread, and leave NumPy's alone."""
    return serial_blas(SCIPY_HOME)
