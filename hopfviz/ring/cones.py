"""A one-site operator carried to the nearest half lap, as an MPO on its light cone.

The operator O becomes triangle† · O · triangle. Written out, that MPO has the algebra's dimension
squared for its bond. But the bond only ever carries products x†y, which lie in the algebra again,
so we keep just what one edge can reach and the other can see.

Time may run either way, and the nearer half lap is taken, so no cone covers over half the ring.
"""

from collections.abc import Callable

import numpy as np
import scipy.linalg

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.ring.laps import triangle

Row = tuple[Array, Array, Array, Array]
"""A cone of n cells is head · (odd · even)ⁿ⁻¹ · tail; these are the four, in that order."""


@cached
def cone(circuit: CircuitTensors, matrix: Array, leg: int, backwards: bool) -> Row:
    """The MPO of an operator on a ρ-leg (0) or v-leg (1), with axes [left, right, out, in]."""
    on_tail = leg != backwards
    head, odd, even, (ends, basis) = _operator_free(circuit, on_tail, backwards)
    # ends[x, out, in] is the triangle's last tensor with its edge; basis is [bond, ket x, bra y].
    acted = np.einsum("qp,xpb->xqb", matrix, ends)
    tail = np.einsum("mxy,xqb,yqa->mab", basis, acted, ends.conj(), optimize=True)[:, None]
    seen_from_the_tail = _reduced(_mirrored((head, odd, even, tail)))
    return _mirrored(seen_from_the_tail) if on_tail else seen_from_the_tail


def afford_cones(circuit: CircuitTensors) -> None:
    """Refuse an algebra whose cones are out of reach."""
    with _reserved(circuit):
        pass


def _reserved(circuit: CircuitTensors) -> work.Reservation:
    bond = circuit.bond
    return work.reserve(
        100 * bond**3,
        bond**4 * max(circuit.dims) * circuit.R.itemsize**2 / 3e9,
        what=f"A two-point function on the ring with an algebra of dimension {bond}",
        advice="Try ring_expectation with a two-site operator, or a smaller algebra.",
    )


def _mirrored(row: Row) -> Row:
    head, odd, even, tail = (tensor.swapaxes(0, 1) for tensor in row)
    return tail, even, odd, head


@cached
def _operator_free(
    circuit: CircuitTensors, on_tail: bool, backwards: bool
) -> tuple[Array, Array, Array, tuple[Array, Array]]:
    """All of triangle† · triangle but the end where the operator sits, which is put last."""
    left, even, odd, right = triangle(circuit, backwards)
    if not on_tail:
        left, even, odd, right = right, odd.swapaxes(0, 1), even.swapaxes(0, 1), left
    bond = circuit.bond
    edge = np.outer(left, left.conj())[None]
    random = np.random.default_rng(0)

    def sampler(tensor: Array) -> Callable[[Array], Array]:
        """Random members of the space into which a site takes the given space."""

        by_input = tensor.transpose(3, 0, 1, 2).reshape(tensor.shape[3], -1)

        def samples(basis: Array) -> Array:
            count = min(len(basis) * len(by_input) ** 2, bond + bond // 4) + 8
            found = []
            for member in random.normal(size=(count, len(basis))) @ basis:
                work.checkpoint()
                ket, bra = random.normal(size=(2, len(by_input))) @ by_input
                moved = member.reshape(bond, bond).T @ ket.reshape(bond, -1)  # [y, (x, out)]
                moved, bra = (half.reshape(bond, bond, -1) for half in (moved, bra.conj()))
                found.append(np.tensordot(moved, bra, ((0, 2), (0, 2))).ravel())
            return np.array(found) / np.linalg.norm(found, axis=1, keepdims=True).max()

        return samples

    with _reserved(circuit):
        bases = _closure(edge.reshape(1, -1), sampler(even), sampler(odd), 1e-9)
        between, inside = (basis.reshape(-1, bond, bond) for basis in bases)
        return (
            _projected(edge, even, inside),
            _projected(inside, odd, between),
            _projected(between, even, inside),
            (np.tensordot(odd, right, (1, 0)), inside),
        )


def _projected(before: Array, tensor: Array, after: Array) -> Array:
    """One site of triangle† · triangle between two bases [bond, ket x, bra y].

    A member of a space of dimension n is fixed by n well-chosen entries, so only those are formed.
    """
    flat = after.reshape(len(after), -1)
    entries = scipy.linalg.qr(flat, mode="r", pivoting=True)[1][: len(flat)]
    found = []
    for x, y in zip(*np.unravel_index(entries, after.shape[1:]), strict=True):
        moved = np.tensordot(before, tensor[:, y].conj(), (2, 0))  # [bond, x, out, bra in]
        found.append(np.tensordot(moved, tensor[:, x], ((1, 2), (0, 1))))
    coefficients = np.tensordot(np.linalg.inv(flat[:, entries]), found, (0, 0))
    return coefficients.swapaxes(0, 1)


def _reduced(row: Row) -> Row:
    """The same MPO on only those bond states that its head can reach."""
    head, odd, even, tail = row

    def image(tensor: Array) -> Callable[[Array], Array]:
        scaled = tensor / np.linalg.norm(tensor)
        return lambda basis: np.einsum("km,mnab->kabn", basis, scaled).reshape(-1, tensor.shape[1])

    start = head[0].reshape(head.shape[1], -1).T
    inside, between = _closure(start / (np.linalg.norm(start) or 1), image(odd), image(even), 1e-13)

    def between_bases(left: Array, tensor: Array, right: Array) -> Array:
        return np.einsum("km,mnab,ln->klab", left, tensor, right.conj(), optimize=True)

    one = np.ones((1, 1))
    return (
        between_bases(one, head, inside),
        between_bases(inside, odd, between),
        between_bases(between, even, inside),
        between_bases(inside, tail, one),
    )


def _closure(
    start: Array, there: Callable[[Array], Array], back: Callable[[Array], Array], floor: float
) -> tuple[Array, Array]:
    """Orthonormal rows for the two spaces that ``start`` reaches by going there and back."""

    def span(rows: Array) -> Array:
        used = np.union1d(np.flatnonzero(rows.any(axis=0)), [0])  # few, in an algebra's own basis
        _, weights, vectors = np.linalg.svd(rows[:, used], full_matrices=False)
        basis = np.zeros((max(1, int(np.sum(weights > floor))), rows.shape[1]), rows.dtype)
        basis[:, used] = vectors[: len(basis)]
        return basis

    first = span(start)
    while True:
        second = span(there(first))
        grown = span(np.vstack([first, back(second)]))
        if len(grown) <= len(first):
            return first, second
        first = grown
