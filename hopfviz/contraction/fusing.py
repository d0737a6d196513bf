"""A whole step as one sparse matrix, for factors that do little more than move entries about."""

import math

import numpy as np
from scipy import sparse

from hopfviz.contraction.cost import SPARSE_ENTRY
from hopfviz.contraction.dense import DenseMap
from hopfviz.contraction.matrices import entries_of, nonzeros
from hopfviz.contraction.network import Map
from hopfviz.contraction.sparse import SparseMap
from hopfviz.core.arrays import Array

_MOST_ENTRIES = 10_000_000


def fused(step: DenseMap) -> Map:
    """The step as one matrix, unless that would be slower than its factors."""
    room, shape = min(step.products / SPARSE_ENTRY / 2, _MOST_ENTRIES), list(step.before)
    whole = None
    for factor in step.step:
        if nonzeros(factor.matrix) * math.prod(shape) > room * math.prod(factor.before):
            return step
        sources = _places(shape, factor.axes)
        for axis, length in zip(factor.axes, factor.after, strict=True):
            shape[axis] = length
        targets, (rows, columns, values) = _places(shape, factor.axes), entries_of(factor.matrix)
        places = targets[rows].ravel(), sources[columns].ravel()
        entries = values.repeat(sources.shape[1])
        matrix = sparse.csr_array((entries, places), shape=(targets.size, sources.size))
        if whole is not None and whole.nnz * len(entries) > 2 * room * sources.size:
            return step
        whole = matrix if whole is None else matrix @ whole
    return SparseMap([whole])


def _places(shape: list[int], axes: tuple[int, ...]) -> Array:
    """Where each entry [on these axes, on the others] lies in the flattened environment."""
    places = np.arange(math.prod(shape), dtype=np.int32).reshape(shape)
    moved = np.moveaxis(places, axes, range(len(axes)))
    return moved.reshape(math.prod(moved.shape[: len(axes)]), -1)
