"""Tr ρ² of the half chain, for any unitaries on a qubit.

The density matrix of k targets is a real vector of Pauli coefficients, and Tr ρ² is its squared
length. A control turns all the targets to its left alike, so it acts within each total spin l of
that vector. Only the Gram matrix F_l of the parts of spin l is needed:

    F_L → Σ_l B F_l Bᵀ,     B = (Σ_j p_j D^L(g_j)) · (the new target's coupling of spin l to L)

The new target's identity part keeps l, and its Bloch vector takes l to l − 1, l and l + 1. An
MPS's two bonds ride along, as one real index over the Hermitian matrices.
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from hopfviz.algebra import spins
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.core.arrays import Array, total
from hopfviz.solver.controlled.frame import oriented, oriented_start, swept
from hopfviz.solver.row import Block
from hopfviz.states.state import State

_Environment = tuple[list[Array], float]
"""Each F_l, with axes [(m, bond), (m, bond)], and the logarithm of their scale."""


def log_purities(gate: ControlledGate, initial: State, layers: Array) -> Array:
    """ln Tr ρ² after each of these numbers of layers."""
    state, top = oriented(gate, initial), int(layers.max())
    start = oriented_start(gate, initial, Block.after(layers, None).start, layers)
    rotations = [spins.rotations(g, top) for g in gate.unitaries]

    @functools.lru_cache(maxsize=2)
    def moves(cell: int) -> list[list[tuple[int, Array]]]:
        """For each spin L, each spin l that leads to it and the matrix B."""
        target, control = state.tensor(2 * cell), state.tensor(2 * cell + 1)
        identity, *bloch = (_transfer(target, s / 2**0.5) for s in (np.eye(2), *spins.PAULI))
        labels = [_transfer(control, np.diag(unit)) for unit in np.eye(len(rotations))]
        turns = [_sum_of_products(matrices, labels) for matrices in zip(*rotations, strict=True)]
        found = [
            [(spin, _sum_of_products(matrices, labels @ identity))]
            for spin, matrices in enumerate(zip(*rotations, strict=True))
        ]
        for new, old in spins.coupled_spins(top):
            by_axis = spins.coupling(new, old).reshape(2 * new + 1, 3, -1).swapaxes(0, 1)
            found[new].append((old, turns[new] @ _sum_of_products(by_axis, bloch)))
        return found

    def begin(cell: int) -> _Environment:
        vector = _real(state.left_environment(2 * cell)).ravel()
        return [np.outer(vector, vector)], 0.0

    def step(environment: _Environment, cell: int, k: int) -> _Environment:
        F, log_scale = environment
        F = [total(B @ F[old] @ B.T for old, B in row if old <= k) for row in moves(cell)[: k + 2]]
        scale = sum(matrix.trace() for matrix in F)
        for matrix in F:
            matrix *= 1 / scale
        return F, log_scale + math.log(scale)

    logs = np.zeros(len(layers))
    for points, (F, log_scale) in swept(state, start, layers, begin, step):
        size = len(F[0])
        bond = sum(
            np.einsum("mamb->ab", f.reshape(2 * s + 1, size, -1, size)) for s, f in enumerate(F)
        )
        for point in points:  # all that lies to the right belongs to the half chain
            right = state.right_environment(2 * int(start[point] + layers[point]))
            metric = _transfer(right[:, None], np.eye(1))
            logs[point] = log_scale + math.log(np.sum(bond * metric))
    return logs


def _real(hermitian: Array) -> Array:
    """The real coordinates of Hermitian matrices, which keep their lengths."""
    return hermitian.real + hermitian.imag


def _transfer(tensor: Array, operator: Array) -> Array:
    """One site with a Hermitian operator on it, as a real matrix [after, before]."""
    whole = np.einsum("lpr,qp,mqs->rslm", tensor, operator, tensor.conj(), optimize=len(tensor) > 2)
    return (whole.real + whole.imag.swapaxes(2, 3)).reshape(tensor.shape[2] ** 2, -1)


def _sum_of_products(on_spin: ArrayLike, on_bond: ArrayLike) -> Array:
    """Σ_k on_spin[k] ⊗ on_bond[k]."""
    product = np.tensordot(np.asarray(on_spin), np.asarray(on_bond), (0, 0)).swapaxes(1, 2)
    return product.reshape(math.prod(product.shape[:2]), -1)
