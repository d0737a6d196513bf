"""Representative models: every family, and every kind of algebra, at a size that tests afford."""

import numpy as np
from scipy.stats import unitary_group

from hopfviz import models

KLEIN_COCYCLE = [[(-1) ** (g % 2 * (h // 2)) for h in range(4)] for g in range(4)]


def in_random_basis(model, seed=1):
    """A model's gate, with each kind of leg in a seeded random basis of its own."""
    on_rho, on_v = (unitary_group.rvs(d, random_state=seed + n) for n, d in enumerate(model.dims))
    return np.kron(on_v, on_rho) @ model.gate @ np.kron(on_rho, on_v).T.conj()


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
    "own-gate": lambda: models.from_gate(in_random_basis(models.Dihedral())),
    "own-algebra": lambda: models.from_algebra(models.Fibonacci().algebra.dual()),
}
