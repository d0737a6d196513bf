"""The basis of each leg in which a constraint is a list of allowed neighbours."""

import numpy as np
from scipy import linalg, optimize

from hopfviz.core.arrays import Array, cleaned

Bases = tuple[Array, Array]
"""Orthonormal columns for a ρ-leg, and for a v-leg."""


def in_bases(W: Array, on_rho: Array, on_v: Array) -> Array:
    """A gate [i, a, b, j] between the columns of the two matrices."""
    legs = on_v.conj(), on_rho.conj(), on_rho, on_v
    return np.einsum("iabj,ik,ac,bd,jl->kcdl", W, *legs, optimize=True)


def _one_site_blocks(W: Array) -> tuple[Array, Array]:
    """The blocks of P = W†W and Q = WW† on a ρ-leg, and on a v-leg, as [block, out, in]."""
    d_v, d_rho = W.shape[:2]
    P = np.tensordot(W.conj(), W, ([0, 1], [0, 1]))  # [ρ, v, ρ, v]
    Q = np.tensordot(W, W.conj(), ([2, 3], [2, 3]))  # [v, ρ, v, ρ]
    on_rho = np.stack([P.transpose(1, 3, 0, 2), Q.transpose(0, 2, 1, 3)])
    on_v = np.stack([P.transpose(0, 2, 1, 3), Q.transpose(1, 3, 0, 2)])
    return on_rho.reshape(-1, d_rho, d_rho), on_v.reshape(-1, d_v, d_v)


def occurring_states(W: Array) -> Bases | None:
    """The states of each leg that have some allowed neighbour; None if all have."""
    columns = []
    for blocks in _one_site_blocks(W):
        neighbours, vectors = np.linalg.eigh(np.einsum("kab,kcb->ac", blocks, blocks.conj()))
        columns.append(vectors[:, neighbours > 1e-6])
    return None if all(len(c) == len(c.T) for c in columns) else (columns[0], columns[1])


def diagonalising_bases(W: Array, tolerance: float) -> Bases | None:
    """Bases in which P and Q are diagonal; None if their blocks on one leg do not commute."""
    on_rho, on_v = (_common_eigenvectors(blocks, tolerance) for blocks in _one_site_blocks(W))
    if on_rho is None or on_v is None:
        return None
    if len(on_rho) == len(on_v):
        # A gate keeps what its two outer neighbours see. So states of the two legs that it
        # exchanges on both sides play the same part, and get the same number.
        occurs = np.abs(in_bases(W, on_rho, on_v)) > max(tolerance, 1e-6)
        alike = occurs.any(axis=(1, 3)).T & occurs.any(axis=(0, 2))  # [b, i] and [a, j]
        on_v = on_v[:, optimize.linear_sum_assignment(alike, maximize=True)[1]]
    return on_rho, on_v


def _common_eigenvectors(blocks: Array, tolerance: float) -> Array | None:
    """Their order and phases do not depend on rounding, since saved texts refer to them."""
    size = blocks.shape[1]

    def off_diagonal(basis: Array) -> Array:
        return (basis.T.conj() @ blocks @ basis) * (1 - np.eye(size))

    if np.abs(off_diagonal(np.eye(size))).max() <= min(tolerance, 1e-13):
        return np.eye(size)
    generic = np.tensordot(np.exp(1j * np.arange(len(blocks)) ** 2), blocks, 1)
    basis = np.linalg.eigh(generic + generic.T.conj())[1]
    # Its eigenvalues may be close, so correct to first order with all the blocks. Between states
    # whose allowed neighbours differ, the squared gaps add up to 1 or more.
    values = np.einsum("am,kab,bm->km", basis.conj(), blocks, basis, optimize=True)
    gaps = values[:, None, :] - values[:, :, None]
    weights = np.sum(np.abs(gaps) ** 2, axis=0)
    correction = np.sum(gaps.conj() * off_diagonal(basis), axis=0) / np.maximum(weights, 0.5)
    basis = linalg.polar(basis + basis @ correction)[0]
    # States with the same neighbours are told apart by their mean label.
    same = weights < 0.5
    label = same * (basis.T.conj() * np.arange(size) / size @ basis)
    basis = basis @ np.linalg.eigh(label + np.diag(2 * same.argmax(axis=0)))[1]
    leading = basis[(np.abs(basis) > 0.1).argmax(axis=0), np.arange(size)]
    basis = cleaned(basis * np.abs(leading) / leading, 1e-15)
    return basis if np.abs(off_diagonal(basis)).max() <= tolerance else None
