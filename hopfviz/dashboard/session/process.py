"""Settings for a process that does nothing but serve the dashboard."""

import ctypes
import functools
import gc
import platform
import sys
import threading
import time

import threadpoolctl

from hopfviz.dashboard.workarounds import spare_repeated_work

_TRIM_SECONDS = 5
_M_ARENA_MAX = -8


@functools.cache
def tune_process() -> None:
    """Prepare the interpreter for serving many pages, for good. ``create_app`` never calls this."""
    # The event loop gives up the interpreter at every read and write, and then waits this long.
    sys.setswitchinterval(0.001)
    # The libraries' million objects live for ever; the collector need not stop the server for them.
    gc.freeze()
    # A page is made of some 100,000 objects, which it would else walk through again and again.
    gc.set_threshold(20_000)
    spare_repeated_work()
    # Threads inside BLAS spin while they wait, on the cores that other visitors need.
    threadpoolctl.threadpool_limits(1)
    if platform.libc_ver()[0] == "glibc":
        threading.Thread(target=_return_freed_memory, daemon=True).start()


def _return_freed_memory() -> None:
    """Left alone, glibc gives threads heaps of their own, and keeps each at its largest size."""
    library = ctypes.CDLL(None)
    library.mallopt(_M_ARENA_MAX, 1)
    while True:
        time.sleep(_TRIM_SECONDS)
        library.malloc_trim(0)
