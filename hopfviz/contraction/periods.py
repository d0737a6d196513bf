"""How tensors repeat along the chain, which turns stretches of cells into powers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hopfviz.contraction.network import Run, Step
from hopfviz.core.arrays import Array


@dataclass(frozen=True)
class Periods:
    """The periods of a chain, in cells. Cell c is sites 2c and 2c + 1.

    … left left | middle | right right …        ``middle`` is None for a periodic chain
                0
    """

    left: int = 1
    middle: int | None = None
    right: int = 1

    def fold(self, cells: Array) -> Array:
        """For each cell, the one nearest to the junction that holds the same tensors."""
        if self.middle is None:
            return cells % self.right
        beyond = self.middle + (cells - self.middle) % self.right
        return np.where(cells < 0, cells % self.left - self.left, np.minimum(cells, beyond))

    def distinct(self) -> range:
        """The cells that all others fold onto."""
        return range(0 if self.middle is None else -self.left, (self.middle or 0) + self.right)

    def unit_cells(self) -> list[range]:
        """Of those, the right period, and the left one if there is a junction."""
        right = range(self.middle or 0, (self.middle or 0) + self.right)
        return [right] if self.middle is None else [right, range(-self.left, 0)]

    def runs(self, start: Array, stop: Array, step: Callable[[int], Step]) -> list[Run]:
        """The cells from ``start`` up to ``stop``; ``step`` makes the step of a folded cell.

        All starts must fold onto one cell, and so must all stops: they differ by whole periods.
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
        cells = self.fold(start[lengths.argmax()] + np.arange(min(period, longest)))
        steps = [step(int(cell)) for cell in cells]
        if longest == lengths.min() and longest <= 3 * period:
            return [Run([steps[cell % period] for cell in range(longest)])]
        return [Run(steps, lengths // period), Run(steps[: longest % period])]
