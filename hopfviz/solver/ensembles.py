"""What operators are averaged in: an initial state, or infinite temperature."""

import math

import numpy as np

from hopfviz.algebra.allowed_space import growth_rate, split_projector
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.contraction.density import Density
from hopfviz.contraction.mpo import Mpo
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


def thermal(gate: GateTensor) -> Density:
    """𝐏 / Tr 𝐏, where 𝐏 is the product of the projectors on all bonds."""
    kets, left, right = _projector_row(gate)
    return Density(
        Periods(),
        lambda site: kets[site % 2],
        lambda site: np.eye(gate.dims[site % 2])[None, :, :, None],
        lambda site: left,
        lambda site: right,
        has_bonds=left.size > 1,
        key=gate.key,
    )


@cached
def _projector_row(gate: GateTensor) -> tuple[list[Array], Array, Array]:
    """𝐏 as an MPO, and its environments in the limit of a long ring.

    The allowed space may fall into sectors that grow equally fast, as for anyons of half-integer
    spin. A ring weighs them equally, which is a trace over the leading eigenspace of the cell's
    transfer matrix. The bond carries the index of that trace along.
    """
    if not gate.is_weak:
        one = np.ones((1, 1))
        return [np.eye(d)[None, :, :, None] / d for d in gate.dims], one, one
    tensors = _projector_tensors(gate)
    left, right = _leading(np.einsum("laam,mbbr->lr", *tensors))
    sectors = np.eye(right.shape[1])[:, None, None, :]
    kets = [cleaned(np.kron(tensor, sectors)) for tensor in tensors]
    return kets, cleaned(left / right.shape[1]).reshape(-1, 1), cleaned(right).reshape(-1, 1)


@cached
def thermal_root(gate: GateTensor) -> Mpo:
    """√(𝐏 / Tr 𝐏) as an MPO. Each edge is a matrix [bond, vector] that stands for all beyond it.

    Where the ring is cut, its sectors have equal weights. The right edge is scaled to make it so.
    """
    if not gate.is_weak:
        one = np.ones((1, 1))
        return Mpo.of(one, [np.eye(d)[None, None] / d**0.5 for d in gate.dims], one)
    tensors = [tensor * growth_rate(gate) ** 0.25 for tensor in _projector_tensors(gate)]
    rho, v = (np.einsum("labr,mabs->lmrs", tensor, tensor.conj()) for tensor in tensors)
    bond = len(rho)
    cell = np.tensordot(rho, v, 2).reshape(bond**2, -1)
    lefts, rights = (ends.T.reshape(-1, bond, bond) for ends in _leading(cell))
    left = np.einsum("saa,sbc->bc", rights, lefts)
    right = (rights @ lefts.mT).sum(axis=0) @ np.linalg.pinv(left.T, 1e-12)
    edges = []
    for overlaps in (left, right):
        weights, vectors = np.linalg.eigh(overlaps)
        edges.append((vectors * np.abs(weights) ** 0.5)[:, weights > 1e-12 * weights[-1]])
    sites = [tensor.transpose(0, 3, 1, 2) for tensor in tensors]
    return Mpo.of(edges[0], sites, edges[1])


def _projector_tensors(gate: GateTensor) -> list[Array]:
    """Those of 𝐏 on a ρ-leg and a v-leg, as [left, out, in, right], with Tr 𝐏 of order 1."""
    d_rho, d_v = gate.dims
    p_rho, p_v = split_projector(gate.P, d_rho, d_v)
    q_v, q_rho = split_projector(gate.Q, d_v, d_rho)
    rho, v = np.einsum("lab,rbc->lacr", q_rho, p_rho), np.einsum("rab,lbc->lacr", q_v, p_v)
    return [tensor / growth_rate(gate) ** 0.5 for tensor in (rho, v)]


def _leading(cell: Array) -> tuple[Array, Array]:
    """The left and right eigenvectors of eigenvalue 1, as columns that are dual to each other."""
    excess = cell - np.eye(len(cell))
    right, left = (_kernel(matrix) for matrix in (excess, excess.T))
    return left @ np.linalg.inv(right.T @ left), right


def _kernel(matrix: Array) -> Array:
    _, values, vectors = np.linalg.svd(matrix)
    return vectors[values < 1e-9].conj().T
