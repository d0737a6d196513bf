"""What operators are averaged in: an initial state, or infinite temperature."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hopfviz.algebra.allowed_space import split_projector
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached
from hopfviz.solver.chain import Pattern
from hopfviz.solver.krylov import orbits
from hopfviz.states.state import State

NEAR = 256
"""So many unit cells are crossed without asking whether fewer would do."""


@dataclass(frozen=True)
class Background:
    """A density matrix ket · bra, as a row of tensors below the operators and a row above.

    ``ket(site)`` and ``bra(site)`` have axes [left, physical, ancilla, right], and the two rows
    meet directly on the ancilla. ``left(site)`` and ``right(site)`` are the environments
    [ket, bra] on the bond to the left of a site.
    """

    pattern: Pattern
    ket: Callable[[int], Array]
    bra: Callable[[int], Array]
    left: Callable[[int], Array]
    right: Callable[[int], Array]
    has_bonds: bool
    key: str
    loss: float = 1.0
    """How much the state's gauge magnifies rounding."""

    @property
    def reaches_junction(self) -> bool:
        """Whether averages depend on the way to the junction, since only its far side repeats."""
        return self.pattern.middle is not None and self.has_bonds

    def memory(self, periods: int) -> int:
        """A number k of unit cells with T^k = T^2k to rounding, or ``periods`` if that is less."""
        return periods if periods <= NEAR else min(periods, _memory(self))

    def crossed(self, cells: int) -> int:
        """The most cells that are stepped through to cross so many, with no operator on them."""
        pattern = self.pattern
        return min(
            cells, 2 * self.memory(cells) * (pattern.left + pattern.right) + (pattern.middle or 0)
        )


@cached
def _memory(background: Background) -> int:
    memory, powers = NEAR, NEAR * 2 ** np.arange(26)
    for cells in background.pattern.periods():
        sites = [
            (background.ket(s), background.bra(s)) for s in range(2 * cells.start, 2 * cells.stop)
        ]
        maps = [functools.partial(_bare_step, *site) for site in sites]
        start = np.random.default_rng(0).normal(size=[len(row) for row in sites[0]])
        far = np.concatenate(
            [
                np.tensordot(orbit.weights * np.exp2(orbit.shifts)[:, None], orbit.basis, 1)
                for orbit in orbits(maps, start, powers)
            ]
        )
        change = np.abs(far[1:] - far[:-1]).max(axis=(1, 2)) / np.abs(far[0]).max()
        moving = np.flatnonzero(change > 1e-15 * len(sites) * powers[:-1])
        memory = max(memory, int(powers[moving[-1] + 1]) if len(moving) else 0)
    return memory


def _bare_step(ket: Array, bra: Array, environment: Array) -> Array:
    return np.tensordot(np.tensordot(environment, ket, (0, 0)), bra, ((0, 1, 2), (0, 1, 2)))


def pure(state: State) -> Background:
    """|ψ⟩⟨ψ|."""
    return Background(
        Pattern.of(state),
        lambda site: state.tensor(site)[:, :, None],
        lambda site: state.tensor(site)[:, :, None].conj(),
        state.left_environment,
        state.right_environment,
        has_bonds=state.bond > 1,
        key=state.key,
        loss=state.loss,
    )


def thermal(tensors: CircuitTensors) -> Background:
    """𝐏 / Tr 𝐏, where 𝐏 is the product of the projectors on all bonds."""
    kets, left, right = _projector_row(tensors)
    return Background(
        Pattern(),
        lambda site: kets[site % 2],
        lambda site: np.eye(tensors.dims[site % 2])[None, :, :, None],
        lambda site: left,
        lambda site: right,
        has_bonds=left.size > 1,
        key=tensors.key,
    )


@cached
def _projector_row(tensors: CircuitTensors) -> tuple[list[Array], Array, Array]:
    """𝐏 as an MPO, and its environments in the limit of a long ring.

    The allowed space may fall into sectors that grow equally fast, as for anyons of half-integer
    spin. A ring weighs them equally, which is a trace over the leading eigenspace of the cell's
    transfer matrix. The bond carries the index of that trace along.
    """
    d_rho, d_v = tensors.dims
    if not tensors.is_weak:
        one = np.ones((1, 1))
        return [np.eye(d)[None, :, :, None] / d for d in tensors.dims], one, one
    p_rho, p_v = split_projector(tensors.P, d_rho, d_v)
    q_v, q_rho = split_projector(tensors.Q, d_v, d_rho)
    rho, v = np.einsum("lab,rbc->lacr", q_rho, p_rho), np.einsum("rab,lbc->lacr", q_v, p_v)
    cell = np.einsum("laam,mbbr->lr", rho, v)
    growth = np.linalg.eigvals(cell).real.max()
    excess = cell / growth - np.eye(len(cell))
    right, left = (_kernel(matrix) for matrix in (excess, excess.T))
    left = left @ np.linalg.inv(right.T @ left) / right.shape[1]
    sectors = np.eye(right.shape[1])[:, None, None, :]
    kets = [cleaned(np.kron(tensor / growth**0.5, sectors)) for tensor in (rho, v)]
    return kets, cleaned(left).reshape(-1, 1), cleaned(right).reshape(-1, 1)


def _kernel(matrix: Array) -> Array:
    _, values, vectors = np.linalg.svd(matrix)
    return vectors[values < 1e-9].conj().T
