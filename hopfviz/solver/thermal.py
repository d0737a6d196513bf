"""Correlations in space and time, and scrambling, at infinite temperature.

Here ⟨·⟩ = Tr[𝐏 ·] / Tr 𝐏 on the infinite chain, where 𝐏 projects on the allowed states.
"""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arguments import flag, layer_count, site_index
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model, require_model
from hopfviz.solver.background import thermal
from hopfviz.solver.engine import Job
from hopfviz.solver.inputs import setting
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.products import Local, averages, factor_operator
from hopfviz.solver.rounding import noise_floor, without_noise
from hopfviz.states.operators import Operator

_METHOD = "exact: Heisenberg MPOs at infinite temperature on the infinite chain"
_JOB = Job("This map", "Shorten the time span, or take a smaller model.", "t_max")


def spatiotemporal(
    model: Model,
    a: object,
    b: object,
    *,
    t_max: float,
    origin: int = 0,
    sites: Iterable[int] | None = None,
    connected: bool = False,
) -> xr.DataArray:
    """C = ⟨a_site(t) b_origin⟩ at infinite temperature, with dimensions (t, site).

    ``connected`` subtracts ⟨a⟩⟨b⟩. By default the sites cover the light cone.

    >>> import hopfviz as hz
    >>> c = hz.spatiotemporal(hz.Fibonacci(), "|1><1|", "|2><2|", t_max=1, origin=1)
    >>> c.sel(t=1).values.round(4)
    array([0.0652, 0.1056, 0.    , 0.1056, 0.    ])
    """
    require_model(model)
    layers, origin = layer_count(t_max), site_index(origin, "origin")
    chosen = map_sites("spatiotemporal", sites, layers, origin)
    moving, still = factor_operator(model, a, "a"), factor_operator(model, b, "b")
    connected = flag(connected, "connected")
    values = _spatiotemporal(model.tensors, moving, still, layers, origin, chosen, connected)
    real = moving.is_hermitian and still.is_hermitian
    floor = _floor(model, layers, np.append(chosen, origin), moving, still)
    return labelled(
        without_noise(values.real if real else values.astype(complex), floor),
        {"t": times(layers), "site": chosen},
        quantity="spatiotemporal",
        long_name=f"⟨{moving.factor_name}(t) · {still.factor_name}⟩"
        + (" connected" if connected else ""),
        method=_METHOD,
        origin=origin,
        noise_floor=floor,
        **setting(model),
    )


def otoc(
    model: Model,
    v: object,
    w: object,
    *,
    t_max: float,
    origin: int = 0,
    sites: Iterable[int] | None = None,
) -> xr.DataArray:
    """F = ⟨w†_origin v†_site(t) w_origin v_site(t)⟩ at infinite temperature, dimensions (t, site).

    For unitary v and w it is 1 until the light cone arrives. It is real if either is Hermitian.

    >>> import hopfviz as hz
    >>> f = hz.otoc(hz.Fibonacci(), "diag(1, i, -1)", "diag(1, -1, 1)", t_max=1)
    >>> f.sel(t=1).values.round(4)
    array([1.    , 0.6774, 0.2316, 0.0322, 0.3548])
    """
    require_model(model)
    layers, origin = layer_count(t_max), site_index(origin, "origin")
    chosen = map_sites("otoc", sites, layers, origin)
    moving, still = factor_operator(model, v, "v"), factor_operator(model, w, "w")
    values = _otoc(model.tensors, moving, still, layers, origin, chosen)
    real = moving.is_hermitian or still.is_hermitian
    floor = _floor(model, layers, np.append(chosen, origin), moving, still, moving, still)
    return labelled(
        without_noise(values.real if real else values.astype(complex), floor),
        {"t": times(layers), "site": chosen},
        quantity="otoc",
        long_name="OTOC F",
        method=_METHOD,
        origin=origin,
        noise_floor=floor,
        v=moving.name,
        w=still.name,
        **setting(model),
    )


def _floor(model: Model, layers: int, sites: Array, *operators: Operator) -> float:
    return noise_floor(model.tensors, thermal(model.tensors), layers, sites, *operators)


@cached
def _spatiotemporal(
    tensors: CircuitTensors,
    a: Operator,
    b: Operator,
    layers: int,
    origin: int,
    sites: Array,
    connected: bool,
) -> Array:
    n, background = np.arange(layers + 1)[:, None], thermal(tensors)
    values = averages(tensors, background, [Local(a, sites, n), Local(b, origin, 0)], _JOB)
    if not connected:
        return values
    # The ensemble is stationary, so an average depends only on the kind of leg.
    mean_a, mean_b = (
        averages(tensors, background, [Local(o, np.arange(2), 0)], _JOB) for o in (a, b)
    )
    return values - mean_a[(sites + n) % 2] * mean_b[origin % 2]


@cached
def _otoc(
    tensors: CircuitTensors, v: Operator, w: Operator, layers: int, origin: int, sites: Array
) -> Array:
    moving, still = Local(v, sites, np.arange(layers + 1)[:, None]), Local(w, origin, 0)
    product = [still._replace(adjoint=True), moving._replace(adjoint=True), still, moving]
    return averages(tensors, thermal(tensors), product, _JOB)
