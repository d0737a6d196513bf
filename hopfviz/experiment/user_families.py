"""Families that a user has defined in a script or notebook, on their way to a scan's workers."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import cloudpickle

from hopfviz.experiment.specification import Specification
from hopfviz.models.base import Model
from hopfviz.models.definition import register
from hopfviz.models.registry import families

_dumping = threading.Lock()
_loading = threading.Lock()
_defined: dict[bytes, list[type]] = {}


def pickled_families(experiment: Specification) -> bytes:
    """The families that the experiment names and that a worker would not know."""
    named = repr([experiment.model, experiment.scan]).lower()
    own = [
        family
        for name, family in families().items()
        if not family.__module__.startswith("hopfviz.") and name.lower() in named
    ]
    return _by_value(own) if own else b""


def _by_value(own: list[type[Model]]) -> bytes:
    """The classes as they are in this process, and not just the names of their modules.

    A worker may have imported such a module before it was edited, or only afterwards.
    """
    homes = {cls.__module__ for family in own for cls in family.__mro__}
    homes -= {cls.__module__ for cls in Model.__mro__}
    # A user's object may fail in any way.
    with _dumping, ExitStack() as stack, suppress(Exception):
        for name in homes - cloudpickle.list_registry_pickle_by_value():
            if name in sys.modules and not name.startswith("hopfviz."):
                cloudpickle.register_pickle_by_value(sys.modules[name])
                stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return cloudpickle.dumps(own)
    return cloudpickle.dumps(own)


@contextmanager
def families_from(pickled: bytes) -> Iterator[None]:
    """Define the families in this process, which is enough to register them.

    A cluster's worker may serve several scans, whose families differ and yet have one name. So
    it takes one scan's families at a time, and makes them the latest of their names.
    """
    if not pickled and not _defined:
        yield
        return
    with _loading:
        if pickled not in _defined:
            _defined.clear()
            _defined.update({pickled: cloudpickle.loads(pickled)} if pickled else {})
            # Loading a class for a second time leaves an empty twin behind, which would shadow it.
            gc.collect()
        for family in _defined.get(pickled, []):
            if families().get(family.__name__) is not family:
                register(family)
        yield
