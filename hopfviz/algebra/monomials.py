"""Products of monomial matrices, held exactly: a permutation, and whole powers of some phases.

Which products are equal then depends on no angle, so it is worked out once for all of them. An
element is an integer array [column, entry], whose entries are the row that the column goes to,
a number of quarter turns, and the power of each other phase.
"""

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


def product(a: Array, b: Array) -> Array:
    """The elements a·b. Both have the same number of axes, and broadcast."""
    result = np.take_along_axis(a, b[..., :1], axis=-2)
    result[..., 1:] += b[..., 1:]
    result[..., 1] %= 4
    return result


def inverse(a: Array) -> Array:
    """The inverse of each element."""
    columns = np.argsort(a[..., :1], axis=-2)
    result = -np.take_along_axis(a, columns, axis=-2)
    result[..., :1] = columns
    result[..., 1] %= 4
    return result


@cached
def ratios(generators: Array, depth: int) -> Closure:
    """The ratios x′⁻¹x of two words of one length, up to ``depth``. Row 0 is the identity.

    Move j′·d + j appends generator j′ to x′ and generator j to x, where there are d generators.
    """
    bra, ket = np.divmod(np.arange(len(generators) ** 2), len(generators))
    identity = product(inverse(generators[:1]), generators[:1])
    return _orbit(identity, generators[bra], generators[ket], depth)


@cached
def conjugates(generators: Array, bras: Array, kets: Array, depth: int) -> Closure:
    """Each g_bra⁻¹ g_ket, conjugated by words of up to ``depth`` generators. Move j is by g_j."""
    starts = product(inverse(generators[bras]), generators[kets])
    return _orbit(starts, generators, generators, depth)


def _orbit(starts: Array, bras: Array, kets: Array, depth: int) -> Closure:
    """The closure under y → bra⁻¹·y·ket."""
    lefts, rights = inverse(bras)[None], kets[None]
    return closure(starts, lambda y: product(lefts, product(y[:, None], rights)), depth)
