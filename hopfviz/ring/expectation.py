"""One- and two-site observables on the ring."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core import work
from hopfviz.core.arguments import Sites, check_result_size, chosen_sites, layer_count
from hopfviz.core.arrays import Array
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model
from hopfviz.ring.gates import gate_values
from hopfviz.ring.initial import InitialRing, about, half_lap_tensors, initial_ring
from hopfviz.ring.products import product_values
from hopfviz.ring.small import simulated_values
from hopfviz.solver.rounding import norm
from hopfviz.solver.setting import operator_list
from hopfviz.states.operators import Operator, OperatorLike
from hopfviz.states.resolve import StateLike

_SMALL_ALGEBRA = 40
"""Up to this dimension a one-site operator's cone is quick to build. That pays on a ring that is
not uniform, which needs a sweep from every cell: the steps of a cone are the cheaper ones."""


def ring_expectation(
    model: Model,
    state: StateLike,
    op: OperatorLike | Sequence[str],
    *,
    cells: int,
    t_max: float,
    sites: Sites = (0, 1),
) -> xr.DataArray:
    """⟨ψ(t)| O_site |ψ(t)⟩ on a ring, with dimensions (t, site).

    Args:
        model: The circuit.
        state: |ψ(0)⟩, the trace of the tensors as they were given. Its unit cell must fit the
            ring; one of 2·cells sites sets every site by itself. A domain wall or defect has its
            junction at site 0, and its two ends meet on the far side.
        op: O, on one site or on (site, site + 1). A list of texts adds the dimension ``operator``.
        cells: The ring's length L, in cells of two sites.
        t_max: The last time, in periods of two layers.
        sites: Where O acts, counted round the ring. None gives all of them.

    >>> import hopfviz as hz
    >>> result = hz.ring_expectation(hz.Fibonacci(), "3", "|2><2|", cells=5, t_max=10)
    >>> result.sel(t=8.5).values.round(8)
    array([0.27225614, 0.3956817 ])
    """
    layers = layer_count(t_max)
    ring = initial_ring(model, state, cells)
    where = chosen_sites(sites, range(2 * ring.cells), layers)
    operators, axis = operator_list(model, op)
    check_result_size(layers + 1, len(where) * len(operators))
    for operator in operators:
        _legs(operator, layers, where)  # so that a misfit is refused before any work
    curves = {}
    for done, index in enumerate(np.argsort([-operator.width for operator in operators])):
        with work.stage(done, len(operators)):  # the wide ones first, as they are the dearest
            values = expectations(ring, operators[index], layers, where)
        curves[int(index)] = values.real if operators[index].is_hermitian else values
    return labelled(
        np.array([curves[index] for index in sorted(curves)]) if axis else curves[0],
        {**axis, "t": times(layers), "site": where},
        quantity="ring_expectation",
        long_name="⟨O⟩" if axis else f"⟨{operators[0].name}⟩",
        **about(model, state, ring, layers, max(map(norm, operators))),
    )


def expectations(ring: InitialRing, operator: Operator, layers: int, sites: Array) -> Array:
    """Complex values [layer, site], with NaN where the operator does not fit."""
    layer = np.arange(layers + 1)[:, None]
    parity = (sites + layer) % 2  # 0 on a ρ-leg
    legs = _legs(operator, layers, sites)
    if (circuit := half_lap_tensors(ring)) is None:
        return simulated_values(ring, layers, operator, sites)
    if operator.width == 1 and ring.period > 1 and circuit.bond <= _SMALL_ALGEBRA:
        return product_values(circuit, ring, layers, operator, sites)

    # A v-leg is the left output of its layer's gate, and a ρ-leg the right one. But a pair of
    # sites that starts on a ρ-leg is the input of a gate in the next layer.
    if operator.width == 2:
        layer, left_output = layer + (parity == 0), sites
    else:
        left_output = sites - (parity == 0)
    wanted = np.isin(parity, legs)
    gates = (np.broadcast_to(array, parity.shape)[wanted] for array in (layer, left_output))
    observables = np.array([_on_outputs(circuit, operator, leg) for leg in legs])
    found = gate_values(circuit, ring, observables, *gates)
    values = np.full(parity.shape, np.nan, complex)
    values[wanted] = found[np.arange(len(found)), np.searchsorted(legs, parity[wanted])]
    return values


def _legs(operator: Operator, layers: int, sites: Array) -> list[int]:
    """The kinds of leg on which the operator is measured. One that fits none is refused."""
    used = [0, 1] if layers else np.unique(sites % 2).tolist()
    legs = [leg for leg in used if operator.fits(leg)]
    if not legs:
        operator.on(used[0])  # raises, with the reason
    return legs


def _on_outputs(circuit: CircuitTensors, operator: Operator, leg: int) -> Array:
    """The operator whose first site is a ρ-leg (0) or a v-leg (1), as a matrix on (v, ρ)."""
    matrix, (d_rho, d_v) = operator.on(leg), circuit.dims
    if operator.width == 1:
        return np.kron(matrix, np.eye(d_rho)) if leg else np.kron(np.eye(d_v), matrix)
    return matrix if leg else circuit.gate @ matrix @ circuit.gate.conj().T
