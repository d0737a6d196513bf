r"""Sec. III E: correlations at infinite temperature, and the OTOC.

The average is ⟨X⟩ = Tr[𝐏 X] / Tr 𝐏 on a very long ring, where 𝐏 projects on the allowed states.
For a Hopf algebra that is every state. 𝐏 is an MPO, and so is each operator in X (heisenberg.py).
So the average is the trace of one stack, drawn here for ⟨A(t) B⟩ with top and bottom joined:

             |   |   |   |   |   |
             |   R†--V†--R†--V†  |
             |   A   |   |   |   |           A(t)
             |   R---V---R---V   |
             |   |   |   B   |   |           B
        .----𝐏---𝐏---𝐏---𝐏---𝐏---𝐏----.
        |    |   |   |   |   |   |    |
        '---- the rest of the ring ---'

The paper's Eqs. (39) and (40) leave out the division by Tr 𝐏. Every operator must commute with 𝐏.
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.paper.heisenberg import MPO, covered, evolved, local, sweep
from hopfviz.paper.tensors import Tensors, gate


def spatiotemporal(
    tensors: Tensors, a: np.ndarray, b: np.ndarray, site: int, origin: int, layers: int
) -> complex:
    """⟨a_site(t) b_origin⟩, Eq. (39)."""
    return average(tensors, [local(b, origin), *evolved(tensors, a, site, layers)])


def otoc(
    tensors: Tensors, v: np.ndarray, w: np.ndarray, site: int, origin: int, layers: int
) -> complex:
    """⟨w†_origin v†_site(t) w_origin v_site(t)⟩, Eq. (40). The rightmost factor is the lowest."""
    stack = [*evolved(tensors, v, site, layers), local(w, origin)]
    stack += [*evolved(tensors, v.conj().T, site, layers), local(w.conj().T, origin)]
    return average(tensors, stack)


def average(tensors: Tensors, stack: Sequence[MPO]) -> complex:
    """Tr[𝐏 X] / Tr 𝐏, where X is the product of a stack of MPOs, listed from the bottom up."""
    on_rho, on_v = projector_tensors(tensors)
    cell = np.einsum("klaa,lmii->km", on_rho, on_v)  # one cell of Tr 𝐏
    growth = np.abs(np.linalg.eigvals(cell)).max()  # D_ρ D_v, Eq. (C33)
    on_rho, cell = on_rho / growth, cell / growth  # so that long traces stay near 1

    sites = covered(stack)
    projector = {site: on_v if site % 2 else on_rho for site in sites}
    rest = np.linalg.matrix_power(cell, 500)  # [right end of the stack, its left end]

    # The rest of the ring is a sum of products, one for each sector of the allowed states.
    numerator = denominator = 0j
    for right, left in zip(*split(rest), strict=True):
        X = np.expand_dims(left, tuple(range(1, len(stack) + 1)))  # [bond of 𝐏, 1…]
        numerator += sweep(X, [projector, *stack], sites).ravel() @ right
        denominator += sweep(left, [projector], sites) @ right
    return complex(numerator / denominator)


def projector_tensors(tensors: Tensors) -> tuple[np.ndarray, np.ndarray]:
    """The tensors [left, right, out, in] of 𝐏 on a ρ-leg and on a v-leg, Eq. (10).

    𝐏 is the product of W†W on each (ρ, v) bond and WW† on each (v, ρ) bond, Eq. (C27). Cut each
    of these into a left and a right half. A site then holds one half from either side:

            |         |
            P_l---k---P_r                  P = W†W
            |         |
        -l--Q_r       Q_l--l-              Q = WW†
            |         |
            ρ         v
    """
    d_v, d_rho, _, _ = tensors.W.shape
    W = gate(tensors)
    P_left, P_right = halves(W.conj().T @ W, d_rho, d_v)
    Q_left, Q_right = halves(W @ W.conj().T, d_v, d_rho)
    on_rho = np.einsum("kac,lcb->lkab", P_left, Q_right)
    on_v = np.einsum("kim,lmj->klij", P_right, Q_left)
    return on_rho, on_v


def halves(op: np.ndarray, d_left: int, d_right: int) -> tuple[np.ndarray, np.ndarray]:
    """Write an operator on two sites as Σ_k left[k] ⊗ right[k]."""
    by_site = np.einsum("pqrs->prqs", op.reshape(d_left, d_right, d_left, d_right))
    left, right = split(by_site.reshape(d_left**2, d_right**2))  # (out, in) of each site
    return left.reshape(-1, d_left, d_left), right.reshape(-1, d_right, d_right)


def split(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Write a matrix as Σ_k column[k] ⊗ row[k], with as many terms as its rank."""
    columns, values, rows = np.linalg.svd(matrix, full_matrices=False)
    kept = values > 1e-12 * values[0]
    return (columns * values).T[kept], rows[kept]
