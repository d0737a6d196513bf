"""Equal-time two-point functions on the ring."""

from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr

from hopfviz.core.arguments import Sites, chosen_sites, flag, layer_count, site_index
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.ring.initial import about, half_lap_tensors, initial_ring
from hopfviz.ring.products import product_values
from hopfviz.ring.small import simulated_values
from hopfviz.solver.rounding import commute, norm
from hopfviz.solver.setting import factor_operator
from hopfviz.states.operators import OperatorLike
from hopfviz.states.resolve import StateLike


def ring_correlation(
    model: Model,
    state: StateLike,
    a: OperatorLike,
    b: OperatorLike,
    *,
    cells: int,
    t_max: float,
    origin: int = 0,
    sites: Sites = None,
    connected: bool = True,
) -> xr.DataArray:
    """⟨ψ(t)| a_origin b_site |ψ(t)⟩ on a ring, with dimensions (t, site).

    Args:
        model: The circuit.
        state: |ψ(0)⟩, as in ``ring_expectation``.
        a: The operator at the origin. It acts on one site, and keeps the model's constraint.
        b: The same at each of the sites.
        cells: The ring's length L, in cells of two sites.
        t_max: The last time, in periods of two layers.
        origin: Where a acts.
        sites: Where b acts. None gives the whole ring.
        connected: Whether to subtract ⟨a⟩⟨b⟩.

    >>> import hopfviz as hz
    >>> result = hz.ring_correlation(hz.Fibonacci(), "3", "|2><2|", "|2><2|", cells=4, t_max=20)
    >>> bool(abs(result.sel(t=20)).max() < 1e-12)  # a product state again
    True
    """
    layers, origin = layer_count(t_max), site_index(origin, "origin")
    connected = flag(connected, "connected")
    ring = initial_ring(model, state, cells)
    where = chosen_sites(sites, range(2 * ring.cells), layers)
    advice = " For neighbouring sites use ring_expectation."
    first, second = factor_operator(model, a, "a", advice), factor_operator(model, b, "b", advice)
    circuit = half_lap_tensors(ring)
    find: Callable[..., Array] = partial(product_values, circuit) if circuit else simulated_values
    legs = {(origin + n, site + n) for n in range(min(layers, 1) + 1) for site in set(where % 2)}
    if not any(first.fits(one) and second.fits(other) for one, other in legs):
        raise InputError(
            "The sites change dimension with every layer, and at none of these times do both "
            "operators fit theirs. Move one of them by a site.",
            "sites",
        )
    values = find(ring, layers, second, where, (first, origin))
    if connected:
        # By the same method, which is cheaper for one operator and so cannot be refused now.
        distinct, columns = np.unique(where % len(ring.pattern), return_inverse=True)
        at_origin = find(ring, layers, first, np.array([origin]))
        values = values - at_origin * find(ring, layers, second, distinct)[:, columns]
    meet = ((where - origin) % (2 * ring.cells) == 0).any()
    real = first.is_hermitian and second.is_hermitian
    real = real and (not meet or commute(first, second, 1e-14))
    return labelled(
        values.real if real else values,
        {"t": times(layers), "site": where},
        quantity="ring_correlation",
        long_name=f"⟨{first.factor_name} · {second.factor_name}⟩"
        + (" connected" if connected else ""),
        origin=origin,
        **about(model, state, ring, layers, norm(first, second)),
    )
