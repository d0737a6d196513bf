"""Local observables after a quench."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core import work
from hopfviz.core.arguments import check_result_size, layer_count
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.solver.background import pure
from hopfviz.solver.chain import Pattern
from hopfviz.solver.engine import Job
from hopfviz.solver.grouping import distinct
from hopfviz.solver.inputs import quench, setting
from hopfviz.solver.light_cone import map_sites
from hopfviz.solver.products import Local, averages
from hopfviz.solver.rounding import noise_floor
from hopfviz.states.operators import Operator, resolve_operator
from hopfviz.states.state import State

_MOST_OPERATORS = 64
_JOB = Job(
    "This expectation value",
    "Shorten the time span, or take a state with a smaller bond or unit cell.",
    "t_max",
)


def expectation(
    model: Model, state: object, op: object, *, t_max: float, sites: Iterable[int] | None = (0, 1)
) -> xr.DataArray:
    """⟨ψ(t)| O_site |ψ(t)⟩ on the infinite chain, with dimensions (t, site).

    ``op`` acts on one site, or on (site, site + 1). A list of operators written as text adds a
    first dimension ``operator``. ``sites=None`` covers the light cone of the state's junction.

    >>> import hopfviz as hz
    >>> curve = hz.expectation(hz.Fibonacci(), "3", "|3><3|", t_max=1000)
    >>> round(float(curve.sel(t=1000, site=0)), 9)  # 1/√5
    0.447213595
    """
    initial = quench(model, state)
    layers = layer_count(t_max)
    chosen = map_sites("expectation", sites, layers, margin=len(initial.middle))
    texts = _texts(op)
    operators = [resolve_operator(model, each) for each in tuple(texts) or (op,)]
    check_result_size(layers + 1, len(chosen) * len(operators))
    curves = []
    for index, operator in enumerate(operators):
        with work.stage(index, len(operators)):
            curves.append(expectation_values(model.tensors, initial, operator, layers, chosen))
    coords = {"t": times(layers), "site": chosen}
    names = [operator.name for operator in operators]
    if len(set(names)) < len(names):  # long texts can be shortened to the same name
        names = [f"{index}: {name}" for index, name in enumerate(names, start=1)]
    return labelled(
        np.array(curves) if texts else curves[0],
        {"operator": names, **coords} if texts else coords,
        quantity="expectation",
        long_name="⟨O⟩" if texts else f"⟨{names[0]}⟩",
        method="exact: Heisenberg MPO on the infinite chain",
        noise_floor=max(
            noise_floor(model.tensors, pure(initial), layers, chosen, o) for o in operators
        ),
        **setting(model, state),
    )


@cached
def expectation_values(
    tensors: CircuitTensors, state: State, operator: Operator, layers: int, sites: Array
) -> Array:
    """The table [layer, site] of one operator."""
    pattern = Pattern.of(state)
    folded = sites % (2 * pattern.right) if state.is_periodic else sites
    first, column = distinct(folded)
    local = Local(operator, folded[first], np.arange(layers + 1)[:, None])
    values = averages(tensors, pure(state), [local], _JOB)[:, column]
    return values.real if operator.is_hermitian else values.astype(complex)


def _texts(op: object) -> list[str]:
    """The texts, if ``op`` is a list of them and not a matrix."""
    if not isinstance(op, list | tuple) or not all(isinstance(item, str) for item in op):
        return []
    if len(op) > _MOST_OPERATORS:
        raise InputError(f"op lists {len(op):,} operators; the limit is {_MOST_OPERATORS}.", "op")
    return list(op)
