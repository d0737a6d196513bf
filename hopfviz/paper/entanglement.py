r"""Sec. III D and App. D: Rényi entropies, H_α = ln Tr ρ^α / (1 − α), Eq. (28).

The past light cone of a block of l cells is a trapezoid. More gates inside the block change none
of its entropies, and they complete the trapezoid to a triangle, Eq. (33). That triangle is one row
on n + l cells, n being the number of layers. The block is now the legs nearest to the tip:

           i4  a1
         i3  /\  a2                a1      a2          i3      i4
            /  \           =       |   ×   |   ×   ×   |   ×   |
           /    \                --K---K---K---K---K---K---K---K--          l = 2, n = 2
          /______\

These are the ρ outputs of the row's first l cells and the v outputs of its last l cells. The K are
those of quench.py: the row applied to the initial state. The outputs × are traced out.

A block starts on a ρ-leg, so on site 0 after an even number of layers and on site 1 otherwise.
The half chain is everything from that site on.
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.paper.quench import MPS, evolved_tensor, left_edge, right_edge
from hopfviz.paper.tensors import Tensors
from hopfviz.paper.triangle import light_cone, origin


def block_outputs(layers: int, cells: int) -> tuple[range, list[int]]:
    """The sites of a block's row, and those whose outputs are the block."""
    block = range(layers % 2, layers % 2 + 2 * cells)
    sites = range(light_cone(block[0], layers).start, light_cone(block[-1], layers).stop)
    return sites, [origin(site, layers) for site in block]


def block_spectrum(tensors: Tensors, state: MPS, cells: int, layers: int) -> np.ndarray:
    """The eigenvalues of a small block's density matrix, largest first. Eq. (D1).

    The sweep is that of quench.py, but it leaves the block's outputs open. They collect in P for
    the ket and Q for the bra, so the cost is exponential in the size of the block.
    """
    sites, block = block_outputs(layers, cells)
    X = left_edge(tensors, state, sites.start)[None, None]  # [P, Q, ket, bra]
    for site in sites:
        K = evolved_tensor(tensors, state, site)
        X = np.tensordot(X, K, (2, 0))  # X[P, Q, l, m] K[l, p, r] -> [P, Q, m, p, r]
        if site in block:
            X = np.einsum("PQmpr,mqs->PpQqrs", X, K.conj(), optimize=True)
            X = X.reshape(X.shape[0] * X.shape[1], -1, *X.shape[4:])  # [(P, p), (Q, q), r, s]
        else:
            X = np.tensordot(X, K.conj(), ([2, 3], [0, 1]))  # K*[m, p, s] -> [P, Q, r, s]
    density = np.einsum("PQrs,rs->PQ", X, right_edge(tensors, state, sites.stop))
    return np.linalg.eigvalsh(density)[::-1]


def entropy(spectrum: np.ndarray, alpha: float) -> float:
    """Eq. (28) for any α > 0, with its limits at 1 and ∞. Weights below 10⁻¹⁴ are rounding."""
    weights = spectrum[spectrum > 1e-14]
    if alpha == 1:
        return float(-weights @ np.log(weights))
    if alpha == np.inf:
        return float(-np.log(weights.max()))
    return float(np.log(np.sum(weights**alpha)) / (1 - alpha))


def block_renyi(tensors: Tensors, state: MPS, alpha: int, cells: int, layers: int) -> float:
    """H_α of a block of any size, for a whole α ≥ 2. Eqs. (D3) and (D8)."""
    sites, block = block_outputs(layers, cells)
    row = [(evolved_tensor(tensors, state, site), site in block) for site in sites]
    left, right = left_edge(tensors, state, sites.start), right_edge(tensors, state, sites.stop)
    return replica_entropy(left, row, (right, False), alpha)


def half_chain_renyi(tensors: Tensors, state: MPS, alpha: int, layers: int) -> float:
    """H_α of the half chain, for a whole α ≥ 2. Eqs. (38) and (D9).

    Only the triangle under the cut entangles the halves. Its ρ outputs lie right of the cut, and
    so does the part of the initial state that Λ_R stands for.
    """
    sites = light_cone(layers % 2, layers)
    row = [(evolved_tensor(tensors, state, site), site % 2 == 0) for site in sites]
    left, right = left_edge(tensors, state, sites.start), right_edge(tensors, state, sites.stop)
    return replica_entropy(left, row, (right, True), alpha)


def replica_entropy(
    left: np.ndarray,
    row: Sequence[tuple[np.ndarray, bool]],
    right: tuple[np.ndarray, bool],
    alpha: int,
) -> float:
    """H_α from α copies of an MPS. Each K, and the right edge, says if it is inside the block.

    X has the axes [ket 1, bra 1, …, ket α, bra α]. Outside the block each ket meets its own bra,
    which is the partial trace. Inside it meets the bra of the next copy, which multiplies the α
    density matrices. These are T and T′ of Eq. (D4):

        outside:   ket 1   bra 1   ket 2   bra 2        inside:   ket 1   bra 1   ket 2   bra 2
                     '-------'       '-------'                      |       '-------'       |
                                                                    '-----------------------'
    """

    def pairs(inside: bool) -> list[tuple[int, int]]:
        return [(2 * copy, 2 * ((copy + inside) % alpha) + 1) for copy in range(alpha)]

    X = left
    for _ in range(alpha - 1):
        X = np.multiply.outer(X, left)
    logarithm = 0.0  # Tr ρ^α falls exponentially in time, so its scale is kept apart
    for K, inside in row:
        for ket, bra in pairs(inside):
            X = np.moveaxis(X, [bra, ket], [-2, -1])  # [others…, m, l]
            X = np.tensordot(X, K, (-1, 0))  # K[l, p, r] -> [others…, m, p, r]
            X = np.tensordot(X, K.conj(), ([-3, -2], [0, 1]))  # K*[m, p, s] -> [others…, r, s]
            X = np.moveaxis(X, [-2, -1], [ket, bra])
        scale = np.abs(X).max()
        X, logarithm = X / scale, logarithm + np.log(scale)

    edge, inside = right
    X = X.transpose([axis for pair in pairs(inside) for axis in pair])
    for _ in range(alpha):
        X = np.tensordot(X, edge, 2)  # X[others…, r, s] edge[r, s]
    return float((logarithm + np.log(X.real)) / (1 - alpha))
