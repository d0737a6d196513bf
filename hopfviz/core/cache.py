"""One cache for the whole process, bounded by bytes and keyed by content."""

import functools
import hashlib
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar

import cachetools
import numpy as np

from hopfviz.core import limits, work

P = ParamSpec("P")
T = TypeVar("T")

_lock = threading.Lock()
_stored: cachetools.LRUCache[str, tuple[Any, int]] = cachetools.LRUCache(
    limits.CACHE_BYTES, getsizeof=lambda entry: entry[1]
)
_running: dict[str, threading.Event] = {}


def digest(*parts: object) -> str:
    """A key for numbers, text, arrays, containers of them and objects with a ``key``.

    Python's own hash will not do: it is the same for -1.0 and -2.0.
    """
    chunks: list[bytes] = []
    _spell(parts, chunks)
    return hashlib.blake2b(b"".join(chunks), digest_size=16).hexdigest()


def _spell(value: object, chunks: list[bytes]) -> None:
    if value is None or isinstance(value, str | int | float | complex | bytes | range):
        chunks.append(f"{value!r},".encode())
    elif isinstance(value, np.ndarray | np.generic):
        chunks += [f"{value.dtype.str}{value.shape}".encode(), value.tobytes()]
    elif hasattr(value, "key"):
        chunks.append(f"<{value.key}>".encode())
    elif isinstance(value, list | tuple):
        chunks.append(b"[")
        for item in value:
            _spell(item, chunks)
        chunks.append(b"]")
    elif isinstance(value, Mapping):
        chunks.append(b"map")
        _spell(sorted(value.items(), key=lambda item: repr(item[0])), chunks)
    else:
        raise TypeError(f"A {type(value).__name__} cannot be part of a cache key.")


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Remember a pure function's results, whose arrays become read-only.

    Threads that ask for the same result at once wait for the first to compute it. If that one
    fails or is cancelled, the next takes over.
    """
    name = f"{function.__module__}.{function.__qualname__}"

    @functools.wraps(function)
    def lookup(*args: P.args, **kwargs: P.kwargs) -> T:
        key = digest(name, args, kwargs or None)
        while True:
            with _lock:
                if key in _stored:
                    return _stored[key][0]
                other = _running.get(key)
                if other is None:
                    _running[key] = done = threading.Event()
                    break
            if work.holds_memory():  # the other thread may be queueing for that very memory
                return function(*args, **kwargs)
            while not other.wait(0.05):
                work.checkpoint()
        try:
            result = function(*args, **kwargs)
            size = _freeze(result, set()) + 200
            if size <= _stored.maxsize:
                with _lock:
                    _stored[key] = (result, size)
            return result
        finally:
            with _lock:
                del _running[key]
            done.set()

    return lookup


def _freeze(value: object, seen: set[int]) -> int:
    """Make every array inside ``value`` read-only, and count the bytes that it keeps alive."""
    if id(value) in seen:
        return 0
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
        return max(value.nbytes, getattr(value.base, "nbytes", 0)) + 100
    if isinstance(value, Mapping):
        inside = list(value.values())
    elif isinstance(value, list | tuple):
        inside = list(value)
    elif hasattr(value, "__dict__") and not callable(value):
        inside = list(vars(value).values())
    else:
        inside = []
    return sys.getsizeof(value) + sum(_freeze(item, seen) for item in inside)


def clear() -> None:
    """Forget everything."""
    with _lock:
        _stored.clear()


def bytes_held() -> int:
    """How much the cache holds now."""
    return int(_stored.currsize)
