"""A product of local operators on a grid of sites and times, taken in groups of like points."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.conjugation import near_unit
from hopfviz.contraction.grouping import groups
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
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


class Placed(NamedTuple):
    """An operator's matrix, of a size near 1, at points where it meets one kind of leg.

    Either all of ``layers`` are 0 or none is.
    """

    matrix: Array
    width: int
    sites: Array
    layers: Array

    @property
    def leg(self) -> int:
        """0 for a ρ-leg, 1 for a v-leg."""
        return int(self.sites[0] + self.layers[0]) % 2


def each_layer(layers: int) -> Array:
    """0, 1, … ``layers`` as a column, which with a row of sites spans a map."""
    return np.arange(layers + 1)[:, None]


def points_of(product: Sequence[Local]) -> tuple[Sequence[Array], Sequence[Array]]:
    """Each operator's site at each point of the grid, and its layers."""
    grids = np.broadcast_arrays(*(axis for o in product for axis in (o.sites, o.layers)))
    return grids[::2], grids[1::2]


def on_grid(
    product: Sequence[Local], average: Callable[[list[Placed]], Array], period: int = 1
) -> Array:
    """The ``average`` at each point; NaN where an operator does not fit its leg.

    A site holds a ρ-leg when site + layers is even, and a v-leg otherwise. The points of a group
    agree in that, in whether the time is 0, and in their layers modulo ``period``.
    """
    grids = points_of(product)
    sites, layers = ([grid.ravel() for grid in each] for each in grids)
    legs = [(s + n) & 1 for s, n in zip(sites, layers, strict=True)]
    phases = [n % period for n in layers if period > 1]
    parts = [
        points
        for group in groups(*legs, *(n == 0 for n in layers), *phases)
        if all(o.operator.fits(leg[group[0]]) for o, leg in zip(product, legs, strict=True))
        for points in np.array_split(group, 1 + len(group) // _POINTS_AT_ONCE)
    ]
    if not parts:
        for local, leg in zip(product, legs, strict=True):
            local.operator.on(leg[0])  # raises, with the reason

    def of_part(points: Array) -> Array:
        matrices, scale = _scaled(product, [leg[points[0]] for leg in legs])
        placed = zip(matrices, product, sites, layers, strict=True)
        return scale * average(
            [Placed(matrix, o.operator.width, s[points], n[points]) for matrix, o, s, n in placed]
        )

    parts.sort(key=len, reverse=True)  # so that any refusal comes first
    found = np.concatenate(work.each(of_part, parts))
    values = np.full(len(sites[0]), np.nan, found.dtype)
    values[np.concatenate(parts)] = found
    return values.reshape(grids[0][0].shape)


def _scaled(product: Sequence[Local], legs: list[int]) -> tuple[list[Array], float]:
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
