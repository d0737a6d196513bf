"""The Fibonacci circuit."""

from hopfviz.algebra.fibonacci import fibonacci
from hopfviz.models.base import Model
from hopfviz.models.design import Design


class Fibonacci(Model):
    """Qutrits that behave as a chain of Rydberg atoms.

    The allowed neighbours are 12, 13, 21, 32 and 33. With ζ² = (√5 − 1)/2, the gate mixes
    |21⟩ and |33⟩ by [[ζ², ζ], [ζ, −ζ²]] and leaves the rest alone.

    >>> import hopfviz as hz
    >>> model = hz.Fibonacci()
    >>> model.labels, model.bond_dimension, model.exponent, model.is_dual_unitary
    (('1', '2', '3'), 13, 5, False)
    """

    def design(self) -> Design:
        return Design(fibonacci(), "Fibonacci", first_label=1)

    @property
    def state_presets(self) -> dict[str, str]:
        return {"all ground": "3", "Néel": "21", "period 3": "213", "period 4": "2133"}

    @property
    def default_operators(self) -> tuple[str, ...]:
        return ("|3><3|", "|2><2|", "|1><1|")

    @property
    def default_unitaries(self) -> tuple[str, str]:
        return ("|1><1| + i*|2><2| - |3><3|", "|1><1| - |2><2| + |3><3|")
