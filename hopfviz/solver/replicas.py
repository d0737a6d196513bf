"""Tr ρ^α for a whole α, from α copies of the row and of its conjugate. Eq. (38) and App. D.

The environment has axes (ket₁, bra₁, …, ket_α, bra_α). An output outside the block joins ket_k
with bra_k. One inside the block joins bra_k with ket_{k+1}, which multiplies the copies of ρ.

    bra₂ ─K*─        ─K*─╮
           │             │
    ket₂ ─K──        ─K─ │
                      │  │         outside the block, and inside it
    bra₁ ─K*─        ─K*─│
           │             │
    ket₁ ─K──        ─K──╯
"""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from hopfviz.contraction.dense import by_squaring
from hopfviz.contraction.grouping import groups
from hopfviz.contraction.network import Factor, Network, Run, Step, closing, opening
from hopfviz.contraction.transfer import traced
from hopfviz.core.arrays import Array
from hopfviz.solver.row import Block, Row


class Replicas:
    """The networks of α copies of a row.

    ``squared`` crosses a long block by powers of two. ``split[site, left part, right part]`` moves
    the half chain's cut into the middle of site 0, whose output is at the triangle's tip.
    """

    def __init__(
        self, row: Row, alpha: int, *, squared: bool = False, split: Array | None = None
    ) -> None:
        self.row, self.alpha, self.squared, self.split = row, alpha, squared, split
        self._steps: dict[tuple[bool, bool, int], Step] = {}

    def networks(self, layers: Array, cells: int | None) -> Iterator[tuple[Array, Network]]:
        """Each group of times that differ only by whole periods of the state, and its network."""
        block, fold = self.block(layers, cells), self.row.periods.fold
        kinds = [block.v_from < block.rho_until, *fold(block.bounds())]
        if self.split is not None:
            kinds += [layers % 2, fold(block.start + 1), fold(block.stop - 1)]
        for points in groups(*kinds):
            yield points, self.network(self.block(layers[points], cells))

    def block(self, layers: Array, cells: int | None) -> Block:
        """Where the block lies in the row's state."""
        return Block.after(layers, cells)

    def network(self, block: Block) -> Network:
        """The network of one such group."""
        first, last = self.row.periods.fold(block.bounds()[[0, -1], 0]).tolist()
        left = self._copied([opening(self.row.left(first), 0, 1)], inside=False)
        right = self._copied([closing(self.row.right(last), 0, 1)], block.holds_right)
        cells = self._cells(block) if self.split is None else self._split_cells(block, self.split)
        return [Run([left]), *cells, Run([right])]

    def _cells(self, block: Block) -> Iterator[Run]:
        """First only ρ outputs are inside, then both or neither, then only v outputs."""
        runs, bounds = self.row.periods.runs, block.bounds()
        both = bool(block.v_from[0] < block.rho_until[0])
        for k, inside in enumerate([(True, False), (both, both), (False, True)]):
            if self.squared and all(inside):
                yield from self._inside(bounds[k], bounds[k + 1])
            else:
                yield from runs(bounds[k], bounds[k + 1], functools.partial(self._cell, *inside))

    def _inside(self, start: Array, stop: Array) -> Iterator[Run]:
        """Cells with both outputs inside leave the copies apart, so one copy can be squared."""
        for run in self.row.periods.runs(start, stop, self.row.transfer):
            for power in by_squaring(run):
                yield Run([self._copied(step, True) for step in power.steps], power.times)

    def _split_cells(self, block: Block, split: Array) -> list[Run]:
        """Site 0 is the row's first output after an even number of layers, and else its last."""
        start, stop, leg = block.start, block.stop, int(block.stop[0] - block.start[0]) % 2
        cell = int(self.row.periods.fold(stop[0] - 1 if leg else start[0]))
        tensor = self.row.tensor(2 * cell + leg)
        # The right part rides along the bond, and comes out one site later.
        left = np.einsum("lrq,qab->lrba", tensor, split).reshape(len(tensor), -1, split.shape[1])
        right = np.eye(left.shape[1]).reshape(left.shape[1], tensor.shape[1], -1)
        parts = self._copied(traced(left), False) + self._copied(traced(right), True)
        other = self._copied(self.row.traced(2 * cell + 1 - leg), inside=bool(leg))
        whole = functools.partial(self._cell, True, False)
        if leg:
            return [*self.row.periods.runs(start, stop - 1, whole), Run([other + parts])]
        return [Run([parts + other]), *self.row.periods.runs(start + 1, stop, whole)]

    def _cell(self, rho_inside: bool, v_inside: bool, cell: int) -> Step:
        key = rho_inside, v_inside, cell
        if key not in self._steps:
            rho = self._copied(self.row.traced(2 * cell), rho_inside)
            self._steps[key] = rho + self._copied(self.row.traced(2 * cell + 1), v_inside)
        return self._steps[key]

    def _copied(self, step: Sequence[Factor], inside: bool) -> Step:
        """A step of one ket and one bra, on each of the α pairs. Its third axis goes last."""
        wire = 2 * self.alpha
        return tuple(
            factor.on(*[(2 * (k + inside) % wire, 2 * k + 1, wire)[axis] for axis in factor.axes])
            for k in range(self.alpha)
            for factor in step
        )
