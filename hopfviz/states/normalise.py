"""From tensors in any gauge to the normalised state that they describe."""

from collections.abc import Callable

import numpy as np

from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.states import gauge
from hopfviz.states.state import Parts, State, rotated
from hopfviz.states.transfer import Cell, ambiguous, mirrored, step, through

Boundary = Callable[[int], Array]


@cached
def normalised(given: Parts) -> State:
    """The state of checked tensors; refused if it depends on the far ends of the chain.

    A degenerate transfer matrix is not enough to refuse it: a bond may just be redundant. So the
    state is built twice, between different ends, and the two are compared.
    """
    if all(len(tensor) == 1 for cell in given for tensor in cell):
        return _product(given)
    build = _periodic if given.is_periodic else _joined
    rng = np.random.default_rng(0)
    state, other = build(given, np.eye), build(given, lambda size: _positive(size, rng))
    reach = min(2 * max(len(given.left), len(given.right)) * state.bond + 2, 2000)
    sites = range(-reach, len(given.middle) + reach)
    if not abs(_fingerprint(state, sites) - _fingerprint(other, sites)) < 1e-9 * len(sites):
        raise ambiguous()
    return state


def _product(given: Parts) -> State:
    def unit(tensor: Array) -> Array:
        tensor = gauge.near_one(tensor)
        return cleaned(tensor / np.linalg.norm(tensor), 0.0)

    left, middle, right = (tuple(map(unit, cell)) for cell in given)
    right = left if given.is_periodic else right
    return State(left, middle, right, np.ones((1, 1)), np.ones((1, 1)), given=given)


def _periodic(given: Parts, boundary: Boundary) -> State:
    cell, _ = gauge.balanced(given.left)
    while True:  # trimming from one side can leave more to trim from the other
        cell, _, right = gauge.trimmed(mirrored(cell), boundary(len(cell[0])))
        shapes = [tensor.shape for tensor in mirrored(cell)]
        cell, _, left = gauge.trimmed(mirrored(cell), boundary(len(cell[0])))
        if shapes == [tensor.shape for tensor in cell]:
            break
    overlap = np.sum(left * right).real
    if overlap < 1e-6:  # the two ends pull the state into different branches
        raise ambiguous()
    return State(cell, (), cell, left, right / overlap, given=given)


def _joined(given: Parts, boundary: Boundary) -> State:
    middle = given.middle or given.right[:1]  # a site to hold the change of gauge
    left, from_left, left_edge = _half_chain(given.left, boundary)
    right, from_right, right_edge = _half_chain(
        mirrored(rotated(given.right, len(middle))), boundary
    )
    try:
        *middle_sites, last = gauge.junction(from_left, middle, from_right.T)
    except InputError:
        raise InputError(
            "The joined state is zero: nothing that comes from the left passes through the "
            "junction to the right. Give a middle that connects the two."
        ) from None
    weight = np.sum(through(left_edge, (*middle_sites, last)) * right_edge).real
    middle = (*middle_sites, last / np.sqrt(weight))
    right = rotated(mirrored(right), -len(middle))
    return State(left, middle, right, left_edge, right_edge, given=given)


def _half_chain(cell: Cell, boundary: Boundary) -> tuple[Cell, Array, Array]:
    cell, balancing = gauge.balanced(cell)
    cell, trimming, edge = gauge.trimmed(cell, boundary(len(cell[0])))
    return cell, trimming @ balancing, edge


def _positive(size: int, rng: np.random.Generator) -> Array:
    """A random positive matrix, far from singular."""
    root = rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))
    return np.eye(size) / 4 + root @ root.conj().T / (2 * size)


def _fingerprint(state: State, sites: range) -> float:
    """ln⟨O⟩ for a fixed string of random positive operators, which tells two states apart."""
    rng = np.random.default_rng(1)
    environment, logarithm = state.left_environment(sites.start), 0.0
    for site in sites:
        tensor = state.tensor(site)
        environment = step(environment, tensor, _positive(tensor.shape[1], rng))
        scale = np.linalg.norm(environment)
        environment, logarithm = environment / scale, logarithm + np.log(scale)
    return logarithm + np.log(np.sum(environment * state.right_environment(sites.stop)).real)
