"""From tensors in any gauge to the normalised state that they describe."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.states import gauge
from hopfviz.states.branches import fingerprint, one_branch
from hopfviz.states.canonical import Gauge, amplitudes
from hopfviz.states.state import Parts, State, rotated, shortest
from hopfviz.states.transfer import Cell, along, ambiguous, mirrored, step, through

_ROUNDING = 4e-15  # in an entry of the user's tensors, with room to spare


@cached
def normalised(given: Parts) -> State:
    """The state of checked tensors; refused if it depends on the far ends of the chain.

    A degenerate transfer matrix is not enough to refuse it: a bond may just hold copies of one
    state. Then one copy is kept, since the half chain would count their index as entanglement.
    """
    if all(len(tensor) == 1 for cell in given for tensor in cell):
        return _product(given)
    state = _periodic(given) if given.is_periodic else _joined(given)
    if (branch := one_branch(state)) is None:
        return state
    reach = min(2 * max(len(given.left), len(given.right)) * state.bond + 2, 2000)
    sites = range(-reach, len(given.middle) + reach)
    with contextlib.suppress(InputError):
        one = normalised(branch)
        if abs(fingerprint(one, sites) - fingerprint(state, sites)) < 1e-9 * len(sites):
            return replace(one, given=given, loss=max(one.loss, state.loss))
    raise ambiguous()


def _product(given: Parts) -> State:
    def unit(tensor: Array) -> Array:
        tensor = gauge.near_one(tensor)
        return cleaned(tensor / np.linalg.norm(tensor), 0.0)

    left, middle, right = (
        tuple(map(unit, cell))
        for cell in (shortest(given.left), given.middle, shortest(given.right))
    )
    right = left if given.is_periodic else right
    return State(left, middle, right, np.ones((1, 1)), np.ones((1, 1)), given=given)


def _periodic(given: Parts) -> State:
    cell, _, loss = gauge.balanced(shortest(given.left))
    form = Gauge(cell, _ROUNDING * loss)
    left, rights = _diagonalised(form)
    lefts = along(left, form.tensors)
    # Give each index equal weights from both sides. One that the far right does not see goes.
    seen = [amplitudes(right) for right in rights]
    scales = [
        np.sqrt(amplitudes(x) / np.where(y, y, np.inf)) for x, y in zip(lefts, seen, strict=True)
    ]
    form.to_given = form.from_given = np.eye(len(left))
    form.rescale(scales)
    left = form.from_given.T @ left @ form.from_given
    right = form.to_given @ rights[0] @ form.to_given.T
    cell = _unit_weight(form.tensors, left, right)
    return State(cell, (), cell, left, right / np.sum(left * right).real, given=given, loss=loss)


def _joined(given: Parts) -> State:
    middle = given.middle or given.right[:1]  # a site to hold the change of gauge
    left, from_left, left_edge, left_loss = _half_chain(shortest(given.left))
    right, from_right, right_edge, right_loss = _half_chain(
        mirrored(rotated(shortest(given.right), len(middle)))
    )
    try:
        (*middle_sites, last), loss = gauge.junction(from_left, middle, from_right.T)
    except InputError:
        raise InputError(
            "The joined state is zero: nothing that comes from the left passes through the "
            "junction to the right. Give a middle that connects the two."
        ) from None
    weight = np.sum(through(left_edge, (*middle_sites, last)) * right_edge).real
    middle = (*middle_sites, last / np.sqrt(weight))
    right = rotated(mirrored(right), -len(middle))
    loss *= max(left_loss, right_loss)
    return State(left, middle, right, left_edge, right_edge, given=given, loss=loss)


def _half_chain(cell: Cell) -> tuple[Cell, Array, Array, float]:
    """All that the far left reaches: the cell, its G, its left environment, and the loss."""
    cell, balancing, loss = gauge.balanced(cell)
    form = Gauge(cell, _ROUNDING * loss)
    left, rights = _diagonalised(form)
    return _unit_weight(form.tensors, left, rights[0]), form.to_given @ balancing, left, loss


def _diagonalised(form: Gauge) -> tuple[Array, list[Array]]:
    """Keep what the far left reaches. Returns bond 0's left environment, and all the right ones."""
    lefts = form.diagonalise()
    before = form.to_given
    form.to_given = form.from_given = np.eye(len(lefts[0]))
    form.rescale([amplitudes(left) for left in lefts])
    form.mirror()
    rights = form.diagonalise()
    form.mirror()
    left = form.from_given.T @ lefts[0] @ form.from_given.conj()
    form.to_given = form.to_given @ before
    return left, [rights[0], *rights[:0:-1]]


def _unit_weight(tensors: Sequence[Array], left: Array, right: Array) -> Cell:
    """The tensors scaled so that the cell's transfer matrix has the leading eigenvalue 1."""
    cell = [
        tensor / np.sqrt(np.trace(step(environment, tensor)).real)
        for environment, tensor in zip(along(left, tensors), tensors, strict=True)
    ]
    eigenvalue = np.sum(through(left, cell) * right).real / np.sum(left * right).real
    return tuple(cleaned(tensor, 0.0) for tensor in (*cell[:-1], cell[-1] / np.sqrt(eigenvalue)))
