"""The value of one word for all its queries at once.

A curve or a map asks for the same product with many different exponents,

    left · A^i · B^j · C^k · right,

so the environments of all queries are carried together, as combinations of a few basis vectors.
One sweep comes from each edge, and they meet at the run where that leaves the least to do.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from scipy import linalg

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.threads import serial_scipy
from hopfviz.solver.grouping import chunks, distinct
from hopfviz.solver.krylov import Linear, advance, iterates, orbits


class Map(Protocol):
    """A step made ready for use, by either the dense or the sparse road."""

    cost: float  # multiplications for one environment
    calls: int  # matrix products that it takes
    size: int  # the most entries that an environment has on the way
    length: int  # the entries that it ends with

    def forward(self, block: Array) -> Array: ...

    def backward(self, block: Array) -> Array: ...


class Bundle(NamedTuple):
    """The environment of query q is 2^shifts[r] · basis @ weights[r], where r = row[q]."""

    row: Array
    weights: Array
    shifts: Array
    basis: Array


def evaluate(
    runs: Sequence[Sequence[Map]], times: Sequence[Array | None], middle: int, queries: int
) -> tuple[Array, Array]:
    """The mantissa and the shift of each query's value. The sweeps meet at run ``middle``."""
    forward = [[step.forward for step in run] for run in runs]
    backward = [[step.backward for step in run[::-1]] for run in runs]
    left = right = Bundle(np.zeros(queries, int), np.ones((1, 1)), np.zeros(1), np.ones((1, 1)))
    for index in range(middle):
        with work.stage(index, len(runs)):
            left = _carried(left, forward[index], times[index])
    if middle == len(runs):
        return (left.weights @ left.basis[0])[left.row], left.shifts[left.row]
    for done, index in enumerate(range(len(runs) - 1, middle, -1), start=middle):
        with work.stage(done, len(runs)):
            right = _carried(right, backward[index], times[index])
    exponents = times[middle]
    assert exponents is not None
    if right.basis.shape[1] < left.basis.shape[1]:
        return _joined(right, backward[middle], exponents, left)
    return _joined(left, forward[middle], exponents, right)


def meeting_point(times: Sequence[Array | None]) -> int:
    """The repeated run without whose exponent the queries are most alike; else the end."""
    repeated = {index: column for index, column in enumerate(times) if column is not None}
    if len(repeated) <= 1:
        return next(iter(repeated), len(times))

    def effort(middle: int) -> tuple[int, int]:
        others = [column for index, column in repeated.items() if index != middle]
        before = sum(index < middle for index in repeated)
        return len(distinct(*others)[0]), abs(2 * before - len(others))

    return min(repeated, key=effort)


def _carried(bundle: Bundle, maps: Sequence[Linear], times: Array | None) -> Bundle:
    """Take a bundle through one run."""
    if times is None:
        basis, shift = advance(maps, bundle.basis)
        return Bundle(bundle.row, bundle.weights, bundle.shifts + shift, basis)

    example, row = distinct(times, bundle.row)  # the new rows, by ascending exponent
    source, (first, power) = bundle.row[example], distinct(times[example])
    weights, shifts, bases = [], [], []
    for orbit in orbits(maps, bundle.basis, times[example][first]):
        mine = (power >= orbit.part.start) & (power < orbit.part.stop)
        k, old = power[mine] - orbit.part.start, source[mine]
        vectors = orbit.basis.transpose(0, 2, 1)  # [Krylov vector, old basis vector, entry]
        if len(k) <= vectors.shape[0] * vectors.shape[1]:
            mixed, basis = factored(_mixed(orbit.weights, k, bundle.weights, old, vectors))
        else:
            table, basis = factored(vectors.reshape(-1, vectors.shape[2]))
            table = table.reshape(*vectors.shape[:2], -1)
            mixed = _mixed(orbit.weights, k, bundle.weights, old, table)
        weights.append(mixed)
        shifts.append(orbit.shifts[k] + bundle.shifts[old])
        bases.append(basis)
    if len(bases) > 1:
        table, basis = factored(np.concatenate(bases))
        mixed = linalg.block_diag(*weights) @ table
    return Bundle(row, mixed, np.concatenate(shifts), np.ascontiguousarray(basis.T))


def _joined(
    moving: Bundle, maps: Sequence[Linear], times: Array, still: Bundle
) -> tuple[Array, Array]:
    """Take one bundle through the last run, and contract it with the other."""
    first, power = distinct(times)
    example, pair = distinct(moving.row, still.row)
    shifts = moving.shifts[moving.row] + still.shifts[still.row]
    values = np.zeros(len(times))
    for orbit in iterates(maps, moving.basis, times[first]):
        table = (orbit.basis.transpose(0, 2, 1) @ still.basis).transpose(1, 2, 0)
        ends = _mixed(moving.weights, moving.row[example], still.weights, still.row[example], table)
        values = values.astype(np.result_type(values, ends, orbit.weights), copy=False)
        mine = np.flatnonzero((power >= orbit.part.start) & (power < orbit.part.stop))
        for part in chunks(len(mine), ends.shape[1]):
            queries = mine[part]
            k = power[queries] - orbit.part.start
            values[queries] = np.einsum("qj,qj->q", orbit.weights[k], ends[pair[queries]])
            shifts[queries] += orbit.shifts[k]
    return values, shifts


def _mixed(a: Array, a_rows: Array, b: Array, b_rows: Array, table: Array) -> Array:
    """Σ_ij a[a_rows[q], i] b[b_rows[q], j] table[i, j, :] for each q."""
    flat = table.reshape(-1, table.shape[2])
    mixed = np.empty((len(a_rows), flat.shape[1]), np.result_type(a, b, table))
    for part in chunks(len(a_rows), len(flat)):
        work.checkpoint()
        outer = a[a_rows[part], :, None] * b[b_rows[part], None, :]
        mixed[part] = outer.reshape(-1, len(flat)) @ flat
    return mixed


def factored(rows: Array) -> tuple[Array, Array]:
    """Write ``rows`` as weights @ basis, dropping only directions at the level of rounding."""
    if len(rows) == 1:
        return np.ones((1, 1)), rows
    with serial_scipy():
        columns, values, mixtures = linalg.svd(
            rows.T, full_matrices=False, check_finite=False, lapack_driver="gesvd"
        )
    rank = max(1, int(np.count_nonzero(values > 2e-15 * values[0])))
    return mixtures[:rank].T * values[:rank], columns[:, :rank].T
