"""Rényi entropies after a quench, Eq. (28), from ``replicas`` or from the ``density_matrix``."""

import math
from collections.abc import Iterable

import numpy as np
import xarray as xr

from hopfviz.algebra.allowed_space import allowed_dimension
from hopfviz.core import limits, work
from hopfviz.core.arguments import check_result_size, flag, layer_count, listed, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.entropy import entropy_floor, index_labels, renyi_index
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model, gate_of
from hopfviz.solver import rounding
from hopfviz.solver.entropy_methods import block_name, entropies, entropy_methods, method_name
from hopfviz.solver.setting import setting
from hopfviz.states.resolve import StateLike, resolve_state

_ROUNDING = 1e-13


def renyi(
    model: Model,
    state: StateLike,
    *,
    t_max: float,
    alpha: float | Iterable[float] = 2,
    cells: int | Iterable[int] | None = None,
    per_cell: bool = False,
) -> xr.DataArray:
    """S_α = ln Tr ρ^α / (1 − α) in nats, for a block of ``cells`` cells or else the half chain.

    The result has dimension (t,), after ``cells`` and ``alpha`` where those are lists.

    Args:
        model: The circuit.
        state: |ψ(0)⟩.
        t_max: The last time, in periods of two layers.
        alpha: α; 1 is the von Neumann entropy and inf the min-entropy. Whole α from 2 to about
            5 reach large blocks by replicas; others need a small block or an early time.
        cells: The block's size, in cells of two sites.
        per_cell: Whether to divide by that size.

    >>> import hopfviz as hz
    >>> round(float(hz.renyi(hz.Fibonacci(), "3", t_max=50)[-1]), 9)
    35.376065622
    """
    initial, layers = resolve_state(model, state), layer_count(t_max)
    many_alphas, alphas = listed(alpha, "alpha")
    many_sizes, sizes = listed(cells, "cells")
    alphas = [renyi_index(each) for each in alphas]
    if many_sizes or cells is not None:
        sizes = [whole_number(each, "cells", 1, limits.CELLS) for each in sizes]
    elif flag(per_cell, "per_cell"):
        raise InputError("The half chain has no entropy per cell; give a block size.", "per_cell")
    per_cell = flag(per_cell, "per_cell")
    check_result_size(layers + 1, len(alphas) * len(sizes))

    methods = dict(zip(sizes, entropy_methods(model, initial, alphas, sizes, layers), strict=True))

    def of_block(size: int | None) -> Array:
        curves = entropies(model, initial, methods[size], alphas, size, layers)
        return np.where(curves < _ROUNDING, 0, curves) / (size if size and per_cell else 1)

    values = np.array(work.each(of_block, sizes))  # [cells, α, t]
    axis, facts, index = index_labels(many_alphas, alphas)
    coords, facts = (
        ({"cells": sizes} if many_sizes else {}) | axis,
        {"block": block_name(sizes), **facts},
    )
    if cells is not None and len(sizes) == 1:
        facts["ceiling"] = thermal_ceiling(model, sizes[0], per_cell)
        facts["t_star"] = sizes[0] / 2
    elif per_cell:  # the limit of long blocks
        facts["ceiling"] = math.log(model.growth_rate)
    error = rounding.estimate(gate_of(model), initial, layers)
    return labelled(
        values[slice(None) if many_sizes else 0, slice(None) if many_alphas else 0],
        {**coords, "t": times(layers)},
        quantity="renyi",
        long_name=f"Rényi entropy{index}" + (" per cell" if per_cell else ""),
        method=method_name(list(methods.values())),
        units="nats",
        **facts,
        noise_floor=entropy_floor(error, alphas, values),
        **setting(model, state),
    )


def thermal_ceiling(model: Model, cells: int, per_cell: bool = False) -> float:
    """ln of the number of allowed states of a block, which no entropy can pass."""
    counted = min(cells, 50)  # from here on each cell multiplies it by the growth rate
    states = allowed_dimension(gate_of(model), 2 * counted)
    total = math.log(states) + (cells - counted) * math.log(model.growth_rate)
    return total / cells if per_cell else total
