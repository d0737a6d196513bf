"""The exact action of an MPO on an open MPS. MPO tensors have the axes [left, right, out, in]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hopfviz.contraction.cost import Cost
from hopfviz.contraction.finite import plan
from hopfviz.contraction.finite.mps import ROUNDING, OpenMps, canonical
from hopfviz.contraction.finite.occupied import SMALL_MATRIX, Occupied, is_occupied
from hopfviz.contraction.grouping import distinct
from hopfviz.core.arrays import Array


@dataclass(frozen=True, eq=False)
class MpoSite:
    """An MPO tensor as the matrix [(out, right), (left, in)], sparse if it is large and empty."""

    matrix: Array | sparse.csr_array
    out: int

    @classmethod
    def of(cls, tensor: Array) -> "MpoSite":
        matrix = tensor.transpose(2, 1, 0, 3).reshape(tensor.shape[1] * tensor.shape[2], -1)
        is_sparse = matrix.size > SMALL_MATRIX and np.count_nonzero(matrix) < matrix.size / 30
        return cls(sparse.csr_array(matrix) if is_sparse else matrix, tensor.shape[2])

    @classmethod
    def identity(cls, dimension: int) -> "MpoSite":
        return cls(np.eye(dimension), dimension)

    def on(self, carry: Array, tensor: Array) -> Occupied:
        """[(rank, out), (right, next state bond)] from a carry [rank, left, state bond]."""
        rank, bond = len(carry), tensor.shape[2]
        flat, tensor = carry.reshape(-1, len(tensor)), tensor.reshape(len(tensor), -1)
        if isinstance(self.matrix, np.ndarray):
            block = self.matrix @ (flat @ tensor).reshape(rank, -1, bond)
            return Occupied.of(block.reshape(rank * self.out, -1))
        used = np.flatnonzero(is_occupied(np.abs(flat).max(axis=1)))
        if len(used) < len(flat) / 4 and flat.size > SMALL_MATRIX:
            return self._on_few(rank, used, (flat[used] @ tensor).reshape(len(used), -1, bond))
        ket = (flat @ tensor).reshape(rank, -1, bond).swapaxes(0, 1)
        block = (self.matrix @ ket.reshape(len(ket), -1)).reshape(-1, rank, bond)
        return Occupied.of(block.swapaxes(0, 1).reshape(rank * self.out, -1))

    def _on_few(self, rank: int, used: Array, ket: Array) -> Occupied:
        """The same from the ket [(rank, left), in, next state bond] of a few ``used`` pairs.

        Under a constraint each row of the carry meets only a few values of the MPO's bond.
        """
        (_, leg, bond), (height, width) = ket.shape, self.matrix.shape
        row, column = np.divmod((used[:, None] * leg + np.arange(leg)).ravel(), width)
        entries = sparse.coo_array(self.matrix[:, column])
        targets, place = np.unique(row[entries.col] * height + entries.row, return_inverse=True)
        spread = sparse.csr_array((entries.data, (place, entries.col)), (len(targets), len(row)))
        values = spread @ ket.reshape(-1, bond)  # [(rank, out, right), next state bond]
        target, state = np.nonzero(is_occupied(np.abs(values)))
        row, right = np.divmod(targets, height // self.out)
        row, column = row[target], right[target] * bond + state
        (rows, down), (columns, across) = distinct(row), distinct(column)
        core = np.zeros((len(rows), len(columns)), values.dtype)
        core[down, across] = values[target, state]
        shape = (rank * self.out, height // self.out * bond)
        return Occupied(core, row[rows], column[columns], shape)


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
        with plan.reserved(Cost(size, 5 * width * rows * columns), largest):
            isometry, carry = operator.on(carry, tensor).split(ROUNDING / 10, largest)
        carry = carry.reshape(len(carry), bond, -1)
        yield isometry.reshape(rank, out, -1), carry


def evolved_by(mpo: Sequence[MpoSite], tensors: Sequence[Array], key: str) -> OpenMps:
    """The state that an MPO with bonds of 1 at both ends makes of right-canonical ``tensors``."""
    swept: list[Array] = []
    for isometry, carry in zip_up(mpo, tensors, np.ones((1, 1, 1))):
        swept.append(isometry if len(swept) < len(tensors) - 1 else isometry @ carry[:, 0])
    return canonical(swept, key)


def conjugated_averages(
    sweep: Iterator[tuple[Array, Array]], right: Array, on_first: Array, on_last: Array
) -> Array:
    """⟨M† (Σ_f on_first[f] ⊗ 1 ⊗ … ⊗ 1 ⊗ on_last[o, f]) M⟩ as [n − 1, o].

    ``sweep`` is the ``zip_up`` of an MPO, and M its first n cells, closed by the edge ``right``.
    """
    values = []
    head, _ = next(sweep)
    # Each factor on the first site, as a matrix [bra, ket] on everything to the left.
    acted = (on_first[:, None] @ head).reshape(len(on_first), -1, head.shape[2])
    environment = head.reshape(-1, head.shape[2]).conj().T @ acted
    for site, (isometry, carry) in enumerate(sweep, start=1):
        rank, _, new_rank = isometry.shape
        size = len(on_first) * rank * isometry.shape[1] * max(new_rank, carry.shape[2])
        width = np.result_type(environment, isometry).itemsize
        products, largest = size * rank * width**2 / 64, max(rank, carry.shape[2])
        plan.whole(Cost(0, products), largest).afford()
        with plan.reserved(Cost(2 * size * width, products), largest):
            if site % 2:
                tail = np.tensordot(isometry, right @ carry, 1)  # [rank, out, state bond]
                density = np.tensordot(_acting(environment, tail), tail.conj(), ((1, 3), (0, 2)))
                values.append(np.einsum("ofqp,fpq->o", on_last, density))
            moved = _acting(environment, isometry).reshape(len(on_first), -1, new_rank)
            environment = isometry.reshape(-1, new_rank).conj().T @ moved
    return np.array(values)


def _acting(environment: Array, tensor: Array) -> Array:
    """[factor, bra, physical, right] from environment [factor, bra, ket] and a ket tensor."""
    product = environment.reshape(-1, len(tensor)) @ tensor.reshape(len(tensor), -1)
    return product.reshape(len(environment), *tensor.shape)
