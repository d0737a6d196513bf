"""⟨|j′⟩⟨j|(t)⟩ on a control, for any unitaries on a qubit.

Each target gets y = λ₂ + (λ₁ − λ₂)|z⟩⟨z|, where λ are the eigenvalues of g_j′† g_j and z is its
eigenvector turned by the word in between. So after k cells the left environment is a polynomial
⟨z…z|M|z…z⟩, with M a matrix on the k + 1 symmetric states of k qubits:

    a target      M → M ⊗ (λ₂ + (λ₁ − λ₂)|ψ⟩⟨ψ|), projected on the symmetric states
    a control     M → Σ_j p_j D(g_j) M D(g_j)†, with D(g) the action of g ⊗ … ⊗ g on them

An MPS's two bonds ride along. The MPO in ``operators`` gives the same, several times more slowly.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.contraction.grouping import distinct
from hopfviz.core.arrays import Array, cleaned, total
from hopfviz.solver.controlled.frame import oriented, oriented_start, swept
from hopfviz.solver.controlled.operators import eigenvectors
from hopfviz.solver.grid import Placed
from hopfviz.states import transfer
from hopfviz.states.state import State


def apply_to(gate: ControlledGate, product: Sequence[Placed]) -> bool:
    """Whether this is one operator on one control, after some layers, for a gate that needs it."""
    factor = product[0]
    is_alone = len(product) == factor.width == 1 and bool(factor.layers[0])
    return is_alone and not gate.is_monomial and factor.leg == gate.control_leg


def average(gate: ControlledGate, state: State, factor: Placed) -> tuple[Array, Array]:
    """The operator's part that is diagonal in the labels, and the average of the rest."""
    basis, cells = gate.control_basis, factor.layers
    matrix = cleaned(basis.conj().T @ factor.matrix @ basis)
    start = oriented_start(gate, state, (factor.sites - cells + factor.leg) // 2, cells)
    values = np.zeros(len(cells), complex)
    for bra, ket in combinations(range(len(matrix)), 2):
        if matrix[bra, ket] or matrix[ket, bra]:
            found = _coherence(gate.unitaries, oriented(gate, state), bra, ket, start, cells)
            values += matrix[bra, ket] * found + matrix[ket, bra] * found.conj()
    return basis * matrix.diagonal() @ basis.conj().T, values


def _coherence(g: Array, state: State, bra: int, ket: int, start: Array, cells: Array) -> Array:
    """⟨|bra⟩⟨ket|⟩ at the tip of each row. In the basis used, z is |0⟩ at the last cell."""
    ratio = g[bra].conj().T @ g[ket]
    (first, second), basis = eigenvectors(ratio)
    g = basis.conj().T @ g @ basis
    powers = {0: np.ones((len(g), 1, 1))}  # the latest D(g_j), by the number of qubits

    def step(M: Array, cell: int, k: int) -> Array:  # M is [ket bond, bra bond, row, column]
        if k in powers:
            powers[k + 1] = _symmetric(np.einsum("jpq,jmn->pqjmn", g, powers.pop(k)))
        target, control = basis.conj().T @ state.tensor(2 * cell), state.tensor(2 * cell + 1)
        opened = np.tensordot(target.conj(), np.tensordot(target, M, (0, 0)), (0, 2))
        opened = opened.transpose(2, 0, 3, 1, 4, 5)  # [p, q, ket bond, bra bond, row, column]
        traced = second * (opened[0, 0] + opened[1, 1])
        opened *= first - second
        opened[0, 0] += traced
        opened[1, 1] += traced
        M = _symmetric(opened)
        return total(
            np.tensordot(A, np.tensordot(A.conj(), D @ M @ D.conj().T, (0, 1)), (0, 1))
            for A, D in zip(control.swapaxes(0, 1), powers[k + 1], strict=True)
        )

    def closing(cell: int) -> Array:
        """The last cell and all that lies right of it."""
        target, control = state.tensor(2 * cell), state.tensor(2 * cell + 1)
        right = control[:, ket] @ state.right_environment(2 * cell + 2) @ control[:, bra].conj().T
        return transfer.step(right, target.T, ratio)

    last = start + cells - 1
    example, which = distinct(last % len(state.right) if state.is_periodic else last)
    closings = [closing(int(cell)) for cell in last[example]]
    values = np.zeros(len(cells), complex)
    rows = swept(
        state, start, cells - 1, lambda c: state.left_environment(2 * c)[:, :, None, None], step
    )
    for points, M in rows:
        values[points] = np.tensordot([closings[k] for k in which[points]], M[:, :, 0, 0], 2)
    return values


def _symmetric(parts: Array) -> Array:
    """Σ parts[p, q] ⊗ |p⟩⟨q| on the symmetric states, which are numbered by their ones."""
    size = parts.shape[-1]
    weights = np.sqrt(np.array([np.arange(size, 0, -1), np.arange(1, size + 1)]) / size)
    result = np.zeros((*parts.shape[2:-2], size + 1, size + 1), complex)
    for p, q in np.ndindex(2, 2):
        result[..., p : size + p, q : size + q] += parts[p, q] * np.outer(weights[p], weights[q])
    return result
