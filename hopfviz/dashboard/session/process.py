"""Settings for a process that does nothing but serve the dashboard."""

import functools
import gc
import sys

import threadpoolctl

from hopfviz.dashboard.workarounds import spare_repeated_work


@functools.cache
def tune_process() -> None:
    """Prepare the interpreter for serving many pages, for good. ``create_app`` never calls this."""
    # The event loop gives up the interpreter at every read and write, and then waits this long.
    sys.setswitchinterval(0.001)
    # The libraries' million objects live for ever; the collector need not stop the server for them.
    gc.freeze()
    # Nor need it walk again and again through the many objects of a page that is being built.
    gc.set_threshold(20_000)
    spare_repeated_work()
    # Threads inside BLAS spin while they wait, on the cores that other visitors need.
    threadpoolctl.threadpool_limits(1)
