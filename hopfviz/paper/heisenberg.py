r"""Sec. III B: an operator in the Heisenberg picture is an MPO, and so is a product of several.

On its light cone O(t) = U†OU is a row, the operator, and the adjoint row. Everywhere else it is
the identity. The operator sits on the row's last site if it is on a v-leg, Eq. (15), and on the
first if it is on a ρ-leg, Eq. (17):

                   |    |    |    |
           counit*-R†---V†---R†---V†-unit*
    O(t) =         |    |    |    O
           counit--R----V----R----V--unit
                   |    |    |    |

quench.py fits two operators into one such triangle, which works for one of the four pairs of legs.
Here each operator keeps its own, and they are stacked. That serves any number of operators on any
legs, but each one multiplies the size of the environment by the algebra's dimension squared.

For a weak algebra the rows also project on the allowed states. A product is therefore right only
if each operator keeps those states allowed.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from hopfviz.paper.quench import MPS
from hopfviz.paper.tensors import Tensors
from hopfviz.paper.triangle import light_cone, origin, row_tensor

MPO = dict[int, np.ndarray]
"""A tensor [left, right, out, in] for each site that it acts on; the identity on all others."""


def local(op: np.ndarray, site: int) -> MPO:
    """An operator on one site, as an MPO whose bonds are 1."""
    return {site: op[None, None]}


def adjoint(mpo: MPO) -> MPO:
    """Eq. (16): exchange out and in, and conjugate."""
    return {site: np.einsum("lrpq->lrqp", tensor).conj() for site, tensor in mpo.items()}


def row(tensors: Tensors, sites: range) -> MPO:
    """The triangle on ``sites``, Eq. (3). Its end tensors take in the counit and the unit."""
    mpo = {site: row_tensor(tensors, site) for site in sites}
    mpo[sites[0]] = np.einsum("y,yxab->xab", tensors.counit, tensors.R)[None, :]
    mpo[sites[-1]] = np.einsum("yxij,x->yij", tensors.V, tensors.unit)[:, None]
    return mpo


def evolved(tensors: Tensors, op: np.ndarray, site: int, layers: int) -> list[MPO]:
    """The three factors of O(t), from the bottom of the picture to its top."""
    triangle = row(tensors, light_cone(site, layers))
    return [triangle, local(op, origin(site, layers)), adjoint(triangle)]


def covered(stack: Sequence[MPO]) -> range:
    """The whole cells on which any of these MPOs acts."""
    sites = [site for mpo in stack for site in mpo]
    return range(min(sites) // 2 * 2, max(sites) // 2 * 2 + 2)


def sweep(X: np.ndarray, stack: Sequence[MPO], sites: range) -> np.ndarray:
    """Carry an environment across the trace of a product of MPOs, listed from the bottom up.

    X has one axis for the bond of each MPO. At each site it takes in one column:

                       top
        .-- bond 2 --[ 2 ]--
        |              |
        X-- bond 1 --[ 1 ]--            and the trace joins top to bottom
        |              |
        '-- bond 0 --[ 0 ]--
                     bottom
    """
    for site in sites:
        column = {level: mpo[site] for level, mpo in enumerate(stack) if site in mpo}
        inputs = column[min(column)].shape[3]
        X = np.multiply.outer(X, np.eye(inputs))  # [bonds…, bottom, top]
        for level, tensor in column.items():
            # X[… left …, bottom, in] tensor[left, right, out, in] -> [others…, bottom, right, out]
            X = np.tensordot(X, tensor, ([level, -1], [0, 3]))
            X = np.moveaxis(X, -2, level)
        X = np.einsum("...pp->...", X)
    return X


def n_point(tensors: Tensors, state: MPS, ops: Mapping[int, np.ndarray], layers: int) -> complex:
    """⟨ψ| Π O_site(t) |ψ⟩ for one-site operators on any sites.

    The state is the lowest MPO of the stack, with an input of dimension 1, and its adjoint is the
    highest. Λ_L and Λ_R join the bonds of those two.
    """
    factors = [mpo for site, op in ops.items() for mpo in evolved(tensors, op, site, layers)]
    sites = covered(factors)
    ket = {site: np.einsum("lpr->lrp", state.A[site])[..., None] for site in sites}
    X = np.expand_dims(state.left[sites.start], tuple(range(1, len(factors) + 1)))  # [ket, 1…, bra]
    X = sweep(X, [ket, *factors, adjoint(ket)], sites)
    return complex(X.ravel() @ state.right[sites.stop].ravel())
