"""Representative models: every family, and every kind of algebra, at a size that tests afford."""

import numpy as np
from scipy.stats import unitary_group

from hopfviz import models
from tests import categories

KLEIN_COCYCLE = [[(-1) ** (g % 2 * (h // 2)) for h in range(4)] for g in range(4)]


def random_bases(model, seed=1):
    """A seeded unitary for a ρ-leg, and one for a v-leg."""
    return [unitary_group.rvs(d, random_state=seed + n) for n, d in enumerate(model.dims)]


def in_random_basis(model, seed=1, constrained=False):
    """A model's gate U, or W = U·P, with each kind of leg in a seeded random basis of its own."""
    on_rho, on_v = random_bases(model, seed)
    gate = model.gate @ model.projector if constrained else model.gate
    return np.kron(on_v, on_rho) @ gate @ np.kron(on_rho, on_v).T.conj()


MODELS = {
    "fibonacci": models.Fibonacci,
    "d3": models.Dihedral,
    "d4-unequal-legs": lambda: models.Dihedral(n=4, elements=["sr", "r", "s"]),
    "permuted": lambda: models.ControlledUnitaries(unitaries="X, Z", permutation=[1, 0]),
    "regular-z3": lambda: models.RegularGroup(group="Z3"),
    "twisted-klein": lambda: models.RegularGroup(group="Z2xZ2", cocycle=KLEIN_COCYCLE),
    "phase-swap": lambda: models.PhaseSwap(order=3, exponents=[[0, 1], [2, 0]]),
    "deterministic-z3": lambda: models.Deterministic(group="Z3"),
    "kac-paljutkin": models.KacPaljutkin,
    "double-s3": models.DrinfeldDouble,
    "ising-anyons": models.AnyonChain,
    "su2-3-spin-1": lambda: models.AnyonChain(level=3, twice_spin=2),
    "rule-150": models.ThreeSiteRule,
    "own-gate": lambda: models.from_gate(in_random_basis(models.Dihedral())),
    "own-algebra": lambda: models.from_algebra(models.Fibonacci().algebra.dual()),
    "own-category": lambda: models.OwnCategory(
        table=categories.written(categories.gauged(categories.fibonacci()))
    ),
}


def mirrored(gate, dims):
    """A gate from sites of these dimensions, with left and right exchanged."""
    return gate.reshape(*dims[::-1], *dims).transpose(1, 0, 3, 2).reshape(gate.shape)


def monomials(*permutations, seed=0):
    """Matrices with these patterns, and seeded phases with no relation between them."""
    rng = np.random.default_rng(seed)
    return [np.eye(len(p))[list(p)] * np.exp(2j * np.pi * rng.random(len(p))) for p in permutations]


def disguised(model):
    """A model found again from its gate, mirrored and in a random basis."""
    return models.from_gate(mirrored(in_random_basis(model), model.dims), legs=model.dims[::-1])


def _cycled():
    return models.ControlledUnitaries(
        unitaries=monomials([0, 1], [0, 1], [0, 1]), permutation=[1, 2, 0]
    )


MONOMIAL = {
    "xxz": models.XXZ,
    "infinite-dihedral": models.InfiniteDihedral,
    "qutrit": lambda: models.ControlledUnitaries(unitaries=monomials([1, 2, 0], [0, 2, 1])),
    "flipped-control": lambda: models.ControlledUnitaries(
        unitaries=monomials([1, 0], [0, 1]), permutation=[1, 0]
    ),
    "cycled-control": _cycled,
    "disguised-dihedral": lambda: disguised(
        models.ControlledUnitaries(unitaries=monomials([1, 0], [1, 0]))
    ),
    "disguised-cycle": lambda: disguised(_cycled()),
}
QUBIT = {
    "soliton": models.Soliton,
    "three-haar": lambda: models.ControlledUnitaries(unitaries=unitary_group.rvs(2, 3, 5)),
    "disguised-soliton": lambda: disguised(models.Soliton()),
}
INFINITE = MONOMIAL | QUBIT
"""Controlled gates whose groups are infinite."""
