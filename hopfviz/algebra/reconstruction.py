"""The Hopf or weak Hopf algebra behind a bare gate.

Read the gate as a matrix v_ij whose entries are operators on one ρ-line. A v-line that crosses
several ρ-lines gives operators on all of them together: a tensor power of the representation.
The algebra is ⊕ M_d over the distinct irreducible representations inside these powers. So:

    start from the trivial one; tensor each with one more line; decompose; keep what is new.

The algebra is finite exactly when this stops, and no matrix is ever larger than d·d_ρ. The
decompositions themselves are the coproduct. This is Tannaka and Krein's reconstruction.

Σ d² is the rank of large rectangles of gates between their ρ-lines and their v-lines. Finding it
block by block gives the matrix units, and so the star and a sparse basis, as well.

A constrained gate W = U·P differs in two ways. Its powers are zero on forbidden states, which are
left out. And v_ij = δ_ij, where the search starts, need not be a representation of the algebra.
"""

from dataclasses import dataclass, field

import numpy as np

from hopfviz.algebra.axioms import probes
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
    It first occurs on so many ρ-``lines``.
    ``fusion[n]`` holds the copies of number n inside this one times ρ, as [copy, m, a, p].
    """

    matrices: Array
    levels: Array
    turn: Array
    lines: int = 0
    fusion: dict[int, Array] = field(default_factory=dict)


def fusion_closure(W: Array, most: int, tolerance: float = 1e-9) -> list[Irrep] | None:
    """The irreducibles in all tensor powers of a gate [i, a, b, j]; None if Σ d² > ``most``."""
    found, is_closed = _search(W, most, tolerance)
    return found if is_closed else None


def global_phases(W: Array, most: int, tolerance: float = 1e-9) -> list[float]:
    """Angles θ for which exp(−iθ)·W may have a finite algebra, in any basis of its legs.

    The largest eigenvalue of Σ_i v_ii is the quantum dimension of v. It is positive, and belongs
    to the trivial representation. Where that occurs on n lines, a global phase turns it by nθ.
    """
    found = _search(W, most, tolerance)[0][1:]
    values = [
        (z, irrep.lines) for irrep in found for z in np.linalg.eigvals(irrep.matrices.trace())
    ]
    largest = max((abs(z) for z, _ in values), default=0.0)
    angles: list[float] = []
    for z, lines in values:
        for turn in range(lines if abs(z) > largest - tolerance else 0):
            phase = np.exp(1j * (np.angle(z) + 2 * np.pi * turn) / lines)
            if np.abs(np.exp(1j * np.array([0, *angles])) - phase).min() > tolerance:
                angles.append(float(np.angle(phase)))
    return angles


def _search(W: Array, most: int, tolerance: float) -> tuple[list[Irrep], bool]:
    """The irreducibles up to Σ d² = ``most``, and whether there are no others."""
    d_v, d_rho = W.shape[:2]
    trivial = np.eye(d_v)[:, :, None, None]
    (only,) = components(*generic_pair(trivial.reshape(-1, 1, 1)))
    found, dimension, numbers = [Irrep(trivial, only.levels, np.eye(1))], 0, set()
    for irrep in found:  # the list grows as we go
        checkpoint(dimension / most)
        size = len(irrep.turn) * d_rho
        longer = np.einsum("ikmn,kabj->ijmanb", irrep.matrices, W, optimize=True)
        longer = longer.reshape(-1, size, size)
        for part in components(*generic_pair(longer), tolerance):
            if np.abs(part.levels).max() < tolerance:  # forbidden states
                continue
            alike = ((n, old) for n, old in enumerate(found) if len(old.levels) == len(part.levels))
            known = (n for n, old in alike if np.abs(old.levels - part.levels).max() < tolerance)
            number = next(known, len(found))
            dimension += 0 if number in numbers else len(part.levels) ** 2
            numbers.add(number)
            if dimension > most:
                return found, False
            if number == len(found):
                matrices = restricted(longer, part.copies[0])
                turn = tidy_basis(np.concatenate([_counital(matrices, d_v), matrices]))
                matrices = restricted(matrices, turn).reshape(d_v, d_v, *turn.shape)
                found.append(Irrep(matrices, part.levels, turn, irrep.lines + 1))
            copies = part.copies @ found[number].turn
            irrep.fusion[number] = copies.reshape(len(copies), -1, d_rho, len(part.levels))
    return found, True


def dimension_of(irreps: list[Irrep]) -> int:
    """That of the algebra with these irreducible representations."""
    return sum(len(irrep.levels) ** 2 for irrep in irreps[_first_block(irreps) :])


def reconstructed(irreps: list[Irrep], noise: float = NEGLIGIBLE) -> Ingredients:
    """The algebra with these irreducible representations, and the gate's ρ and v.

    Coefficients of the algebra's basis below ``noise`` are taken as zeros. Nothing here is
    proved yet: the caller must check the axioms and the pentagon.
    """
    blocks = MatrixBlocks(tuple(len(irrep.turn) for irrep in irreps))
    R, first = _one_line(irreps, blocks), _first_block(irreps)
    co = cleaned(_coproduct(irreps, blocks, R)[first:, first:, first:], noise)
    blocks = MatrixBlocks(blocks.sizes[first:])
    counit, mul = (
        cleaned(_counit(co), noise) if first else blocks.representation(0).ravel(),
        blocks.mul(),
    )
    algebra = Algebra(
        name="the gate's algebra",
        basis=blocks.names(),
        mul=mul,
        co=Constants.from_dense(co),
        unit=blocks.unit(),
        counit=counit,
        antipode=_antipode(blocks, mul, co, counit),
        star=blocks.star(),
    )
    d_v = len(irreps[0].matrices)
    v = np.concatenate([irrep.matrices.reshape(d_v, d_v, -1) for irrep in irreps[first:]], axis=2)
    v = v * (np.abs(v).max(axis=(0, 1)) > noise)
    return Ingredients(algebra, cleaned(R[0, first:], NEGLIGIBLE), cleaned(v, NEGLIGIBLE))


def in_dual_matrix_units(ingredients: Ingredients) -> Ingredients:
    """The same in the basis of the corepresentations' entries: for a group, its elements."""
    coreps = unitary_corepresentations(ingredients.algebra)
    elements = np.concatenate([v.reshape(-1, v.shape[2]) for v in coreps])
    names = MatrixBlocks(tuple(len(v) for v in coreps)).names()
    return ingredients.rebased(elements, tuple(name.replace("e", "v") for name in names))


