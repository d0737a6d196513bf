"""Sec. III C: an infinite MPS and its environments Λ_L and Λ_R. There is no circuit in this file.

    … left left | middle | right right …
                0

Each part is a list of tensors [left, physical, right], in any norm and gauge. A vector is a tensor
whose bonds are 1. For a state that repeats, ``left`` and ``right`` are one cell and ``middle`` is
empty. Both cells are anchored at site 0: past the middle, site s holds ``right[s % len(right)]``.

Each cell's transfer matrix must have a single largest eigenvalue. A cat state does not, nor does a
sum of two copies of one state, for which Λ_L and Λ_R would entangle the chain's two far ends.
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.paper.quench import MPS, transfer

Cell = Sequence[np.ndarray]


def infinite(left: Cell, middle: Cell, right: Cell, sites: range) -> MPS:
    """The normalised state, written out at least on ``sites``."""
    # Widen the range to whole cells on either side of the middle.
    start = min(sites.start, 0) // len(left) * len(left)
    stop = (max(sites.stop, len(middle)) // len(right) + 1) * len(right)
    tensor = {site: left[site % len(left)] for site in range(start, 0)}
    tensor |= dict(enumerate(middle))
    tensor |= {site: right[site % len(right)] for site in range(len(middle), stop)}

    # Going right, scale each tensor so that Λ_L keeps a trace of 1.
    on_left = {start: fixed_point(left)}
    for site in range(start, stop):
        X = transfer(on_left[site], tensor[site])
        weight = np.trace(X).real
        tensor[site], on_left[site + 1] = tensor[site] / np.sqrt(weight), X / weight

    # Going left, scale Λ_R so that the norm, Λ_L[ket, bra] Λ_R[ket, bra], is 1.
    X = fixed_point([mirrored(A) for A in reversed(right)])
    on_right = {}
    for site in range(stop, start, -1):
        on_right[site] = X / np.einsum("rs,rs->", on_left[site], X)
        X = transfer(on_right[site], mirrored(tensor[site - 1]))
    on_right[start] = X
    return MPS(tensor, on_left, on_right)


def fixed_point(cell: Cell) -> np.ndarray:
    """The environment [ket, bra] after 2³⁰ cells: their transfer matrix's principal eigenvector.

    .--A*--A*--            .--
    Λ  |   |        ∝      Λ
    '--A---A---            '--
    """
    bond = len(cell[0])
    T = np.eye(bond**2)
    for A in cell:
        T = T @ np.einsum("lpr,mps->lmrs", A, A.conj()).reshape(len(A) ** 2, -1)
    for _ in range(30):
        T = T @ T
        T = T / np.abs(T).max()
    X = (np.eye(bond).ravel() @ T).reshape(bond, bond)
    return X / np.trace(X)


def mirrored(A: np.ndarray) -> np.ndarray:
    """A tensor as a sweep from the right sees it: [right, physical, left]."""
    return np.einsum("lpr->rpl", A)
