"""Many queries taken along the chain together, cell by cell, for states that hardly repeat.

At each cell the queries fall into a few *pools*, by which of their windows are open there. A pool
is a block of environments, and one matrix product moves it on.
"""

import math
from typing import NamedTuple

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.solver.dense import DenseMap
from hopfviz.solver.engine import SECONDS_PER_PRODUCT, Estimate
from hopfviz.solver.network import Shape, Step
from hopfviz.solver.stack import Stack

_ENTRIES_AT_ONCE = 2_000_000
_SECONDS_PER_CELL = 5e-4


class _Pool(NamedTuple):
    queries: Array
    block: Array
    shape: Shape

    def through(self, step: Step) -> "_Pool":
        linear = DenseMap(step, self.shape)
        return _Pool(self.queries, linear.forward(self.block), linear.after)

    def where(self, mask: Array) -> "_Pool":
        return _Pool(self.queries[mask], self.block[:, mask], self.shape)


def estimate(stack: Stack) -> Estimate:
    """The cost of a walk, as if all windows were open all the way."""
    fullest = _fullest(stack)
    lengths = np.ptp(stack.ends, axis=0)
    batches = math.ceil(len(lengths) / max(1, _ENTRIES_AT_ONCE // fullest.size))
    seconds = float(lengths.sum()) * fullest.cost * SECONDS_PER_PRODUCT / 4
    seconds += batches * float(np.ptp(stack.ends)) * _SECONDS_PER_CELL
    return Estimate(48.0 * max(fullest.size, _ENTRIES_AT_ONCE), seconds)


def seconds_per_step(stack: Stack) -> float:
    """The time for one query to cross one cell by itself."""
    return _SECONDS_PER_CELL / 5 + _fullest(stack).cost * SECONDS_PER_PRODUCT / 4


def walked(stack: Stack) -> Array:
    """The value of each query."""
    count = stack.ends.shape[1]
    values = np.zeros(count, complex)
    at_once = max(1, _ENTRIES_AT_ONCE // _fullest(stack).size)
    batches = np.array_split(np.arange(count), math.ceil(count / at_once))
    for index, batch in enumerate(batches):
        with work.stage(index, len(batches)):
            values[batch] = _walked(stack, stack.ends[:, batch])
    return values


def _fullest(stack: Stack) -> DenseMap:
    opened = stack.left(0)
    for window in range(stack.windows):
        opened += stack.end(stack.windows + window)
    shape = DenseMap(opened, (1,) * stack.axes).after
    return DenseMap(stack.cell(frozenset(range(stack.windows)), 0), shape)


def _walked(stack: Stack, ends: Array) -> Array:
    first, last = ends.min(axis=0), ends.max(axis=0)
    values = np.zeros(len(first), complex)
    pools: dict[frozenset[int], _Pool] = {}

    def add(present: frozenset[int], pool: _Pool) -> None:
        if (other := pools.get(present)) is not None:
            queries = np.concatenate([other.queries, pool.queries])
            pool = _Pool(queries, np.hstack([other.block, pool.block]), pool.shape)
        pools[present] = pool

    def take(present: frozenset[int], cells: Array, cell: int) -> _Pool | None:
        """Remove from a pool the queries that have reached their entry of ``cells``."""
        if present not in pools or not (mask := cells[pools[present].queries] == cell).any():
            return None
        pool = pools.pop(present)
        if not mask.all():
            pools[present] = pool.where(~mask)
        return pool.where(mask)

    cells = range(int(first.min()), int(last.max()) + 1)
    for cell in cells:
        work.checkpoint((cell - cells.start) / len(cells))
        if len(starting := np.flatnonzero(first == cell)):
            pool = _Pool(starting, np.ones((1, len(starting))), (1,) * stack.axes)
            add(frozenset(), pool.through(stack.left(cell)))
        for end, where in enumerate(ends):
            for present in list(pools):
                starts, window = divmod(end, stack.windows)
                if starts != (window in present) and (passing := take(present, where, cell)):
                    add(present ^ {window}, passing.through(stack.end(end)))
        if finished := take(frozenset(), last, cell):
            values[finished.queries] = finished.through(stack.right(cell)).block[0]
        twin = int(stack.background.pattern.twin(np.array(cell)))
        pools = {key: pool.through(stack.cell(key, twin)) for key, pool in pools.items()}
    return values
