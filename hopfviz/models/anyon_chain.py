"""Chains of SU(2)_k anyons."""

import param

from hopfviz.algebra.anyons import SU2, anyon_chain
from hopfviz.algebra.structure import require_dimension
from hopfviz.core import limits
from hopfviz.core.errors import InputError
from hopfviz.models.base import Model
from hopfviz.models.design import Design
from hopfviz.models.parameters import UpTo

_HIGHEST_LEVEL = 100
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class AnyonChain(Model):
    """SU(2)_k anyons; each site is a step of their fusion tree.

    A site holds an edge a→b: the total spin before and after one more anyon has joined.
    Neighbouring edges must meet, and the gate is the F-move on the spin between them.
    An even ``twice_spin`` uses the integer spins alone. Level 3 with spin 1 is the Fibonacci
    model in another gauge.

    >>> import hopfviz as hz
    >>> hz.AnyonChain(level=2, twice_spin=1).meanings
    {'0': '0→½', '1': '½→0', '2': '½→1', '3': '1→½'}
    """

    level = param.Integer(
        2,
        bounds=(1, _HIGHEST_LEVEL),
        softbounds=(1, 4),
        label="Level k",
        doc="The total spin goes up to k/2.",
    )
    twice_spin = UpTo(
        1,
        other="level",
        bounds=(1, _HIGHEST_LEVEL),
        softbounds=(1, 4),
        label="Twice the spin",
        doc="1 for anyons of spin ½, 2 for spin 1; at most k.",
    )

    def design(self) -> Design:
        level, spin = self.level, self.twice_spin
        if spin > level:
            raise InputError(
                f"At level {level}, twice_spin goes up to {level}, not {spin}.", "twice_spin"
            )
        category = SU2(level, integer_spins=spin % 2 == 0)
        title = f"SU(2){str(level).translate(_SUBSCRIPTS)} spin {_spin(spin)}"
        advice = (
            f"Levels up to {highest_level(False)} fit with an odd twice_spin, "
            f"and up to {highest_level(True)} with an even one."
        )
        require_dimension(category.blocks().dimension, title, advice, "level")
        edges = tuple(f"{_spin(a)}→{_spin(b)}" for a, b in category.edges(spin))
        return Design(anyon_chain(category, spin), title, edges)


def highest_level(integer_spins: bool) -> int:
    """The last level whose algebra is within the limit."""
    level = 1
    while SU2(level + 1, integer_spins).blocks().dimension <= limits.ALGEBRA_DIMENSION:
        level += 1
    return level


def _spin(twice: int) -> str:
    return f"{twice // 2 or ''}½" if twice % 2 else str(twice // 2)
