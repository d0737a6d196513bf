"""Hopf algebras built from a finite group."""

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.algebra.groups import Group
from hopfviz.algebra.structure import Algebra, Ingredients
from hopfviz.core.arrays import Array


def group_algebra(group: Group) -> Algebra:
    """C[G], in which Δ(g) = g⊗g and S(g) = g* = g⁻¹."""
    g, basis = np.arange(group.order), np.eye(group.order)
    return Algebra(
        name=f"C[{group.name}]",
        basis=group.elements,
        mul=Constants.at(group.order, g[:, None], g, group.table),
        co=Constants.at(group.order, g, g, g),
        unit=basis[group.identity],
        counit=np.ones(group.order),
        antipode=basis[group.inverse],
        star=basis[group.inverse],
    )


def controlled(group: Group, matrices: Array, controls: Array) -> Ingredients:
    """The gate swap · Σ_j g_j ⊗ |j⟩⟨j|, with g_j = ``matrices[controls[j]]``.

    ``matrices`` represents the whole group. Only the subgroup that the controls generate is
    kept, since a smaller algebra is a smaller bond.
    """
    members = group.generated(controls)
    j = np.arange(len(controls))
    v = np.zeros((len(j), len(j), len(members)))
    v[j, j, np.searchsorted(members, controls)] = 1
    return Ingredients(group_algebra(group.subgroup(members)), matrices[members], v)
