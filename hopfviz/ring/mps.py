"""A ring's state as an open MPS, and the exact action of an MPO on it.

State tensors have the axes [left, physical, right], and MPO tensors [left, right, out, in]. The
MPS is cut open between the last site and site 0, so entanglement across that seam runs back
through every bond.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import scipy.linalg
from scipy import sparse

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.core.threads import serial_scipy
from hopfviz.ring import cost

ROUNDING = 1e-12
"""Amplitudes below this, in a state of norm 1, are rounding errors. Nothing else is dropped."""

_VANISHING = 1e-6


@dataclass(frozen=True, eq=False)
class RingState:
    """A state of norm 1 in right-canonical form: all sites from any bond on contract to 1.

    ``schmidt[s]`` holds the Schmidt values of the bond to the left of site s.
    """

    tensors: tuple[Array, ...]
    schmidt: tuple[Array, ...]
    key: str

    @property
    def cells(self) -> int:
        return len(self.tensors) // 2

    @property
    def rank(self) -> int:
        return max(map(len, self.tensors))


@dataclass(frozen=True, eq=False)
class MpoSite:
    """An MPO tensor as the matrix [(out, right), (left, in)], sparse if it is large and empty."""

    matrix: Array | sparse.csr_array
    out: int

    @classmethod
    def of(cls, tensor: Array) -> "MpoSite":
        matrix = tensor.transpose(2, 1, 0, 3).reshape(tensor.shape[1] * tensor.shape[2], -1)
        is_sparse = matrix.size > 10_000 and np.count_nonzero(matrix) < matrix.size / 30
        return cls(sparse.csr_array(matrix) if is_sparse else matrix, tensor.shape[2])

    @classmethod
    def identity(cls, dimension: int) -> "MpoSite":
        return cls(np.eye(dimension), dimension)

    def on(self, ket: Array) -> Array:
        """Act on the middle axis of [rank, (left, in), state bond]."""
        if isinstance(self.matrix, np.ndarray):
            return self.matrix @ ket
        product = self.matrix @ ket.swapaxes(0, 1).reshape(ket.shape[1], -1)
        return product.reshape(-1, len(ket), ket.shape[2]).swapaxes(0, 1)


def zip_up(
    mpo: Sequence[MpoSite], tensors: Sequence[Array], carry: Array
) -> Iterator[tuple[Array, Array]]:
    """Apply an MPO from the left, site by site, keeping only the rank that is really there.

        ──isometry──isometry── carry ══ mpo ══
              │         │        ╰──── tensor ──

    ``carry`` has the axes [rank, MPO bond, state bond]. For each site this yields the block
    [rank, out, MPO bond, state bond] that ends on it, and the isometry [rank, out, new rank] that
    is split off that block before the next site.
    """
    for operator, tensor in zip(mpo, tensors, strict=True):
        rank, out, bond = len(carry), operator.out, operator.matrix.shape[0] // operator.out
        rows, columns = rank * out, bond * tensor.shape[2]
        width = np.result_type(carry, operator.matrix.dtype, tensor).itemsize
        with cost.step(5 * width * rows * max(columns, carry[0].size), 20 * width * rows * columns):
            ket = carry.reshape(-1, len(tensor)) @ tensor.reshape(len(tensor), -1)
            block = operator.on(ket.reshape(rank, -1, tensor.shape[2])).reshape(rows, columns)
            isometry, carry = _split(block)
        carry = carry.reshape(len(carry), bond, -1)
        yield block.reshape(rank, out, bond, -1), isometry.reshape(rank, out, -1)


def _split(matrix: Array) -> tuple[Array, Array]:
    """matrix = isometry @ rest, with as few columns as its rank. Pivoted QR beats an SVD.

    Under a constraint most rows and columns are empty, and those are left out of it.
    """
    sizes = np.abs(matrix)
    rows, columns = (
        np.flatnonzero(largest >= ROUNDING / 1000 * largest.max())
        for largest in (sizes.max(axis=1), sizes.max(axis=0))
    )
    cost.afford(0, len(rows) * len(columns) * min(len(rows), len(columns)) * matrix.itemsize**2 / 8)
    core = matrix[rows][:, columns]
    with serial_scipy():
        q, r, order = scipy.linalg.qr(core, mode="economic", pivoting=True, check_finite=False)
    rank = max(1, int(np.count_nonzero(np.abs(r.diagonal()) > ROUNDING / 10 * abs(r[0, 0]))))
    isometry = np.zeros((len(matrix), rank), matrix.dtype)
    rest = np.zeros((rank, matrix.shape[1]), matrix.dtype)
    isometry[rows], rest[:, columns[order]] = q[:, :rank], r[:rank]
    return isometry, rest


def applied(mpo: Sequence[MpoSite], tensors: Sequence[Array], key: str) -> RingState:
    """The state that an MPO with bonds of 1 at both ends makes of right-canonical ``tensors``."""
    swept = []
    for site, (block, isometry) in enumerate(zip_up(mpo, tensors, np.ones((1, 1, 1)))):
        swept.append(isometry if site < len(tensors) - 1 else block[:, :, 0])
    if np.linalg.norm(swept[-1]) < _VANISHING:
        raise InputError(
            "This MPS vanishes when it is closed into a ring of this length; try more cells.",
            "state",
        )
    schmidt = []
    rest = np.ones((1, 1))
    for site in reversed(range(len(swept))):
        tensor = swept[site] @ rest
        u, values, vh = np.linalg.svd(tensor.reshape(len(tensor), -1), full_matrices=False)
        values = values / np.linalg.norm(values)
        rank = np.count_nonzero(values > ROUNDING)
        swept[site] = vh[:rank].reshape(rank, tensor.shape[1], -1).copy()
        schmidt.append(values[:rank])
        rest = u[:, :rank] * values[:rank]
    swept[0] = swept[0] * rest[0, 0]
    return RingState(tuple(swept), tuple(reversed(schmidt)), key)


def overlap(bra: RingState, ket: RingState) -> complex:
    """⟨bra|ket⟩, site by site."""
    environment = np.ones((1, 1))
    for above, below in zip(bra.tensors, ket.tensors, strict=True):
        partial = (environment @ below.reshape(len(below), -1)).reshape(-1, below.shape[2])
        environment = above.reshape(-1, above.shape[2]).conj().T @ partial
    return complex(environment[0, 0])
