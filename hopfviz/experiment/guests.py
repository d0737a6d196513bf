"""Families that a user has defined in a script or notebook, on their way to a scan's workers."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import cloudpickle

from hopfviz.models.registry import families

if TYPE_CHECKING:
    from hopfviz.experiment.description import Experiment

_unpacking = threading.Lock()
_defined: dict[bytes, list[type]] = {}


def packed_families(experiment: "Experiment") -> bytes:
    """The families that the experiment names and that a worker would not know."""
    named = repr([experiment.model, experiment.scan]).lower()
    guests = [
        family
        for name, family in families().items()
        if not family.__module__.startswith("hopfviz.") and name.lower() in named
    ]
    return cloudpickle.dumps(guests) if guests else b""


@contextmanager
def unpacked_families(packed: bytes) -> Iterator[None]:
    """Define the families in this process, which is enough to register them.

    A cluster's worker may serve several scans, whose families differ and yet have one name. So
    it takes one scan's families at a time, and fails if a name still leads to another class.
    """
    if not packed and not _defined:
        yield
        return
    with _unpacking:
        if packed not in _defined:
            _defined.clear()
            _defined.update({packed: cloudpickle.loads(packed)} if packed else {})
            # Loading a class for a second time leaves an empty twin behind, which would shadow it.
            gc.collect()
        for family in _defined.get(packed, []):
            if families().get(family.__name__) is not family:
                raise RuntimeError(f"this worker has another {family.__name__}; restart it.")
        yield
