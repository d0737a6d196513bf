r"""Sec. III F and App. E: a ring of L cells, at any time, from three rows.

Call L layers a half lap, since each line then moves half-way round. The gates of k half laps are a
triangle, k − 1 diamonds and an inverted triangle, Eq. (E15). For k = 2:

        |\    ▽    /|
        |  \     /  |         The left and right edges are joined, so the two halves marked ◇ are
        |    \ /    |         one diamond. Each shape hands its ρ-lines to the lower left of the
        | ◇   X   ◇ |         next one, and its v-lines to the lower right.
        |    / \    |
        |  /     \  |         Each shape is one row, and so is any power of the diamond. A late
        |/    △    \|         time therefore takes no more rows than an early one.

The paper's times t_k are one layer later, so its inverted triangle is one cell wider than ours.
It multiplies the three rows into one MPO, Eq. (41), whose bond is too large to use. Here they act
on the state vector in turn, which limits the length of the ring but not the time.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from hopfviz.paper.tensors import Algebra, Tensors, from_algebra
from hopfviz.paper.triangle import apply_mpo, apply_row, light_cone, origin, row_tensor


def state_vector(mps: Sequence[np.ndarray]) -> np.ndarray:
    """The normalised trace of 2L tensors [left, physical, right], with one axis for each site."""
    vector = mps[0]
    for A in mps[1:]:
        vector = np.tensordot(vector, A, 1)  # [left, sites…, right]
    vector = np.einsum("l...l->...", vector)
    return vector / np.linalg.norm(vector)


def after_half_laps(algebra: Algebra, vector: np.ndarray, laps: int) -> np.ndarray:
    """The state vector after ``laps`` × L layers. Eq. (E15)."""
    if laps == 0:
        return vector
    sites = np.arange(vector.ndim)
    vector = apply_row(from_algebra(algebra), vector, range(vector.ndim))
    vector = apply_diamonds(algebra, vector, laps - 1)
    if vector.ndim > 2:
        vector = apply_inverted_triangle(algebra, vector, range(1, vector.ndim - 1))
    return np.moveaxis(vector, sites, (sites + laps * vector.ndim // 2) % vector.ndim)


def apply_diamonds(algebra: Algebra, vector: np.ndarray, power: int) -> np.ndarray:
    """Let every ρ-line cross every v-line, ``power`` times over. Eq. (E7).

                |   |   |               |   |   |
        counit--R---R---R---[c^power]---V---V---V--unit
                |   |   |               |   |   |
              the even axes           the odd axes

    The first power of c is the identity matrix, which leaves the one diamond of Eq. (E1).
    """
    _, R, V, counit, unit = from_algebra(algebra)
    cells = vector.ndim // 2
    row = [R] * cells + [V] * cells
    row[cells] = np.einsum("xy,yzij->xzij", canonical_power(algebra, power), V)
    axes = [*range(0, 2 * cells, 2), *range(1, 2 * cells, 2)]
    return apply_mpo(counit, row, unit, vector, axes)


def canonical_power(algebra: Algebra, power: int) -> np.ndarray:
    """Eq. (E8): the coefficient [x, y] of x⊗δ_y in a power of the element c = Σ_z z⊗δ_z.

    These powers repeat, and that is why the ring revives, Eq. (44).
    """
    c = np.outer(algebra.unit, algebra.counit)
    for _ in range(power):
        # (x⊗δ_y)(z⊗δ_z) = xz ⊗ δ_y δ_z, and the coproduct is what multiplies the δ.
        c = np.einsum("xy,xzp,qyz->pq", c, algebra.mul, algebra.co, optimize=True)
    return c


def apply_inverted_triangle(algebra: Algebra, vector: np.ndarray, axes: range) -> np.ndarray:
    """Eq. (E12), with the tensors of Eq. (E13): they multiply and split from the other side.

          |    |    |    |
    unit--V′---R′---V′---R′--counit
          |    |    |    |
    """
    R = np.einsum("xzy,zab->xyab", algebra.co, algebra.rho)
    V = np.einsum("zxy,ijz->xyij", algebra.mul, algebra.v)
    return apply_mpo(algebra.unit, [V, R] * (len(axes) // 2), algebra.counit, vector, axes)


def n_point(
    algebra: Algebra, vector: np.ndarray, ops: Mapping[int, np.ndarray], layers: int
) -> complex:
    """⟨Π O_site⟩ for one-site operators, at any time. Eq. (45).

    The state takes the whole half laps. The operators take the remaining layers, which are too
    few for a light cone to meet itself. As in heisenberg.py, several operators must each keep a
    weak algebra's allowed states allowed.
    """
    cells = vector.ndim // 2
    laps, rest = divmod(layers, cells)
    bra = ket = after_half_laps(algebra, vector, laps)
    for site, op in ops.items():
        ket = apply_evolved(from_algebra(algebra), ket, op, site, rest, shift=laps * cells)
    return complex(np.vdot(bra, ket))


def apply_evolved(
    tensors: Tensors, vector: np.ndarray, op: np.ndarray, site: int, layers: int, shift: int
) -> np.ndarray:
    """O(t)|vector⟩ by Eqs. (15) and (17), when the next gate starts on site ``shift``."""
    axis = (origin(site - shift, layers) + shift) % vector.ndim

    def apply_op(vector: np.ndarray) -> np.ndarray:
        return np.moveaxis(np.tensordot(op, vector, (1, axis)), 0, axis)  # op[out, in]

    if layers == 0:
        return apply_op(vector)
    cone = light_cone(site - shift, layers)
    axes = [(each + shift) % vector.ndim for each in cone]
    adjoint = [np.einsum("lrpq->lrqp", row_tensor(tensors, each)).conj() for each in cone]
    vector = apply_op(apply_row(tensors, vector, axes))
    return apply_mpo(tensors.counit.conj(), adjoint, tensors.unit.conj(), vector, axes)


def block_spectrum(vector: np.ndarray, sites: Sequence[int]) -> np.ndarray:
    """The eigenvalues of the density matrix of some sites, largest first. Eq. (29)."""
    block = np.moveaxis(vector, sites, range(len(sites)))  # [block…, others…]
    matrix = block.reshape(np.prod(block.shape[: len(sites)]), -1)
    return np.linalg.svd(matrix, compute_uv=False) ** 2
