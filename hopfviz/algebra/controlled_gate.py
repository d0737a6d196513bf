"""Gates in which one line picks the unitary that acts on the other, whatever group results."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from hopfviz.algebra.axioms import mismatch, probes
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.core import limits
from hopfviz.core.arrays import Array, cleaned, frozen

ROUNDING = 2e-14
"""How far from monomial a change of basis may leave a matrix that is monomial."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ControlledGate(GateTensor):
    """swap · Σ_j g_j ⊗ |φ(j)⟩⟨j|, with g_j = ``unitaries[j]`` and φ the ``permutation``.

    The g_j act on the *target* line and j is the state of the *control* line, each in the columns
    of its own basis. The target is the ρ-leg, unless the gate ``is_mirrored``. Either the g_j are
    monomial, with one entry in each column, or they act on a qubit and φ is the identity.
    """

    unitaries: Array
    permutation: Array
    target_basis: Array
    control_basis: Array
    is_mirrored: bool = False

    @property
    def control_leg(self) -> int:
        """1 for the v-leg, 0 for the ρ-leg."""
        return int(not self.is_mirrored)

    @cached_property
    def is_monomial(self) -> bool:
        return bool((np.count_nonzero(self.unitaries, axis=1) == 1).all())

    @cached_property
    def orbits(self) -> Array:
        """``orbits[k, j]`` is φᵏ(j), for each k below the order of φ."""
        return orbits_of(self.permutation)

    @cached_property
    def generators(self) -> Array:
        """Matrices G_j whose products follow φ by themselves; without a φ they are the g_j.

        A control that has crossed k targets holds φᵏ(j). So G_j = Σ_k |k+1⟩⟨k| ⊗ g_φᵏ(j), and a
        target gets the block of a product that starts from k = 0.
        """
        order = len(self.orbits)
        shift = np.roll(np.eye(order), 1, axis=0)
        blocks = np.einsum("lk,kjab->jlakb", shift, self.unitaries[self.orbits])
        return frozen(blocks.reshape(len(self.unitaries), *[order * len(self.target_basis)] * 2))

    def block(self, words: Array, crossed: int = 0) -> Array:
        """What products of generators do to a target that has ``crossed`` so many controls."""
        order, d = len(self.orbits), len(self.target_basis)
        by_block = words.reshape(*words.shape[:-2], order, d, order, d)
        return by_block[..., crossed % order, :].sum(axis=-3)

    @cached_property
    def residual(self) -> float:
        """How far the gate is from the form above."""
        plain = controlled_tensor(self.unitaries, self.permutation)
        on_control, on_target = self.control_basis, self.target_basis
        gate = np.kron(on_control, on_target) @ plain.reshape(len(self.gate), -1)
        rebuilt = (gate @ np.kron(on_target, on_control).conj().T).reshape(plain.shape)
        return mismatch(_mirror(rebuilt) if self.is_mirrored else rebuilt, self.W)


def orbits_of(permutation: Array) -> Array:
    """The powers of a permutation up to its order, or one past the largest algebra's dimension."""
    orbits = [np.arange(len(permutation))]
    while (permutation[orbits[-1]] != orbits[0]).any() and len(orbits) <= limits.ALGEBRA_DIMENSION:
        orbits.append(permutation[orbits[-1]])
    return np.array(orbits)


def controlled_tensor(unitaries: Array, permutation: Array) -> Array:
    """W[i, a, b, j] = g_j[a, b] for i = φ(j)."""
    return np.einsum("ij,jab->iabj", np.eye(len(unitaries))[:, permutation], unitaries)


def from_unitaries(unitaries: Array, permutation: Array | None = None) -> ControlledGate | None:
    """The gate of these matrices; None unless they are monomial in some basis, or on a qubit."""
    labels = np.arange(len(unitaries))
    permutation = labels if permutation is None else permutation
    W = controlled_tensor(unitaries, permutation)
    return _solvable(W, unitaries, permutation, np.eye(len(labels)), False, ROUNDING)


def recognised_form(W: Array, tolerance: float) -> ControlledGate | None:
    """A gate as one of these kinds, in any basis of each line and with either as the control."""
    found = []
    for is_mirrored, tensor in enumerate([W, _mirror(W)]):
        for basis in _control_bases(tensor):
            turned = np.einsum("ik,iabj,jl->klab", basis.conj(), tensor, basis, optimize=True)
            permutation = np.linalg.norm(turned, axis=(2, 3)).argmax(axis=0)
            unitaries = turned[permutation, np.arange(len(basis))]
            rebuilt = controlled_tensor(unitaries, permutation)
            if mismatch(rebuilt, turned.transpose(0, 2, 3, 1)) <= tolerance:
                form = unitaries, permutation, basis, bool(is_mirrored)
                found.append(_solvable(W, *form, tolerance))
                break
    return min(filter(None, found), key=lambda gate: not gate.is_monomial, default=None)


def _mirror(W: Array) -> Array:
    """The same gate with left and right exchanged."""
    return W.transpose(1, 0, 3, 2)


def _solvable(
    W: Array,
    unitaries: Array,
    permutation: Array,
    control_basis: Array,
    is_mirrored: bool,
    tolerance: float,
) -> ControlledGate | None:
    order, d = len(orbits_of(permutation)), unitaries.shape[1]
    for basis in _target_bases(unitaries):
        turned = basis.conj().T @ unitaries @ basis
        phases = np.where(np.abs(turned) > 0.9, turned / np.abs(turned).clip(0.9), 0)
        if np.abs(phases - turned).max() <= tolerance and order * d <= limits.SITE_DIMENSION:
            unitaries = phases
            break
    else:
        if d != 2 or order != 1:
            return None
        basis = np.eye(2)
    return ControlledGate(
        cleaned(W, 0),
        unitaries=unitaries.astype(complex),
        permutation=permutation,
        target_basis=basis,
        control_basis=control_basis,
        is_mirrored=is_mirrored,
    )


def _control_bases(W: Array) -> Iterator[Array]:
    """Bases in which the gate may send each state of the v-leg to just one.

    Its matrices on that leg are then φ times a diagonal one. So a random combination of them has
    these eigenvectors if φ is the identity, and one times another's adjoint has them in any case.
    """
    yield np.eye(len(W))
    one, other = np.einsum("kab,iabj->kij", probes(2, *W.shape[1:3]), W)
    for matrix in (one, other.conj().T @ one):
        yield linalg.schur(matrix, "complex")[1]


def _target_bases(unitaries: Array) -> Iterator[Array]:
    """Bases in which the matrices may be monomial. Some short words are then diagonal."""
    d = unitaries.shape[1]
    yield np.eye(d)
    pairs = unitaries @ np.roll(unitaries, 1, axis=0)
    words = np.concatenate([unitaries, pairs, pairs @ unitaries[0], unitaries @ unitaries[0]])
    orders = (1, 2) if d == 2 else (1, 2, 3, 4, 6, 12, 60)
    powers = [np.linalg.matrix_power(words, order) for order in orders]
    commutators = pairs @ (np.roll(unitaries, 1, axis=0) @ unitaries).conj().mT
    for diagonal in [*powers, commutators]:
        mixed = np.tensordot(probes(len(diagonal)), diagonal, 1)
        yield np.linalg.eigh(mixed + mixed.conj().T)[1]
    for unitary in unitaries:
        yield linalg.schur(unitary, "complex")[1]
