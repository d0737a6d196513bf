"""Which families have been defined, and all that a model's ``design`` is seen to depend on."""

import operator
import pickle
import weakref
from collections.abc import Iterable
from typing import Any

import numpy as np
import param

from hopfviz.core import cache

_CONTAINERS = (list, tuple, dict, set, np.ndarray)
_FIXED = (type(None), str, int, float, complex)

_families: weakref.WeakKeyDictionary[type, None] = weakref.WeakKeyDictionary()
_kept_alive: dict[tuple[int, ...], list[Any]] = {}


def register(family: type) -> None:
    """Record a family. One that has the name of an earlier one replaces it."""
    if family.__name__ in latest_families():
        cache.clear()  # an experiment's result is kept under the name of its family
    _families.pop(family, None)
    _families[family] = None


def latest_families() -> dict[str, Any]:
    """The latest definition of each name."""
    alive = (reference() for reference in _families.keyrefs())
    return {family.__name__: family for family in alive if family is not None}


def members(classes: Iterable[type]) -> list[Any]:
    """Some classes with their methods and constants, any of which can be replaced in place."""
    found: list[Any] = []
    for cls in classes:
        found.append(cls)
        for name, member in list(vars(cls).items()):
            if not (name.startswith(("__", "_param__")) or isinstance(member, param.Parameter)):
                found += [member, getattr(member, "__code__", None)]  # autoreload swaps the code
    return found


def identity(objects: list[Any]) -> tuple[int, ...]:
    """A cache key for these very objects. They are kept alive, or Python would reuse their ids."""
    ids = tuple(map(id, objects))
    _kept_alive.setdefault(ids, objects)
    return ids


class Snapshot:
    """Some objects as they are now. It differs from a later one if any was replaced or edited."""

    def __init__(self, members: list[Any], values: list[Any]) -> None:
        self._objects = members + values
        editable = [member for member in members if isinstance(member, _CONTAINERS)]
        editable += [
            value for value in values if not (isinstance(value, _FIXED) or callable(value))
        ]
        self._contents = list(map(_content, editable))

    def matches(self, other: "Snapshot") -> bool:
        return (
            len(self._objects) == len(other._objects)
            and all(map(operator.is_, self._objects, other._objects))
            and self._contents == other._contents
        )


def _content(value: object) -> object:
    try:
        return pickle.dumps(value)
    except Exception:  # a user's object may fail in any way
        return object()  # equal to nothing, so the model is designed again
