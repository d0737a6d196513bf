"""A quench of the infinite chain, simulated on the past light cone of what is measured.

Gates outside that cone cancel against their adjoints. The rest of the initial state enters only
through its two environments, and each of those is purified as one extra axis.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.direct.circuit import Cone, affordable, apply, past_cone, run
from hopfviz.states.state import State


def n_point(
    gate: Array, dims: Sequence[int], state: State, operators: Mapping[int, Array], layers: int
) -> complex:
    """The expectation of a product of operators, in the order given, after ``layers`` layers.

    A matrix of the size of two sites acts on (site, site + 1).
    """
    widths = {
        site: 1 if len(matrix) == dims[(site + layers) % 2] else 2
        for site, matrix in operators.items()
    }
    cone = past_cone(min(widths), max(site + width - 1 for site, width in widths.items()), layers)
    with affordable(amplitudes(dims, state, cone), len(cone.gates)):
        bra = ket = _evolved(gate, state, cone)
        for site, matrix in reversed(list(operators.items())):
            axis = site - cone.sites.start + 1
            ket = apply(matrix, ket, range(axis, axis + widths[site]))
        return complex(np.vdot(bra, ket))


def schmidt_weights(
    gate: Array, dims: Sequence[int], state: State, layers: int, cells: int | None
) -> Array:
    """The eigenvalues, largest first, of the density matrix of a block or (None) the half chain.

    Either starts at site ``layers % 2``. For the half chain only the cone of the cut counts:
    every other gate lies wholly on one side of it, and changes no weight.
    """
    start = layers % 2
    first, last = (start - 1, start) if cells is None else (start, start + 2 * cells - 1)
    cone = past_cone(first, last, layers)
    with affordable(amplitudes(dims, state, cone), len(cone.gates)):
        vector = _evolved(gate, state, cone)
        axis = start - cone.sites.start + 1
        inside = range(axis, vector.ndim if cells is None else axis + 2 * cells)
        size = math.prod(vector.shape[axis] for axis in inside)
        matrix = np.moveaxis(vector, inside, range(len(inside))).reshape(size, -1)
        tall = matrix if len(matrix) > matrix.shape[1] else matrix.T  # the faster way round
        return np.linalg.svd(tall, compute_uv=False) ** 2


def amplitudes(dims: Sequence[int], state: State, cone: Cone) -> int:
    """The length of the vector that simulates a cone. It saturates, to stay a small number."""
    return math.prod(dims[site % 2] for site in cone.sites[:100]) * state.bond**2


def _evolved(gate: Array, state: State, cone: Cone) -> Array:
    """The state after the cone's gates, with axes [all to the left, sites…, all to the right]."""
    vector = _root(state.left_environment(cone.sites.start)).T
    for site in cone.sites:
        vector = np.tensordot(vector, state.tensor(site), 1)
    vector = np.tensordot(vector, _root(state.right_environment(cone.sites.stop)), 1)
    return run(gate, vector, cone.gates, first_site=cone.sites.start - 1)


def _root(environment: Array) -> Array:
    """A matrix M with M·M† equal to the environment."""
    scales = np.sqrt(np.abs(environment.diagonal()))  # so that a faint index keeps its digits
    divisors = np.where(scales > 0, scales, 1)
    weights, vectors = np.linalg.eigh(environment / divisors / divisors[:, None])
    return scales[:, None] * vectors * np.sqrt(np.maximum(weights, 0))
