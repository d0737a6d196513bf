"""One cache for the whole process, bounded by bytes and keyed by content."""

import copy
import functools
import hashlib
import itertools
import threading
import weakref
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ParamSpec, TypeVar

import cachetools
import numpy as np
import pandas as pd
import xarray as xr

from hopfviz.core import limits, work
from hopfviz.core.footprint import Footprint

P = ParamSpec("P")
T = TypeVar("T")

_ENTRY_BYTES = 800  # the key, and the cache's own records of it
_CHECKED = 8
"""Each new result has this many of the latest checked for growth, and this many of the others."""
_EDITABLE = (set, bytearray, xr.DataArray, xr.Dataset, pd.DataFrame, pd.Series)


class _Entry:
    """A result and its size."""

    def __init__(self, key: str, result: Any) -> None:
        self.key, self.result, self.footprint = key, result, Footprint(result)

    @property
    def size(self) -> int:
        return self.footprint.size + _ENTRY_BYTES

    def handed_out(self) -> Any:
        return _unshared(self.result) if self.footprint.can_grow else self.result


def _unshared(value: Any) -> Any:
    """A value in which all that has labels or items to edit is a copy. Arrays are not copied."""
    if type(value) is dict:
        return {key: _unshared(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(_unshared, value))
    return copy.copy(value) if isinstance(value, _EDITABLE) else value


_lock = threading.Lock()
_stored: cachetools.LRUCache[str, _Entry] = cachetools.LRUCache(
    limits.CACHE_BYTES, getsizeof=lambda entry: entry.size
)
_running: dict[str, threading.Event] = {}
_growing: deque[weakref.ref[_Entry]] = deque()  # all that can grow, longest unchecked first
_latest: deque[weakref.ref[_Entry]] = deque(maxlen=_CHECKED)
_functions = itertools.count()


def digest(*parts: object) -> str:
    """A key for numbers, text, arrays, containers of them and objects whose ``key`` is text.

    Python's own hash will not do: it is the same for -1.0 and -2.0. Here 1, 1.0 and True all
    differ. A list counts as a tuple, and the order of a mapping does not count.
    """
    chunks: list[bytes] = []
    _spell(parts, chunks)
    return hashlib.blake2b(b"".join(chunks), digest_size=16).hexdigest()


def _spell(value: Any, chunks: list[bytes]) -> None:
    kind = type(value)
    if value is None or kind in (str, bool, float, complex, bytes):
        chunks.append(f"{value!r},".encode())
    elif kind is int:
        chunks.append(b"%#x," % value)  # repr refuses thousands of digits
    elif isinstance(value, np.ndarray | np.generic):
        _spell_array(value, chunks)
    elif kind not in (list, tuple) and _has_key(value):
        chunks.append(f"<{kind.__module__}.{kind.__qualname__} {value.key!r}>".encode())
    elif isinstance(value, list | tuple):
        chunks.append(b"[")
        for item in value:
            _spell(item, chunks)
        chunks.append(b"]")
    elif isinstance(value, Mapping):
        chunks.append(b"map")
        _spell(sorted(value.items(), key=lambda item: digest(item[0])), chunks)
    elif kind is range:
        chunks.append(b"range(%#x,%#x,%#x)" % (value.start, value.stop, value.step))
    elif isinstance(value, str | int | float | complex | bytes):  # a subclass's repr may hide it
        chunks.append(f"({kind.__module__}.{kind.__qualname__})".encode())
        base = next(base for base in (str, int, float, complex, bytes) if isinstance(value, base))
        _spell(base.__repr__(value), chunks)
    else:
        raise TypeError(f"A {kind.__name__} cannot be part of a cache key.")


def _spell_array(array: Any, chunks: list[bytes]) -> None:
    dtype = array.dtype
    chunks.append(f"{dtype.descr if dtype.names else dtype.str}{array.shape}".encode())
    if dtype.hasobject or isinstance(array, np.ma.MaskedArray):  # its bytes are not its values
        _spell(array.tolist(), chunks)
    else:
        chunks.append(np.asarray(array).tobytes())


def _has_key(value: Any) -> bool:
    """A labelled array makes an attribute of each of its labels, and those do not count."""
    declared = hasattr(type(value), "key") or "key" in getattr(value, "__dict__", ())
    return declared and isinstance(value.key, str)


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Remember a pure function's results, whose arrays become read-only.

    Threads that ask for the same result at once wait for the first to compute it. If that one
    fails or is cancelled, the next takes over.
    """
    number = next(_functions)  # two functions may have one name

    @functools.wraps(function)
    def lookup(*args: P.args, **kwargs: P.kwargs) -> T:
        key = digest(number, args, kwargs or None)
        while True:
            with _lock:
                if (entry := _stored.get(key)) is not None:
                    _note_use(entry)
                    return entry.handed_out()
                other = _running.get(key)
                if other is None:
                    _running[key] = done = threading.Event()
                    break
            if work.holds_memory():  # the other thread may be queueing for that very memory
                return function(*args, **kwargs)
            while not other.wait(0.05):
                work.checkpoint()
        try:
            entry = _Entry(key, function(*args, **kwargs))
            with _lock:
                _store(entry)
            return entry.handed_out()
        finally:
            with _lock:
                del _running[key]
            done.set()

    return lookup


def _store(entry: _Entry) -> None:
    due = [_growing.popleft() for _ in range(min(_CHECKED, len(_growing)))]
    _growing.extend(reference for reference in due if reference() is not None)
    _measure_again([*due, *(reference for reference in _latest if reference not in due)])
    if entry.size <= _stored.maxsize:
        _stored[entry.key] = entry
        if entry.footprint.can_grow:
            _growing.append(weakref.ref(entry))
            _note_use(entry)


def _note_use(entry: _Entry) -> None:
    """A result grows in the hands of those who asked for it, so it is checked soon after."""
    if entry.footprint.can_grow and (reference := weakref.ref(entry)) not in _latest:
        if len(_latest) == _CHECKED:
            _measure_again([_latest[0]])
        _latest.append(reference)


def _measure_again(references: Iterable[weakref.ref[_Entry]]) -> None:
    for reference in references:
        entry = reference()
        if entry is not None and entry.key in _stored and not entry.footprint.is_current():
            del _stored[entry.key]
            entry.footprint = Footprint(entry.result)
            if entry.size <= _stored.maxsize:
                _stored[entry.key] = entry


def clear() -> None:
    """Forget everything."""
    with _lock:
        _stored.clear()
        _growing.clear()


def limit_to(size: int) -> None:
    """Forget everything, and keep at most so many bytes from now on."""
    global _stored
    with _lock:
        _stored = cachetools.LRUCache(size, getsizeof=_stored.getsizeof)


def bytes_held() -> int:
    """How much the cache holds now."""
    with _lock:
        _measure_again(_growing)
        return int(_stored.currsize)
