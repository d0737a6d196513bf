"""Exactly solvable quantum circuits from Hopf algebras."""

import importlib
from typing import Any

from hopfviz.core.errors import InputError
from hopfviz.core.version import __version__

__all__ = ["InputError", "__version__"]

_LAYERS = ("models", "states", "solver", "direct", "ring", "rydberg", "experiment")


def __getattr__(name: str) -> Any:
    """Find a public name in the layer that exports it."""
    for layer in () if name.startswith("_") else _LAYERS:
        try:
            module = importlib.import_module(f"hopfviz.{layer}")
        except ModuleNotFoundError as error:
            if error.name != f"hopfviz.{layer}":
                raise
            continue
        if name in getattr(module, "__all__", ()):
            return getattr(module, name)
    raise AttributeError(f"module 'hopfviz' has no attribute {name!r}")
