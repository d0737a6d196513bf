"""Equal-time n-point functions: the network of ``correlation``, with one MPO for each operator."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from hopfviz.contraction.cost import task
from hopfviz.core.arguments import layer_count, site_index
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.averages import Averages
from hopfviz.solver.correlation import METHOD
from hopfviz.solver.grid import Local, real_if
from hopfviz.solver.setting import factor_operator, setting
from hopfviz.states.operators import OperatorLike
from hopfviz.states.resolve import StateLike, resolve_state

_MOST_OPERATORS = 24
_ADVICE = "Its cost grows with the number of light cones that overlap: take fewer operators."


def n_point(
    model: Model, state: StateLike, ops: Mapping[int, OperatorLike], *, t_max: float
) -> xr.DataArray:
    """⟨Π O_site(t)⟩ on the infinite chain for ``ops = {site: O, …}``, with dimension (t,).

    Args:
        model: The circuit.
        state: |ψ(0)⟩.
        ops: For each of up to 24 sites, a one-site operator that keeps the model's constraint.
        t_max: The last time, in periods of two layers.

    >>> import hopfviz as hz
    >>> curve = hz.n_point(hz.Fibonacci(), "3", {0: "|2><2|", 1: "|1><1|", 2: "|3><3|"}, t_max=1)
    >>> curve.dims
    ('t',)
    """
    initial, layers = resolve_state(model, state), layer_count(t_max)
    if not isinstance(ops, Mapping) or not 0 < len(ops) <= _MOST_OPERATORS:
        raise InputError(
            f"ops must map from 1 to {_MOST_OPERATORS} sites to operators, such as "
            f'{{0: "Z", 3: "X"}}, not {quoted(ops)}.',
            "ops",
        )
    with blame("ops"):
        at = {site_index(s, "A site"): factor_operator(model, o, "ops") for s, o in ops.items()}

    def product(span: int) -> list[Local]:
        return [Local(at[site], site, np.arange(span + 1)) for site in sorted(at)]

    what = "This n-point function"
    averages = Averages.planned(model, initial, lambda span: [product(span)], layers, what)
    with task(what, _ADVICE, "ops"):
        values = averages.of(*product(layers))
    return labelled(
        real_if(all(op.is_hermitian for op in at.values()), values),
        {"t": times(layers)},
        quantity="n_point",
        long_name="⟨" + " ".join(f"({op.name})[{site}]" for site, op in at.items()) + "⟩",
        method=averages.name(METHOD),
        noise_floor=averages.noise_floor(layers, np.array(list(at)), *at.values()),
        **setting(model, state),
    )
