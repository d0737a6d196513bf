"""A check on the solver that users can run: the same curve from a state vector."""

import numpy as np
import xarray as xr

from hopfviz.core import work
from hopfviz.core.arguments import Sites, layer_count, site_array
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled, times
from hopfviz.direct import chain
from hopfviz.direct.circuit import past_cone
from hopfviz.models.base import Model
from hopfviz.states.operators import OperatorLike, resolve_operator
from hopfviz.states.resolve import StateLike, describe_state, resolve_state
from hopfviz.states.state import State

# Counted in amplitudes moved, and not on a clock, so that every machine gives the same result.
_BUDGET = 8e7
_COST_OF_A_CALL = 5e3

_ROUNDING = 1e-12  # of the few hundred gates that a light cone within reach can have


def simulated_expectation(
    model: Model, state: StateLike, op: OperatorLike, *, t_max: float, sites: Sites = (0, 1)
) -> xr.DataArray:
    """⟨op⟩ on (t, site), like ``expectation``, but from the state vector of the light cone.

    ⟨ψ| U(t)† op U(t) |ψ⟩, with U(t) the first 2t layers. It uses the gate and no algebra. Its
    cost grows exponentially, so the result stops at the last time that takes about a second to
    reach, even if that is before ``t_max``.

    Args:
        model: Any model, with or without an algebra.
        state: The initial state ψ.
        op: An operator on one site or two.
        t_max: The last time, in periods of two layers.
        sites: Where the operator's left site is.

    >>> import hopfviz as hz
    >>> density = hz.simulated_expectation(hz.Fibonacci(), "3", "|2><2|", t_max=1, sites=0)
    >>> density.values.ravel().round(4)
    array([0.   , 0.618, 0.618])
    """
    layers, places = layer_count(t_max), site_array(sites).tolist()
    initial, operator = resolve_state(model, state), resolve_operator(model, op)
    layers = _reach(model, initial, operator.width, places, layers)
    if not any(operator.fits(site + n) for site in places for n in range(layers + 1)):
        operator.on(places[0])  # raises, with the reason
    values = np.full((layers + 1, len(places)), np.nan, dtype=complex)
    for n, column in np.ndindex(values.shape):
        site = places[column]
        work.checkpoint(n / (layers + 1))
        if operator.fits(site + n):
            measured = {site: operator.on(site + n)}
            values[n, column] = chain.n_point(model.gate, model.dims, initial, measured, n)
    largest = max(np.linalg.norm(operator.on(leg), 2) for leg in (0, 1) if operator.fits(leg))
    return labelled(
        values.real if operator.is_hermitian else values,
        {"t": times(layers), "site": places},
        quantity="simulated_expectation",
        long_name=f"⟨{operator.name}⟩",
        method=chain.METHOD,
        model=model.title,
        state=describe_state(state),
        noise_floor=_ROUNDING * (initial.loss + initial.edge_loss) * largest,
    )


def _reach(model: Model, state: State, width: int, sites: list[int], layers: int) -> int:
    """How many of the layers fit in the budget."""
    spent = 0.0
    for n in range(layers + 1):
        for parity in (0, 1):
            cone = past_cone(parity, parity + width - 1, n)
            one_gate = chain.amplitudes(model.dims, state, cone) * (1 + len(model.gate) / 40)
            count = sum(site % 2 == parity for site in sites)
            spent += count * (len(cone.gates) + 4) * (one_gate + _COST_OF_A_CALL)
        if spent > _BUDGET:
            if n == 0 and 4 * one_gate > _BUDGET:
                raise InputError(
                    "Even one site of this state is too large to simulate; take a state with a "
                    "smaller bond.",
                    "state",
                )
            if n == 0:
                raise InputError("That is too many sites to simulate; ask for fewer.", "sites")
            return n - 1
    return layers
