"""Hopf algebras built from a finite group."""

from itertools import accumulate

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.algebra.groups import Group
from hopfviz.algebra.structure import Algebra, Ingredients
from hopfviz.core.arrays import Array


def group_algebra(group: Group) -> Algebra:
    """C[G], in which Δ(g) = g⊗g and S(g) = g* = g⁻¹."""
    g, basis = np.arange(group.order), np.eye(group.order)
    return Algebra(
        name=f"C[{group.name}]",
        basis=group.elements,
        mul=Constants.at(group.order, g[:, None], g, group.table),
        co=Constants.at(group.order, g, g, g),
        unit=basis[group.identity],
        counit=np.ones(group.order),
        antipode=basis[group.inverse],
        star=basis[group.inverse],
    )


def controlled(group: Group, matrices: Array, controls: Array) -> Ingredients:
    """The gate swap · Σ_j g_j ⊗ |j⟩⟨j|, with g_j = ``matrices[controls[j]]``.

    ``matrices`` represents the whole group. Only the subgroup that the controls generate is
    kept, since a smaller algebra is a smaller bond.
    """
    members = group.generated(controls)
    j = np.arange(len(controls))
    v = np.zeros((len(j), len(j), len(members)))
    v[j, j, np.searchsorted(members, controls)] = 1
    return Ingredients(group_algebra(group.subgroup(members)), matrices[members], v)


def permuted(
    group: Group, shift: Array, matrices: Array, controls: Array, orbits: Array
) -> Ingredients:
    """The gate swap · Σ_j g_j ⊗ |φ(j)⟩⟨j|, for a permutation φ of order n.

    ``orbits[k, j]`` is φᵏ(j). An element h of ``group`` is a tuple of n matrices, of which
    ``matrices[h]`` is the first; ``shift[h]`` is the tuple moved on by one place. Element
    ``controls[j]`` is (g_j, g_φ(j), …). The algebra has the basis δ_k h, with

        δ_k f · δ_l h = δ_kl δ_k fh         Δ(δ_k h) = Σ_m δ_(k−m) shiftᵐ(h) ⊗ δ_m h
    """
    n, d_v = orbits.shape
    size, index = n * group.order, np.arange(n * group.order).reshape(n, -1)
    shifted = np.array(list(accumulate(range(n - 1), lambda h, _: shift[h], initial=index[0])))
    basis, inverse = np.eye(size), group.inverse
    k, f, h = np.ogrid[:n, : group.order, : group.order]
    mul = Constants.at(size, index[k, f], index[k, h], index[k, group.table[f, h]])
    k, m, h = np.ogrid[:n, :n, : group.order]
    co = Constants.at(size, index[k, h], index[(k - m) % n, shifted[m, h]], index[m, h])
    algebra = Algebra(
        name=f"C^Z{n} ⋉ C[{group.name}]",
        basis=tuple(f"δ{k} {element}" for k in range(n) for element in group.elements),
        mul=mul,
        co=co,
        unit=basis[index[:, group.identity]].sum(axis=0),
        counit=basis[index[0]].sum(axis=0),
        antipode=basis[index[-np.arange(n)[:, None], inverse[shifted]].ravel()],
        star=basis[index[:, inverse].ravel()],
    )
    rho = np.zeros((size, *matrices.shape[1:]), matrices.dtype)
    rho[index[1]] = matrices
    v = np.zeros((d_v, d_v, size))
    v[orbits, np.arange(d_v), index[:, controls]] = 1
    return Ingredients(algebra, rho, v)


