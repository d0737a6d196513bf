r"""Sec. III C: observables after a quench from an MPS.

⟨O(t)⟩ = ⟨ψ|U†OU|ψ⟩, and of U only the light cone of O counts, which is one row (triangle.py).
So the expectation value is the strip of Eq. (21), drawn here for a v-leg after two layers:

        .----------A*---A*---A*---A*--------.        the conjugate state
        |          |    |    |    |         |
        |  counit*-R*---V*---R*---V*-unit*  |        the conjugate row
       Λ_L         |    |    |    O        Λ_R
        |  counit--R----V----R----V--unit   |        the row
        |          |    |    |    |         |
        '----------A----A----A----A---------'        the initial state

The lower half is itself an MPS, whose tensors K have the bond of the row times that of the state.
What is left is the usual expectation value in an MPS: sweep an environment from left to right.
Each layer adds two sites to the strip, the bond never grows, and nothing is truncated.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hopfviz.paper.tensors import Tensors, gate
from hopfviz.paper.triangle import is_rho_leg, light_cone, origin, row_tensor


class MPS(NamedTuple):
    """The normalised initial state, Eq. (18), site by site. mps.py makes one from unit cells.

    Both environments of a site are matrices [ket, bra] on the bond to its left. For a product
    state they are 1×1 and hold a 1.
    """

    A: Mapping[int, np.ndarray]  # [left, physical, right]
    left: Mapping[int, np.ndarray]  # Λ_L: all the sites before this one, contracted with their bras
    right: Mapping[int, np.ndarray]  # Λ_R: this site and all after it


def expectation(tensors: Tensors, state: MPS, op: np.ndarray, site: int, layers: int) -> complex:
    """⟨op⟩ on one site after ``layers`` layers, which is at t = layers / 2. Eq. (22)."""
    return strip(tensors, state, light_cone(site, layers), {origin(site, layers): op})


def strip(tensors: Tensors, state: MPS, sites: range, ops: Mapping[int, np.ndarray]) -> complex:
    """Contract the strip on ``sites``, with ``ops[site]`` between the two rows, where given."""
    X = left_edge(tensors, state, sites.start)
    for site in sites:
        X = transfer(X, evolved_tensor(tensors, state, site), ops.get(site))
    return complex(np.einsum("rs,rs->", X, right_edge(tensors, state, sites.stop)))


def evolved_tensor(tensors: Tensors, state: MPS, site: int) -> np.ndarray:
    """K[left, physical, right]: the row's tensor applied to the state's.

        p
        |
    y --R-- x                 p
        | q          =        |
    l --A-- r         (y,l) --K-- (x,r)
    """
    K = np.einsum("yxpq,lqr->ylpxr", row_tensor(tensors, site), state.A[site])
    y, left, p, x, right = K.shape
    return K.reshape(y * left, p, x * right)


def transfer(X: np.ndarray, K: np.ndarray, op: np.ndarray | None = None) -> np.ndarray:
    """Move the environment X[ket, bra] across one site: this is T, or T^O, of Eq. (23).

    .-- m --K*-- s
    |       | q
    X       op
    |       | p
    '-- l --K--- r
    """
    ket = np.tensordot(X, K, (0, 0))  # X[l, m] K[l, p, r] -> [m, p, r]
    if op is not None:
        ket = np.einsum("qp,mpr->mqr", op, ket)
    return np.tensordot(ket, K.conj(), ([0, 1], [0, 1]))  # [m, q, r] K*[m, q, s] -> [r, s]


def left_edge(tensors: Tensors, state: MPS, site: int) -> np.ndarray:
    """⟨K_L| of Eq. (23), as [ket, bra]: a counit for each row, and the state left of ``site``."""
    return np.kron(np.outer(tensors.counit, tensors.counit.conj()), state.left[site])


def right_edge(tensors: Tensors, state: MPS, site: int) -> np.ndarray:
    """|K_R⟩ of Eq. (23), as [ket, bra]: a unit for each row, and the state from ``site`` on."""
    return np.kron(np.outer(tensors.unit, tensors.unit.conj()), state.right[site])


# That is all that ⟨O(t)⟩ needs. The same strip also gives what follows.


def correlation(
    tensors: Tensors, state: MPS, a: np.ndarray, b: np.ndarray, sites: tuple[int, int], layers: int
) -> complex:
    """⟨a b⟩, with a on a v-leg and b on a ρ-leg further right. Eqs. (25) to (27).

    Gates added between the two cancel against their inverses, and complete one large triangle
    with a on its left slope and b on its right one. heisenberg.py has the other pairs of legs.
    """
    first, last = sites
    if first > last or is_rho_leg(first, layers) or not is_rho_leg(last, layers):
        raise ValueError("One triangle holds only a v-leg and a ρ-leg to the right of it.")
    base = range(light_cone(first, layers).start, light_cone(last, layers).stop)
    return strip(tensors, state, base, {origin(first, layers): a, origin(last, layers): b})


def two_site_expectation(
    tensors: Tensors, state: MPS, op: np.ndarray, site: int, layers: int
) -> complex:
    """⟨op⟩ on (site, site + 1), the left site being the major index of the matrix."""
    if is_rho_leg(site, layers):  # the next gate turns these two into the legs of one tip
        op, layers = gate(tensors) @ op @ gate(tensors).conj().T, layers + 1
    d_v, d_rho, _, _ = tensors.W.shape
    blocks, kets = op.reshape(d_v, d_rho, d_v, d_rho), np.eye(d_v)  # blocks[i, a, j, b]
    terms = [(np.outer(kets[i], kets[j]), blocks[i, :, j]) for i, j in np.ndindex(d_v, d_v)]
    return sum(correlation(tensors, state, a, b, (site, site + 1), layers) for a, b in terms)


def transfer_matrix(tensors: Tensors, state: MPS, sites: range) -> np.ndarray:
    """T_ρ T_v ⋯ over ``sites``, as a matrix from (ket, bra) on the left to (ket, bra) on the right.

    For a state that repeats, Eq. (22) is a power of this matrix. So its largest eigenvalue inside
    the unit circle sets the rate at which observables relax, Eq. (35).
    """
    T = np.eye(left_edge(tensors, state, sites.start).size)
    for site in sites:
        K = evolved_tensor(tensors, state, site)
        T = T @ np.einsum("lpr,mps->lmrs", K, K.conj()).reshape(len(K) ** 2, -1)
    return T
