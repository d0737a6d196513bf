"""The density matrix of a small block, once its two light cones have met, for monomial matrices.

The block is the l targets at the left end of the row and the l controls at the right. Each of the
targets gets a word a·b·c, from the block's controls, the cells between, and the first l cells. The
word a is a gate inside the block, and is left out. Then

    ρ = Σ_b (b ⊗ … ⊗ b) · left · (b ⊗ … ⊗ b)† ⊗ right[b]

where ``right`` has the controls open, and each target between them reads the ratio b†a′†a·b.
"""

import functools

import numpy as np

from hopfviz.algebra import monomials
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.contraction.reduced import eigenvalues
from hopfviz.core.arrays import Array, total
from hopfviz.solver.controlled.frame import oriented, oriented_start, swept
from hopfviz.solver.ensembles import periods_of
from hopfviz.solver.row import Block
from hopfviz.states.state import State


def spectra(gate: ControlledGate, initial: State, cells: int, layers: Array) -> list[Array]:
    """The eigenvalues after each of these numbers of layers, none of which is below ``cells``.

    Each b is held as g_0⁻ᵏ·b, which differs by a gate inside the block and takes fewer values.
    """
    state, G, labels = oriented(gate, initial), gate.generators, len(gate.unitaries)
    start = oriented_start(gate, initial, Block.after(layers, cells).start, layers + cells)
    exact = monomials.Monomials.of(G, balanced=True)
    rows, moved, _ = monomials.ratios(exact.elements, int(layers.max()) - cells)
    words = exact.matrices(rows)
    first_block = words[:, :, : len(gate.target_basis)]
    read = np.einsum("bxp,byq->xybpq", first_block.conj(), first_block)
    ratios = {0: np.eye(len(G[0]))[None, None]}  # a′†a as [ket labels, bra labels], by the cells

    def step(right: Array, cell: int, k: int) -> Array:  # [ket labels, bra labels, b, ket, bra]
        target, control = state.tensor(2 * cell), state.tensor(2 * cell + 1).swapaxes(0, 1)
        if k in ratios:
            g = G if k < cells else G[:1]
            y = np.einsum("kxp,mnxy,jyq->jmknpq", g.conj(), ratios.pop(k), g, optimize=k < cells)
            ratios[k + 1] = y.reshape(*[y.shape[0] * y.shape[1]] * 2, *y.shape[4:])
        if k < cells:
            opened = np.einsum(
                "jlr,mnbrs,kts->jmknblt", control, right, control.conj(), optimize=True
            )
            right = opened.reshape(*ratios[k + 1].shape[:2], *opened.shape[4:])
        else:
            targets = moved[: right.shape[2], :labels]
            before, right = (
                right,
                np.zeros((*right.shape[:2], targets.max() + 1, *[control.shape[1]] * 2), complex),
            )
            for A, column in zip(control, targets.T, strict=True):
                right[:, :, column] += _sandwiched(A, before, A)
        y = np.tensordot(ratios[k + 1], read[:, :, : right.shape[2]], 2)
        return total(
            y[..., p, q, None, None] * _sandwiched(target[:, q], right, target[:, p])
            for p, q in np.ndindex(y.shape[-2:])
        )

    @functools.lru_cache(maxsize=2)
    def left(cell: int) -> Array:  # [b, ket, bra, ket outputs, bra outputs]
        half = state.left_environment(2 * cell)[:, :, None, None]
        for k in range(cells):
            target, control = (state.tensor(2 * (cell + k) + leg) for leg in (0, 1))
            half = np.einsum("lpr,lmab,mqs->rsapbq", target, half, target.conj(), optimize=True)
            half = half.reshape(*half.shape[:2], half.shape[2] * half.shape[3], -1)
            turned = _on_targets(gate, G, range(k, -1, -1), half)
            half = np.einsum("ljr,jlmab,mjs->rsab", control, turned, control.conj(), optimize=True)
        return _on_targets(gate, words, range(cells, 0, -1), half)

    def begin(cell: int) -> Array:
        return state.right_environment(2 * cell + 2)[None, None, None]

    found, alike = {}, periods_of(state).fold(start) if state.is_periodic else start
    for points, right in swept(state, start + layers + cells - 1, layers, begin, step, -1):
        for point in points:
            half = left(int(alike[point]))[: right.shape[2]]
            matrix = np.tensordot(half, right, ((0, 1, 2), (2, 3, 4))).swapaxes(1, 2)
            found[point] = eigenvalues(matrix.reshape(half.shape[-1] * len(right), -1))
    return [found[point] for point in range(len(layers))]


def _sandwiched(ket: Array, environments: Array, bra: Array) -> Array:
    """Right environments [..., ket, bra], moved left past these two matrices."""
    if ket.size == 1:
        return ket.item() * bra.item().conjugate() * environments
    return np.tensordot(np.tensordot(environments, ket, (-2, 1)), bra.conj(), (-2, 1))


def _on_targets(gate: ControlledGate, words: Array, crossed: range, half: Array) -> Array:
    """``half`` after each of the words, on targets that have ``crossed`` so many controls."""
    matrix = np.ones((len(words), 1, 1))
    for count in crossed:
        matrix = np.einsum("wab,wpq->wapbq", matrix, gate.block(words, count))
        matrix = matrix.reshape(len(words), matrix.shape[1] * matrix.shape[2], -1)
    return matrix[:, None, None] @ half @ matrix.conj().mT[:, None, None]
