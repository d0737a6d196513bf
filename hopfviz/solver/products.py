"""Averages of products of local operators, at any sites and times."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.models.base import Model
from hopfviz.solver.background import Background
from hopfviz.solver.engine import Job
from hopfviz.solver.grouping import groups
from hopfviz.solver.heisenberg import merged, placed
from hopfviz.solver.windows import average
from hopfviz.states.operators import Operator, resolve_operator

_QUERIES_AT_ONCE = 1_000_000
_BYTES_PER_QUERY = 200
_LARGEST_PRODUCT = 1e250


class Local(NamedTuple):
    """An operator on ``sites`` after ``layers`` layers. The two broadcast against each other."""

    operator: Operator
    sites: Array | int
    layers: Array | int
    adjoint: bool = False


def averages(
    tensors: CircuitTensors, background: Background, product: Sequence[Local], job: Job
) -> Array:
    """⟨O₁ O₂ …⟩ over the grid that the sites and layers span; NaN where an operator does not fit.

    The queries are sorted by the legs that the operators meet, since each leg has its own MPO.
    """
    grids = np.broadcast_arrays(*(axis for o in product for axis in (o.sites, o.layers)))
    sites, layers = [grid.ravel() for grid in grids[::2]], [grid.ravel() for grid in grids[1::2]]
    legs = [(s + n) & 1 for s, n in zip(sites, layers, strict=True)]
    batches = [
        batch
        for kind in groups(*legs, *(n == 0 for n in layers))
        if all(o.operator.fits(leg[kind[0]]) for o, leg in zip(product, legs, strict=True))
        for batch in np.array_split(kind, 1 + len(kind) // _QUERIES_AT_ONCE)
    ]
    if not batches:
        for local, leg in zip(product, legs, strict=True):
            local.operator.on(leg[0])  # raises, with the reason

    small = sum(bool(n.any()) for n in layers) > 1
    values = np.full(len(sites[0]), np.nan)
    batches.sort(key=len, reverse=True)
    for index, batch in enumerate(batches):
        operators, scale = [], 1.0
        for local, s, n, leg in zip(product, sites, layers, legs, strict=True):
            matrix, size = _near_unit(local.operator.on(leg[batch[0]]))
            matrix, scale = matrix.conj().T if local.adjoint else matrix, scale * size
            if scale > _LARGEST_PRODUCT:
                raise InputError(
                    f"The operators' product exceeds {_LARGEST_PRODUCT:g}; scale them down.",
                    local.operator.field,
                )
            width = local.operator.width
            operators.append(placed(tensors, matrix, width, s[batch], n[batch], small=small))
        with work.stage(index, len(batches)):
            job.afford(len(batch) * len(product) * _BYTES_PER_QUERY, 0)
            part = scale * average(background, merged(operators[::-1]), job)
        values = values.astype(np.result_type(values, part), copy=False)
        values[batch] = part
    return values.reshape(grids[0].shape)


def _near_unit(matrix: Array) -> tuple[Array, float]:
    """The matrix divided by a power of 2 near its size, and that power.

    Its entries share a tensor with the circuit's, and are told from rounding by the same floor.
    """
    size = 2.0 ** max(math.frexp(np.abs(matrix).max())[1] - 1, -1000)
    return matrix / size, size


def factor_operator(model: Model, op: object, field: str) -> Operator:
    """An operator that may be multiplied with others: on one site, and keeping the constraint.

    The MPO of O(t) is right on allowed states only, so no factor may lead out of them.
    """
    operator = resolve_operator(model, op, field)
    if operator.width != 1:
        raise InputError(
            f"{operator.name} acts on two sites, and this quantity takes a one-site operator "
            f"of dimension {' or '.join(map(str, sorted(set(model.dims))))}.",
            field,
        )
    for leg in (0, 1):
        if operator.fits(leg):
            operator.require_constraint(leg)
    return operator
