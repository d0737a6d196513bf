"""Products of monomial matrices, held exactly: a permutation, and whole powers of some phases.

Which products are equal then depends on no angle, so it is worked out once for all of them. An
element is an integer array [column, entry], whose entries are the row that the column goes to,
a number of quarter turns, and the power of each other phase.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.closure import Closure, closure

_SAME_ANGLE = 2e-15  # two roundings of one number


class Monomials(NamedTuple):
    """Some matrices as exact elements, and the angle of each phase that they count."""

    elements: Array
    angles: Array

    @staticmethod
    def of(matrices: Array, *, balanced: bool = False) -> "Monomials":
        """``balanced`` scales each matrix so that the powers in its columns sum to zero.

        Products that differ by a scalar then mostly become equal. Entropies see no scalars.
        """
        rows = np.abs(matrices).argmax(axis=1)
        entries = np.angle(np.take_along_axis(matrices, rows[:, None], axis=1))[:, 0]
        angles: list[float] = []
        elements = np.zeros((*rows.shape, 2 + rows.size), np.int32)
        elements[..., 0] = rows
        for place, angle in np.ndenumerate(entries):
            quarters = round(2 * angle / np.pi)
            if abs(angle - quarters * np.pi / 2) <= _SAME_ANGLE:
                elements[*place, 1] = quarters % 4
                continue
            same = (k for k, known in enumerate(angles) if abs(abs(angle) - known) <= _SAME_ANGLE)
            if (phase := next(same, len(angles))) == len(angles):
                angles.append(abs(float(angle)))
            elements[*place, 2 + phase] = np.sign(angle)
        elements, columns = elements[..., : 2 + len(angles)], rows.shape[1]
        if not balanced:
            return Monomials(elements, np.array(angles))
        powers = elements[..., 2:]
        powers[:] = columns * powers - powers.sum(axis=1, keepdims=True)
        return Monomials(elements, np.array(angles) / columns)

    def matrices(self, elements: Array) -> Array:
        """Any elements that count the same phases, written out."""
        quarters = np.array([1, 1j, -1, -1j])[elements[..., 1]]
        entries = quarters * np.exp(1j * (elements[..., 2:] @ self.angles))
        return np.eye(elements.shape[-2])[elements[..., 0]].mT * entries[..., None, :]


@cached
def ratios(generators: Array, depth: int) -> Closure:
    """The ratios x′⁻¹x of two words of one length, up to ``depth``. Row 0 is the identity.

    Move j′·d + j appends generator j′ to x′ and generator j to x, where there are d generators.
    """
    bra, ket = np.divmod(np.arange(len(generators) ** 2), len(generators))
    return closure(_identity(generators), _moves(generators[bra], generators[ket]), depth)


@cached
def conjugates(generators: Array, bras: Array, kets: Array, depth: int) -> Closure:
    """Each g_bra⁻¹ g_ket, conjugated by words of up to ``depth`` generators. Move j is by g_j."""
    starts = _moves(generators[bras], generators[kets])(_identity(generators))[0]
    return closure(starts, _moves(generators, generators), depth)


def _identity(like: Array) -> Array:
    identity = np.zeros_like(like[:1])
    identity[..., 0] = np.arange(like.shape[1])
    return identity


def _moves(bras: Array, kets: Array) -> Callable[[Array], Array]:
    """The function that takes elements y to [y, move]: bra⁻¹·y·ket."""
    move, columns = np.arange(len(bras))[:, None], np.argsort(bras[..., 0])
    inverses = -bras[move, columns]
    inverses[..., 0] = columns

    def moved(y: Array) -> Array:
        inner = y[:, kets[..., 0]]
        result = inverses[move, inner[..., 0]]
        result[..., 1:] += inner[..., 1:] + kets[..., 1:]
        result[..., 1] %= 4
        return result

    return moved