def deterministic(group: Group) -> Ingredients:
    """The gate |h, g⟩ → |gh⁻¹, gh⁻¹g⁻¹⟩. The algebra has the basis a zˢ δ_g, with s = 0 or 1."""
    order, inverse, times = group.order, group.inverse, group.product
    size = 2 * order**2
    index, basis = np.arange(size).reshape(order, 2, order), np.eye(size)

    def flipped(g: Array, s: Array) -> Array:
        return np.where(s, inverse[g], g)

    def raised(g: Array, s: Array) -> Array:
        return np.where(s, g, group.identity)

    a, s, g, b, r = np.ogrid[:order, :2, :order, :order, :2]
    h = times(inverse[b], flipped(g, r), b)
    mul = Constants.at(size, index[a, s, g], index[b, r, h], index[times(a, b), s ^ r, h])
    a, s, h, f = np.ogrid[:order, :2, :order, :order]
    co = Constants.at(
        size, index[a, s, times(h, f)], index[a, s, h], index[times(a, raised(h, s)), s, f]
    )
    a, s, g = np.indices(index.shape).reshape(3, -1)
    moved = times(a, flipped(g, s), inverse[a])
    names = group.elements
    algebra = Algebra(
        name=f"C[{group.name}xZ2] ⋈ C^{group.name}",
        basis=tuple(f"{names[a]}{' z' * s} δ[{names[g]}]" for a, s, g in np.ndindex(index.shape)),
        mul=mul,
        co=co,
        unit=basis[index[group.identity, 0]].sum(axis=0),
        counit=(g == group.identity).astype(float),
        antipode=basis[index[inverse[times(a, raised(g, s))], s, inverse[moved]]],
        star=basis[index[inverse[a], s, moved]],
    )
    rho, v = np.zeros((size, order, order)), np.zeros((order, order, size))
    rho[index.ravel(), moved, g] = 1
    v[a, times(a, g), index.ravel()] = s
    return Ingredients(algebra, rho, v)


def drinfeld_double(group: Group) -> Algebra:
    """D(G), whose representations are the anyons of Kitaev's quantum double model.

    δ_g h · δ_f k = [g = h f h⁻¹] δ_g hk          Δ(δ_g h) = Σ_(ab = g) δ_a h ⊗ δ_b h
    """
    order, inverse, times, names = group.order, group.inverse, group.product, group.elements
    size = order**2
    index, basis = np.arange(size).reshape(order, order), np.eye(size)
    h, g, k = np.ogrid[:order, :order, :order]
    pulled = times(inverse[h], g, h)
    return Algebra(
        name=f"D({group.name})",
        basis=tuple(f"δ[{flux}] {element}" for element in names for flux in names),
        mul=Constants.at(size, index[h, g], index[k, pulled], index[times(h, k), g]),
        co=Constants.at(size, index[h, times(g, k)], index[h, g], index[h, k]),
        unit=basis[index[group.identity]].sum(axis=0),
        counit=basis[index[:, group.identity]].sum(axis=0),
        antipode=basis[index[inverse[h], inverse[pulled]].ravel()],
        star=basis[index[inverse[h], pulled].ravel()],
    )


def kac_paljutkin() -> Algebra:
    """The smallest Hopf algebra that is neither commutative nor cocommutative.

    Its basis is e_g zˢ. The e_g are the four projectors of Z₂×Z₂, with g = (a, b); z exchanges
    a and b, and z² = Σ (−1)^(ab) e_ab. In Δ(e_g z), the term e_h z ⊗ e_k z has the sign
    (−1)^(b of h · a of k).
    """
    index, basis = np.arange(8).reshape(2, 4), np.eye(8)
    exchanged = np.array([[0, 1, 2, 3], [0, 2, 1, 3]])  # [s, g], with g = 2a + b
    s, g, r = np.ogrid[:2, :4, :2]
    signs = (-1.0) ** (s * r * (g == 3))
    mul = Constants.at(8, index[s, g], index[r, exchanged[s, g]], index[s ^ r, g], signs)
    s, h, k = np.ogrid[:2, :4, :4]
    signs = (-1.0) ** (s * (h % 2) * (k // 2))
    co = Constants.at(8, index[s, h ^ k], index[s, h], index[s, k], signs)
    antipode = basis[np.take_along_axis(index, exchanged, axis=1).ravel()]
    return Algebra(
        name="Kac–Paljutkin",
        basis=tuple(f"e{a}{b}{' z' * s}" for s, a, b in np.ndindex(2, 2, 2)),
        mul=mul,
        co=co,
        unit=basis[index[0]].sum(axis=0),
        counit=basis[index[:, 0]].sum(axis=0),
        antipode=antipode,
        star=antipode * [1, 1, 1, 1, 1, 1, 1, -1],
    )
