"""Changes of gauge that leave an MPS the same state and make it safe to compute with.

Each returns the new cell and the matrix G that took the user's bond 0 to the new one: far to the
left, the old tensors end in the new ones times G. A junction needs G to be read as it was meant.
"""

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array, cleaned
from hopfviz.states.transfer import Cell, fixed_point, step, vanishing

_SWEEPS = 200
_WORST_GAUGE = 2e6  # rounding in the user's tensors grows as the square of this
_UNUSED_WEIGHT = 1e-13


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


def balanced(cell: Cell) -> tuple[Cell, Array]:
    """The gauge in which about as much weight enters each bond direction as leaves it.

    That makes the tensors about as small as they can be, so that no large terms cancel.
    """
    cell, scales = _balanced_by_scaling(cell)
    tensors, gauge = [tensor / np.linalg.norm(tensor) for tensor in cell], np.diag(scales)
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
    return tuple(tensors), gauge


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


def trimmed(cell: Cell, boundary: Array) -> tuple[Cell, Array, Array]:
    """Drop the bond directions that nothing from the far left reaches, and normalise.

    Returns the cell, G, and the left environment on bond 0, which the new cell leaves unchanged.
    """
    environment = fixed_point(cell, boundary)
    first = kept = _support(environment)
    start = environment = kept.T @ environment @ kept.conj()
    tensors = []
    for site, tensor in enumerate(cell):
        tensor = np.tensordot(kept.conj().T, tensor, 1)
        kept = _support(step(environment, tensor)) if site + 1 < len(cell) else first
        tensor = cleaned(tensor @ kept, 1e-15)
        environment = step(environment, tensor)
        weight = np.trace(environment).real / np.trace(start).real
        tensors.append(tensor / np.sqrt(weight))
        environment = environment / weight
    return tuple(tensors), first.conj().T, cleaned(start, 1e-16)


def _support(environment: Array) -> Array:
    """Orthonormal columns that span what a left environment uses: plain axes where possible."""
    # The whole row must vanish: a weight of 1e-16 on the diagonal is still an amplitude of 1e-8.
    used = np.abs(environment).max(axis=1) > _UNUSED_WEIGHT * np.trace(environment).real
    axes = np.eye(len(environment))[:, used]
    weights, vectors = np.linalg.eigh(environment[np.ix_(used, used)])
    needed = weights > _UNUSED_WEIGHT * weights[-1]
    return axes if needed.all() else cleaned(axes @ vectors[:, needed].conj())


def junction(left: Array, middle: Cell, right: Array) -> Cell:
    """The tensors left · middle · right, all but the last made isometries."""
    tensors, carried = [], left
    for tensor in middle[:-1]:
        tensor = _product(carried, tensor)
        isometry, carried = np.linalg.qr(tensor.reshape(-1, tensor.shape[2]))
        tensors.append(cleaned(isometry.reshape(*tensor.shape[:2], -1), 1e-15))
    return (*tensors, cleaned(_product(_product(carried, middle[-1]), right), 1e-15))


def _product(a: Array, b: Array) -> Array:
    """Contract one bond, and refuse a result in which everything has cancelled."""
    a, b = near_one(a), near_one(b)
    product = np.tensordot(a, b, 1)
    if not np.abs(product).max() > 1e-12 * np.tensordot(np.abs(a), np.abs(b), 1).max():
        raise vanishing()
    return near_one(product)
