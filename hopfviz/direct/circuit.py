"""Gates on a state vector, which is an array with one axis per site."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.cost import ENTRY_BYTES, MOVED_ENTRY, Cost, task
from hopfviz.core import work
from hopfviz.core.arrays import Array

_NARROW = 32  # entries of a block, up to which one product of all the blocks beats one for each


class Cone(NamedTuple):
    """The gates that can influence some sites, and the initial sites that those gates read."""

    sites: range
    gates: list[int]
    """The left site of each gate, earliest first."""


def past_cone(first: int, last: int, layers: int) -> Cone:
    """The past light cone of the sites from ``first`` to ``last`` after ``layers`` layers.

    >>> past_cone(0, 0, layers=2)
    Cone(sites=range(-2, 2), gates=[-2, 0, -1])
    """
    gates: list[int] = []
    for layer in range(layers, 0, -1):  # the gates of layer 1 start on even sites
        first -= (first + layer + 1) % 2
        last += (last + layer) % 2
        gates = [*range(first, last, 2), *gates]
    return Cone(range(first, last + 1), gates)


def following(gates: Sequence[int], sites: Iterable[int], bond: int | None = None) -> list[int]:
    """Of some gates, those in the future of ``sites``, or of a gate whose left site is ``bond``.

    >>> following([-2, 0, -1], sites=[1])
    [0, -1]
    """
    reached, kept = set(sites), []
    for left in gates:
        if left == bond or not reached.isdisjoint((left, left + 1)):
            reached |= {left, left + 1}
            kept.append(left)
    return kept


def apply(matrix: Array, vector: Array, axes: Sequence[int], swap: bool = False) -> Array:
    """A matrix on the given axes. With ``swap`` they exchange dimensions, as under a gate.

    Neighbouring axes need no copy of the vector in another order.
    """
    inputs = [vector.shape[axis] for axis in axes]
    outputs = inputs[::-1] if swap else inputs
    if list(axes) != list(range(axes[0], axes[0] + len(axes))):
        tensor = matrix.reshape(*outputs, *inputs)
        result = np.tensordot(tensor, vector, (range(len(axes), tensor.ndim), axes))
        return np.moveaxis(result, range(len(axes)), axes)
    before, after = vector.shape[: axes[0]], vector.shape[axes[-1] + 1 :]
    rest = math.prod(after)
    if len(matrix) * rest <= _NARROW and vector.size > _NARROW**2:
        result = vector.reshape(-1, len(matrix) * rest) @ np.kron(matrix.T, np.eye(rest))
    else:
        result = matrix @ vector.reshape(-1, len(matrix), rest)
    return result.reshape(*before, *outputs, *after)


def run(gate: Array, vector: Array, gates: Sequence[int], first_site: int) -> Array:
    """Apply gates in turn to a vector whose axis 0 is ``first_site``."""
    for site in gates:
        work.checkpoint()
        vector = apply(gate, vector, (site - first_site, site - first_site + 1), swap=True)
    return vector


def cost(amplitudes: float, gates: float, rows: int) -> Cost:
    """So many gates with so many rows, each on a vector of this length."""
    return Cost(4 * ENTRY_BYTES * amplitudes, gates * amplitudes * (2 * MOVED_ENTRY + 2 * rows))


def schmidt_cost(rows: float, columns: float) -> Cost:
    """The singular values of one matrix."""
    return Cost(3 * ENTRY_BYTES * rows * columns, 5 * rows * columns * min(rows, columns))


def squared_schmidt_values(vector: Array, inside: Sequence[int]) -> Array:
    """Those between the axes ``inside`` and the others, largest first."""
    size = math.prod(vector.shape[axis] for axis in inside)
    matrix = np.moveaxis(vector, inside, range(len(inside))).reshape(size, -1)
    matrix = matrix[np.ix_(matrix.any(axis=1), matrix.any(axis=0))]  # a constraint leaves zeros
    tall = matrix if len(matrix) > matrix.shape[1] else matrix.T  # the faster way round
    return np.linalg.svd(tall, compute_uv=False) ** 2


def affordable(price: Cost) -> work.Reservation:
    """Reserve the memory for a simulation, or refuse it."""
    advice = "Its cost is exponential in time and distance; ask for less of either."
    with task("This state-vector simulation", advice, "t_max"):
        return price.reserved()
