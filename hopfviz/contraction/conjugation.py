"""M† (Σ_k first_k ⊗ 1 ⊗ … ⊗ 1 ⊗ last_k) M, for an MPO M on a window of any length."""

import math
from collections.abc import Sequence

import numpy as np

from hopfviz.contraction.mpo import Entries, Mpo, doubled, trimmed
from hopfviz.core.arrays import Array

Term = tuple[Array, Array]
"""The matrices on the first site of the window and on the last."""

_MOST_PAIRS = 3e6  # entries of a tensor times its conjugate


def conjugated(
    left: Array, cell: Sequence[Array], right: Array, terms: Sequence[Term]
) -> tuple[Mpo, ...]:
    """The three rows as one MPO, or as three if the tensors are too full to multiply out.

    M is ``left · cell[0] cell[1] … cell[0] cell[1] · right``, with axes [left, right, out, in].
    """
    if max(np.count_nonzero(t) ** 2 / t.shape[2] for t in cell) * len(terms) <= _MOST_PAIRS:
        return (_one_row(left, cell, right, terms),)
    adjoint = Mpo.of(left.conj(), [tensor.conj().swapaxes(2, 3) for tensor in cell], right.conj())
    return Mpo.of(left, cell, right), _middle_row(terms), adjoint


def near_unit(matrix: Array) -> tuple[Array, float]:
    """A matrix divided by a power of 2 near its size, and that power.

    A term must be so scaled: its entries share a tensor with M's, and one floor for rounding.
    """
    size = 2.0 ** max(math.frexp(np.abs(matrix).max())[1] - 1, -1000)
    return matrix / size, size


def as_products(matrices: Array, first: int, last: int) -> tuple[Array, Array]:
    """The fewest factors with matrices[o] = Σ_f on_last[o, f] ⊗ on_first[f]."""
    by_leg = matrices.reshape(-1, last, first, last, first).transpose(0, 1, 3, 2, 4)
    u, weights, on_first = np.linalg.svd(by_leg.reshape(-1, first**2), full_matrices=False)
    count = max(1, int(np.count_nonzero(weights > 1e-14 * weights[0])))
    on_last = (u * weights)[:, :count].reshape(-1, last, last, count).transpose(0, 3, 1, 2)
    return on_first[:count].reshape(count, first, first), on_last


def _middle_row(terms: Sequence[Term]) -> Mpo:
    """The sum of terms. The bond holds k, or one more index at either edge."""
    count = len(terms)
    firsts, lasts = (np.array(matrices) for matrices in zip(*terms, strict=True))
    even, odd = (
        np.diag([1.0] * count + [0, 0])[:, :, None, None] * np.eye(len(ends[0]), dtype=ends.dtype)
        for ends in (firsts, lasts)
    )
    even[-2, :count], odd[:count, -1] = firsts, lasts
    return Mpo.of(np.eye(count + 2)[-2], (even, odd), np.eye(count + 2)[-1])


def _one_row(left: Array, cell: Sequence[Array], right: Array, terms: Sequence[Term]) -> Mpo:
    """The product of the three rows. The bond holds (k, ket, bra), or one more index at an edge."""
    size = len(left) ** 2
    start, finish = len(terms) * size, len(terms) * size + 1
    first = np.tensordot(left, cell[0], axes=(0, 0))[None]  # [1, right, out, in]
    last = np.tensordot(right, cell[1], axes=(0, 1))[:, None]  # [left, 1, out, in]
    bulk = [doubled(tensor, np.eye(tensor.shape[2])) for tensor in cell]
    even, odd = [], []
    for k, (on_first, on_last) in enumerate(terms):
        here = k * size
        even += [_moved(bulk[0], here, here), _moved(doubled(first, on_first), start, here)]
        odd += [_moved(bulk[1], here, here), _moved(doubled(last, on_last), here, finish)]
    sites = [tuple(map(np.concatenate, zip(*parts, strict=True))) for parts in (even, odd)]
    edges = np.zeros((2, finish + 1))
    edges[0, start] = edges[1, finish] = 1
    return trimmed(edges[0], sites, edges[1], [tensor.shape[2] for tensor in cell])


def _moved(entries: Entries, left: int, right: int) -> Entries:
    return entries[0] + left, entries[1] + right, *entries[2:]
