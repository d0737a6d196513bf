"""The transfer matrix of an MPS, and where it leads after infinitely many cells.

A tensor has axes [left, physical, right], and an environment has axes [ket, bra]. Only the
left-hand version of each step is written: the right-hand one is the same on the mirror image.
"""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

Cell: TypeAlias = tuple[Array, ...]

_KRYLOV_SIZE = 40
_RESTARTS = 40
# A limit is taken over 2**26 cells. That tells apart branches whose weights per cell differ by
# one part in a million, yet is too few for rounding to choose between equal ones.
_DOUBLINGS = 26


def ambiguous() -> InputError:
    """The refusal of an MPS with no infinite limit of its own."""
    return InputError(
        "The infinite limit of this MPS is ambiguous: it depends on the far ends of the chain, as "
        "for a cat state, because the largest eigenvalue of its transfer matrix is not alone. "
        "Give one branch of it, with a longer unit cell if that branch needs one."
    )


def vanishing() -> InputError:
    """The refusal of an MPS that is the zero vector."""
    return InputError(
        "The tensors of this MPS multiply to zero, or so nearly that rounding hides the state. "
        "Check that their axes are [left, physical, right], or give them in a better gauge."
    )


def mirrored(cell: Sequence[Array]) -> Cell:
    """The same sites, seen from right to left."""
    return tuple(tensor.transpose(2, 1, 0) for tensor in reversed(cell))


def step(environment: Array, tensor: Array, operator: Array | None = None) -> Array:
    """Move a left environment past one site: X → Σ_p (O·A)ᵖᵀ X conj(Aᵖ)."""
    left, _, right = tensor.shape
    ket = tensor if operator is None else operator @ tensor
    bra = environment @ tensor.conj().reshape(left, -1)  # [ket bond, (physical, bra bond)]
    return ket.reshape(-1, right).T @ bra.reshape(-1, right)


def through(environment: Array, tensors: Sequence[Array]) -> Array:
    """Move a left environment past several sites."""
    for tensor in tensors:
        environment = step(environment, tensor)
    return environment


def along(environment: Array, tensors: Sequence[Array]) -> list[Array]:
    """The left environment on the bond before each site, with trace 1."""
    environments = []
    for tensor in tensors:
        environments.append(environment / np.trace(environment).real)
        environment = step(environments[-1], tensor)
    return environments


def disturbed(cell: Cell, size: float) -> Cell:
    """The tensors with a seeded error in each entry, of this size next to that entry."""
    rng = np.random.default_rng(0)
    return tuple(tensor * (1 + size * rng.uniform(-1, 1, tensor.shape)) for tensor in cell)


def sensitivity(cell: Cell, environment: Array) -> float:
    """By what factor errors in the tensors grow in their fixed point: about 1 / the gap."""
    try:
        moved = fixed_point(disturbed(cell, 1e-10), environment)
    except InputError:
        return 1e10
    return 1e10 * float(np.abs(moved - environment / np.trace(environment)).sum())


def fixed_point(cell: Cell, boundary: Array) -> Array:
    """What a boundary far to the left becomes after infinitely many cells, with trace 1."""
    cell = _rescaled(cell, boundary)
    point, residual = boundary / np.linalg.norm(boundary), np.inf
    for _ in range(_RESTARTS):
        work.checkpoint()
        point = _far_image(cell, point)
        image = through(point, cell)
        if not np.linalg.norm(image) > 1e-14:
            raise vanishing()
        before, residual = residual, float(np.linalg.norm(image / np.linalg.norm(image) - point))
        if residual < 2e-15 or before / 2 < residual < 1e-11:
            return image / np.trace(image).real
    raise ambiguous()


def _rescaled(cell: Cell, environment: Array) -> Cell:
    """Tensors scaled so that even a very long cell neither overflows nor underflows."""
    tensors = []
    for tensor in cell:
        environment = step(environment / np.trace(environment).real, tensor)
        weight = np.trace(environment).real
        if not weight > 1e-28:
            raise vanishing()
        tensors.append(tensor / np.sqrt(weight))
    return tuple(tensors)


def _far_image(cell: Cell, start: Array) -> Array:
    """A very high power of the transfer matrix on ``start``, taken within a Krylov space.

    An eigensolver would return any vector of a degenerate eigenspace. A power returns the one
    that this boundary leads to, which is positive as an environment must be.
    """
    basis = np.empty((_KRYLOV_SIZE + 1, *start.shape), np.result_type(start, *cell))
    flat = basis.reshape(len(basis), -1).view(float)  # Hermitian matrices are a real space
    basis[0], small = start, np.zeros((_KRYLOV_SIZE + 1, _KRYLOV_SIZE))
    for size in range(1, _KRYLOV_SIZE + 1):
        image = through(basis[size - 1], cell)
        basis[size] = (image + image.conj().T) / 2
        scale = np.linalg.norm(flat[size])
        for _ in range(2):  # the second pass removes what rounding left of the first
            overlaps = flat[:size] @ flat[size]
            flat[size] -= overlaps @ flat[:size]
            small[:size, size - 1] += overlaps
        small[size, size - 1] = rest = np.linalg.norm(flat[size])
        if rest <= 1e-15 * scale or size == start.size:
            break
        flat[size] /= rest
    power = small[:size, :size]
    for _ in range(_DOUBLINGS):
        power = power @ power
        if not power[:, 0].any():
            raise vanishing()
        power /= np.abs(power).max()
    point = np.tensordot(power[:, 0] / np.abs(power[:, 0]).max(), basis[:size], 1)
    return point / np.copysign(np.linalg.norm(point), np.trace(point).real)
