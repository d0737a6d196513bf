"""Results as labelled arrays that say what they are."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from hopfviz.core.arrays import Array
from hopfviz.core.version import __version__

_AXES = {
    "t": {"long_name": "time t", "units": "periods"},
    "site": {"long_name": "site"},
    "atom": {"long_name": "atom"},
    "alpha": {"long_name": "Rényi index α"},
    "cells": {"long_name": "block size", "units": "cells"},
}


def times(layers: int) -> Array:
    """The times 0, ½, 1, … after each of ``layers`` layers."""
    return np.arange(layers + 1) / 2


def labelled(
    values: Array,
    coords: Mapping[str, Any],
    *,
    quantity: str,
    long_name: str,
    method: str,
    model: str,
    state: str,
    noise_floor: float,
    units: str = "1",
    **attrs: str | int | float,
) -> xr.DataArray:
    """Wrap a copy of ``values``; ``coords`` gives its dimensions in order.

    ``quantity`` is the public function's name and ``long_name`` an axis label in plain Unicode.
    Every result has the attributes that are named here. They are text and numbers only, so
    that every file format can hold them.
    """
    return xr.DataArray(
        np.array(values),
        coords={dim: (dim, np.array(axis), _AXES.get(dim, {})) for dim, axis in coords.items()},
        dims=tuple(coords),
        name=quantity,
        attrs={
            "quantity": quantity,
            "long_name": long_name,
            "units": units,
            "model": model,
            "state": state,
            "method": method,
            "noise_floor": float(noise_floor),
            **attrs,
            "hopfviz_version": __version__,
        },
    )
