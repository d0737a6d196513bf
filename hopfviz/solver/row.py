"""The triangle applied to the initial state: an MPS whose bond does not grow with time.

    K  =  ─ R ─   or   ─ V ─        with axes [left, right, out]
            │            │
          ─ A ─        ─ A ─

Gates inside a block change none of its entropies, and they complete its light cone to a triangle,
Eq. (33). So after n layers a block of l cells is the ρ outputs of the first l cells of a row of
n + l cells, and the v outputs of the last l. The half chain is all the ρ outputs of a row of n
cells, with everything to its right.

              ρ     ρ     ρ                    v     v     v
    Λ ─ ε ─ ( K K ) K K ) K K )  … K K …  ( K K ( K K ( K K ) ─ 1 ─ Λ
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import transfer
from hopfviz.contraction.matrices import without_cancelled
from hopfviz.contraction.minimal import on_inputs, on_span
from hopfviz.contraction.mpo import Mpo
from hopfviz.contraction.network import Step
from hopfviz.contraction.periods import Periods
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.solver.ensembles import periods_of
from hopfviz.states.state import State


class Block(NamedTuple):
    """In cells: the row runs from ``start`` to ``stop``, for each of several times."""

    start: Array
    stop: Array
    rho_until: Array
    """ρ outputs of cells before this one are in the block."""
    v_from: Array
    """v outputs of cells from this one on are in the block."""
    holds_right: bool
    """Whether all that lies right of the row is in the block."""

    @staticmethod
    def after(layers: Array, cells: int | None, start: Array | None = None) -> "Block":
        """The block of ``cells`` cells. By default it starts on site 0 or 1, on a ρ-leg."""
        start = -(layers // 2) if start is None else start
        stop = start + layers + (cells or 0)
        if cells is None:
            return Block(start, stop, stop, stop, holds_right=True)
        return Block(start, stop, start + cells, stop - cells, holds_right=False)

    def bounds(self) -> Array:
        """The ends of the three stretches within which membership does not change."""
        inner = self.rho_until, self.v_from
        return np.array([self.start, np.minimum(*inner), np.maximum(*inner), self.stop])


@dataclass(frozen=True, eq=False)
class Row:
    """An MPO on a state."""

    mpo: Mpo
    state: State

    @staticmethod
    def at_rest(state: State) -> "Row":
        """The row at time 0. An empty triangle will not do: it is ε(1), which need not be 1."""
        identities = [np.eye(state.tensor(site).shape[1])[None, None] for site in (0, 1)]
        return Row(Mpo.of(np.ones(1), identities, np.ones(1)), state)

    @staticmethod
    @cached
    def of(tensors: CircuitTensors, state: State, is_sparse: bool = False) -> "Row":
        """The row on only those bond vectors that this state makes use of.

        A sparse one stays in the algebra's own basis, which has many zeros.
        """
        triangle = tensors.counit, (tensors.R, tensors.V), tensors.unit
        inputs = [_local_vectors(state, leg) for leg in (0, 1)]
        plain = on_inputs(*triangle, inputs)
        small = None if is_sparse else on_span(*triangle, inputs)
        return Row(small if small and small.bond < plain.bond else plain, state)

    @property
    def bond(self) -> int:
        return self.mpo.bond * self.state.bond

    @property
    def key(self) -> str:
        return self.mpo.key + self.state.key

    @cached_property
    def periods(self) -> Periods:
        return periods_of(self.state)

    def tensor(self, site: int) -> Array:
        """K[(y, l), (x, r), p] = Σ_q R[y, x, p, q] A[l, q, r], with V for R on a v-leg."""
        mpo, state = self.mpo.tensor(site % 2), self.state.tensor(site)
        row, terms = (np.tensordot(f(mpo), f(state), axes=(3, 1)) for f in (np.asarray, np.abs))
        row = np.einsum("yxplr->ylxrp", without_cancelled(row, terms))
        return row.reshape(len(mpo) * len(state), -1, mpo.shape[2])

    def left(self, cell: int) -> Array:
        """The environment [ket, bra] of a row that starts with ``cell``."""
        edge = np.outer(self.mpo.left, self.mpo.left.conj())
        return np.kron(edge, self.state.left_environment(2 * cell))

    def right(self, cell: int) -> Array:
        """The environment [ket, bra] of a row that stops before ``cell``."""
        edge = np.outer(self.mpo.right, self.mpo.right.conj())
        return np.kron(edge, self.state.right_environment(2 * cell))

    @cached
    def traced(self, site: int) -> Step:
        """The transfer matrix Σ_p K^p ⊗ conj(K^p) of one site, Eq. (23)."""
        return transfer.traced(self.tensor(site))

    def transfer(self, cell: int) -> Step:
        """The transfer matrix of one cell."""
        return self.traced(2 * cell) + self.traced(2 * cell + 1)


def _local_vectors(state: State, leg: int) -> Array:
    """Columns that span all that the state holds on one kind of leg."""
    sites = [state.tensor(2 * cell + leg) for cell in periods_of(state).distinct()]
    vectors = np.hstack([site.swapaxes(0, 1).reshape(site.shape[1], -1) for site in sites])
    sizes = np.abs(vectors).max(axis=0)
    return vectors[:, sizes > 0] / sizes[sizes > 0]
