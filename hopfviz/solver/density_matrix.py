"""The eigenvalues of a small block's density matrix, Eq. (33).

The block's outputs are left open at the two ends of the row, and the others are traced. Early on,
the block's complement has fewer outputs than the block, and the same eigenvalues.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import reduced
from hopfviz.contraction.grouping import groups
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.solver.row import Block, Row
from hopfviz.states.state import State


class Cut(NamedTuple):
    """How many cells at either end have open outputs, and whose outputs those are."""

    left: int
    right: int
    complement: bool
    dimension: float


def cut(tensors: CircuitTensors, growth: float, state: State, cells: int | None, n: int) -> Cut:
    """The side with the fewer states after n layers, if a cell multiplies them by ``growth``."""

    def allowed(rho: int, v: int) -> float:
        """About how many allowed states a half has, with so many open outputs of each kind."""
        rates = [d * math.sqrt(growth / math.prod(tensors.dims)) for d in tensors.dims]
        legs = zip(tensors.dims, rates, (rho, v), strict=True)
        return math.prod(d * rate ** min(k - 1, 50) for d, rate, k in legs if k)

    if cells is None:
        left, right = n - n // 2, n // 2
        return Cut(left, right, False, allowed(left, 0) * allowed(right, 0) * state.bond)
    direct = allowed(cells, 0) * allowed(0, cells)
    if n >= cells:
        return Cut(cells, cells, False, direct)
    outside = allowed(n, 0) * allowed(0, n) * state.bond**2
    if outside <= direct:
        return Cut(n, n, True, outside)
    return Cut((n + cells) // 2, (n + cells + 1) // 2, False, direct)


def spectra(
    tensors: CircuitTensors, growth: float, state: State, cells: int | None, layers: int
) -> tuple[list[Array], Array]:
    """The different spectra, each in descending order, and which is that after each layer."""
    rows = Row.at_rest(state), Row.of(tensors, state)

    def of_group(n: Array) -> tuple[list[Array], Array]:
        ends = cut(tensors, growth, state, cells, int(n[0]))
        return _of_block(rows[bool(n[0])], Block.after(n, cells), ends)

    alike = list(_alike(rows[0], cells, layers))
    levels: list[Array] = []
    which = np.zeros(layers + 1, dtype=int)
    for n, (found, repeat) in zip(alike, work.each(of_group, alike), strict=True):
        which[n] = len(levels) + repeat
        levels += found
    return levels, which


def _alike(row: Row, cells: int | None, layers: int) -> Iterator[Array]:
    """Groups of times that share both ends, and differ only in the traced cells between."""
    n = np.arange(layers + 1)
    if cells is None:
        return iter(n[:, None])
    block = Block.after(n, cells)
    columns = [np.minimum(n, cells), *row.periods.fold(block.bounds())]
    if row.periods.middle is not None:  # an end that touches the junction is like no other
        columns += [np.maximum(block.rho_until, 0), np.minimum(block.v_from, row.periods.middle)]
    return groups(*columns)


def _of_block(row: Row, block: Block, ends: Cut) -> tuple[list[Array], Array]:
    start, stop = int(block.start[0]), int(block.stop[0])

    def site(index: int) -> tuple[Array, bool]:
        cell, is_v = divmod(index, 2)
        inside = cell >= block.v_from[0] if is_v else cell < block.rho_until[0]
        return row.tensor(index), bool(inside) != ends.complement

    left_sites = [site(index) for index in range(2 * start, 2 * (start + ends.left))]
    right_sites = [site(index) for index in range(2 * (stop - ends.right), 2 * stop)]
    right_sites = [(tensor.swapaxes(0, 1), is_open) for tensor, is_open in right_sites[::-1]]
    return reduced.spectra(
        reduced.half(row.left(start), ends.complement, left_sites),
        row.periods.runs(block.start + ends.left, block.stop - ends.right, row.transfer),
        reduced.half(row.right(stop), ends.complement or block.holds_right, right_sites),
        len(block.start),
    )
