"""Changes of gauge that leave an MPS the same state and make it safe to compute with.

The matrix G takes the user's bond 0 to the new one: far to the left, the old tensors end in the
new ones times G. A junction needs G to be read as it was meant.
"""

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.states.transfer import Cell, vanishing

_SWEEPS = 200
_WORST_GAUGE = 2e6  # rounding in the user's tensors grows as the square of this
_GOOD_GAUGE = 4


def near_one(array: Array, exponents: Array | int = 0) -> Array:
    """``array`` times 2**exponents, scaled as a whole so that its largest entry is about 1.

    Powers of two round nothing, and work from 1e-308 to 1e308.
    """
    if not array.any():
        raise vanishing()
    shift = (exponents - np.floor((_log_size(array) + exponents).max())).astype(int)
    real = np.ldexp(array.real, shift)
    return real + 1j * np.ldexp(array.imag, shift) if np.iscomplexobj(array) else real


def _log_size(array: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.log2(np.maximum(np.abs(array.real), np.abs(array.imag)))


def balanced(cell: Cell) -> tuple[Cell, Array, float]:
    """The gauge in which about as much weight enters each bond direction as leaves it.

    That makes the tensors about as small as they can be, so that no large terms cancel. Returns
    the cell, G, and the factor by which the given gauge magnifies rounding.
    """
    cell, scales = _balanced_by_scaling(cell)
    cell = tuple(tensor / np.linalg.norm(tensor) for tensor in cell)
    tensors, gauge = list(cell), np.diag(scales)
    shrinking = np.ones(len(cell))
    for _ in range(_SWEEPS):
        work.checkpoint()
        changed = False
        for bond in range(len(tensors)):
            size = len(tensors[bond])
            entering, leaving = tensors[bond - 1].reshape(-1, size), tensors[bond].reshape(size, -1)
            excess = entering.conj().T @ entering - leaving @ leaving.conj().T
            if np.linalg.norm(excess) < 0.25 / np.sqrt(size):
                continue
            change = np.eye(size) + excess / 4
            tensors[bond - 1] = tensors[bond - 1] @ np.linalg.inv(change)
            tensors[bond] = np.tensordot(change, tensors[bond], 1)
            for site in (bond - 1, bond):
                norm = np.linalg.norm(tensors[site])
                tensors[site], shrinking[site] = tensors[site] / norm, shrinking[site] / norm
            gauge, changed = change @ gauge if bond == 0 else gauge, True
        if shrinking.max() > _WORST_GAUGE:
            raise vanishing()
        if not changed:
            break
    loss = max(1.0, float(shrinking.max())) ** 2
    if shrinking.max() < _GOOD_GAUGE:  # mixing the indices would cost small entries their digits
        return cell, np.diag(scales), loss
    return tuple(tensors), gauge, loss


def _balanced_by_scaling(cell: Cell) -> tuple[Cell, Array]:
    """Balance by diagonal matrices alone, in logarithms: exact, however wild the scales are."""
    sizes = [_log_size(tensor).max(axis=1) for tensor in cell]
    shifts = [np.zeros(len(tensor)) for tensor in cell]

    def exponents(site: int) -> Array:
        return shifts[site][:, None] - shifts[(site + 1) % len(cell)]

    for _ in range(_SWEEPS):
        changed = False
        for bond in range(len(cell)):
            before, after = (sizes[site] + exponents(site) for site in (bond - 1, bond))
            ends = np.array([before.max(axis=0) - before.max(), after.max(axis=1) - after.max()])
            ends[np.isinf(ends)] = np.median(ends[np.isfinite(ends)])
            move = np.trunc((ends[0] - ends[1]) / 3)
            shifts[bond], changed = shifts[bond] + move, changed or bool(move.any())
        if not changed:
            break
    tensors = tuple(near_one(tensor, exponents(site)[:, None]) for site, tensor in enumerate(cell))
    return tensors, near_one(np.ones(len(cell[0])), shifts[0])


def junction(left: Array, middle: Cell, right: Array) -> tuple[Cell, float]:
    """The tensors left · middle · right, all but the last with independent columns of norm 1.

    The number is the factor by which cancellation has magnified rounding.
    """
    tensors, carried, loss = [], left, 1.0
    for tensor in middle[:-1]:
        tensor, lost = _product(carried, tensor)
        columns = tensor.reshape(-1, tensor.shape[2])
        norms = np.linalg.norm(columns, axis=0)
        columns, carried = columns[:, norms > 0] / norms[norms > 0], np.diag(norms)[norms > 0]
        if np.linalg.eigvalsh(columns.conj().T @ columns)[0] < 1e-3:
            columns, triangle = np.linalg.qr(columns)
            carried = triangle @ carried
        tensors.append(columns.reshape(*tensor.shape[:2], -1))
        loss = max(loss, lost)
    last, lost = _product(carried, middle[-1])
    last, lost_again = _product(last, right)
    return (*tensors, last), max(loss, lost * lost_again)


def _product(a: Array, b: Array) -> tuple[Array, float]:
    """Contract one bond, and say by what factor the result is smaller than its terms."""
    a, b = near_one(a), near_one(b)
    product, terms = np.tensordot(a, b, 1), np.tensordot(np.abs(a), np.abs(b), 1)
    if not np.abs(product).max() > 1e-12 * terms.max():
        raise vanishing()
    product = np.where(np.abs(product) < 1e-15 * terms, 0, product)
    return near_one(product), float(terms.max() / np.abs(product).max())
