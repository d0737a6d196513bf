"""Gates on a state vector, which is an array with one axis per site."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.cost import ENTRY_BYTES, MOVED_ENTRY, Cost, task
from hopfviz.core import work
from hopfviz.core.arrays import Array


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


def apply(matrix: Array, vector: Array, axes: Sequence[int], swap: bool = False) -> Array:
    """A matrix on the given axes. With ``swap`` they exchange dimensions, as under a gate."""
    inputs = [vector.shape[axis] for axis in axes]
    tensor = matrix.reshape(*(inputs[::-1] if swap else inputs), *inputs)
    result = np.tensordot(tensor, vector, (range(len(axes), tensor.ndim), axes))
    return np.moveaxis(result, range(len(axes)), axes)


def run(gate: Array, vector: Array, gates: Sequence[int], first_site: int) -> Array:
    """Apply gates in turn to a vector whose axis 0 is ``first_site``."""
    for site in gates:
        work.checkpoint()
        vector = apply(gate, vector, (site - first_site, site - first_site + 1), swap=True)
    return vector


def affordable(amplitudes: float, gates: int) -> work.Reservation:
    """Reserve the memory for a simulation, or refuse it."""
    advice = "Its cost is exponential in time and distance; ask for less of either."
    with task("This state-vector simulation", advice, "t_max"):
        return Cost(5 * ENTRY_BYTES * amplitudes, 4 * MOVED_ENTRY * amplitudes * gates).reserved()
