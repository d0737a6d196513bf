"""Families that a user has defined in a script or notebook, on their way to a scan's workers."""

import functools
import gc
import threading
from typing import TYPE_CHECKING

import cloudpickle

from hopfviz.models.registry import families

if TYPE_CHECKING:
    from hopfviz.experiment.description import Experiment

_unpacking = threading.Lock()


def packed_families(experiment: "Experiment") -> bytes:
    """The families that the experiment names and that a worker would not know."""
    named = repr([experiment.model, experiment.scan]).lower()
    guests = [
        family
        for name, family in families().items()
        if not family.__module__.startswith("hopfviz.") and name.lower() in named
    ]
    return cloudpickle.dumps(guests) if guests else b""


def unpack_families(packed: bytes) -> None:
    """Define the families in this process, which is enough to register them."""
    if packed:
        with _unpacking:
            _defined(packed)


@functools.lru_cache(maxsize=16)
def _defined(packed: bytes) -> list[type]:
    guests = cloudpickle.loads(packed)
    # Loading a class for a second time leaves an empty twin behind, which would shadow it.
    gc.collect()
    return guests
