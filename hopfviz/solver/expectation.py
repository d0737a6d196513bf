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

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.cost import task
from hopfviz.contraction.grouping import distinct
from hopfviz.core import work
from hopfviz.core.arguments import Sites, check_result_size, layer_count
from hopfviz.core.arrays import Array
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.averages import Local, average, each_layer, real_if
from hopfviz.solver.ensembles import pure
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.rounding import noise_floor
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
    chosen = map_sites("expectation", sites, layers, margin=len(initial.middle))
    operators, axis = operator_list(model, op)
    check_result_size(layers + 1, len(chosen) * len(operators))
    curves = work.each(lambda o: one_point(model.tensors, initial, o, layers, chosen), operators)
    floors = (noise_floor(model.tensors, pure(initial), layers, chosen, o) for o in operators)
    return labelled(
        np.array(curves) if axis else curves[0],
        {**axis, "t": times(layers), "site": chosen},
        quantity="expectation",
        long_name="⟨O⟩" if axis else f"⟨{operators[0].name}⟩",
        method="exact: Heisenberg MPO on the infinite chain",
        noise_floor=max(floors),
        **setting(model, state),
    )


def one_point(
    tensors: CircuitTensors, state: State, op: Operator, layers: int, sites: Array
) -> Array:
    """⟨op⟩ as a table [layer, site]. Sites that lie whole unit cells apart are computed once."""
    density = pure(state)
    folded = sites % (2 * density.periods.right) if state.is_periodic else sites
    first, column = distinct(folded)
    with task("This expectation value", _ADVICE, "t_max"):
        values = average(tensors, density, Local(op, folded[first], each_layer(layers)))
    return real_if(op.is_hermitian, values[:, column])
