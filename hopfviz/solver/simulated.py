"""Averages from the state vector, point by point, and what that would cost."""

import math
from collections.abc import Sequence

import numpy as np

from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.contraction.cost import OUT_OF_REACH, Cost
from hopfviz.core import limits, work
from hopfviz.core.arrays import Array
from hopfviz.direct import chain
from hopfviz.direct.thermal import Circuit, Factor
from hopfviz.solver.grid import Local, Placed, points_of
from hopfviz.states.state import State

MOST_LAYERS = 24
"""No state vector gets further, so no cone is drawn up past this."""


def circuit_of(gate: GateTensor) -> Circuit:
    """All that the simulator may see."""
    return Circuit(gate.gate, gate.dims, gate.P, gate.Q)


def average(gate: GateTensor, state: State | None, product: Sequence[Placed]) -> Array:
    """The average of the product at each of its points, in a state or at infinite temperature."""

    def at(point: int) -> complex:
        factors = [
            Factor(o.matrix, int(o.sites[point]), int(o.layers[point]), o.width) for o in product
        ]
        if state is None:
            return circuit_of(gate).average(factors)
        by_site: dict[int, Array] = {}
        for matrix, site, _, _ in factors:
            by_site[site] = by_site[site] @ matrix if site in by_site else matrix
        return chain.n_point(gate.gate, gate.dims, state, by_site, factors[0].layers)

    return np.array(work.each(at, range(len(product[0].sites))))


def cost(gate: GateTensor, state: State | None, product: Sequence[Local]) -> Cost:
    """What the whole grid takes. The sum stops once it is out of reach."""
    sites, layers = points_of(product)
    if max(np.max(o.layers) for o in product) > MOST_LAYERS:
        return OUT_OF_REACH
    total, circuit = Cost(), circuit_of(gate)
    for point in reversed(range(math.prod(sites[0].shape))):
        factors = [
            Factor(gate.P, int(s.flat[point]), int(n.flat[point]), o.operator.width)
            for o, s, n in zip(product, sites, layers, strict=True)
        ]
        if state is None:
            total += circuit.average_cost(factors)
        else:
            widths = {factor.site: factor.width for factor in factors}
            total += chain.n_point_cost(gate.dims, state, widths, factors[0].layers)
        if total.seconds > limits.REACH_SECONDS:
            break
    return total
