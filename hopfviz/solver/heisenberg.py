"""A local operator in the Heisenberg picture, as an MPO whose bond does not grow with time.

After n layers the gates that matter form a triangle on n cells, and the triangle is one row:

                ε ─R†─V†─R†─V†─ 1
                   │  │  │  │          An operator on a v-leg sits on the last site,
    O(t)  =        │  │  │  O          one on a ρ-leg on the first.
                   │  │  │  │          One on a (v, ρ) pair is a sum of terms that do both.
                ε ─R──V──R──V── 1
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached
from hopfviz.solver.mpo import Entries, Mpo, doubled, minimal, trimmed

Term = tuple[Array, Array]
"""The matrices on the first site of the window and on the last."""

_MOST_PAIRS = 3e6  # entries of a tensor times its conjugate
_MOST_MINIMISING = 3e9  # multiplications, and
_MOST_CANDIDATES = 1e7  # stored numbers, that the search for a smaller bond may take


class Placed(NamedTuple):
    """MPO layers, first applied first, and for each query the cells that they cover."""

    layers: Sequence[Mpo]
    start: Array
    cells: Array

    def coincides(self, other: "Placed") -> bool:
        """Whether both cover the same cells in every query."""
        return np.array_equal(self.start, other.start) and np.array_equal(self.cells, other.cells)


def placed(
    tensors: CircuitTensors, matrix: Array, width: int, sites: Array, layers: Array, *, small: bool
) -> Placed:
    """An operator on ``sites`` after ``layers`` layers, for queries that all share one kind of leg.

    Either all of ``layers`` are 0 or none is. ``small`` spends time on the smallest bond, which
    pays when several operators are multiplied.
    """
    leg = int(sites[0] + layers[0]) % 2
    if width == 2 and leg == 0:  # the next layer's gate acts on this very pair, and turns it
        matrix, leg, layers = tensors.gate @ matrix @ tensors.gate.conj().T, 1, layers + 1
    if layers[0] == 0:
        mpo = _at_rest(_terms(matrix, width, leg, tensors.dims), width)
        return Placed([mpo], sites // 2, np.full_like(sites, width))
    return Placed(_evolved(tensors, matrix, width, leg, small), (sites - layers + leg) // 2, layers)


def merged(operators: Sequence[Placed]) -> list[Placed]:
    """Neighbours in a product that share their window, as one operator with a far smaller bond."""
    result = [operators[0]]
    for operator in operators[1:]:
        if result[-1].coincides(operator):
            operator = operator._replace(layers=_shrunk((*result.pop().layers, *operator.layers)))
        result.append(operator)
    return result


def _terms(matrix: Array, width: int, leg: int, dims: tuple[int, int]) -> list[Term]:
    """The operator as a sum of products of a matrix on a ρ-leg and one on a v-leg."""
    d_rho, d_v = dims
    if width == 1:
        return [(np.eye(d_rho), matrix) if leg else (matrix, np.eye(d_v))]
    table = matrix.reshape(d_v, d_rho, d_v, d_rho).transpose(0, 2, 1, 3).reshape(d_v**2, -1)
    on_v, values, on_rho = np.linalg.svd(cleaned(table), full_matrices=False)
    return [
        (cleaned(on_rho[k].reshape(d_rho, -1)), cleaned(values[k] * on_v[:, k].reshape(d_v, -1)))
        for k in range(max(1, int(np.sum(values > 1e-14 * values[0]))))
    ]


def _at_rest(terms: Sequence[Term], width: int) -> Mpo:
    """The operator at time 0. A (v, ρ) pair straddles two cells, and carries its term across."""
    if width == 1:
        return Mpo.of(np.ones(1), [matrix[None, None] for matrix in terms[0]], np.ones(1))
    on_rho, on_v = (np.array(matrices) for matrices in zip(*terms, strict=True))
    rho = np.zeros((len(terms) + 1, 2, *on_rho.shape[1:]), on_rho.dtype)
    v = np.zeros((2, len(terms) + 1, *on_v.shape[1:]), on_v.dtype)
    rho[0, 0], v[0, 1:] = np.eye(len(on_rho[0])), on_v
    rho[1:, 1], v[1, 0] = on_rho, np.eye(len(on_v[0]))
    edge = np.eye(len(terms) + 1)[0]
    return Mpo.of(edge, (rho, v), edge)


@cached
def _evolved(
    tensors: CircuitTensors, matrix: Array, width: int, leg: int, small: bool
) -> tuple[Mpo, ...]:
    """The three rows of O(t), as one MPO unless the tensors are too full to multiply out."""
    terms = _terms(matrix, width, leg, tensors.dims)
    pairs = max(np.count_nonzero(t) ** 2 / t.shape[2] for t in (tensors.R, tensors.V))
    if pairs * len(terms) <= _MOST_PAIRS:
        rows: tuple[Mpo, ...] = (_one_row(tensors, terms),)
    else:
        adjoint = [tensor.conj().swapaxes(2, 3) for tensor in (tensors.R, tensors.V)]
        top = Mpo.of(tensors.counit.conj(), adjoint, tensors.unit.conj())
        bottom = Mpo.of(tensors.counit, (tensors.R, tensors.V), tensors.unit)
        rows = (bottom, _middle_row(terms), top)
    return _shrunk(rows) if small else rows


@cached
def _shrunk(rows: tuple[Mpo, ...]) -> tuple[Mpo, ...]:
    """The product of rows as one MPO of the smallest bond, if that is quick to find."""
    size = math.prod(row.bond for row in rows) * max(site.before[1] for site in rows[0].sites) ** 2
    most = int(min((_MOST_MINIMISING / size) ** 0.5, _MOST_CANDIDATES / size))
    smallest = minimal(rows, most) if rows[0].bond <= most else None
    return (smallest,) if smallest else rows


def _middle_row(terms: Sequence[Term]) -> Mpo:
    """Σ_k first_k ⊗ 1 ⊗ … ⊗ 1 ⊗ last_k. The bond holds k, or one more index at either edge."""
    count = len(terms)
    firsts, lasts = (np.array(matrices) for matrices in zip(*terms, strict=True))
    rho, v = (
        np.diag([1.0] * count + [0, 0])[:, :, None, None] * np.eye(len(ends[0]), dtype=ends.dtype)
        for ends in (firsts, lasts)
    )
    rho[-2, :count], v[:count, -1] = firsts, lasts
    return Mpo.of(np.eye(count + 2)[-2], (rho, v), np.eye(count + 2)[-1])


def _one_row(tensors: CircuitTensors, terms: Sequence[Term]) -> Mpo:
    """The product of the three rows. The bond holds (k, ket, bra), or one more index at an edge."""
    size = tensors.bond**2
    start, finish = len(terms) * size, len(terms) * size + 1
    first = np.tensordot(tensors.counit, tensors.R, axes=(0, 0))[None]
    last = np.tensordot(tensors.unit, tensors.V, axes=(0, 1))[:, None]
    bulk = [doubled(tensor, np.eye(tensor.shape[2])) for tensor in (tensors.R, tensors.V)]
    rho, v = [], []
    for k, (on_first, on_last) in enumerate(terms):
        here = k * size
        rho += [_moved(bulk[0], here, here), _moved(doubled(first, on_first), start, here)]
        v += [_moved(bulk[1], here, here), _moved(doubled(last, on_last), here, finish)]
    sites = [tuple(map(np.concatenate, zip(*parts, strict=True))) for parts in (rho, v)]
    left, right = np.zeros((2, finish + 1))
    left[start] = right[finish] = 1
    return trimmed(left, sites, right, tensors.dims)


def _moved(entries: Entries, left: int, right: int) -> Entries:
    return entries[0] + left, entries[1] + right, *entries[2:]
