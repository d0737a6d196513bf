"""Equal-time correlations after a quench, Eqs. (25) to (27).

Each operator keeps the MPO on its own light cone, so that all four pairs of legs are covered:

    Λ─A*─A*─A*─A*─A*─A*─Λ
    │ □──□──□──□  │  │  │        a(t)
    │ │  │  □──□──□──□  │        b(t)
    Λ─A──A──A──A──A──A──Λ
"""

import numpy as np
import xarray as xr

from hopfviz.contraction.cost import task
from hopfviz.core.arguments import Sites, flag, layer_count, site_index
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.averages import Averages
from hopfviz.solver.expectation import one_point
from hopfviz.solver.grid import Local, each_layer, real_if
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.rounding import commute, without_noise
from hopfviz.solver.setting import factor_operator, setting
from hopfviz.states.operators import OperatorLike
from hopfviz.states.resolve import StateLike, resolve_state

METHOD = "exact: product of Heisenberg MPOs on the infinite chain"
_ADVICE = (
    "Shorten the time span, or take a smaller model, or a state with a smaller bond or unit cell."
)


def correlation(
    model: Model,
    state: StateLike,
    a: OperatorLike,
    b: OperatorLike,
    *,
    t_max: float,
    origin: int = 0,
    sites: Sites = None,
    connected: bool = True,
) -> xr.DataArray:
    """⟨a_origin(t) b_site(t)⟩ on the infinite chain, with dimensions (t, site).

    Args:
        model: The circuit.
        state: |ψ(0)⟩.
        a: A one-site operator that keeps the model's constraint.
        b: Another. On the origin the product is ab, which is complex unless the two commute.
        t_max: The last time, in periods of two layers.
        origin: Where a acts.
        sites: Where b acts. None covers the light cone.
        connected: Whether to subtract ⟨a⟩⟨b⟩.

    >>> import hopfviz as hz
    >>> cone = hz.correlation(hz.Fibonacci(), "3", "|2><2|", "|2><2|", t_max=2)
    >>> cone.shape
    (5, 17)
    """
    initial, layers = resolve_state(model, state), layer_count(t_max)
    origin = site_index(origin, "origin")
    sites_at = map_sites("correlation", sites, origin)
    left, right = factor_operator(model, a, "a"), factor_operator(model, b, "b")
    connected = flag(connected, "connected")

    def product(span: int) -> list[Local]:
        n = each_layer(span)
        return [Local(left, origin, n), Local(right, sites_at(span), n)]

    averages = Averages.planned(model, initial, lambda n: [product(n)], layers, "This correlation")
    chosen = sites_at(layers)
    with task("This correlation", _ADVICE, "t_max"):
        values = averages.of(*product(layers))
    if connected:
        here = one_point(averages, left, layers, np.array([origin]))
        values = values - here * one_point(averages, right, layers, chosen)

    is_real = left.is_hermitian and right.is_hermitian
    is_real = is_real and (origin not in chosen or commute(left, right))
    floor = averages.noise_floor(layers, np.append(chosen, origin), left, right)
    return labelled(
        without_noise(real_if(is_real, values), floor),
        {"t": times(layers), "site": chosen},
        quantity="correlation",
        long_name=f"⟨{left.factor_name} · {right.factor_name}⟩" + " connected" * connected,
        method=averages.name(METHOD),
        origin=origin,
        noise_floor=floor,
        **setting(model, state),
    )
