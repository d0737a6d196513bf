"""A seeded perturbation of a gate, which keeps its constraint and nothing else."""

import numpy as np

from hopfviz.algebra.allowed_space import split_projector
from hopfviz.algebra.axioms import probes
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.core import work
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached

_MOST_ROUNDS = 500


@cached
def perturbation(gate: GateTensor, seed: int) -> Array:
    """A random Hermitian matrix of norm 1 on the allowed states of a (ρ, v) pair.

    It commutes with P, and with the Q on either side. So it commutes with all that those Q do to
    its own two sites, and is block diagonal in the eigenspaces of any such matrix.
    """
    d_rho, d_v = gate.dims
    real, imag = np.random.default_rng(seed).normal(size=(2, *gate.P.shape))
    H = gate.P @ (real + real.T + 1j * (imag - imag.T)) @ gate.P
    on_v, on_rho = split_projector(gate.Q, d_v, d_rho)
    for attempt in range(_MOST_ROUNDS if gate.is_weak else 0):
        work.checkpoint()
        left, right = (np.tensordot(probes(len(m), seed=attempt), m, 1) for m in (on_rho, on_v))
        before = H
        H = _block_diagonal(H, np.kron(left + left.conj().T, np.eye(d_v)))
        H = _block_diagonal(H, np.kron(np.eye(d_rho), right + right.conj().T))
        if np.abs(H - before).max() < 1e-14 * np.abs(H).max():
            break
    return H / np.linalg.norm(H, 2)


def _block_diagonal(matrix: Array, hermitian: Array) -> Array:
    """The part of a matrix that commutes with a Hermitian one."""
    levels, vectors = np.linalg.eigh(hermitian)
    same = np.abs(levels[:, None] - levels) < 1e-9
    return vectors @ (same * (vectors.conj().T @ matrix @ vectors)) @ vectors.conj().T


def detuned_gate(gate: GateTensor, strength: float, seed: int) -> GateTensor:
    """The gate times exp(−i·strength·H), with H the ``perturbation``."""
    levels, vectors = np.linalg.eigh(perturbation(gate, seed))
    turn = (vectors * np.exp(-1j * strength * levels)) @ vectors.conj().T
    W = gate.W.reshape(len(turn), -1) @ turn
    return GateTensor(cleaned(W, 1e-15).reshape(gate.W.shape), gate.is_weak)
