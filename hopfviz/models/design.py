"""What a family makes of its parameters: a gate, and the algebra that solves it if any does."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from hopfviz.algebra import allowed_space, axioms, canonical_element, equations
from hopfviz.algebra.constraint_basis import Bases
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.structure import Ingredients
from hopfviz.algebra.tensors import CircuitTensors, circuit_tensors
from hopfviz.core.errors import InputError


@dataclass(frozen=True, eq=False)
class Design:
    """A circuit, with what people call it.

    Args:
        ingredients: A finite algebra with its ρ and v, or else just the gate.
        title: A short name for plots and messages.
        meanings: What each basis state of a site stands for, where a label alone does not say.
        notes: Anything that was done to the user's input.
        first_label: The label of a site's first basis state.
        embedding: Where the constraint never allows some states of a site, the algebra acts on
            the others alone. These are they, as columns for a ρ-leg and for a v-leg.
    """

    ingredients: Ingredients | GateTensor
    title: str
    meanings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    first_label: int = 0
    embedding: Bases | None = None
    gate: GateTensor = field(init=False)

    def __post_init__(self) -> None:
        given = self.ingredients
        if self.embedding and isinstance(given, Ingredients):
            on_rho, on_v = self.embedding
            v = np.einsum("ik,klx,jl->ijx", on_v, given.v, on_v.conj(), optimize=True)
            given = Ingredients(given.algebra, on_rho @ given.rho @ on_rho.T.conj(), v)
        gate = circuit_tensors(given) if isinstance(given, Ingredients) else given
        if self.embedding:
            gate = replace(gate, is_weak=True)
        object.__setattr__(self, "gate", gate)

    @property
    def tensors(self) -> CircuitTensors:
        """The gate with its MPO tensors, or a refusal."""
        if not isinstance(self.gate, CircuitTensors):
            raise self._no_finite_algebra()
        return self.gate

    def algebraic(self) -> Ingredients:
        """The algebra with its ρ and v, or a refusal."""
        if not isinstance(self.ingredients, Ingredients):
            raise self._no_finite_algebra()
        if self.embedding:
            raise InputError(
                f"The sites of the {self.title} model have states that its constraint never "
                "allows, so its ρ and v are not representations. Give the gate without them.",
                "model",
            )
        return self.ingredients

    @property
    def bond_dimension(self) -> float:
        """The dimension of the algebra."""
        return math.inf if isinstance(self.gate, ControlledGate) else self.tensors.bond

    @cached_property
    def exponent(self) -> float:
        """The order of the algebra's canonical element."""
        if isinstance(self.gate, ControlledGate):
            return math.inf
        if not isinstance(self.ingredients, Ingredients):
            raise self._no_finite_algebra()
        return canonical_element.exponent(self.ingredients.algebra)

    def residuals(self) -> dict[str, float]:
        """Those of every equation on which the results rest."""
        if not isinstance(self.ingredients, Ingredients):
            return equations.gate_residuals(self.gate)
        return axioms.residuals(self.ingredients) | equations.equation_residuals(self.tensors)

    @cached_property
    def growth_rate(self) -> float:
        """The growth of the allowed space from one cell to the next."""
        return allowed_space.growth_rate(self.gate)

    def _no_finite_algebra(self) -> InputError:
        has = "an infinite algebra" if isinstance(self.gate, ControlledGate) else "only a gate"
        return InputError(
            f"The {self.title} model has {has}, and this needs a finite algebra.", "model"
        )
