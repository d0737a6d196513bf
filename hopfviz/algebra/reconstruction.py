"""The Hopf algebra behind a bare gate.

Read the gate as a matrix v_ij whose entries are operators on one ρ-line. A v-line that crosses
several ρ-lines gives operators on all of them together: a tensor power of the representation.
The algebra is ⊕ M_d over the distinct irreducible representations inside these powers. So:

    start from the trivial one; tensor each with one more line; decompose; keep what is new.

The algebra is finite exactly when this stops, and no matrix is ever larger than d·d_ρ. The
decompositions themselves are the coproduct. This is Tannaka and Krein's reconstruction.
"""

from dataclasses import dataclass, field

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.algebra.decomposition import components, generic_pair, restricted, tidy_basis
from hopfviz.algebra.matrix_blocks import MatrixBlocks
from hopfviz.algebra.representations import unitary_corepresentations
from hopfviz.algebra.structure import NEGLIGIBLE, Algebra, Ingredients
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.work import checkpoint


@dataclass(eq=False)
class Irrep:
    """An irreducible representation: ``matrices[i, j]`` represents v_ij.

    ``levels`` recognise it, and ``turn`` leads from the basis in which it is found to a tidy one.
    ``fusion[n]`` holds the copies of number n inside this one times ρ, as [copy, m, a, p].
    """

    matrices: Array
    levels: Array
    turn: Array
    fusion: dict[int, Array] = field(default_factory=dict)


def fusion_closure(W: Array, most: int, tolerance: float = 1e-9) -> list[Irrep] | None:
    """The irreducibles in all tensor powers of a gate [i, a, b, j]; None if Σ d² > ``most``."""
    d_v, d_rho = W.shape[:2]
    trivial = np.eye(d_v)[:, :, None, None]
    (only,) = components(*generic_pair(trivial.reshape(-1, 1, 1)))
    found, dimension = [Irrep(trivial, only.levels, np.eye(1))], 1
    for irrep in found:  # the list grows as we go
        checkpoint(dimension / most)
        size = len(irrep.turn) * d_rho
        longer = np.einsum("ikmn,kabj->ijmanb", irrep.matrices, W, optimize=True)
        longer = longer.reshape(-1, size, size)
        for part in components(*generic_pair(longer), tolerance):
            alike = ((n, old) for n, old in enumerate(found) if len(old.levels) == len(part.levels))
            known = (n for n, old in alike if np.abs(old.levels - part.levels).max() < tolerance)
            number = next(known, len(found))
            if number == len(found):
                dimension += len(part.levels) ** 2
                if dimension > most:
                    return None
                matrices = restricted(longer, part.copies[0])
                turn = tidy_basis(matrices)
                matrices = restricted(matrices, turn).reshape(d_v, d_v, *turn.shape)
                found.append(Irrep(matrices, part.levels, turn))
            copies = part.copies @ found[number].turn
            irrep.fusion[number] = copies.reshape(len(copies), -1, d_rho, len(part.levels))
    return found


def reconstructed(irreps: list[Irrep]) -> Ingredients:
    """The Hopf algebra with these irreducible representations, and the gate's ρ and v.

    Nothing here is proved yet: the caller must check the axioms and the pentagon.
    """
    blocks = MatrixBlocks(tuple(len(irrep.turn) for irrep in irreps))
    R = _one_line(irreps, blocks)
    co = cleaned(_coproduct(irreps, blocks, R), NEGLIGIBLE)
    # The unit of the trivial block splits as Σ e_mn ⊗ S(e_nm) / d.
    sizes = np.repeat(blocks.sizes, np.square(blocks.sizes))
    algebra = Algebra(
        name="the gate's algebra",
        basis=blocks.names(),
        mul=blocks.mul(),
        co=Constants.from_dense(co),
        unit=blocks.unit(),
        counit=blocks.representation(0).ravel(),
        antipode=sizes[:, None] * (blocks.star() @ co[0]),
        star=blocks.star(),
    )
    d_v = len(irreps[0].matrices)
    v = np.concatenate([irrep.matrices.reshape(d_v, d_v, -1) for irrep in irreps], axis=2)
    return Ingredients(algebra, cleaned(R[0], NEGLIGIBLE), cleaned(v, NEGLIGIBLE))


def in_dual_matrix_units(ingredients: Ingredients) -> Ingredients:
    """The same in the basis of the corepresentations' entries: for a group, its elements."""
    coreps = unitary_corepresentations(ingredients.algebra)
    elements = np.concatenate([v.reshape(-1, v.shape[2]) for v in coreps])
    names = MatrixBlocks(tuple(len(v) for v in coreps)).names()
    return ingredients.rebased(elements, tuple(name.replace("e", "v") for name in names))


def _one_line(irreps: list[Irrep], blocks: MatrixBlocks) -> Array:
    """R[y, x, a, b]: the matrix unit x acting on a representation times ρ, read at entry y."""
    d_rho = next(iter(irreps[0].fusion.values())).shape[2]
    R = np.zeros((blocks.dimension, blocks.dimension, d_rho, d_rho), complex)
    for n, irrep in enumerate(irreps):
        for number, copies in irrep.fusion.items():
            y, x = blocks.indices(n)[:, :, None, None], blocks.indices(number)
            R[y, x] = np.einsum("cmap,cnbq->mnpqab", copies, copies.conj())
    return R


def _coproduct(irreps: list[Irrep], blocks: MatrixBlocks, R: Array) -> Array:
    """co[x, y, z], block by block in z: each block is cut out of an earlier one times ρ."""
    size = blocks.dimension
    co = np.zeros((size, size, size), complex)  # [z, y, x] until the end
    co[0], done = np.eye(size), {0}
    for n, irrep in enumerate(irreps):
        for number in irrep.fusion.keys() - done:
            checkpoint()
            copy, earlier = irrep.fusion[number][0], co[blocks.indices(n)]
            line = np.einsum("map,nbq,wxab->mnwpqx", copy.conj(), copy, R, optimize=True)
            joined = np.tensordot(earlier, line, ([0, 1, 3], [0, 1, 2]))
            co[blocks.indices(number)] = joined.transpose(1, 2, 0, 3)
            done.add(number)
    return co.transpose(2, 1, 0)
