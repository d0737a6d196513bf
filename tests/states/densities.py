"""Density matrices of a few sites: from a State, and from a long finite chain."""

import numpy as np

from tests.randoms import gaussian

WINDOW = range(-2, 3)


def reduced(left, tensors, right):
    """The density matrix of some sites between two environments."""
    ket = tensors[0]
    for tensor in tensors[1:]:
        ket = np.tensordot(ket, tensor, 1).reshape(len(ket), -1, tensor.shape[2])
    return np.einsum("ab,apc,bqd,cd->pq", left, ket, ket.conj(), right, optimize=True)


def density(state, sites=WINDOW):
    left, right = state.left_environment(sites.start), state.right_environment(sites.stop)
    return reduced(left, [state.tensor(site) for site in sites], right)


def finite_density(left, middle=(), right=None, sites=WINDOW, reach=250):
    """The same from a finite chain with random ends, by code that shares nothing with State."""

    def tensor(site):
        cell = left if site < 0 else right or left
        return middle[site] if 0 <= site < len(middle) else cell[site % len(cell)]

    def swept(tensors):
        end = gaussian(9, len(tensors[0]))
        environment = np.outer(end, end.conj())
        for a in tensors:
            environment = sum(m.T @ environment @ m.conj() for m in a.transpose(1, 0, 2))
            environment /= np.trace(environment)
        return environment

    before = swept([tensor(site) for site in range(-reach, sites.start)])
    after = swept([tensor(site).T for site in range(reach, sites.stop - 1, -1)])
    matrix = reduced(before, [tensor(site) for site in sites], after)
    return matrix / np.trace(matrix)
