"""The triangle applied to the initial state: an MPS whose bond does not grow with time.

    K  =  ─ R ─   or   ─ V ─        with axes [left, right, out]
            │            │
          ─ A ─        ─ A ─

Up to a unitary inside the block, this row is the state whose entanglement we want.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.solver.chain import Pattern
from hopfviz.solver.dense import DenseMap
from hopfviz.solver.mpo import Mpo, doubled, minimal, trimmed
from hopfviz.solver.network import Factor, Step, assembled, without_cancelled
from hopfviz.states.state import State

_MOST_MINIMISED = 600_000  # entries of a tensor whose smallest bond is worth seeking


@dataclass(frozen=True, eq=False)
class Row:
    """An MPO on a state."""

    mpo: Mpo
    state: State

    @staticmethod
    def at_rest(tensors: CircuitTensors, state: State) -> "Row":
        """The row at time 0. An empty triangle will not do: it is ε(1), which need not be 1."""
        identities = [np.eye(d)[None, None] for d in tensors.dims]
        return Row(Mpo.of(np.ones(1), identities, np.ones(1)), state)

    @staticmethod
    def sparse(tensors: CircuitTensors, state: State) -> "Row":
        """The row in the algebra's own basis, which has many zeros."""
        return Row(_trimmed_triangle(tensors, state), state)

    @staticmethod
    def small(tensors: CircuitTensors, state: State) -> "Row":
        """The row on only those bond vectors that this state makes use of."""
        return Row(_smallest_triangle(tensors, state), state)

    @property
    def bond(self) -> int:
        return self.mpo.bond * self.state.bond

    @property
    def key(self) -> str:
        return self.mpo.key + self.state.key

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern.of(self.state)

    def tensor(self, site: int) -> Array:
        """K on one site."""
        mpo, state = self.mpo.tensor(site % 2), self.state.tensor(site)
        row, terms = (np.tensordot(f(mpo), f(state), axes=(3, 1)) for f in (np.asarray, np.abs))
        row = without_cancelled(row, terms).transpose(0, 3, 1, 4, 2)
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
        """Σ_p K^p ⊗ conj(K^p) on axes 0 and 1, for ket and bra. It may use axis 2 on the way."""
        tensor = self.tensor(site)
        lefts, rights, _ = tensor.shape
        counts = np.count_nonzero(tensor, axis=(0, 1)).astype(float)
        if lefts > 8 and counts @ counts > 4 * lefts * counts.sum():  # too full to multiply out
            return (
                Factor.of(tensor.transpose(1, 2, 0)[..., None], (0, 2)),
                Factor.of(tensor.conj().transpose(1, 0, 2)[:, None], (1, 2)),
            )
        left, right, _, _, values = doubled(tensor[..., None], np.eye(tensor.shape[2]))
        matrix = assembled(values, right, left, (rights**2, lefts**2))
        return (Factor((0, 1), matrix, (lefts, lefts), (rights, rights)),)

    def transfer(self, cell: int) -> Step:
        """The transfer matrix of one cell."""
        return self.traced(2 * cell) + self.traced(2 * cell + 1)


def transfer_map(step: Step) -> DenseMap:
    """A cell's transfer matrix, ready to act on flattened environments [ket, bra]."""
    bond = step[0].before[0]
    return DenseMap(step, (bond, bond, 1))


def _local_vectors(state: State, parity: int) -> Array:
    """Columns that span all that the state holds on one kind of leg."""
    sites = [state.tensor(2 * cell + parity) for cell in Pattern.of(state).twins()]
    vectors = np.hstack([site.swapaxes(0, 1).reshape(site.shape[1], -1) for site in sites])
    sizes = np.abs(vectors).max(axis=0)
    return vectors[:, sizes > 0] / sizes[sizes > 0]


@cached
def _trimmed_triangle(tensors: CircuitTensors, state: State) -> Mpo:
    """The triangle, for inputs among the basis states that the state holds."""
    sites = []
    for parity, tensor in enumerate((tensors.R, tensors.V)):
        left, right, out, into = np.nonzero(tensor * _local_vectors(state, parity).any(axis=1))
        sites.append((left, right, out, into, tensor[left, right, out, into]))
    return trimmed(tensors.counit, sites, tensors.unit, tensors.dims)


@cached
def _smallest_triangle(tensors: CircuitTensors, state: State) -> Mpo:
    """The triangle, for inputs in the span of the state's local vectors."""
    plain, spans = _trimmed_triangle(tensors, state), []
    for parity in (0, 1):
        span, values, _ = np.linalg.svd(_local_vectors(state, parity), full_matrices=False)
        spans.append(span[:, values > 1e-15 * values[0]])
    if tensors.bond**2 * max(span.size for span in spans) > _MOST_MINIMISED:
        return plain
    whole = Mpo.of(tensors.counit, [tensors.R @ spans[0], tensors.V @ spans[1]], tensors.unit)
    small = minimal([whole], most=tensors.bond)
    if small is None or small.bond >= plain.bond:
        return plain
    sites = [small.tensor(parity) @ span.conj().T for parity, span in enumerate(spans)]
    return Mpo.of(small.left, sites, small.right)
