"""How far rounding can move a result."""

import numpy as np

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.equations import equation_residuals, gate_residuals
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.density import Density
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.states.operators import Operator
from hopfviz.states.state import State

_PER_CELL = 4e-15
_LEAST_CELLS = 100


def per_cell(gate: GateTensor, layers: int = 0) -> float:
    """What one cell of a triangle can add, with the errors that the tensors came with.

    Unless an infinite group's matrices commute, each cell gets a word as long as the row.
    """
    rate = max(_PER_CELL, 4 * _residual(gate))
    if isinstance(gate, ControlledGate):
        products = gate.generators[:, None] @ gate.generators
        if np.abs(products - products.swapaxes(0, 1)).max() > _PER_CELL:
            return rate + 2e-16 * layers
    return rate


def least_weight(gate: GateTensor) -> float:
    """What an environment's weight must exceed to differ from 0. Inexact tensors raise it."""
    return 1e-14 if per_cell(gate) <= _PER_CELL else 100 * _residual(gate)


@cached
def _residual(gate: GateTensor) -> float:
    found = equation_residuals(gate) if isinstance(gate, CircuitTensors) else gate_residuals(gate)
    return max(found.values())


def noise_floor(
    gate: GateTensor, density: Density, layers: int, sites: Array, *operators: Operator
) -> float:
    """A bound on the error in the average of these operators, anywhere among ``sites``.

    Each cell that is crossed adds a little, in the operators' light cones and between them. Past
    the density's memory, further cells between them are skipped.
    """
    gaps, ends = len(operators) - 1, [sites.min(), sites.max()]
    if density.reaches_junction:
        gaps, ends = gaps + 1, [*ends, 0, 2 * (density.periods.middle or 0)]
    between = min(int(np.ptp(ends)) // 2, gaps * density.crossed(int(np.ptp(ends)) // 2))
    cones = len(operators) * max(layers, _LEAST_CELLS)
    rate = per_cell(gate, layers) + _PER_CELL * (density.loss - 1)
    return rate * (cones + between + 10 * density.edge_loss) * norm(*operators)


def estimate(gate: GateTensor, state: State | None, layers: int) -> float:
    """A bound on the error in a density matrix. An MPS's entropies are vouched for to 10⁻¹⁰."""
    if state is None or state.bond == 1:
        return per_cell(gate, layers) * max(layers, _LEAST_CELLS)
    rate = per_cell(gate, layers) + _PER_CELL * (state.loss - 1)
    return 1e-10 + rate * (max(layers, _LEAST_CELLS) + 10 * state.edge_loss)


def norm(*operators: Operator) -> float:
    """The largest value that the product of these operators can take."""
    legs = [[o.on(leg) for leg in (0, 1) if o.fits(leg)] for o in operators]
    return float(np.prod([max(np.linalg.norm(matrix, 2) for matrix in each) for each in legs]))


def without_noise(values: Array, floor: float) -> Array:
    """Set to 0 what is well under the floor, as it is where two averages cancel."""
    return np.where(np.abs(values) < floor / 4, 0, values)


def commute(a: Operator, b: Operator, tolerance: float = 2e-13) -> bool:
    """Whether two one-site operators commute, to within rounding."""
    pairs = [(a.on(leg), b.on(leg)) for leg in (0, 1) if a.fits(leg) and b.fits(leg)]
    return all(np.abs(x @ y - y @ x).max() <= tolerance * norm(a, b) for x, y in pairs)
