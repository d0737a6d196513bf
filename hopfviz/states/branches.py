"""Bonds that remember an end of the chain, as those of a cat state or of two copies do."""

import numpy as np
from scipy import linalg

from hopfviz.core.arrays import Array
from hopfviz.states.canonical import amplitudes
from hopfviz.states.state import Parts, State, rotated
from hopfviz.states.transfer import Cell, ambiguous, fixed_point, mirrored, step


def one_branch(state: State) -> Parts | None:
    """A state of smaller bond that is one term of this one; None if this one forgets both ends."""
    middle, sites = state.middle, len(state.middle)
    if found := _invariant_part(state.left, state.left_edge):
        left, basis = found
        if state.is_periodic:
            return Parts(left, (), left)
        return Parts(left, (np.tensordot(basis, middle[0], 1), *middle[1:]), state.right)
    right = mirrored(rotated(state.right, sites))
    if state.is_periodic or not (found := _invariant_part(right, state.right_edge)):
        return None
    right, basis = found
    return Parts(state.left, (*middle[:-1], middle[-1] @ basis.T), rotated(mirrored(right), -sites))


def _invariant_part(cell: Cell, edge: Array) -> tuple[Cell, Array] | None:
    """The cell on a subspace of bond 0 that it never leaves, and that subspace's basis as rows.

    A second left environment singles it out: there it is largest next to ``edge``.
    """
    other = fixed_point(cell, _positive(len(edge), np.random.default_rng(0)))
    if np.linalg.norm(other - edge / np.trace(edge)) < 1e-6:
        return None
    sizes = amplitudes(edge)
    edge, other = (environment / np.outer(sizes, sizes) for environment in (edge, other))
    try:
        ratios, vectors = linalg.eigh(other, edge)
    except linalg.LinAlgError:
        raise ambiguous() from None
    dual = vectors[:, ratios > ratios[-1] * (1 - 1e-7)]
    basis, tensors = (edge @ dual).T * sizes, list(cell)
    tensors[0] = np.tensordot(basis, tensors[0], 1)
    tensors[-1] = tensors[-1] @ (dual.conj() / sizes[:, None])
    return tuple(tensors), basis


def _positive(size: int, rng: np.random.Generator) -> Array:
    """A random positive matrix, far from singular."""
    root = rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))
    return np.eye(size) / 4 + root @ root.conj().T / (2 * size)


def fingerprint(state: State, sites: range) -> float:
    """ln⟨O⟩ for a fixed string of random positive operators, which tells two states apart."""
    rng = np.random.default_rng(1)
    environment, logarithm = state.left_environment(sites.start), 0.0
    for site in sites:
        tensor = state.tensor(site)
        environment = step(environment, tensor, _positive(tensor.shape[1], rng))
        scale = np.linalg.norm(environment)
        environment, logarithm = environment / scale, logarithm + np.log(scale)
    return logarithm + np.log(np.sum(environment * state.right_environment(sites.stop)).real)
