"""The ring by brute force, with no code from the package."""

import functools
from fractions import Fraction

import numpy as np


def history(model, vectors, layers):
    """The ring's state at every time from 0 on, with one axis for each site."""
    psi = functools.reduce(np.kron, [vector / np.abs(vector).max() for vector in vectors])
    return evolved(model, psi, len(vectors) // 2, layers)


def evolved(model, psi, cells, layers):
    """Each layer acts on the first two sites and turns the ring by a cell, once for every cell."""
    (d_rho, d_v), states = model.dims, []
    psi = psi / np.linalg.norm(psi)
    for layer in range(layers + 1):
        shifted = layer % 2  # then site 0 is a v-leg, and the layer's first gate starts at site 1
        states.append(psi.reshape(((d_v, d_rho) if shifted else (d_rho, d_v)) * cells))
        psi = psi.reshape(d_v, -1).T if shifted else psi
        for _ in range(cells):
            psi = (model.gate @ psi.reshape(d_rho * d_v, -1)).T
        psi = psi.reshape(-1, d_rho).T if shifted else psi
    return states


def traced_history(model, tensors, layers):
    """The same from the trace of one tensor for each site, taken in exact fractions."""
    exact = np.frompyfunc(Fraction, 1, 1)
    real, imag = exact(np.eye(len(tensors[0]))), exact(np.zeros((len(tensors[0]),) * 2))
    for tensor in tensors:
        a, b = exact(tensor.real), exact(tensor.imag)
        products = [np.tensordot(x, y, 1) for x in (real, imag) for y in (a, b)]
        real, imag = products[0] - products[3], products[1] + products[2]
    real, imag = (np.trace(part, axis1=0, axis2=-1) for part in (real, imag))
    largest = max(abs(real).max(), abs(imag).max())
    psi = (real / largest).astype(float) + 1j * (imag / largest).astype(float)
    return evolved(model, psi, len(tensors) // 2, layers)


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
