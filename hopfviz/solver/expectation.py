"""⟨O(t)⟩ after a quench: the MPO of O(t) between the initial MPS and its conjugate. Eq. (21).

    Λ─A*─A*─A*─A*─Λ
    │ │  │  │  │  │
    │ □──□──□──□  │        O(t), on the sites of its light cone
    │ │  │  │  │  │
    Λ─A──A──A──A──Λ

Each layer adds one cell, so a curve is the powers of one transfer matrix, Eq. (22).
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from hopfviz.contraction.cost import task
from hopfviz.contraction.grouping import distinct
from hopfviz.core import work
from hopfviz.core.arguments import Sites, check_result_size, layer_count
from hopfviz.core.arrays import Array
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.averages import Averages
from hopfviz.solver.ensembles import periods_of
from hopfviz.solver.grid import Local, each_layer, real_if
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.setting import operator_list, setting
from hopfviz.states.operators import Operator, OperatorLike
from hopfviz.states.resolve import StateLike, resolve_state
from hopfviz.states.state import State

_ADVICE = "Shorten the time span, or take a state with a smaller bond or unit cell."


def expectation(
    model: Model,
    state: StateLike,
    op: OperatorLike | Sequence[str],
    *,
    t_max: float,
    sites: Sites = (0, 1),
) -> xr.DataArray:
    """⟨ψ(t)| O_site |ψ(t)⟩ on the infinite chain, with dimensions (t, site).

    Args:
        model: The circuit.
        state: |ψ(0)⟩.
        op: O, on one site or on (site, site + 1). A list of texts adds the dimension ``operator``.
        t_max: The last time, in periods of two layers.
        sites: Where O acts. None covers the light cone of the state's junction.

    >>> import hopfviz as hz
    >>> curve = hz.expectation(hz.Fibonacci(), "3", "|3><3|", t_max=1000)
    >>> round(float(curve.sel(t=1000, site=0)), 9)  # 1/√5
    0.447213595
    """
    initial, layers = resolve_state(model, state), layer_count(t_max)
    sites_at = map_sites("expectation", sites, margin=len(initial.middle))
    operators, axis = operator_list(model, op)

    def products(span: int) -> list[list[Local]]:
        check_result_size(span + 1, len(sites_at(span)) * len(operators))
        unlike = _unlike(initial, sites_at(span))[0]
        return [[Local(operator, unlike, each_layer(span))] for operator in operators]

    averages = Averages.planned(model, initial, products, layers, "This expectation value")
    chosen = sites_at(layers)
    check_result_size(layers + 1, len(chosen) * len(operators))
    curves = work.each(lambda o: one_point(averages, o, layers, chosen), operators)
    floors = (averages.noise_floor(layers, chosen, o) for o in operators)
    return labelled(
        np.array(curves) if axis else curves[0],
        {**axis, "t": times(layers), "site": chosen},
        quantity="expectation",
        long_name="⟨O⟩" if axis else f"⟨{operators[0].name}⟩",
        method=averages.name("exact: Heisenberg MPO on the infinite chain"),
        noise_floor=max(floors),
        **setting(model, state),
    )


def one_point(averages: Averages, op: Operator, layers: int, sites: Array) -> Array:
    """⟨op⟩ as a table [layer, site]."""
    unlike, column = _unlike(averages.state, sites)
    with task("This expectation value", _ADVICE, "t_max"):
        values = averages.of(Local(op, unlike, each_layer(layers)))
    return real_if(op.is_hermitian, values[:, column])


def _unlike(state: State | None, sites: Array) -> tuple[Array, Array]:
    """One site for all that lie whole unit cells apart, and which of those each site is."""
    folded = sites % (2 * periods_of(state).right) if state and state.is_periodic else sites
    first, column = distinct(folded)
    return folded[first], column
