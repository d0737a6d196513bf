"""⟨O₁(t₁) O₂(t₂) …⟩ for local operators: each becomes an MPO, and their product is averaged.

For a quench, the ``density`` is the initial MPS below the MPOs and its conjugate above them, as
drawn in ``expectation``. ``windows.average`` contracts that network from left to right.
"""

from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import windows
from hopfviz.contraction.conjugation import near_unit
from hopfviz.contraction.density import Density
from hopfviz.contraction.grouping import groups
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.solver.heisenberg import evolved
from hopfviz.states.operators import Operator

_POINTS_AT_ONCE = 1_000_000
_LARGEST_PRODUCT = 1e250


class Local(NamedTuple):
    """An operator on ``sites`` after ``layers`` layers. The two broadcast against each other."""

    operator: Operator
    sites: Array | int
    layers: Array | int
    is_adjoint: bool = False

    @property
    def adjoint(self) -> "Local":
        return self._replace(is_adjoint=not self.is_adjoint)


def each_layer(layers: int) -> Array:
    """0, 1, … ``layers`` as a column, which with a row of sites spans a map."""
    return np.arange(layers + 1)[:, None]


@cached
def average(tensors: CircuitTensors, density: Density, *product: Local) -> Array:
    """Tr[density O₁ O₂ …] at each point of the grid; NaN where an operator does not fit its leg.

    A site holds a ρ-leg when site + layers is even, and a v-leg otherwise. Each leg has its own
    MPO, and so has time 0, so the points are taken in groups that agree in both.
    """
    grids = np.broadcast_arrays(*(axis for o in product for axis in (o.sites, o.layers)))
    sites, layers = [grid.ravel() for grid in grids[::2]], [grid.ravel() for grid in grids[1::2]]
    legs = [(s + n) & 1 for s, n in zip(sites, layers, strict=True)]
    parts = [
        points
        for group in groups(*legs, *(n == 0 for n in layers))
        if all(o.operator.fits(leg[group[0]]) for o, leg in zip(product, legs, strict=True))
        for points in np.array_split(group, 1 + len(group) // _POINTS_AT_ONCE)
    ]
    if not parts:
        for local, leg in zip(product, legs, strict=True):
            local.operator.on(leg[0])  # raises, with the reason

    several_evolve = sum(bool(n.any()) for n in layers) > 1

    def of_part(points: Array) -> Array:
        matrices, scale = _scaled(product, [leg[points[0]] for leg in legs])
        mpos = [
            evolved(tensors, matrix, o.operator.width, s[points], n[points], small=several_evolve)
            for matrix, o, s, n in zip(matrices, product, sites, layers, strict=True)
        ]
        return scale * windows.average(density, mpos[::-1])  # the last factor acts first

    parts.sort(key=len, reverse=True)  # so that any refusal comes first
    found = np.concatenate(work.each(of_part, parts))
    values = np.full(len(sites[0]), np.nan, found.dtype)
    values[np.concatenate(parts)] = found
    return values.reshape(grids[0].shape)


def _scaled(product: tuple[Local, ...], legs: list[int]) -> tuple[list[Array], float]:
    """The operators' matrices, each scaled to a size near 1, and the product of their scales."""
    matrices, scale = [], 1.0
    for local, leg in zip(product, legs, strict=True):
        matrix, size = near_unit(local.operator.on(leg))
        matrices.append(matrix.conj().T if local.is_adjoint else matrix)
        if (scale := scale * size) > _LARGEST_PRODUCT:
            raise InputError(
                f"The operators' product exceeds {_LARGEST_PRODUCT:g}; scale them down.",
                local.operator.field,
            )
    return matrices, scale


def real_if(is_real: bool, values: Array) -> Array:
    """The values with a dtype that the operators decide, and not their rounding."""
    return values.real if is_real else values.astype(complex)
