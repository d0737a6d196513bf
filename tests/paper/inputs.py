"""Seeded complex inputs, in the form that hopfviz takes and in the form that paper/ takes."""

import functools
from typing import NamedTuple

import numpy as np

import hopfviz as hz
from hopfviz.paper import mps, tensors
from hopfviz.states.random_mps import random_cell
from tests import randoms, zoo

MODELS = zoo.MODELS | {
    # Both gates flip, so near a basis state neither leg relaxes quickly. See `slowed`.
    "d3-flips": lambda: hz.Dihedral(elements=["s", "sr"]),
    "d4-flips-unequal-legs": lambda: hz.Dihedral(n=4, elements=["s", "sr", "sr^2"]),
    "d3-in-random-basis": lambda: hz.from_gate(zoo.in_random_basis(MODELS["d3-flips"]())),
}


class Circuit(NamedTuple):
    model: hz.Model
    algebra: tensors.Algebra
    tensors: tensors.Tensors


@functools.cache
def circuit(name):
    """paper/ gets the structure constants, and none of the tensors that hopfviz makes of them."""
    model = MODELS[name]()
    given, parts = model.algebra, model.ingredients
    algebra = tensors.Algebra(
        given.mul.dense(), given.co.dense(), given.unit, given.counit, parts.rho, parts.v
    )
    return Circuit(model, algebra, tensors.from_algebra(algebra))


def slowed(model, cell):
    """Lean a Hopf model's state towards |00…⟩, so that it still relaxes at t = 100."""
    if model.tensors.is_weak:
        return cell
    return [A * np.where(np.arange(A.shape[1]), 0.07, 1)[:, None] for A in cell]


def labels(text):
    """A cell of Fibonacci's basis states, which are its only product states."""
    return [np.eye(3)[int(label) - 1].reshape(1, 3, 1) for label in text]


def product(model, seed, fibonacci):
    if model.tensors.is_weak:
        return labels(fibonacci)
    return matrix_product(model, seed, bond=1, sites=len(fibonacci))


def matrix_product(model, seed, bond=2, sites=2):
    return slowed(model, random_cell(model, bond, np.random.default_rng(seed), sites))


def branches(first, second, weight, link=0.0):
    """The sum of two MPS of norm 1, the second with ``weight`` on each site.

    A ``link`` lets the chain change from one to the other between cells.
    """
    cell = []
    for A, B in zip(normalised(first), normalised(second), strict=True):
        both = np.zeros((len(A) + len(B), A.shape[1], A.shape[2] + B.shape[2]), complex)
        both[: len(A), :, : A.shape[2]], both[len(A) :, :, A.shape[2] :] = A, weight * B
        cell.append(both)
    one = np.eye(cell[-1].shape[2])
    return [*cell[:-1], cell[-1] @ (one + link * (1 - one))]


def normalised(cell):
    return [A / np.linalg.norm(A) for A in cell]


def in_random_gauge(cell, seed):
    gauge = np.eye(len(cell[0])) + 0.3 * randoms.gaussian(seed, len(cell[0]), len(cell[0]))
    return [np.tensordot(gauge, cell[0], 1), *cell[1:-1], cell[-1] @ np.linalg.inv(gauge)]


def repeated(cell):
    return cell, [], cell


def dimers(model):
    """Entangled pairs on the bonds that the first layer skips."""
    first, second = matrix_product(model, 11)
    return repeated([first[:, :, :1], second[:1]])


def two_branches(model, weight, link=0.0):
    return repeated(branches(product(model, 12, "33"), product(model, 13, "12"), weight, link))


def nearly_a_cat(model):
    """Long stretches of two states. Fibonacci's must be able to follow each other."""
    return repeated(branches(product(model, 12, "33"), product(model, 13, "21"), 1, link=0.05))


STATES = {
    "product": lambda m: repeated(product(m, 1, "33")),
    "long cell": lambda m: repeated(product(m, 2, "332133")),
    "domain wall": lambda m: (product(m, 3, "33"), [], product(m, 4, "2133")),
    "defect": lambda m: (product(m, 5, "33"), product(m, 6, "3213")[:3], product(m, 5, "33")),
    "mps": lambda m: repeated(matrix_product(m, 7)),
    "long mps cell": lambda m: repeated(matrix_product(m, 8, sites=4)),
    "joined mps": lambda m: (
        matrix_product(m, 9),
        matrix_product(m, 10, sites=4)[:3],
        matrix_product(m, 8, sites=4),
    ),
    "dimers": dimers,
    "two copies": lambda m: repeated(in_random_gauge(branches(*[product(m, 1, "21")] * 2, 1), 14)),
    "dying branch": lambda m: two_branches(m, 0.99),
    "nearly a cat": nearly_a_cat,
}
"""Each gives the tensors left of site 0, in the middle, and right of it."""


def both_forms(left, middle, right):
    """A state as hopfviz takes it, and as paper/ does."""
    state = hz.mps_state(*left)
    if middle or left is not right:
        state = hz.joined_state(state, hz.mps_state(*right), middle)
    return state, mps.infinite(left, middle, right, range(-210, 370))


@functools.cache
def state(name, kind):
    model = circuit(name).model
    given, plain = both_forms(*STATES[kind](model))
    if kind == "two copies":  # they are the same state as one copy, which is what paper/ takes
        _, plain = both_forms(*repeated(product(model, 1, "21")))
    return given, plain
