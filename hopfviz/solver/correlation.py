"""Equal-time correlations after a quench."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arguments import flag, layer_count, site_index
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.background import pure
from hopfviz.solver.engine import Job
from hopfviz.solver.expectation import expectation_values
from hopfviz.solver.inputs import quench, setting
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.products import Local, averages, factor_operator
from hopfviz.solver.rounding import noise_floor, norm, without_noise
from hopfviz.states.operators import Operator
from hopfviz.states.state import State

_MOST_POINTS = 24
_METHOD = "exact: product of Heisenberg MPOs on the infinite chain"
_PAIR = Job(
    "This correlation",
    "Shorten the time span, or take a smaller model, or a state with a smaller bond or unit cell.",
    "t_max",
)
_MANY = Job(
    "This n-point function",
    "Its cost grows with the number of light cones that overlap: take fewer operators.",
    "ops",
)


def correlation(
    model: Model,
    state: object,
    a: object,
    b: object,
    *,
    t_max: float,
    origin: int = 0,
    sites: Iterable[int] | None = None,
    connected: bool = True,
) -> xr.DataArray:
    """⟨a_origin(t) b_site(t)⟩ on the infinite chain, with dimensions (t, site).

    ``connected`` subtracts ⟨a⟩⟨b⟩. By default the sites cover the light cone. On the origin itself
    the operator is the product ab, so the result is complex if a and b do not commute there.

    >>> import hopfviz as hz
    >>> cone = hz.correlation(hz.Fibonacci(), "3", "|2><2|", "|2><2|", t_max=2)
    >>> cone.shape
    (5, 17)
    """
    initial = quench(model, state)
    layers, origin = layer_count(t_max), site_index(origin, "origin")
    chosen = map_sites("correlation", sites, layers, origin)
    first, second = factor_operator(model, a, "a"), factor_operator(model, b, "b")
    connected = flag(connected, "connected")

    values = _pairs(model.tensors, initial, first, second, layers, origin, chosen)
    if connected:
        here = expectation_values(model.tensors, initial, first, layers, np.array([origin]))
        values = values - here * expectation_values(model.tensors, initial, second, layers, chosen)
    real = first.is_hermitian and second.is_hermitian
    real = real and (origin not in chosen or _commute(first, second))
    floor = noise_floor(
        model.tensors, pure(initial), layers, np.append(chosen, origin), first, second
    )
    return labelled(
        without_noise(values.real if real else values.astype(complex), floor),
        {"t": times(layers), "site": chosen},
        quantity="correlation",
        long_name=f"⟨{first.factor_name} · {second.factor_name}⟩"
        + (" connected" if connected else ""),
        method=_METHOD,
        origin=origin,
        noise_floor=floor,
        **setting(model, state),
    )


def n_point(model: Model, state: object, ops: Mapping[int, Any], *, t_max: float) -> xr.DataArray:
    """⟨Π O_site(t)⟩ on the infinite chain for ``ops = {site: O, …}``, with dimension (t,).

    >>> import hopfviz as hz
    >>> curve = hz.n_point(hz.Fibonacci(), "3", {0: "|2><2|", 1: "|1><1|", 2: "|3><3|"}, t_max=1)
    >>> curve.dims
    ('t',)
    """
    initial, layers = quench(model, state), layer_count(t_max)
    if not isinstance(ops, Mapping) or not 0 < len(ops) <= _MOST_POINTS:
        raise InputError(
            f"ops must map from 1 to {_MOST_POINTS} sites to operators, such as "
            f'{{0: "Z", 3: "X"}}, not {quoted(ops)}.',
            "ops",
        )
    with blame("ops"):
        placed = {site_index(s, "A site"): factor_operator(model, o, "ops") for s, o in ops.items()}
    values = _product(model.tensors, initial, placed, layers)
    real = all(operator.is_hermitian for operator in placed.values())
    return labelled(
        values.real if real else values.astype(complex),
        {"t": times(layers)},
        quantity="n_point",
        long_name="⟨" + " ".join(f"({o.name})[{site}]" for site, o in placed.items()) + "⟩",
        method=_METHOD,
        noise_floor=noise_floor(
            model.tensors, pure(initial), layers, np.array(list(placed)), *placed.values()
        ),
        **setting(model, state),
    )


@cached
def _pairs(
    tensors: CircuitTensors,
    state: State,
    a: Operator,
    b: Operator,
    layers: int,
    origin: int,
    sites: Array,
) -> Array:
    n = np.arange(layers + 1)[:, None]
    return averages(tensors, pure(state), [Local(a, origin, n), Local(b, sites, n)], _PAIR)


@cached
def _product(tensors: CircuitTensors, state: State, ops: dict[int, Operator], layers: int) -> Array:
    n = np.arange(layers + 1)
    return averages(tensors, pure(state), [Local(o, s, n) for s, o in sorted(ops.items())], _MANY)


def _commute(a: Operator, b: Operator) -> bool:
    pairs = [(a.on(leg), b.on(leg)) for leg in (0, 1) if a.fits(leg) and b.fits(leg)]
    return all(np.abs(x @ y - y @ x).max() <= 2e-13 * norm(a, b) for x, y in pairs)
