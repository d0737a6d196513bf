"""Splitting a *-representation into irreducible ones, numerically.

Take two generic elements h = h† and g of the algebra. On each irreducible representation h has
distinct eigenvalues, which no other one shares, and g connects all of its eigenvectors. So an
eigenspace of h holds one basis vector of every copy of one representation, and g finds the rest.
"""

from dataclasses import dataclass

import numpy as np

from hopfviz.algebra.axioms import probes
from hopfviz.core.arrays import Array

_DEGREE = 5
"""The degree of the polynomials that stand in for generic elements."""


@dataclass(frozen=True, eq=False)
class Component:
    """All the copies of one irreducible representation inside a larger one.

    ``copies[c]`` has the basis of copy c as its columns. ``levels`` are the eigenvalues of h,
    by which the representation is recognised wherever it turns up. The basis is then the same too.
    """

    levels: Array
    copies: Array


def generic_pair(generators: Array) -> tuple[Array, Array]:
    """Two fixed random polynomials in the matrices ``generators[k]`` and their adjoints."""
    count = len(generators)
    forward, backward = probes(2, 2, _DEGREE, 2, count, seed=5) / np.sqrt(2 * count**0.5)
    linear = np.tensordot(forward, generators, 1)
    linear += np.tensordot(backward, generators, 1).conj().swapaxes(-1, -2)
    pair = np.eye(generators.shape[1])
    for step in range(_DEGREE):
        pair = (pair @ linear[:, step, 0] + linear[:, step, 1]) / 1.5
    return pair[0], pair[1]


def components(h: Array, g: Array, tolerance: float = 1e-9) -> list[Component]:
    """Decompose the space on which two generic elements act; h is made Hermitian here."""
    values, vectors = np.linalg.eigh(h + h.T.conj())
    groups = np.split(np.arange(len(values)), np.flatnonzero(np.diff(values) > tolerance) + 1)
    hops = vectors.T.conj() @ g @ vectors
    found = []
    while groups:
        first, *others = groups
        groups, levels, columns = [], [values[first].mean()], [vectors[:, first]]
        for other in others:
            hop = hops[np.ix_(other, first)]  # a number times a unitary, or else zero
            if len(other) == len(first) and np.abs(hop).max() > max(tolerance, 1e-7):
                left, _, right = np.linalg.svd(hop)
                levels.append(values[other].mean())
                columns.append(vectors[:, other] @ left @ right)
            else:
                groups.append(other)
        found.append(Component(np.array(levels), np.transpose(columns, (2, 1, 0))))
    return found


def restricted(matrices: Array, basis: Array) -> Array:
    """Matrices on the invariant subspace that the columns of ``basis`` span."""
    return basis.T.conj() @ matrices @ basis


def tidy_basis(matrices: Array) -> Array:
    """A basis in which irreducible ``matrices`` are sparse and real, as far as comes easily.

    The earliest matrices are made diagonal, and the earliest entries off the diagonal positive.
    The result does not depend on the basis that the matrices came in, so it is reproducible.
    """
    adjoints = matrices.conj().swapaxes(1, 2)
    spaces = [np.eye(matrices.shape[1], dtype=complex)]
    for hermitian in np.concatenate([matrices + adjoints, 1j * (adjoints - matrices)]):
        if len(spaces) == len(hermitian):
            break
        spaces = [part for space in spaces for part in _eigenspaces(hermitian, space)]
    basis = np.concatenate(spaces, axis=1)
    fixed = np.arange(len(basis)) == 0
    while not fixed.all():
        entries = restricted(np.concatenate([matrices, adjoints]), basis) * np.outer(~fixed, fixed)
        links = np.argwhere(np.abs(entries) > 1e-3 * np.abs(entries).max())
        if not len(links):
            break
        link = entries[tuple(links[0])]
        basis[:, links[0, 1]] *= link / abs(link)
        fixed[links[0, 1]] = True
    return basis


def _eigenspaces(hermitian: Array, space: Array) -> list[Array]:
    """Split a subspace by the eigenvalues of a matrix on it, the largest first."""
    values, vectors = np.linalg.eigh(-restricted(hermitian, space))
    return np.split(space @ vectors, np.flatnonzero(np.diff(values) > 1e-6) + 1, axis=1)
