"""The value of one network for all its points at once.

A curve or a map asks for the same product with many different exponents,

    left · A^i · B^j · C^k · right,

so the environments of all points are carried together, as combinations of a few basis vectors.
One sweep comes from each edge, and they meet at the run where that leaves the least to do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg

from hopfviz.contraction.cost import CALL, ENTRY_BYTES, Cost
from hopfviz.contraction.grouping import chunks, distinct
from hopfviz.contraction.krylov import BASIS_BYTES, TYPICAL_STEPS, advance, iterates
from hopfviz.contraction.network import Compiled, Linear
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.threads import serial_scipy

_TYPICAL_RANK = 15  # basis vectors that the environments have after their first repeated run


class Environments(NamedTuple):
    """The environment of point q is 2^shifts[r] · basis @ weights[r], where r = row[q]."""

    row: Array
    weights: Array
    shifts: Array
    basis: Array


def evaluate(network: Compiled, points: int, middle: int) -> tuple[Array, Array]:
    """The mantissa and the shift of each point's value. The sweeps meet at run ``middle``."""
    runs, times = network
    forward = [[step.forward for step in run] for run in runs]
    backward = [[step.backward for step in run[::-1]] for run in runs]
    left = right = Environments(
        np.zeros(points, int), np.ones((1, 1)), np.zeros(1), np.ones((1, 1))
    )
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


def cost(network: Compiled, points: int, middle: int) -> Cost:
    """What ``evaluate`` will take."""
    (runs, times), total = network, Cost()
    ranks: list[int] = []
    for side in (range(middle), range(len(runs) - 1, middle, -1), range(middle, len(runs))[:1]):
        rank = min(ranks) if len(ranks) == 2 else 1
        for index in side:
            maps, exponents, repeats, basis = runs[index], times[index], 1.0, 0.0
            if exponents is not None:
                vector, repeats = ENTRY_BYTES * rank * maps[-1].length, float(exponents.max())
                if TYPICAL_STEPS * vector <= BASIS_BYTES:
                    repeats = min(repeats, TYPICAL_STEPS)
                basis = min(BASIS_BYTES, (repeats + 1) * vector)
            size = 3 * ENTRY_BYTES * rank * max(step.size for step in maps) + basis
            once = sum(rank * step.products + step.calls * CALL for step in maps)
            total += Cost(size, once) * max(repeats, 1)
            if exponents is not None and points > 1:
                rank = min(points, _TYPICAL_RANK, maps[-1].length)
        ranks.append(rank)
    return total


def meeting_point(times: Sequence[Array | None]) -> int:
    """The repeated run without whose exponent the points are most alike; else the end."""
    repeated = {index: column for index, column in enumerate(times) if column is not None}
    if len(repeated) <= 1:
        return next(iter(repeated), len(times))

    def effort(middle: int) -> tuple[int, int]:
        others = [column for index, column in repeated.items() if index != middle]
        before = sum(index < middle for index in repeated)
        return len(distinct(*others)[0]), abs(2 * before - len(others))

    return min(repeated, key=effort)


def _carried(known: Environments, maps: Sequence[Linear], times: Array | None) -> Environments:
    """Take the environments through one run."""
    if times is None:
        basis, shift = advance(maps, known.basis)
        return Environments(known.row, known.weights, known.shifts + shift, basis)

    example, row = distinct(times, known.row)  # the new rows, by ascending exponent
    source, (first, power) = known.row[example], distinct(times[example])
    weights, shifts, bases = [], [], []
    for found in iterates(maps, known.basis, times[example][first]):
        mine = (power >= found.part.start) & (power < found.part.stop)
        k, old = power[mine] - found.part.start, source[mine]
        vectors = found.basis.transpose(0, 2, 1)  # [Krylov vector, old basis vector, entry]
        if len(k) <= vectors.shape[0] * vectors.shape[1]:
            mixed, basis = factored(_mixed(found.weights, k, known.weights, old, vectors))
        else:
            table, basis = factored(vectors.reshape(-1, vectors.shape[2]))
            table = table.reshape(*vectors.shape[:2], -1)
            mixed = _mixed(found.weights, k, known.weights, old, table)
        weights.append(mixed)
        shifts.append(found.shifts[k] + known.shifts[old])
        bases.append(basis)
    if len(bases) > 1:
        table, basis = factored(np.concatenate(bases))
        mixed = linalg.block_diag(*weights) @ table
    return Environments(row, mixed, np.concatenate(shifts), np.ascontiguousarray(basis.T))


def _joined(
    moving: Environments, maps: Sequence[Linear], times: Array, still: Environments
) -> tuple[Array, Array]:
    """Take one sweep's environments through the last run, and contract them with the other's."""
    first, power = distinct(times)
    example, pair = distinct(moving.row, still.row)
    shifts = moving.shifts[moving.row] + still.shifts[still.row]
    values = np.zeros(len(times))
    for found in iterates(maps, moving.basis, times[first]):
        table = (found.basis.transpose(0, 2, 1) @ still.basis).transpose(1, 2, 0)
        ends = _mixed(moving.weights, moving.row[example], still.weights, still.row[example], table)
        values = values.astype(np.result_type(values, ends, found.weights), copy=False)
        mine = np.flatnonzero((power >= found.part.start) & (power < found.part.stop))
        for part in chunks(len(mine), ends.shape[1]):
            points = mine[part]
            k = power[points] - found.part.start
            values[points] = np.einsum("qj,qj->q", found.weights[k], ends[pair[points]])
            shifts[points] += found.shifts[k]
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
