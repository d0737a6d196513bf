"""The out-of-time-order correlator, Eq. (40): the network of ``spatiotemporal``, twice over."""

import numpy as np
import xarray as xr

from hopfviz.contraction.cost import task
from hopfviz.core.arguments import Sites, layer_count, site_index
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.averages import Averages
from hopfviz.solver.grid import Local, each_layer, real_if
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.rounding import without_noise
from hopfviz.solver.setting import factor_operator, setting
from hopfviz.solver.spatiotemporal import ADVICE, METHOD
from hopfviz.states.operators import OperatorLike


def otoc(
    model: Model,
    v: OperatorLike,
    w: OperatorLike,
    *,
    t_max: float,
    origin: int = 0,
    sites: Sites = None,
) -> xr.DataArray:
    """F = ⟨w†_origin v†_site(t) w_origin v_site(t)⟩ at infinite temperature, dimensions (t, site).

    For unitary v and w it is 1 until the light cone arrives. It is real if either is Hermitian.

    Args:
        model: The circuit.
        v: The one-site operator that evolves. It must keep the model's constraint.
        w: Another, which stays at time 0.
        t_max: The last time, in periods of two layers.
        origin: Where w acts.
        sites: Where v acts. None covers the light cone.

    >>> import hopfviz as hz
    >>> f = hz.otoc(hz.Fibonacci(), "diag(1, i, -1)", "diag(1, -1, 1)", t_max=1)
    >>> f.sel(t=1).values.round(4)
    array([1.    , 0.6774, 0.2316, 0.0322, 0.3548])
    """
    moving, still = factor_operator(model, v, "v"), factor_operator(model, w, "w")
    layers, origin = layer_count(t_max), site_index(origin, "origin")
    sites_at = map_sites("otoc", sites, origin)

    def product(span: int) -> list[Local]:
        v_t, w_0 = Local(moving, sites_at(span), each_layer(span)), Local(still, origin, 0)
        return [w_0.adjoint, v_t.adjoint, w_0, v_t]

    averages = Averages.planned(model, None, lambda span: [product(span)], layers, "This map")
    chosen = sites_at(layers)
    with task("This map", ADVICE, "t_max"):
        values = averages.of(*product(layers))

    floor = averages.noise_floor(layers, np.append(chosen, origin), *[moving, still] * 2)
    return labelled(
        without_noise(real_if(moving.is_hermitian or still.is_hermitian, values), floor),
        {"t": times(layers), "site": chosen},
        quantity="otoc",
        long_name="OTOC F",
        method=averages.name(METHOD),
        origin=origin,
        noise_floor=floor,
        v=moving.name,
        w=still.name,
        **setting(model),
    )
