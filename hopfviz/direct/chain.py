"""A quench of the infinite chain, simulated on the past light cone of what is measured.

Gates outside that cone cancel against their adjoints. The rest of the initial state enters only
through its two environments. Cones that do not meet are simulated apart.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hopfviz.contraction.cost import CALL, Cost
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.direct import circuit
from hopfviz.direct.circuit import Cone, affordable, apply, past_cone, run, squared_schmidt_values
from hopfviz.states.state import State
from hopfviz.states.transfer import step

METHOD = "state vector of the light cone"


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
    cones = _cones(widths, layers)
    passed = cones[0].sites.start
    environment = state.left_environment(passed)
    with affordable(n_point_cost(dims, state, widths, layers)):
        for cone in cones:
            for site in _between(state, passed, cone.sites.start):
                work.checkpoint()
                environment = step(environment, state.tensor(site))
            bra = ket = _evolved(gate, state, cone, np.eye(len(environment)))
            for site, matrix in reversed(list(operators.items())):
                if site in cone.sites:
                    axis = site - cone.sites.start + 1
                    ket = apply(matrix, ket, range(axis, axis + widths[site]))
            ket, bra = (x.reshape(len(x), -1, x.shape[-1]) for x in (ket, bra))
            environment = np.tensordot(
                np.tensordot(environment, ket, (0, 0)), bra.conj(), ((0, 1), (0, 1))
            )
            passed = cone.sites.stop
    return complex(np.sum(environment * state.right_environment(passed)))


def n_point_cost(dims: Sequence[int], state: State, widths: Mapping[int, int], layers: int) -> Cost:
    """What ``n_point`` takes for operators of these widths on these sites."""
    cones = _cones(widths, layers)
    sites = len(_between(state, cones[0].sites.stop, cones[-1].sites.start))
    total = Cost(0, sites * (2 * CALL + 8 * max(dims) * state.bond**3))
    return sum((_cone_cost(dims, state, cone, layers + len(widths)) for cone in cones), total)


def schmidt_weights(
    gate: Array, dims: Sequence[int], state: State, layers: int, cells: int | None
) -> Array:
    """The eigenvalues, largest first, of the density matrix of a block or (None) the half chain.

    Either starts at site ``layers % 2``. Only the cones of the cuts count: every other gate lies
    wholly on one side, and changes no weight.
    """
    cuts = [layers % 2] if cells is None else [layers % 2, layers % 2 + 2 * cells]
    price, cones = _plan(dims, state, layers, cells)
    left = _root(state.left_environment(cones[0].sites.start)).T
    right = _root(state.right_environment(cones[-1].sites.stop))
    with affordable(price):
        vector = _evolved(gate, state, cones[0], left)
        first = cuts[0] - cones[0].sites.start + 1
        if len(cones) == 1:
            last = vector.ndim if cells is None else first + 2 * cells
            return squared_schmidt_values(np.tensordot(vector, right, 1), range(first, last))
        middle = _as_one_site(state, _between(state, cones[0].sites.stop, cones[1].sites.start))
        other = _evolved(gate, state, cones[1], np.eye(middle.shape[2]))
        other, last = np.tensordot(other, right, 1), cuts[1] - cones[1].sites.start + 1
        if state.bond == 1:
            ends = [
                squared_schmidt_values(v, range(k)) for v, k in [(vector, first), (other, last)]
            ]
            return np.sort(np.outer(*ends), axis=None)[::-1]
        both = np.tensordot(np.tensordot(vector, middle, 1), other, 1)
        return squared_schmidt_values(both, range(first, vector.ndim + last - 1))


def schmidt_cost(dims: Sequence[int], state: State, layers: int, cells: int | None) -> Cost:
    """What ``schmidt_weights`` takes."""
    return _plan(dims, state, layers, cells)[0]


def amplitudes(dims: Sequence[int], state: State, cone: Cone) -> float:
    """The length of the vector that simulates a cone. It saturates, to stay a finite number."""
    return math.prod(float(dims[site % 2]) for site in cone.sites[:50]) * state.bond**2


def _plan(
    dims: Sequence[int], state: State, layers: int, cells: int | None
) -> tuple[Cost, list[Cone]]:
    """The cheaper of one cone for both cuts, and one for each with the sites between as one."""
    start, ways = layers % 2, []
    cone = past_cone(start - 1, start, layers)
    one, side = _cone_cost(dims, state, cone, layers), amplitudes(dims, state, cone) ** 0.5
    if cells is None:
        return one + circuit.schmidt_cost(side, side), [cone]
    if cells <= max(layers, 25):
        whole = past_cone(start, start + 2 * cells - 1, layers)
        inside = float(math.prod(dims)) ** cells
        values = circuit.schmidt_cost(inside, amplitudes(dims, state, whole) / inside)
        ways.append((_cone_cost(dims, state, whole, layers) + values, [whole]))
    if cells >= max(layers, 1):
        values = circuit.schmidt_cost(side, side) * 2
        if state.bond > 1:
            middle = Cost(0, 2 * cells * (4 * CALL + 10 * max(dims) * state.bond**6))
            values = middle + circuit.schmidt_cost(side**2, side**2)
        other = past_cone(start + 2 * cells - 1, start + 2 * cells, layers)
        ways.append((one * 2 + values, [cone, other]))
    return min(ways, key=lambda way: way[0].products)


def _cones(widths: Mapping[int, int], layers: int) -> list[Cone]:
    """The cones of some operators from left to right, with any that overlap as one."""
    cones: list[Cone] = []
    first = last = min(widths)
    for site in sorted(widths):
        if cones and past_cone(site, site, layers).sites.start < cones[-1].sites.stop:
            cones.pop()
        else:
            first = site
        last = max(last, site + widths[site] - 1)
        cones.append(past_cone(first, last, layers))
    return cones


def _between(state: State, start: int, stop: int) -> range:
    """The sites that must be crossed between two cones. Those of a product state need not be."""
    return range(start, stop if state.bond > 1 else start)


def _cone_cost(dims: Sequence[int], state: State, cone: Cone, passes: int) -> Cost:
    calls = Cost(0, 4 * CALL * (len(cone.gates) + len(cone.sites) + 6))
    return calls + circuit.cost(amplitudes(dims, state, cone), 1.4 * passes + 2, math.prod(dims))


def _evolved(gate: Array, state: State, cone: Cone, left: Array) -> Array:
    """The state after the cone's gates, with axes [rows of ``left``, sites…, right bond].

    Each gate is applied as soon as its past is there, while the vector is still short.
    """
    vector, waiting = left, cone.gates
    for site in cone.sites:
        vector = np.tensordot(vector, state.tensor(site), 1)
        later = circuit.following(waiting, range(site + 1, cone.sites.stop))
        ready = _without(waiting, later)
        vector, waiting = run(gate, vector, ready, first_site=cone.sites.start - 1), later
    return vector


def _without(gates: list[int], last: list[int]) -> list[int]:
    """The gates that are left when the ``last`` ones on each bond are taken out."""
    left = gates[::-1]
    for site in last:
        left.remove(site)
    return left[::-1]


def _as_one_site(state: State, sites: range) -> Array:
    """Many sites as one tensor [left, states, right], in a basis of the states that occur."""
    tensor: Array = np.eye(len(state.tensor(sites.start)))[:, None]
    for site in sites:
        work.checkpoint()
        grown = np.einsum("lkm,mpr->kplr", tensor, state.tensor(site))
        reduced: Any = np.linalg.qr(grown.reshape(math.prod(grown.shape[:2]), -1), mode="r")
        tensor = reduced.reshape(-1, *grown.shape[2:]).swapaxes(0, 1)
    return tensor


def _root(environment: Array) -> Array:
    """A matrix M with M·M† equal to the environment."""
    scales = np.sqrt(np.abs(environment.diagonal()))  # so that a faint index keeps its digits
    divisors = np.where(scales > 0, scales, 1)
    weights, vectors = np.linalg.eigh(environment / divisors / divisors[:, None])
    return scales[:, None] * vectors * np.sqrt(np.maximum(weights, 0))
