"""The quantities that an experiment can name: every public function that returns a result."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any

import xarray as xr

from hopfviz import direct, ring, rydberg, solver
from hopfviz.models.base import Model

DEFAULT = "default"

_DEFAULTS: dict[str, Callable[[Model], str]] = {
    "state": lambda model: model.default_state,
    "op": lambda model: model.default_operators[0],
    "a": lambda model: model.default_operators[0],
    "b": lambda model: model.default_operators[1],
    "v": lambda model: model.default_unitaries[0],
    "w": lambda model: model.default_unitaries[1],
}
WITH_DEFAULTS = tuple(_DEFAULTS)
"""The arguments for which every model has a state or an operator of its own."""


@functools.cache
def quantities() -> dict[str, Callable[..., xr.DataArray]]:
    """The functions by name. A new one appears here as soon as its package exports it."""
    return {
        name: function
        for package in (solver, direct, ring, rydberg)
        for name, function in inspect.getmembers(package, inspect.isfunction)
        if inspect.signature(function).return_annotation in (xr.DataArray, "xr.DataArray")
    }


@functools.cache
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


def with_defaults(arguments: Mapping[str, Any], model: Model) -> dict[str, Any]:
    """The arguments, with the model's own state or operator for each that is "default".

    A scan over models needs this, since no one state or operator fits them all.
    """
    asked = [name for name in _DEFAULTS if arguments.get(name) == DEFAULT]
    return {**arguments, **{name: _DEFAULTS[name](model) for name in asked}}
