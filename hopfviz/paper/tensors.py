r"""Sec. II: an algebra gives three tensors that obey the pentagon equation.

A chain has two kinds of leg: ρ-legs (indices a, b, c) and v-legs (i, j, k). The gate W lets one
of each cross. R and V are MPO tensors for them, and their bond (x, y, z) runs over a basis of the
algebra. Time runs upwards:

      i   a              a                  i
       \ /               |                  |
        W            y --R-- x          y --V-- x          counit -- y        x -- unit
       / \               |                  |
      b   j              b                  j

    W[i,a,b,j]       R[y,x,a,b]         V[y,x,i,j]

The algebra has one purpose: to supply tensors that obey the pentagon, Eq. (1). All the physics in
the other files follows from that equation and the unitarity of W.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np


class Algebra(NamedTuple):
    """The data of Theorem 1, in a basis x, y, z, … of the algebra."""

    mul: np.ndarray  # [x, y, z]: the coefficient of z in the product x·y
    co: np.ndarray  # [x, y, z]: the coefficient of y⊗z in the coproduct Δ(x)
    unit: np.ndarray  # [x]: the coefficient of x in 1
    counit: np.ndarray  # [x]: the number ε(x)
    rho: np.ndarray  # [x, a, b]: the matrix that represents x
    v: np.ndarray  # [i, j, x]: the corepresentation, a matrix of elements of the algebra


class Tensors(NamedTuple):
    """The tensors drawn above. Those of an MPO have the axes [left, right, out, in]."""

    W: np.ndarray
    R: np.ndarray
    V: np.ndarray
    counit: np.ndarray
    unit: np.ndarray


def from_algebra(algebra: Algebra) -> Tensors:
    """Eq. (2). R splits an element off the bond, and V multiplies one onto it."""
    mul, co, unit, counit, rho, v = algebra
    return Tensors(
        W=np.einsum("ijx,xab->iabj", v, rho),  # ρ_ab(v_ij)
        R=np.einsum("xyz,zab->yxab", co, rho),  # Δ(x) holds y⊗z: y goes on, and ρ(z) acts
        V=np.einsum("xzy,ijz->yxij", mul, v),  # the coefficient of y in x·v_ij
        counit=counit,
        unit=unit,
    )


def pentagon(tensors: Tensors) -> tuple[np.ndarray, np.ndarray]:
    r"""The two sides of Eq. (1), each with the axes [y, x, a, i, b, j]. They are equal.

                                  i     a
            a     i               |     |
            |     |           y --V--z--R-- x
        y --R--z--V-- x   =      k \   / c
            |     |                  W
            b     j                /   \
                                  b     j

    Read from right to left: V R swallows a gate below it, and becomes R V.
    """
    W, R, V, _, _ = tensors
    without_gate = np.einsum("yzab,zxij->yxaibj", R, V)
    with_gate = np.einsum("yzik,zxac,kcbj->yxaibj", V, R, W, optimize=True)
    return without_gate, with_gate


def gate(tensors: Tensors) -> np.ndarray:
    """Eq. (5): W as a matrix from (b, j) to (i, a), the left site being the major index.

    For a C*-Hopf algebra it is unitary (Theorem 2). For a weak one it is unitary on the allowed
    states of two sites and zero on the others, Eq. (8), so the initial state must be allowed.
    """
    d_v, d_rho, _, _ = tensors.W.shape
    return tensors.W.reshape(d_v * d_rho, d_rho * d_v)


def group_algebra(group: Sequence[np.ndarray], controlled: Sequence[np.ndarray]) -> Algebra:
    """Sec. IV A, the simplest example: the basis is a finite group of unitary matrices.

    The gate, Eq. (46), applies ``controlled[j]`` to the ρ-leg if the v-leg holds j, and swaps them.
    """

    def coefficients(matrix: np.ndarray) -> np.ndarray:
        return np.array([np.allclose(matrix, element) for element in group], float)

    same = np.eye(len(group))
    chosen = np.array([coefficients(g) for g in controlled])  # [j, x]
    return Algebra(
        mul=np.array([[coefficients(x @ y) for y in group] for x in group]),
        co=np.einsum("xy,xz->xyz", same, same),  # Δ(x) = x⊗x
        unit=coefficients(np.eye(len(group[0]))),
        counit=np.ones(len(group)),
        rho=np.array(group),
        v=np.einsum("ij,jx->ijx", np.eye(len(controlled)), chosen),  # Eq. (47): v_ij = δ_ij g_j
    )
