"""Whole spins in their real basis, in which the rotations that a qubit's unitaries make are real.

Spin l has the 2l + 1 states of the real spherical harmonics.
"""

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

_AXES = np.array([[1, -1j, 0], [0, 0, 2**0.5], [-1, -1j, 0]]) / 2**0.5  # the states −1, 0, 1


def bloch_rotation(unitary: Array) -> Array:
    """The matrix R with g σ_ν g† = Σ_μ R[μ, ν] σ_μ."""
    return np.einsum("mab,nba->mn", PAULI, unitary @ PAULI @ unitary.conj().T).real / 2


def coupled_spins(top: int) -> list[tuple[int, int]]:
    """Each (L, l) up to ``top`` for which spin 1 ⊗ spin l holds spin L."""
    pairs = [(new, old) for old in range(top + 1) for new in range(abs(old - 1), old + 2)]
    return [(new, old) for new, old in pairs if new <= top]


def coupling(new: int, old: int) -> Array:
    """Their Clebsch–Gordan coefficients, as a matrix [M, (axis, m)] with orthonormal rows."""
    shape = 2 * new + 1, 6 * old + 3
    return np.bincount(*_coefficients(new, old), shape[0] * shape[1]).reshape(shape)


@cached
def _coefficients(new: int, old: int) -> tuple[Array, Array]:
    """Places in that matrix, and what is added at each."""
    m, q = np.arange(-old, old + 1)[:, None], np.arange(-1, 2)
    up, down, l = old + m * q, old - m * q, old  # noqa: E741
    if new > old:
        squares = np.where(q, (up + 1) * (up + 2) / 2, (l + 1) ** 2 - m**2) / (l + 1) / (2 * l + 1)
        signs = np.ones((1, 3))
    elif new == old:
        squares = np.where(q, (up + 1) * down / 2, m**2) / l / (l + 1)
        signs = np.where(q, -q, np.sign(m))
    else:
        squares = np.where(q, down * (down - 1) / 2, l**2 - m**2) / l / (2 * l + 1)
        signs = np.where(q, 1, -1)[None]
    state, axis = np.nonzero(squares)
    values = (signs * np.sqrt(squares))[state, axis]
    # Each of the three complex states is a sum of two real ones, or of three axes.
    rows, on_rows = _real_parts(state - old + axis - 1, new)
    columns, on_columns = _real_parts(state - old, old)
    terms = np.einsum("e,ea,ex,eb->eaxb", values, on_rows, _AXES[axis].conj(), on_columns.conj())
    e, a, x, b = np.nonzero(terms)
    places = (3 * rows[e, a] + x) * (2 * old + 1) + columns[e, b]
    return places, (terms.imag if new == old else terms.real)[e, a, x, b]  # the rest sums to zero


def _real_parts(m: Array, spin: int) -> tuple[Array, Array]:
    """The places of the cosine and the sine that make up each state m, and their amplitudes."""
    sign = np.where(m > 0, (-1.0) ** m, 1.0) / np.where(m, 2**0.5, 1)
    return spin + np.outer(abs(m), [1, -1]), np.stack([sign, 1j * np.sign(m) * sign], axis=1)


def rotations(unitary: Array, top: int) -> list[Array]:
    """The matrix of a qubit's unitary on each spin from 0 to ``top``, each from the one before."""
    turn, found = bloch_rotation(unitary), [np.ones((1, 1))]
    for spin in range(top):
        work.checkpoint()
        up = coupling(spin + 1, spin)
        half = (turn @ up.T.reshape(3, -1)).reshape(3, 2 * spin + 1, -1)
        found.append(up @ (found[-1] @ half).reshape(6 * spin + 3, -1))
    return found


def harmonics(direction: Array, top: int) -> list[Array]:
    """The spherical harmonics of each spin at a point of the sphere, as unit vectors."""
    found = [np.ones(1)]
    for spin in range(top):
        vector = coupling(spin + 1, spin) @ np.outer(direction, found[-1]).ravel()
        found.append(vector / np.linalg.norm(vector))
    return found
