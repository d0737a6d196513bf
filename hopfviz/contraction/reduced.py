"""The eigenvalues of an MPS's density matrix on a few outputs near its two ends.

All the sites between are traced:

    ρ[a i, a' i'] = left[a, a'] · T^k · right[i, i']

Each half is projected on its support as it grows, so ten outputs of dimension 3 may need a few
hundred dimensions and not 3¹⁰.
"""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from hopfviz.contraction.cost import CALL, Cost
from hopfviz.contraction.grouping import distinct
from hopfviz.contraction.krylov import advance, iterates
from hopfviz.contraction.network import Linear, Network, mirrored
from hopfviz.contraction.sweep import factored
from hopfviz.contraction.transfer import as_map
from hopfviz.core import work
from hopfviz.core.arrays import Array

ZERO = 4e-15
"""Eigenvalues below this, next to the largest, cannot be told from 0 and are dropped."""


def half(edge: Array, edge_is_open: bool, sites: Sequence[tuple[Array, bool]]) -> Array:
    """One end of the MPS and of its conjugate, with axes [open ket, open bra, ket, bra].

    Each site is a tensor [outer bond, inner bond, out], and whether its output is open.
    """
    half = edge[None, None]
    if edge_is_open:
        weights, vectors = _support(edge)
        root = vectors * np.sqrt(weights)
        half = np.einsum("xa,yb->abxy", root, root.conj())
    for tensor, is_open in sites:
        work.checkpoint()
        half = np.tensordot(half, tensor, axes=(2, 0))  # [a, a', bra, ket, p]
        if not is_open:
            half = np.tensordot(half, tensor.conj(), axes=((2, 4), (0, 2)))  # [a, a', ket, bra]
            continue
        half = np.tensordot(half, tensor.conj(), axes=(2, 0))  # [a, a', ket, p, bra, p']
        size, bond = len(half) * tensor.shape[2], tensor.shape[1]
        half = np.einsum("abxpyq->apbqxy", half).reshape(size, size, bond, bond)
        _, support = _support(np.einsum("abxx->ab", half))
        half = np.tensordot(support, half, axes=(0, 1))  # [new a', a, ket, bra]
        half = np.tensordot(support.conj(), half, axes=(0, 1))  # [new a, new a', ket, bra]
    return half


def _support(matrix: Array) -> tuple[Array, Array]:
    weights, vectors = np.linalg.eigh(matrix)
    kept = weights > ZERO / 4 * weights[-1]
    return weights[kept], vectors[:, kept]


def spectra(left: Array, runs: Network, right: Array, points: int) -> tuple[list[Array], Array]:
    """The different spectra, each in descending order, and which belongs to each point."""
    # A run repeats on each side of a junction, so each half takes the one nearer to it.
    repeated = [index for index, run in enumerate(runs) if run.times is not None]
    split = repeated[0] + 1 if repeated else 0
    resume = repeated[1] if len(repeated) > 1 else split
    (a, a_rows), (b, b_rows) = (factored(end.reshape(len(end) ** 2, -1)) for end in (left, right))
    b_weights, b_basis = _carried(b_rows.T, mirrored(runs[resume:]), points, lambda basis: basis)
    between = mirrored(runs[split:resume])
    b_basis = np.concatenate([_carried(v, between, 1, lambda basis: basis)[1] for v in b_basis])
    a_weights, table = _carried(
        a_rows.T, runs[:split], points, lambda basis: np.tensordot(basis, b_basis, axes=(1, 1))
    )

    rounded = np.hstack([a_weights, b_weights]).astype(complex).view(float)
    examples, which = distinct(*np.round(rounded.T * 1e13).astype(np.int64))
    dimension, found = len(left) * len(right), []
    (Cost(0, 2 * dimension**3 + 10 * CALL) * len(examples)).afford()
    for index, point in enumerate(examples):
        work.checkpoint(index / len(examples))
        middle = b_weights[point] @ np.tensordot(a_weights[point], table, axes=1)
        matrix = (a @ middle @ b.T).reshape(len(left), len(left), len(right), len(right))
        found.append(eigenvalues(np.einsum("abij->aibj", matrix).reshape(dimension, dimension)))
    return found, which


def _carried(block: Array, runs: Network, points: int, kept: Linear) -> tuple[Array, Array]:
    """A block of environments after runs of which only the last may repeat.

    At point q it is Σ_j weights[q, j] basis[j]. Only what ``kept`` makes of the basis is stored.
    """
    for run in runs:
        maps = [as_map(step).forward for step in run.steps]
        if run.times is not None:
            first, power = distinct(run.times)
            parts = iterates(maps, block, run.times[first])
            weights, bases = zip(*((p.unshifted, kept(p.basis)) for p in parts), strict=True)
            return linalg.block_diag(*weights)[power], np.concatenate(bases)
        block, shift = advance(maps, block)
        block = block * 2.0**shift
    return np.ones((points, 1)), kept(block[None])


def eigenvalues(matrix: Array) -> Array:
    """Those of a density matrix that are more than rounding, in descending order."""
    diagonal = matrix.diagonal().real
    live = np.flatnonzero(diagonal > 1e-17 * diagonal.max())
    values = np.linalg.eigvalsh(matrix[np.ix_(live, live)])[::-1]
    values = values[values > ZERO * values[0]]
    return values / values.sum()
