"""Correlations in space and time at infinite temperature, Eq. (39).

──□──□──□──□──        a(t)
  │  b  │  │          and the trace joins top to bottom
──𝐏──𝐏──𝐏──𝐏──        the projector on allowed states, as an MPO
"""

import numpy as np
import xarray as xr

from hopfviz.contraction.cost import task
from hopfviz.core.arguments import Sites, flag, layer_count, site_index
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.averages import Averages
from hopfviz.solver.grid import Local, each_layer, real_if
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.rounding import without_noise
from hopfviz.solver.setting import factor_operator, setting
from hopfviz.states.operators import OperatorLike

METHOD = "exact: Heisenberg MPOs at infinite temperature on the infinite chain"
ADVICE = "Shorten the time span, or take a smaller model."


def spatiotemporal(
    model: Model,
    a: OperatorLike,
    b: OperatorLike,
    *,
    t_max: float,
    origin: int = 0,
    sites: Sites = None,
    connected: bool = False,
) -> xr.DataArray:
    """C = ⟨a_site(t) b_origin⟩ at infinite temperature, with dimensions (t, site).

    Here ⟨·⟩ = Tr[𝐏 ·] / Tr 𝐏 on the infinite chain, and 𝐏 projects on the allowed states.

    Args:
        model: The circuit.
        a: The one-site operator that evolves. It must keep the model's constraint.
        b: Another, which stays at time 0.
        t_max: The last time, in periods of two layers.
        origin: Where b acts.
        sites: Where a acts. None covers the light cone.
        connected: Whether to subtract ⟨a⟩⟨b⟩.

    >>> import hopfviz as hz
    >>> c = hz.spatiotemporal(hz.Fibonacci(), "|1><1|", "|2><2|", t_max=1, origin=1)
    >>> c.sel(t=1).values.round(4)
    array([0.0652, 0.1056, 0.    , 0.1056, 0.    ])
    """
    moving, still = factor_operator(model, a, "a"), factor_operator(model, b, "b")
    layers, origin = layer_count(t_max), site_index(origin, "origin")
    sites_at, connected = map_sites("spatiotemporal", sites, origin), flag(connected, "connected")

    def product(span: int) -> list[Local]:
        return [Local(moving, sites_at(span), each_layer(span)), Local(still, origin, 0)]

    averages = Averages.planned(model, None, lambda span: [product(span)], layers, "This map")
    chosen = sites_at(layers)
    with task("This map", ADVICE, "t_max"):
        values = averages.of(*product(layers))
    if connected:  # the ensemble is stationary, so an average depends only on the kind of leg
        means = [averages.of(Local(o, np.arange(2), 0)) for o in (moving, still)]
        values = values - means[0][(chosen + each_layer(layers)) % 2] * means[1][origin % 2]

    floor = averages.noise_floor(layers, np.append(chosen, origin), moving, still)
    return labelled(
        without_noise(real_if(moving.is_hermitian and still.is_hermitian, values), floor),
        {"t": times(layers), "site": chosen},
        quantity="spatiotemporal",
        long_name=f"⟨{moving.factor_name}(t) · {still.factor_name}⟩" + " connected" * connected,
        method=averages.name(METHOD),
        origin=origin,
        noise_floor=floor,
        **setting(model),
    )
