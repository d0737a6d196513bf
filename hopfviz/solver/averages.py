"""⟨O₁(t₁) O₂(t₂) …⟩ for local operators: each becomes an MPO, and their product is averaged.

For a quench, the ``density`` is the initial MPS below the MPOs and its conjugate above them, as
drawn in ``expectation``. ``windows.average`` contracts that network from left to right. A gate
whose operators have no such MPO in reach is simulated instead.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import windows
from hopfviz.contraction.cost import OUT_OF_REACH, Cost
from hopfviz.contraction.density import Density
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.models.base import Model, gate_of
from hopfviz.solver import light_rays, rounding, simulated
from hopfviz.solver.controlled import costs, polynomials
from hopfviz.solver.ensembles import pure, thermal
from hopfviz.solver.grid import Local, Placed, on_grid
from hopfviz.solver.heisenberg import evolved, period
from hopfviz.solver.reach import STATE_VECTOR, choose
from hopfviz.states.operators import Operator
from hopfviz.states.state import State

_MPOS = "MPOs"


class Averages(NamedTuple):
    """Averages by one method, in a state or (None) at infinite temperature."""

    gate: GateTensor
    state: State | None
    method: str = _MPOS

    @staticmethod
    def planned(
        model: Model,
        state: State | None,
        products: Callable[[int], list[list[Local]]],
        layers: int,
        what: str,
    ) -> "Averages":
        """The method that reaches ``products(layers)``, or the refusal of ``what``."""
        gate = gate_of(model)
        if isinstance(gate, CircuitTensors):
            return Averages(gate, state)

        def total(cost: Callable[..., Cost]) -> Callable[[int], Cost]:
            def of_span(span: int) -> Cost:
                try:
                    asked = products(span)
                except InputError:  # the result would be too large
                    return OUT_OF_REACH
                return sum((cost(gate, state, product) for product in asked), Cost())

            return of_span

        methods = {STATE_VECTOR: total(simulated.cost)}
        if state is None and light_rays.apply_to(gate, *products(0)):
            methods[light_rays.METHOD] = total(lambda *_: Cost())
        elif isinstance(gate, ControlledGate):
            methods[_MPOS] = total(costs.of_average)
        return Averages(gate, state, *choose([methods], layers, what))

    @property
    def density(self) -> Density:
        return thermal(self.gate) if self.state is None else pure(self.state)

    @cached
    def of(self, *product: Local) -> Array:
        """Tr[density O₁ O₂ …] at each point of the grid; NaN where an operator does not fit."""
        return on_grid(product, self._of_group, period(self.gate))

    def _of_group(self, product: list[Placed]) -> Array:
        gate, state = self.gate, self.state
        if self.method == STATE_VECTOR:
            return simulated.average(gate, state, product)
        if self.method == light_rays.METHOD:
            return light_rays.average(gate, product)
        if isinstance(gate, ControlledGate) and state and polynomials.apply_to(gate, product):
            diagonal, rest = polynomials.average(gate, state, product[0])
            return rest + self._of_mpos([product[0]._replace(matrix=diagonal)])
        return self._of_mpos(product)

    def _of_mpos(self, product: Sequence[Placed]) -> Array:
        several_evolve = sum(bool(factor.layers[0]) for factor in product) > 1
        mpos = [evolved(self.gate, factor, small=several_evolve) for factor in product]
        return windows.average(self.density, mpos[::-1])  # the last factor acts first

    def name(self, of_mpos: str) -> str:
        """The attribute ``method``, given what the quantity calls its MPOs."""
        return of_mpos if self.method == _MPOS else self.method

    def noise_floor(self, layers: int, sites: Array, *operators: Operator) -> float:
        """A bound on the error in the average of these operators, anywhere among ``sites``."""
        return rounding.noise_floor(self.gate, self.density, layers, sites, *operators)
