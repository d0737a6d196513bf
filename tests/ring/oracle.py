"""The ring by brute force."""

import numpy as np

from hopfviz.direct.ring import evolve


def history(model, vectors, layers):
    """The ring's state at every time from 0 on, with one axis for each site."""
    return list(evolve(model.gate, model.dims, vectors, layers))


def act(psi, matrix, sites):
    """Apply a matrix to some sites, or give None if it does not fit them."""
    sites = [site % psi.ndim for site in sites]
    front = np.moveaxis(psi, sites, range(len(sites)))
    if len(matrix) != np.prod(front.shape[: len(sites)]):
        return None
    acted = (matrix @ front.reshape(len(matrix), -1)).reshape(front.shape)
    return np.moveaxis(acted, range(len(sites)), sites)


def mean(psi, *factors):
    """⟨product of (matrix, sites) factors⟩, the last acting first; NaN if one does not fit."""
    ket = psi
    for matrix, sites in reversed(factors):
        ket = act(ket, matrix, sites)
        if ket is None:
            return np.nan
    return np.vdot(psi, ket)
