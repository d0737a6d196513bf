"""What operators are averaged in: an initial state, or infinite temperature."""

import math

import numpy as np

from hopfviz.algebra.allowed_space import split_projector
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.density import Density
from hopfviz.contraction.periods import Periods
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached
from hopfviz.states.state import State


def periods_of(state: State) -> Periods:
    """How a state repeats, in cells."""
    left, right = (math.lcm(len(cell), 2) // 2 for cell in (state.left, state.right))
    return Periods(left, None if state.is_periodic else (len(state.middle) + 1) // 2, right)


def pure(state: State) -> Density:
    """|ψ⟩⟨ψ|."""
    return Density(
        periods_of(state),
        lambda site: state.tensor(site)[:, :, None],
        lambda site: state.tensor(site)[:, :, None].conj(),
        state.left_environment,
        state.right_environment,
        has_bonds=state.bond > 1,
        key=state.key,
        loss=state.loss,
        edge_loss=state.edge_loss,
    )


def thermal(tensors: CircuitTensors) -> Density:
    """𝐏 / Tr 𝐏, where 𝐏 is the product of the projectors on all bonds."""
    kets, left, right = _projector_row(tensors)
    return Density(
        Periods(),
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
