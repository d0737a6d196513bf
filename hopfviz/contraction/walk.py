"""Many points taken along the chain together, cell by cell, for tensors that hardly repeat.

At each cell the points fall into a few batches, by which of their windows are open there. A batch
is a block of environments, and one matrix product moves it on.
"""

import math
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.cost import CALL, ENTRY_BYTES, Cost
from hopfviz.contraction.dense import DenseMap
from hopfviz.contraction.network import Shape, Step
from hopfviz.contraction.stack import Stack
from hopfviz.core import work
from hopfviz.core.arrays import Array

_ENTRIES_AT_ONCE = 2_000_000


class _Batch(NamedTuple):
    points: Array
    block: Array
    shape: Shape

    def through(self, step: Step) -> "_Batch":
        linear = DenseMap(step, self.shape)
        return _Batch(self.points, linear.forward(self.block), linear.after)

    def where(self, mask: Array) -> "_Batch":
        return _Batch(self.points[mask], self.block[:, mask], self.shape)


def cost(stack: Stack) -> Cost:
    """What ``evaluate`` will take. About a quarter of the way has every window open."""
    cells = float(np.ptp(stack.ends, axis=0).sum())
    calls = 50 * _walks(stack) * float(np.ptp(stack.ends))
    size = 3 * ENTRY_BYTES * max(stack.fullest.size, _ENTRIES_AT_ONCE)
    return Cost(size, cells * stack.fullest.products / 4 + calls * CALL)


def evaluate(stack: Stack) -> Array:
    """The value at each point."""
    parts = np.array_split(stack.ends, _walks(stack), axis=1)
    return np.concatenate(work.each(lambda ends: _walked(stack, ends), parts))


def _walks(stack: Stack) -> int:
    return math.ceil(stack.ends.shape[1] / max(1, _ENTRIES_AT_ONCE // stack.fullest.size))


def _walked(stack: Stack, ends: Array) -> Array:
    first, last = ends.min(axis=0), ends.max(axis=0)
    values = np.zeros(len(first), complex)
    batches: dict[frozenset[int], _Batch] = {}

    def add(present: frozenset[int], batch: _Batch) -> None:
        if (other := batches.get(present)) is not None:
            points = np.concatenate([other.points, batch.points])
            batch = _Batch(points, np.hstack([other.block, batch.block]), batch.shape)
        batches[present] = batch

    def take(present: frozenset[int], cells: Array, cell: int) -> _Batch | None:
        """Remove from a batch the points that have reached their entry of ``cells``."""
        if present not in batches or not (mask := cells[batches[present].points] == cell).any():
            return None
        batch = batches.pop(present)
        if not mask.all():
            batches[present] = batch.where(~mask)
        return batch.where(mask)

    cells = range(int(first.min()), int(last.max()) + 1)
    for cell in cells:
        work.checkpoint((cell - cells.start) / len(cells))
        if len(starting := np.flatnonzero(first == cell)):
            batch = _Batch(starting, np.ones((1, len(starting))), (1,) * stack.axes)
            add(frozenset(), batch.through(stack.left(cell)))
        for end, where in enumerate(ends):
            for present in list(batches):
                starts, window = divmod(end, stack.windows)
                if starts != (window in present) and (passing := take(present, where, cell)):
                    add(present ^ {window}, passing.through(stack.end(end)))
        if finished := take(frozenset(), last, cell):
            values[finished.points] = finished.through(stack.right(cell)).block[0]
        folded = int(stack.density.periods.fold(np.array(cell)))
        batches = {key: batch.through(stack.cell(key, folded)) for key, batch in batches.items()}
    return values
