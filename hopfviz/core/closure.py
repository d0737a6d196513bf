"""All that some moves reach from a start, where each thing reached is a row of integers."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array

_TRIAL_ROWS, _TRIAL_DEPTH = 20_000, 16


class Closure(NamedTuple):
    """The rows in the order in which they were reached, and where each move leads."""

    rows: Array
    moved: Array
    """[row, move]. The rows at the greatest depth are missing, as they are not moved."""
    starts: Array
    """The row of each start."""

    @property
    def is_complete(self) -> bool:
        """Whether further moves would reach nothing new."""
        return len(self.moved) == len(self.rows)


def closure(starts: Array, move: Callable[[Array], Array], depth: int) -> Closure:
    """Up to ``depth`` moves from the ``starts``; ``move`` takes [row, …] to [row, move, …].

    >>> found = closure(np.array([[0]]), lambda x: (x[:, None] + [[1], [2]]) % 4, depth=9)
    >>> sorted(found.rows.ravel().tolist()), found.is_complete
    ([0, 1, 2, 3], True)
    """
    # Rows are told apart by a 64-bit hash, as a cache's keys are by a digest.
    weights = np.random.default_rng(0).integers(-(2**63), 2**63, starts[0].size) | 1
    numbers: dict[int, int] = {}
    layers, tables, reached, size = [], [], starts[None], 0
    while True:
        flat, known = reached.reshape(-1, *starts.shape[1:]), len(numbers)
        hashes = (flat.reshape(len(flat), -1) @ weights).tolist()
        found = np.array([numbers.setdefault(code, len(numbers)) for code in hashes])
        tables.append(found.reshape(len(reached), -1))
        layers.append(np.empty((len(numbers) - known, *starts.shape[1:]), flat.dtype))
        is_new = found >= known
        layers[-1][found[is_new] - known] = flat[is_new]
        if len(layers) > depth or len(numbers) == known:
            break
        work.checkpoint()
        size += 16 * found.size + 120 * len(layers[-1]) + 2 * layers[-1].nbytes
        work.afford(size, 0, what="This group", advice="Shorten the time span.", field="t_max")
        reached = move(layers[-1])
    moved = np.concatenate(tables[1:]) if depth else np.zeros((0, move(starts).shape[1]), int)
    return Closure(np.concatenate(layers), moved, tables[0][0])


def extrapolated(size: Callable[[int], int], depth: int) -> float:
    """About ``size(depth)``, from small depths, for a size that grows like a power of the depth."""
    trial = 4
    while trial < min(depth, _TRIAL_DEPTH) and size(trial) ** 2 / size(trial // 2) < _TRIAL_ROWS:
        trial *= 2
    if depth <= trial:
        return size(depth)
    earlier, later = (math.log2(size(n) / size(n // 2)) for n in (trial // 2, trial))
    return size(trial) * (depth / trial) ** max(later, 2 * later - earlier)  # the power still rises
