"""Random unit cells that keep a model's constraint."""

import math

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.models.base import Model, gate_of
from hopfviz.states.constraint import is_diagonal, schmidt_factors


def random_cell(model: Model, bond: int, rng: np.random.Generator, sites: int = 2) -> list[Array]:
    """Complex Gaussian tensors for an even number of sites from site 0 on.

    A constraint is a projector Σ_k a_k ⊗ b_k on each bond. The bond index carries k, and the
    sites on either side apply a_k and b_k. So the bond is raised, if need be, to hold every k.
    """
    gate, (d_rho, d_v) = gate_of(model), model.dims
    if not gate.is_weak:
        return [_gaussian(rng, bond, gate.dims[site % 2], bond) for site in range(sites)]
    diagonal = is_diagonal(gate.P) and is_diagonal(gate.Q)
    split = _split_by_labels if diagonal else schmidt_factors
    factors = split(gate.P, d_rho, d_v), split(gate.Q, d_v, d_rho)
    tensors = []
    for site in range(sites):
        before, after = factors[1 - site % 2][1], factors[site % 2][0]
        left_term, left_free = _bond_layout(len(before), bond, diagonal)
        right_term, right_free = _bond_layout(len(after), bond, diagonal)
        free = _gaussian(rng, left_free.max() + 1, gate.dims[site % 2], right_free.max() + 1)
        free = free[left_free][:, :, right_free]
        free = np.einsum("rpq,lqr->lpr", after[right_term], free)
        tensors.append(before[left_term] @ free)
    return tensors


def _gaussian(rng: np.random.Generator, *shape: int) -> Array:
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def _bond_layout(terms: int, bond: int, diagonal: bool) -> tuple[Array, Array]:
    """For each bond index, its term k and its index in the random tensor.

    Terms that are projectors keep the constraint one by one, so each may have its own amplitudes.
    """
    index = np.arange(max(bond, terms) if diagonal else terms * math.ceil(bond / terms))
    return index % terms, index if diagonal else index // terms


def _split_by_labels(projector: Array, first: int, second: int) -> tuple[Array, Array]:
    """Group the labels of the first site by the neighbours that they allow."""
    allowed = np.diag(projector).real.reshape(first, second) > 0.5
    neighbours = np.unique(allowed[allowed.any(axis=1)], axis=0)
    groups = (allowed == neighbours[:, None]).all(axis=2)
    return groups[:, None] * np.eye(first), neighbours[:, None] * np.eye(second)
