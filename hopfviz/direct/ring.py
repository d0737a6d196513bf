"""The whole state vector of a small ring."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.direct.circuit import apply


def evolve(
    gate: Array, dims: Sequence[int], vectors: Sequence[Array], layers: int
) -> Iterator[Array]:
    """The ring's state after 0, 1, … ``layers`` layers, with one axis per site.

    ``vectors`` gives every site of the initial product state, and need not be normalised.
    """
    scaled = [np.asarray(vector) / np.abs(vector).max() for vector in vectors]
    vector = functools.reduce(np.multiply.outer, scaled).reshape(tuple(dims) * (len(vectors) // 2))
    return history(gate, vector / np.linalg.norm(vector), layers)


def history(gate: Array, vector: Array, layers: int) -> Iterator[Array]:
    """The same from any initial state."""
    yield vector
    for layer in range(layers):
        for site in range(layer % 2, vector.ndim, 2):
            work.checkpoint(layer / layers)
            vector = apply(gate, vector, (site, (site + 1) % vector.ndim), swap=True)
        yield vector
