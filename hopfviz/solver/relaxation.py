"""The spectrum of the transfer matrix, which sets how fast a quench relaxes."""

import math

import numpy as np
import xarray as xr
from scipy.sparse import linalg as iterative

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.results import labelled
from hopfviz.models.base import Model
from hopfviz.solver.engine import SECONDS_PER_PRODUCT, Job
from hopfviz.solver.inputs import quench, setting
from hopfviz.solver.krylov import advance
from hopfviz.solver.row import Row, transfer_map
from hopfviz.states.state import State

_LARGEST_DENSE = 700
_LEADING = 24
_JOB = Job("The transfer spectrum", "Take a state with a smaller bond or unit cell.", "state")


def transfer_spectrum(model: Model, state: object) -> xr.DataArray:
    """The non-zero eigenvalues of one cell's transfer matrix, by descending modulus.

    Observables relax as |λ₁|^(2t), where λ₁ is the largest eigenvalue inside the unit circle. The
    attributes ``lambda_1`` and ``relaxation_time`` give |λ₁| and 1 / (2 ln(1/|λ₁|)). For a longer
    unit cell the eigenvalues are per cell, and a joined state has those of both its sides. Of a
    large matrix only the leading ones are found.

    >>> import hopfviz as hz
    >>> round(hz.transfer_spectrum(hz.Fibonacci(), "3").attrs["lambda_1"], 6)
    0.618034
    """
    values = _eigenvalues(model.tensors, quench(model, state))
    slowest = float(max((size for size in np.abs(values) if size < 1 - 1e-9), default=0))
    return labelled(
        values,
        {"mode": np.arange(len(values))},
        quantity="transfer_spectrum",
        long_name="eigenvalue of the transfer matrix",
        method="exact: transfer matrix of one cell",
        lambda_1=slowest,
        relaxation_time=-0.5 / math.log(slowest) if slowest else 0.0,
        **setting(model, state),
    )


@cached
def _eigenvalues(tensors: CircuitTensors, state: State) -> Array:
    row = Row.small(tensors, state)
    pattern, size = row.pattern, row.bond**2
    sides = [range(pattern.middle or 0, (pattern.middle or 0) + pattern.right)]
    sides += [] if pattern.middle is None else [range(-pattern.left, 0)]
    products = 1000 * sum(map(len, sides)) * 8 * size * row.bond * max(tensors.dims)
    with _JOB.reserve(16 * size * 4 * _LEADING, products * SECONDS_PER_PRODUCT):
        values = np.concatenate([_of_period(row, cells) for cells in sides])
    return values[np.lexsort((-values.real, -np.abs(values).round(10)))]


def _of_period(row: Row, cells: range) -> Array:
    steps = [transfer_map(row.transfer(cell)) for cell in cells]
    maps, size = [step.forward for step in steps], steps[-1].length

    def period(block: Array) -> Array:
        block, shift = advance(maps, block.reshape(size, -1))
        return block * 2.0**shift

    if size <= _LARGEST_DENSE:
        values = np.linalg.eigvals(_without_nilpotent_part(period(np.eye(size))))
    else:
        start = np.random.default_rng(0).normal(size=size)
        matrix = iterative.LinearOperator((size, size), period, dtype=complex)
        try:
            values = iterative.eigs(matrix, _LEADING, v0=start, maxiter=30, tol=1e-12)[0]
        except iterative.ArpackNoConvergence as partial:
            values = partial.eigenvalues
        values = values[np.abs(values) > 1e-3]  # what is left of Jordan blocks at 0
    return values.astype(complex) ** (1 / len(cells))


def _without_nilpotent_part(matrix: Array) -> Array:
    """The matrix on the range of its high powers.

    Rounding would scatter a Jordan block at 0, of size k, over a circle of radius 10^(−16/k).
    """
    while True:
        vectors, values, _ = np.linalg.svd(matrix)
        kept = vectors[:, values > 1e-11 * values[0]]
        if kept.shape[1] == len(matrix):
            return matrix
        matrix = kept.conj().T @ matrix @ kept
