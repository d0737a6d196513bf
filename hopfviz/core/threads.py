"""Keep NumPy's and SciPy's threads out of each other's way.

Their wheels each bring a BLAS with a pool of threads that spin while they wait for work. A loop
that alternates between the two runs up to four times slower than on a single thread.
"""

import functools
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import scipy.linalg
from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_limit = ExitStack()
_callers = 0


@functools.cache
def scipy_pools() -> ThreadpoolController:
    """The pools that are SciPy's alone. There are none where both use one BLAS."""
    every, home = ThreadpoolController(), str(Path(scipy.__file__).resolve().parent)
    paths = [pool["filepath"] for pool in every.info()]
    return every.select(filepath=[path for path in paths if path.startswith(home)])


@contextmanager
def serial_scipy() -> Iterator[None]:
    """Run ``scipy.linalg`` on one thread. The last caller to leave restores the user's setting."""
    global _callers
    with _lock:
        if not _callers:
            _limit.enter_context(scipy_pools().limit(limits=1))
        _callers += 1
    try:
        yield
    finally:
        with _lock:
            _callers -= 1
            if not _callers:
                _limit.close()
