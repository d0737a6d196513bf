"""The quantities that an experiment can name: every public function that returns a result."""

import importlib
import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any

import xarray as xr

from hopfviz.core.errors import InputError, quoted, suggestion


def quantities() -> dict[str, Callable[..., xr.DataArray]]:
    """The functions by name. A new one appears here as soon as its package exports it."""
    found = {}
    for layer in ("solver", "direct", "ring", "rydberg"):
        try:
            package = importlib.import_module(f"hopfviz.{layer}")
        except ImportError:
            continue
        for name in getattr(package, "__all__", ()):
            function = getattr(package, name)
            returns = getattr(function, "__annotations__", {}).get("return")
            if returns is xr.DataArray or returns in ("xr.DataArray", "DataArray"):
                found[name] = function
    return found


def quantity_name(name: object) -> str:
    """The proper spelling of a quantity that was written in any letter case."""
    known = quantities()
    if isinstance(name, str) and name.strip().lower() in known:
        return name.strip().lower()
    raise InputError(f"There is no quantity {quoted(name)}. {suggestion(name, known)}", "quantity")


def parameters(quantity: str) -> Mapping[str, inspect.Parameter]:
    """The arguments of a quantity in the order of its signature, ``model`` among them."""
    return inspect.signature(quantities()[quantity]).parameters


def as_passed(value: Any) -> Any:
    """An argument as its function takes it. Files have text keys, and sites are integers.

    >>> as_passed({"-1": "X", "2": "Z"})
    {-1: 'X', 2: 'Z'}
    """
    if isinstance(value, dict) and all(re.fullmatch(r"0|-?[1-9][0-9]{0,17}", key) for key in value):
        return {int(key): item for key, item in value.items()}
    return value
