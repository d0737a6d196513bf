"""What a family makes of its parameters: an algebra, ρ and v, and the tensors that follow."""

from dataclasses import dataclass, field
from functools import cached_property

from hopfviz.algebra import allowed_space, canonical
from hopfviz.algebra.structure import Ingredients
from hopfviz.algebra.tensors import CircuitTensors, circuit_tensors


@dataclass(frozen=True, eq=False)
class Design:
    """What a family makes of its parameters.

    ``meanings`` says what each basis state of a site stands for, where a label alone does not.
    ``notes`` tell the user of anything that was done to their input. The labels of a site's
    basis states count from ``first_label``.
    """

    ingredients: Ingredients
    title: str
    meanings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    first_label: int = 0
    tensors: CircuitTensors = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tensors", circuit_tensors(self.ingredients))

    @cached_property
    def exponent(self) -> int:
        """The order of the algebra's canonical element."""
        return canonical.exponent(self.ingredients.algebra)

    @cached_property
    def growth_rate(self) -> float:
        """The growth of the allowed space from one cell to the next."""
        return allowed_space.growth_rate(self.tensors)
