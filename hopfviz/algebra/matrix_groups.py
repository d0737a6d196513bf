"""The finite group that some unitary matrices generate, and the controlled gates built on it."""

import numpy as np

from hopfviz.algebra.axioms import mismatch, probes
from hopfviz.algebra.controlled_gate import orbits_of
from hopfviz.algebra.group_algebras import controlled, permuted
from hopfviz.algebra.groups import Group
from hopfviz.algebra.structure import Ingredients
from hopfviz.algebra.tensors import require_legs
from hopfviz.core import limits
from hopfviz.core.arrays import Array

_SAME = 1e-10
"""Matrices whose fingerprints are this close are one element."""


def controlled_unitaries(unitaries: Array, permutation: Array | None = None) -> Ingredients | None:
    """The gate swap · Σ_j unitaries[j] ⊗ |permutation[j]⟩⟨j|; None if its algebra is too large.

    For a permutation of order n, the paper takes all n-tuples of group elements. The tuples
    that the gate really generates are enough, and are often far fewer.
    """
    orbits = orbits_of(np.arange(len(unitaries)) if permutation is None else permutation)
    if len(orbits) > limits.ALGEBRA_DIMENSION:
        return None
    require_legs(len(orbits), unitaries.shape[1], len(unitaries), "permutation")
    tuples = unitaries[orbits.T]  # [j, place in the tuple, out, in]
    found = _closure(tuples, limits.ALGEBRA_DIMENSION // len(orbits))
    if found is None:
        return None
    steps, origins = found
    # Each element is a generator times an earlier one, and all that is known of it follows so.
    matrices, shift = [np.eye(unitaries.shape[1], dtype=unitaries.dtype)], [0]
    rows, names = [np.arange(len(steps))], [""]
    for j, shorter in origins:
        matrices.append(unitaries[j] @ matrices[shorter])
        shift.append(steps[shift[shorter], orbits[1 % len(orbits)][j]])
        rows.append(steps[rows[shorter], j])
        names.append(f"g{j}{names[shorter]}")
    group, controls = Group(f"G{len(steps)}", ("e", *names[1:]), np.array(rows)), steps[0]
    if len(orbits) == 1:
        return controlled(group, np.array(matrices), controls)
    return permuted(group, np.array(shift), np.array(matrices), controls, orbits)


def group_residual(ingredients: Ingredients, unitaries: Array) -> float:
    """How far the unitaries are from the finite group that they were taken to generate."""
    algebra, rho = ingredients.algebra, ingredients.rho
    controls = ingredients.v.sum(axis=0)  # [j, x]
    element = probes(algebra.dimension)
    matrix = np.tensordot(element, rho, 1)
    products = np.array([algebra.product(control, element) for control in controls])
    found = np.tensordot(controls, rho, 1)
    return max(mismatch(found, unitaries), mismatch(np.tensordot(products, rho, 1), found @ matrix))


def _closure(generators: Array, most: int) -> tuple[Array, list[tuple[int, int]]] | None:
    """Multiply by the generators until nothing new appears, or there are more than ``most``.

    Element 0 is the identity. ``steps[h, j]`` is generator j times element h, and element h + 1
    was first met as ``steps[shorter, j]`` with ``(j, shorter) = origins[h]``. An element is known
    by what it does to a random vector.
    """
    start, reader = probes(2, *generators.shape[1:3]) / np.sqrt(generators[0, :, 0].size)
    images, marks = [start], [np.sum(reader * start)]
    steps, origins = [], []
    for h, image in enumerate(images):  # the list grows as we go
        products = np.einsum("jnab,nb->jna", generators, image)
        for j, mark in enumerate(np.einsum("jna,na->j", products, reader)):
            distances = np.abs(np.array(marks) - mark)
            if distances.min() < _SAME:
                steps.append(int(distances.argmin()))
                continue
            if len(images) == most:
                return None
            steps.append(len(images))
            images.append(products[j])
            marks.append(mark)
            origins.append((j, h))
    table = np.reshape(steps, (len(images), -1))
    # Generators within rounding of the tolerance can merge elements that should be distinct.
    is_group = (np.sort(table, axis=0) == np.arange(len(images))[:, None]).all()
    return (table, origins) if is_group else None
