"""A ring's state as an open MPS, and the exact action of an MPO on it.

State tensors have the axes [left, physical, right], and MPO tensors [left, right, out, in]. The
MPS is cut open between the last site and site 0, so entanglement across that seam runs back
through every bond.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.linalg
from scipy import sparse

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.threads import serial_scipy
from hopfviz.ring import cost

ROUNDING = 1e-12
"""Amplitudes below this, in a state of norm 1, are rounding errors. Nothing else is dropped."""

_NEGLIGIBLE = ROUNDING / 1000  # next to the largest entry of a matrix


@dataclass(frozen=True, eq=False)
class RingState:
    """A state of norm 1 in right-canonical form: all sites from any bond on contract to 1.

    ``schmidt[s]`` holds the Schmidt values of the bond to the left of site s.
    """

    tensors: tuple[Array, ...]
    schmidt: tuple[Array, ...]
    key: str
    error: float = 0.0
    """For an initial state: how far the rounding of its tensors may have moved it."""
    faintest: float = 1.0
    """For an initial state: the smallest amplitude that went into it, even if that was dropped."""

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

    def on(self, carry: Array, tensor: Array) -> "Block":
        """[(rank, out), (right, next state bond)] from a carry [rank, left, state bond]."""
        rank, bond = len(carry), tensor.shape[2]
        flat, tensor = carry.reshape(-1, len(tensor)), tensor.reshape(len(tensor), -1)
        if isinstance(self.matrix, np.ndarray):
            block = self.matrix @ (flat @ tensor).reshape(rank, -1, bond)
            return Block.of(block.reshape(rank * self.out, -1))
        used = _occupied(np.abs(flat).max(axis=1))
        if len(used) < len(flat) / 4 and flat.size > 10_000:
            return self._on_few(rank, used, (flat[used] @ tensor).reshape(len(used), -1, bond))
        ket = (flat @ tensor).reshape(rank, -1, bond).swapaxes(0, 1)
        block = (self.matrix @ ket.reshape(len(ket), -1)).reshape(-1, rank, bond)
        return Block.of(block.swapaxes(0, 1).reshape(rank * self.out, -1))

    def _on_few(self, rank: int, used: Array, ket: Array) -> "Block":
        """The same from the ket [(rank, left), in, next state bond] of a few ``used`` pairs.

        Under a constraint each row of the carry meets only a few values of the MPO's bond.
        """
        (_, leg, bond), (height, width) = ket.shape, self.matrix.shape
        row, column = np.divmod((used[:, None] * leg + np.arange(leg)).ravel(), width)
        entries = sparse.coo_array(self.matrix[:, column])
        targets, place = np.unique(row[entries.col] * height + entries.row, return_inverse=True)
        spread = sparse.csr_array((entries.data, (place, entries.col)), (len(targets), len(row)))
        values = spread @ ket.reshape(-1, bond)  # [(rank, out, right), next state bond]
        target, state = np.divmod(_occupied(np.abs(values).ravel()), bond)
        row, right = np.divmod(targets[target], height // self.out)
        rows, down = np.unique(row, return_inverse=True)
        columns, across = np.unique(right * bond + state, return_inverse=True)
        core = np.zeros((len(rows), len(columns)), values.dtype)
        core[down, across] = values[target, state]
        return Block(core, rows, columns, (rank * self.out, height // self.out * bond))


class Block(NamedTuple):
    """A matrix of some ``shape`` without its empty rows and columns, which may be most of them."""

    core: Array
    rows: Array
    columns: Array
    shape: tuple[int, ...]

    @classmethod
    def of(cls, matrix: Array) -> "Block":
        sizes = np.abs(matrix)
        rows, columns = _occupied(sizes.max(axis=1)), _occupied(sizes.max(axis=0))
        return cls(matrix[rows][:, columns], rows, columns, matrix.shape)

    def split(self, floor: float, old_rank: int = 1) -> tuple[Array, Array]:
        """isometry @ rest, with as few columns as the rank. Pivoted QR beats an SVD."""
        core = self.core
        cost.afford(0, core.size * min(core.shape) * core.itemsize**2 / 8, old_rank)
        with serial_scipy():
            q, r, order = scipy.linalg.qr(core, mode="economic", pivoting=True, check_finite=False)
        rank = max(1, int(np.count_nonzero(np.abs(r.diagonal()) > floor * abs(r[0, 0]))))
        isometry = np.zeros((self.shape[0], rank), core.dtype)
        rest = np.zeros((rank, self.shape[1]), core.dtype)
        isometry[self.rows], rest[:, self.columns[order]] = q[:, :rank], r[:rank]
        return isometry, rest


def _occupied(sizes: Array) -> Array:
    return np.flatnonzero(sizes >= _NEGLIGIBLE * sizes.max())


def zip_up(
    mpo: Sequence[MpoSite], tensors: Sequence[Array], carry: Array
) -> Iterator[tuple[Array, Array]]:
    """Apply an MPO from the left, site by site, keeping only the rank that is really there.

        ──isometry──isometry── carry ══ mpo ══
              │         │        ╰──── tensor ──

    ``carry`` has the axes [rank, MPO bond, state bond]. For each site this yields the isometry
    [rank, out, new rank] and the carry after it. The ``tensors`` must be right-canonical, or a
    small part that is dropped here could grow later.
    """
    for operator, tensor in zip(mpo, tensors, strict=True):
        rank, out, bond = len(carry), operator.out, operator.matrix.shape[0] // operator.out
        rows, columns = rank * out, bond * tensor.shape[2]
        width = np.result_type(carry, operator.matrix.dtype, tensor).itemsize
        size, largest = 5 * width * rows * max(columns, carry[0].size), max(rank, len(tensor))
        with cost.step(size, 20 * width * rows * columns, largest):
            isometry, carry = operator.on(carry, tensor).split(ROUNDING / 10, largest)
        carry = carry.reshape(len(carry), bond, -1)
        yield isometry.reshape(rank, out, -1), carry


def applied(mpo: Sequence[MpoSite], tensors: Sequence[Array], key: str) -> RingState:
    """The state that an MPO with bonds of 1 at both ends makes of right-canonical ``tensors``."""
    swept: list[Array] = []
    for isometry, carry in zip_up(mpo, tensors, np.ones((1, 1, 1))):
        swept.append(isometry if len(swept) < len(tensors) - 1 else isometry @ carry[:, 0])
    return canonical(swept, key)


def canonical(swept: list[Array], key: str) -> RingState:
    """The state of tensors that are isometries from the left, but for the last. Uses them up."""
    schmidt = []
    rest = np.ones((1, 1))
    for site in reversed(range(len(swept))):
        work.checkpoint()
        tensor = swept[site] @ rest
        u, values, vh = np.linalg.svd(tensor.reshape(len(tensor), -1), full_matrices=False)
        values = values / np.linalg.norm(values)
        rank = np.count_nonzero(values > ROUNDING)
        swept[site] = vh[:rank].reshape(rank, tensor.shape[1], -1).copy()
        schmidt.append(values[:rank])
        rest = u[:, :rank] * values[:rank]
    swept[0] = swept[0] * rest[0, 0]
    return RingState(tuple(swept), tuple(reversed(schmidt)), key)


def truncated(state: RingState, rank: int, key: str) -> RingState:
    """A rough copy of a state with a lower rank, for pricing alone."""
    carry, swept = np.ones((1, 1)), []
    for tensor in state.tensors:
        matrix = np.tensordot(carry, tensor, 1).reshape(-1, tensor.shape[2])
        u, values, vh = np.linalg.svd(matrix, full_matrices=False)
        swept.append(u[:, :rank].reshape(len(carry), tensor.shape[1], -1))
        carry = values[:rank, None] / values[0] * vh[:rank]
    return canonical(swept, key)


def overlap(bra: RingState, ket: RingState) -> complex:
    """⟨bra|ket⟩, site by site."""
    environment = np.ones((1, 1))
    for above, below in zip(bra.tensors, ket.tensors, strict=True):
        partial = (environment @ below.reshape(len(below), -1)).reshape(-1, below.shape[2])
        environment = above.reshape(-1, above.shape[2]).conj().T @ partial
    return complex(environment[0, 0])
