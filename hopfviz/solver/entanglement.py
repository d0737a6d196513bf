"""Entanglement entropies and spectra after a quench."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import xarray as xr

from hopfviz.algebra.allowed_space import allowed_dimension
from hopfviz.core import limits, work
from hopfviz.core.arguments import check_result_size, flag, layer_count, listed, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.entropy import check_resolved, entropy, renyi_index
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver import replicas, spectrum
from hopfviz.solver.engine import Job
from hopfviz.solver.inputs import quench, setting
from hopfviz.states.state import State

_ROUNDING = 1e-13


def renyi(
    model: Model,
    state: object,
    *,
    t_max: float,
    alpha: float | Iterable[float] = 2,
    cells: int | Iterable[int] | None = None,
    per_cell: bool = False,
) -> xr.DataArray:
    """S_α = ln Tr ρ^α / (1 − α) in nats, for a block of ``cells`` cells or else the half chain.

    The result has dimension (t,), after ``cells`` and ``alpha`` where those are lists. α = 1 is
    the von Neumann entropy and α = inf the min-entropy. Whole α ≥ 2 reach any block and time by
    replicas; other α need the spectrum, and so a small block or an early time.

    >>> import hopfviz as hz
    >>> round(float(hz.renyi(hz.Fibonacci(), "3", t_max=50)[-1]), 9)
    35.376065622
    """
    initial, layers = quench(model, state), layer_count(t_max)
    many_alphas, alphas = listed(alpha, "alpha")
    many_sizes, sizes = listed(cells, "cells")
    alphas = [renyi_index(each) for each in alphas]
    if many_sizes or cells is not None:
        sizes = [whole_number(each, "cells", 1, limits.CELLS) for each in sizes]
    elif flag(per_cell, "per_cell"):
        raise InputError("The half chain has no entropy per cell; give a block size.", "per_cell")
    per_cell = flag(per_cell, "per_cell")
    check_result_size(layers + 1, len(alphas) * len(sizes))

    methods = [_method(model, initial, alphas, size, layers) for size in sizes]
    values = np.empty((len(sizes), len(alphas), layers + 1))
    for index, (size, method) in enumerate(zip(sizes, methods, strict=True)):
        with work.stage(index, len(sizes)):
            curves = _METHODS[method](model, initial, alphas, size, layers)
        values[index] = np.where(curves < _ROUNDING, 0, curves) / (size if per_cell else 1)

    coords: dict[str, object] = {"cells": sizes} if many_sizes else {}
    if many_alphas:
        coords["alpha"] = (
            [int(a) for a in alphas]
            if all(a.is_integer() and a < 2**31 for a in alphas)
            else alphas
        )
    facts: dict[str, float | str] = {"block": _block_name(sizes)}
    if not many_alphas:
        facts["alpha"] = alphas[0]
    if cells is not None and len(sizes) == 1:
        facts["ceiling"] = thermal_ceiling(model, sizes[0], per_cell)
        facts["t_star"] = sizes[0] / 2
    elif per_cell:  # the limit of long blocks
        facts["ceiling"] = math.log(model.growth_rate)
    name = "Rényi entropy" + ("" if many_alphas else f" (α = {alphas[0]:g})".replace("inf", "∞"))
    return labelled(
        values[slice(None) if many_sizes else 0, slice(None) if many_alphas else 0],
        {**coords, "t": times(layers)},
        quantity="renyi",
        long_name=name + (" per cell" if per_cell else ""),
        method="exact: " + " and ".join(sorted(set(methods))),
        units="nats",
        **facts,
        **setting(model, state),
    )


def entanglement_spectrum(
    model: Model, state: object, *, t_max: float, cells: int | None = 2, levels: int = 32
) -> xr.DataArray:
    """The largest eigenvalues of a block's density matrix, with dimensions (t, level).

    >>> import hopfviz as hz
    >>> weights = hz.entanglement_spectrum(hz.Dihedral(), "+", t_max=3, cells=1, levels=4)
    >>> round(float(weights.sel(t=3).sum()), 12)
    1.0
    """
    initial, layers = quench(model, state), layer_count(t_max)
    size = None if cells is None else whole_number(cells, "cells", 1, limits.CELLS)
    levels = whole_number(levels, "levels", 1, spectrum.LARGEST_MATRIX)
    check_result_size(layers + 1, levels)
    _require_spectrum(model, initial, size, layers, "The entanglement spectrum", "")
    found = _spectra(model, initial, size, layers)
    table = np.zeros((len(found.levels), levels))
    for row, weights in zip(table, found.levels, strict=True):
        row[: len(weights)] = weights[:levels]
    return labelled(
        table[found.which],
        {"t": times(layers), "level": np.arange(1, levels + 1)},
        quantity="entanglement_spectrum",
        long_name="eigenvalue of the block's density matrix",
        method="exact: spectrum",
        block=_block_name([size]),
        **setting(model, state),
    )


def _method(model: Model, state: State, alphas: list[float], cells: int | None, layers: int) -> str:
    """The faster of the methods that apply, or a refusal that says what would fit."""
    others = [alpha for alpha in alphas if not _suits_replicas(alpha)]
    if others:
        what = f"The entropy at α = {others[0]:g}"
        _require_spectrum(model, state, cells, layers, what, " Whole α from 2 up reach further.")
        return "spectrum"
    by_spectrum = spectrum.estimate(model.tensors, model.growth_rate, state, cells, layers)
    costs = [replicas.estimate(model.tensors, state, int(a), cells, layers) for a in alphas]
    in_reach = all(cost.fits for cost in costs)
    if by_spectrum.fits and not (in_reach and sum(c.seconds for c in costs) < by_spectrum.seconds):
        return "spectrum"
    if in_reach:
        return "replicas"
    fitting = 1
    while replicas.estimate(model.tensors, state, fitting + 1, cells, layers).fits:
        fitting += 1
    reach = f"α goes up to {fitting}" if fitting > 1 else "not even α = 2 fits"
    raise InputError(
        f"α = {max(alphas):g} is out of reach for {_block_name([cells])}: its replicas would pass "
        f"the limits on memory or time. With this model and state {reach}. For any α, "
        f"{_spectrum_reach(model, state, cells, layers)}.",
        "alpha",
    )


def _require_spectrum(
    model: Model, state: State, cells: int | None, layers: int, what: str, advice: str
) -> None:
    if not spectrum.estimate(model.tensors, model.growth_rate, state, cells, layers).fits:
        raise InputError(
            f"{what} needs the whole density matrix, which for {_block_name([cells])} up to "
            f"t = {layers / 2:g} is out of reach: {_spectrum_reach(model, state, cells, layers)}."
            + advice,
            "alpha" if advice and cells is None else "cells",
        )


def _spectrum_reach(model: Model, state: State, cells: int | None, layers: int) -> str:
    """The largest block, and the latest time for this block, that can be diagonalised."""

    def fits(size: int | None, span: int) -> bool:
        return spectrum.estimate(model.tensors, model.growth_rate, state, size, span).fits

    size = next((size for size in range(1, 31) if not fits(size, layers)), 31) - 1
    span = next((span for span in range(31) if not fits(cells, span)), 31) - 1
    ways = [f"a block of at most {size} cell{'s' * (size > 1)}"] if size else []
    ways += [f"t_max up to {span / 2:g}"] if span > 0 else []
    simpler = "a smaller model" + " or a state with a smaller bond" * (state.bond > 1)
    return "take " + (", or ".join(ways) or simpler)


def _spectra(model: Model, state: State, cells: int | None, layers: int) -> spectrum.Spectra:
    job = Job("This spectrum", "Take a smaller block or a shorter time span.", "cells")
    return spectrum.spectra(model.tensors, model.growth_rate, state, cells, layers, job)


def _by_spectrum(
    model: Model, state: State, alphas: list[float], cells: int | None, layers: int
) -> Array:
    levels, which = _spectra(model, state, cells, layers)
    least = min(weights[-1] / weights[0] for weights in levels)
    faintest = state.faintest if layers or state.bond > 1 else 1
    check_resolved(min(alphas), math.sqrt(spectrum.ZERO), math.sqrt(least), faintest)
    return np.array([[entropy(weights, alpha) for weights in levels] for alpha in alphas])[:, which]


def _by_replicas(
    model: Model, state: State, alphas: list[float], cells: int | None, layers: int
) -> Array:
    curves = []
    for index, alpha in enumerate(alphas):
        job = Job("This entropy", "Lower α, or take a simpler state.", "alpha")
        with work.stage(index, len(alphas)):
            curves.append(replicas.entropies(model.tensors, state, int(alpha), cells, layers, job))
    return np.array(curves)


_METHODS = {"spectrum": _by_spectrum, "replicas": _by_replicas}


def thermal_ceiling(model: Model, cells: int, per_cell: bool = False) -> float:
    """ln of the number of allowed states of a block, which no entropy can pass."""
    counted = min(cells, 50)  # from here on each cell multiplies it by the growth rate
    states = allowed_dimension(model.tensors, 2 * counted)
    total = math.log(states) + (cells - counted) * math.log(model.growth_rate)
    return total / cells if per_cell else total


def _suits_replicas(alpha: float) -> bool:
    return alpha.is_integer() and alpha >= 2


def _block_name(sizes: Sequence[int | None]) -> str:
    if sizes[0] is None:
        return "the half chain"
    return " and ".join(f"{size:,}" for size in sizes) + (" cell" if sizes == [1] else " cells")
