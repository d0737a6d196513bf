"""The transfer matrix of an MPS, whose tensors K have axes [left, right, out]."""

import contextlib
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from hopfviz.contraction import eigenvalues
from hopfviz.contraction.cost import ENTRY_BYTES, Cost
from hopfviz.contraction.dense import DenseMap
from hopfviz.contraction.krylov import iterates
from hopfviz.contraction.matrices import assembled
from hopfviz.contraction.mpo import doubled
from hopfviz.contraction.network import Factor, Linear, Step
from hopfviz.core.arrays import Array

_LARGEST_DENSE = 700
_MOST_ENTRIES = 4e6  # of sparse transfer matrices
_LEADING = 24


def traced(tensor: Array) -> Step:
    """Σ_p K^p ⊗ conj(K^p) on axes 0 and 1, for ket and bra. It may use axis 2 on the way."""
    lefts, rights, _ = tensor.shape
    counts = np.count_nonzero(tensor, axis=(0, 1)).astype(float)
    if lefts > 8 and counts @ counts > 4 * lefts * counts.sum():  # too full to multiply out
        return (
            Factor.of(np.einsum("lrp->rpl", tensor)[..., None], (0, 2)),
            Factor.of(np.einsum("lrp->rlp", tensor.conj())[:, None], (1, 2)),
        )
    return (Factor((0, 1), assembled(*_entries(tensor)), (lefts, lefts), (rights, rights)),)


def _entries(tensor: Array) -> tuple[Array, Array, Array, tuple[int, int]]:
    """The values, rows and columns of that sum as a matrix [right, left], and its shape."""
    lefts, rights, outputs = tensor.shape
    left, right, _, _, values = doubled(tensor[..., None], np.eye(outputs))
    return values, right, left, (rights**2, lefts**2)


def as_map(step: Step) -> DenseMap:
    """Such steps, ready to act on flattened environments [ket, bra]."""
    bond = step[0].before[0]
    return DenseMap(step, (bond, bond, 1))


def afford_spectrum(bond: int, outputs: int, cells: int) -> None:
    """Refuse an MPS that is too large for ``spectrum``, before its tensors are made."""
    Cost(ENTRY_BYTES * bond**2 * ((4 + 2 * cells) * outputs + _LEADING)).afford()


def spectrum(sites: Sequence[Array], inside: float) -> Array:
    """A period's eigenvalues per cell: all, or else the leading ones down to below ``inside``."""
    if (values := _by_blocks(sites)) is not None:
        return values
    cells = _cells(sites)
    maps, size = [cell.forward for cell in cells], cells[-1].length
    period, count = sum(cell.products for cell in cells), _LEADING
    while size > max(_LARGEST_DENSE, 8 * count):
        cost = Cost(ENTRY_BYTES * size * 6 * count, 40 * count * (period + 12 * count * size))
        with cost.reserved(), contextlib.suppress(eigenvalues.NoConvergence):
            values = eigenvalues.leading(maps, size, count)
            if len(values) < count or np.abs(values).min() < inside:
                return values
        count *= 3
    products = size * period + 50 * min(len(cells), 6) * float(size) ** 3
    with Cost(ENTRY_BYTES * 6 * size**2, products).reserved():
        return eigenvalues.every(maps, size, 0.0)


def _cells(sites: Sequence[Array]) -> list[DenseMap]:
    return [as_map(traced(a) + traced(b)) for a, b in zip(sites[::2], sites[1::2], strict=True)]


def _by_blocks(sites: Sequence[Array]) -> Array | None:
    """All the eigenvalues, if the tensors' zeros cut the matrix into small blocks."""
    if sum(np.count_nonzero(site) ** 2 / site.shape[2] for site in sites) > _MOST_ENTRIES:
        return None
    legs = [sparse.csr_array((v, (r, c)), shape) for v, r, c, shape in map(_entries, sites)]
    steps = [second @ first for first, second in zip(legs[::2], legs[1::2], strict=True)]
    blocks = eigenvalues.blocks(steps)
    sizes = np.array([max(map(len, block)) for block in blocks], float)
    if sizes.max() > _LARGEST_DENSE or len(steps) * np.sum(sizes**3) >= 5 * _LARGEST_DENSE**3:
        return None
    found = []
    for block in blocks:
        ends = zip(steps, block, block[1:] + block[:1], strict=True)
        maps = eigenvalues.as_maps(step[new][:, old] for step, old, new in ends)
        found.append(eigenvalues.every(maps, len(block[0]), 1.0))
    return np.concatenate(found)


def loss_rate(sites: Sequence[Array], slowest: float, noise: float) -> float:
    """How fast the modes decay that outlive the eigenvalue ``slowest``; 0 if they are conserved.

    A rate of 1e-20 is lost in an eigenvalue, but its root shows in the amplitudes. With Λ and Λ'
    the environments of the identity, such a mode X = Λ Y is conserved just if Y passes through
    every tensor, and the rate is Σ_p |Λ^½ (Y K^p − K^p Y) Λ'^½|².
    Weights of Λ below ``noise`` are 0.
    """
    cells, size = _cells(sites), len(sites[0])
    late = np.array([60 + int(40 / (1 - slowest) / len(cells))])

    def limit(maps: Sequence[Linear], start: Array) -> Array:
        (found,) = iterates(maps, start.reshape(-1, 1), late)
        environment = np.tensordot(found.weights[0], found.basis, 1).reshape(size, size)
        return environment / np.linalg.norm(environment)

    forward, backward = [cell.forward for cell in cells], [cell.backward for cell in cells[::-1]]
    left = limit(forward, np.eye(size))
    mode = limit(forward, np.random.default_rng(0).normal(size=(size, size)))
    rights, matrices = [limit(backward, np.eye(size))], [np.einsum("lrp->plr", k) for k in sites]
    for kets in matrices[:0:-1]:
        rights.insert(0, (kets @ rights[0] @ kets.conj().mT).sum(axis=0))
    rate, before = 0.0, np.linalg.pinv(left, noise, hermitian=True) @ mode
    for kets, right in zip(matrices, rights, strict=True):
        bras = kets.conj()
        following, mode = ((kets.mT @ x @ bras).sum(axis=0) for x in (left, mode))
        after = np.linalg.pinv(following, noise, hermitian=True) @ mode
        lost, whole = (np.vdot(x, left @ x @ right.T) for x in (before @ bras - bras @ after, bras))
        rate, left, before = rate + lost.real / whole.real, following, after
    return rate
