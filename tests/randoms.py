"""Seeded complex inputs with no symmetry, valid for any model.

Every ``seed`` may also be a NumPy Generator. ``parity`` is 0 for an operator whose first site is a
ρ-leg, and 1 for a v-leg.
"""

import itertools

import numpy as np
import scipy.linalg

from hopfviz.core.errors import InputError
from hopfviz.models.base import gate_of
from hopfviz.states import joined_state, mps_state, product_state
from hopfviz.states.constraint import schmidt_factors
from hopfviz.states.random_mps import random_cell


def gaussian(seed, *shape):
    rng = np.random.default_rng(seed)
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def over_decades(seed, *shape):
    """Complex entries whose sizes span twelve decades."""
    rng = np.random.default_rng(seed)
    return gaussian(rng, *shape) * 10 ** rng.uniform(-12, 0, shape)


def faint_cell(model, seed):
    """The two tensors of such an MPS. The model's constraint must be diagonal."""
    rng = np.random.default_rng(seed)
    return [(a != 0) * over_decades(rng, *a.shape) for a in random_cell(model, 2, rng, 2)]


def faint_mps(model, seed):
    return mps_state(*faint_cell(model, seed))


def random_vectors(model, seed, sites=2):
    """An even number of unit vectors that keep the constraint, also from the last to the first."""
    rng = np.random.default_rng(seed)
    if not gate_of(model).is_weak:
        vectors = [gaussian(rng, model.dims[site % 2]) for site in range(sites)]
        return [vector / np.linalg.norm(vector) for vector in vectors]
    # Follow one closed path through the bond indices of an MPS with a diagonal constraint.
    cell = random_cell(model, 1, rng, sites)
    links = [np.abs(tensor).sum(axis=1) > 0 for tensor in cell]
    ahead = list(itertools.accumulate(links[::-1], lambda rest, link: link @ rest))[::-1]
    start = bond = rng.choice(np.flatnonzero(np.diag(ahead[0])))
    vectors = []
    for tensor, link, rest in zip(cell, links, [*ahead[1:], np.eye(len(cell[0]))], strict=True):
        following = rng.choice(np.flatnonzero(link[bond] * rest[:, start]))
        vectors.append(tensor[bond, :, following] / np.linalg.norm(tensor[bond, :, following]))
        bond = following
    return vectors


def random_product(model, seed, sites=2):
    return product_state(*random_vectors(model, seed, sites))


def random_mps(model, seed, bond=2, sites=2):
    """The bond grows if the constraint needs it."""
    return mps_state(*random_cell(model, bond, np.random.default_rng(seed), sites))


def random_joined(model, seed, bond=2, middle=1):
    """Two different MPS, with cells of two and of four sites, and ``middle`` sites between."""
    rng = np.random.default_rng(seed)
    for _ in range(50):  # the two sides may fall into sectors of the constraint that do not meet
        left, right, inside = (random_cell(model, bond, rng, n) for n in (2, 4, 2 * middle))
        try:
            return joined_state(mps_state(*left), mps_state(*right), inside[:middle])
        except InputError:
            continue
    raise AssertionError("no two random states could be joined")


def random_operator(model, seed, parity=0, width=1, hermitian=False):
    """A matrix of norm 1 that need not keep the constraint."""
    size = model.dims[parity % 2] if width == 1 else len(model.gate)
    return _finished(gaussian(seed, size, size), hermitian)


def random_allowed_operator(model, seed, parity=0, width=1, hermitian=False):
    """A matrix of norm 1 that commutes with the projector on every bond that it touches."""
    matrix = random_operator(model, seed, parity, width)
    if not gate_of(model).is_weak:
        return _finished(matrix, hermitian)
    projectors, dims = (gate_of(model).P, gate_of(model).Q), model.dims
    factors = [schmidt_factors(projectors[leg], dims[leg], dims[1 - leg]) for leg in (0, 1)]
    first, last = parity % 2, (parity + width - 1) % 2
    from_left, from_right = factors[1 - first][1], factors[last][0]
    if width == 1:
        commuting = [*from_left, *from_right]
    else:
        commuting = [projectors[first]]
        commuting += [np.kron(factor, np.eye(dims[last])) for factor in from_left]
        commuting += [np.kron(np.eye(dims[first]), factor) for factor in from_right]
    # Project on the matrices that commute with all of those.
    one = np.eye(len(matrix))
    brackets = (np.kron(factor, one) - np.kron(one, factor.T) for factor in commuting)
    weights, vectors = np.linalg.eigh(sum(bracket.conj().T @ bracket for bracket in brackets))
    kernel = vectors[:, weights < 1e-9]
    matrix = (kernel @ (kernel.conj().T @ matrix.ravel())).reshape(matrix.shape)
    return _finished(np.where(np.abs(matrix) > 1e-14, matrix, 0), hermitian)


def random_allowed_unitary(model, seed, parity=0):
    return scipy.linalg.expm(3j * random_allowed_operator(model, seed, parity, hermitian=True))


def _finished(matrix, hermitian):
    matrix = matrix + matrix.conj().T if hermitian else matrix
    return matrix / np.linalg.norm(matrix, 2)
