"""The memory that an object keeps alive, whatever its class."""

import gc
import sys
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

import numpy as np

_ATOMS = {type(None), bool, int, float, complex, str, bytes}
_PROGRAM = (type, ModuleType, BuiltinFunctionType, np.dtype)  # these would live on anyway


class Footprint:
    """The ``size`` in bytes of all that can be reached from a value, whose arrays become read-only.

    An object may grow afterwards, as when a ``cached_property`` is first read. ``is_current``
    notices that in far less time than it takes to measure again.
    """

    def __init__(self, value: object) -> None:
        self.size = 0
        self._changeable: list[object] = []
        self._contents: list[int] = []
        seen: dict[int, object] = {}
        waiting = [value]
        while waiting:
            item = waiting.pop()
            if id(item) in seen:
                continue
            seen[id(item)] = item
            if type(item) in _ATOMS:
                self.size += sys.getsizeof(item)
            elif not isinstance(item, _PROGRAM):
                waiting += self._count(item)
        self.size += 8 * len(self._changeable) + 40 * len(self._contents)

    def _count(self, item: Any) -> list[object]:
        """Add an object's own bytes, and return the objects that it refers to."""
        if isinstance(item, np.ndarray):
            item.flags.writeable = False
            self.size += sys.getsizeof(item)  # the data too, unless they belong to its base
            if item.base is None and item.dtype == object:
                return list(item.flat)
            return [item.base, getattr(item, "__dict__", None)]
        if isinstance(item, FunctionType):  # not its globals
            return [item.__closure__, item.__defaults__]
        # pandas includes in an object's size the arrays that are about to be counted.
        self.size += 100 if hasattr(type(item), "memory_usage") else sys.getsizeof(item)
        # Python makes an instance's dict on demand, and from then on refers to that.
        attributes = getattr(item, "__dict__", None)
        inside = gc.get_referents(item)
        if not isinstance(item, tuple | frozenset):
            self._changeable.append(item)
            self._contents += map(id, inside)
        return [*inside, attributes]

    @property
    def can_grow(self) -> bool:
        """False for arrays, numbers, text and tuples of them."""
        return bool(self._changeable)

    def is_current(self) -> bool:
        """Whether every object inside still refers to what it did when it was measured."""
        return list(map(id, gc.get_referents(*self._changeable))) == self._contents
