"""The size of the space that a weak algebra's constraint allows."""

import numpy as np
from scipy import linalg

from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.core.arrays import Array, cleaned


def allowed_dimension(gate: GateTensor, sites: int, periodic: bool = False) -> int:
    """Tr 𝐏 on a chain that starts with a ρ-leg, 𝐏 being the product of all the P and Q.

    Where the constraint is a list of allowed neighbours, the count is exact however large it is.
    """
    d_rho, d_v = gate.dims
    if not gate.is_weak or sites == 1:
        return d_rho ** ((sites + 1) // 2) * d_v ** (sites // 2)
    power = np.linalg.matrix_power
    if neighbours := allowed_neighbours(gate):
        p, q = (allowed.astype(int).astype(object) for allowed in neighbours)  # Python's integers
        if periodic:
            return int(np.trace(power(p @ q, sites // 2)))
        paths = power(p @ q, (sites - 1) // 2)
        return int((paths if sites % 2 else paths @ p).sum())
    (on_rho, on_v), first, last = _transfer(gate)
    if periodic:
        count = np.trace(power(on_rho @ on_v, sites // 2))
    else:
        inside = first @ power(on_v @ on_rho, (sites - 2) // 2)
        count = inside @ on_v @ last[0] if sites % 2 else inside @ last[1]
    return round(count.real)


def allowed_neighbours(gate: GateTensor) -> tuple[Array, Array] | None:
    """The pairs [left, right] of basis states that P and Q allow; None unless both are diagonal."""
    p, q = (np.diag(projector).real for projector in (gate.P, gate.Q))
    if max(np.abs(p - p.round()).max(), np.abs(q - q.round()).max()) > 1e-12:
        return None
    return p.reshape(gate.dims) > 0.5, q.reshape(gate.dims[::-1]) > 0.5


def growth_rate(gate: GateTensor) -> float:
    """The factor D_ρ·D_v by which one more cell multiplies the dimension of the allowed space."""
    if not gate.is_weak:
        return float(gate.dims[0] * gate.dims[1])
    steps, _, _ = _transfer(gate)
    return float(np.abs(np.linalg.eigvals(steps[0] @ steps[1])).max())


def _transfer(gate: GateTensor) -> tuple[list[Array], Array, list[Array]]:
    """Tr 𝐏 as a product of matrices: one for a ρ-leg and one for a v-leg, and the open ends.

    Each projector is a sum of products of one-site operators. A site's matrix is the trace of
    the operator from the bond on its left times that from the bond on its right.
    """
    d_rho, d_v = gate.dims
    p_on_rho, p_on_v = split_projector(gate.P, d_rho, d_v)
    q_on_v, q_on_rho = split_projector(gate.Q, d_v, d_rho)
    steps = [np.einsum("mab,nba->mn", q_on_rho, p_on_rho), np.einsum("mab,nba->mn", p_on_v, q_on_v)]
    first, *last = (np.einsum("maa->m", ends) for ends in (p_on_rho, q_on_rho, p_on_v))
    return steps, first, last


def split_projector(projector: Array, d_left: int, d_right: int) -> tuple[Array, Array]:
    """A two-site matrix as Σ_k left[k] ⊗ right[k], where the left[k] are blocks of it.

    Unlike singular vectors, those keep the zeros of the constraint.
    """
    table = (
        projector.reshape(d_left, d_right, d_left, d_right).swapaxes(1, 2).reshape(d_left**2, -1)
    )
    triangle, pivots = linalg.qr(table, mode="r", pivoting=True)
    rank = np.count_nonzero(np.abs(np.diag(triangle)) > 1e-10 * abs(triangle[0, 0]))
    left = table[:, pivots[:rank]]
    right = cleaned(np.linalg.lstsq(left, table)[0], 1e-13)
    return left.T.reshape(rank, d_left, d_left), right.reshape(rank, d_right, d_right)
