"""How a state repeats along the chain, which turns stretches of cells into powers."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.solver.network import Run, Step
from hopfviz.states.state import State


@dataclass(frozen=True)
class Pattern:
    """The periods of a chain, in cells. Cell c is sites 2c and 2c + 1.

        … left left | middle | right right …        ``middle`` is None for a periodic chain
                    0

    Cells that hold the same tensors share a *twin*: the nearest such cell to the junction.
    """

    left: int = 1
    middle: int | None = None
    right: int = 1

    @staticmethod
    def of(state: State) -> "Pattern":
        left, right = (math.lcm(len(cell), 2) // 2 for cell in (state.left, state.right))
        return Pattern(left, None if state.is_periodic else (len(state.middle) + 1) // 2, right)

    def twin(self, cells: Array) -> Array:
        if self.middle is None:
            return cells % self.right
        beyond = self.middle + (cells - self.middle) % self.right
        return np.where(cells < 0, cells % self.left - self.left, np.minimum(cells, beyond))

    def twins(self) -> range:
        """Every cell that is a twin."""
        return (
            range(self.right)
            if self.middle is None
            else range(-self.left, self.middle + self.right)
        )

    def periods(self) -> list[range]:
        """The twins of the right unit cell, and of the left one if there is a junction."""
        right = range(self.middle or 0, (self.middle or 0) + self.right)
        return [right] if self.middle is None else [right, range(-self.left, 0)]

    def runs(self, start: Array, stop: Array, step: Callable[[int], Step]) -> list[Run]:
        """The cells from ``start`` up to ``stop``; ``step`` makes the step of a twin.

        All starts must share a twin, and so must all stops. They then differ by whole periods.
        """
        if self.middle is None:
            return self._repeating(start, stop, self.right, step)
        inside = range(max(int(start[0]), 0), min(int(stop[0]), self.middle))
        after = np.maximum(start, self.middle), np.maximum(stop, self.middle)
        return [
            *self._repeating(np.minimum(start, 0), np.minimum(stop, 0), self.left, step),
            Run([step(cell) for cell in inside]),
            *self._repeating(*after, self.right, step),
        ]

    def _repeating(
        self, start: Array, stop: Array, period: int, step: Callable[[int], Step]
    ) -> list[Run]:
        lengths = stop - start
        longest = int(lengths.max())
        if not longest:
            return []
        twins = self.twin(start[lengths.argmax()] + np.arange(min(period, longest)))
        steps = [step(int(cell)) for cell in twins]
        if longest == lengths.min() and longest <= 3 * period:
            return [Run([steps[cell % period] for cell in range(longest)])]
        return [Run(steps, lengths // period), Run(steps[: longest % period])]