def _first_block(irreps: list[Irrep]) -> int:
    """0 if v_ij = δ_ij occurs in some power of the gate, as it does for a Hopf algebra; else 1."""
    return int(not any(0 in irrep.fusion for irrep in irreps))


def _counital(matrices: Array, d_v: int) -> Array:
    """The entries of v†v and vv†. Where they are diagonal, a weak algebra's coproduct is sparse."""
    v = matrices.reshape(d_v, d_v, *matrices.shape[1:])
    both = np.einsum("ijnm,iknp->jkmp", v.conj(), v), np.einsum("ijmn,kjpn->ikmp", v, v.conj())
    return np.reshape(both, (-1, *matrices.shape[1:]))


def _counit(co: Array) -> Array:
    """The solution of Σ_y ε(y) co[x, y, z] = δ_xz, with z closed by a few random functionals."""
    closing = probes(4, len(co))
    equations = np.concatenate([co @ functional for functional in closing])
    return np.linalg.lstsq(equations, closing.ravel())[0]


def _antipode(blocks: MatrixBlocks, mul: Constants, co: Array, counit: Array) -> Array:
    """S(x) = h₁ f(x h₂), where h is the Haar integral and h₁ f(h₂) = 1.

    In each block where it is not zero, the counit is ⟨ξ|·|ξ⟩, and h is the projector on ξ.
    """
    haar = np.zeros_like(counit)
    for units in map(blocks.indices, range(len(blocks.sizes))):
        if abs(weight := np.trace(counit[units])) > 0.5:
            haar[units] = counit[units].conj() / weight
    split = np.tensordot(haar, co, 1)
    f = np.linalg.lstsq(split, blocks.unit())[0]
    return cleaned(mul.contracted(2, f) @ split.T, NEGLIGIBLE)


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
