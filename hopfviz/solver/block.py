"""Which outputs of the row belong to a block.

After n layers, a block of l cells is the ρ outputs of the first l cells of a row of n + l cells,
and the v outputs of the last l cells. The half chain is all the ρ outputs of a row of n cells,
with everything to its right.

              ρ     ρ     ρ                    v     v     v
    Λ ─ ε ─ ( R V ) R V ) R V )  … R V …  ( R V ( R V ( R V ) ─ 1 ─ Λ
"""

from typing import NamedTuple

import numpy as np

from hopfviz.core.arrays import Array


class Block(NamedTuple):
    """In cells: the row runs from ``start`` to ``stop``, for each of several times."""

    start: Array
    stop: Array
    rho_until: Array
    """ρ outputs of cells before this one are in the block."""
    v_from: Array
    """v outputs of cells from this one on are in the block."""
    holds_right: bool
    """Whether all that lies right of the row is in the block."""

    @staticmethod
    def after(layers: Array, cells: int | None) -> "Block":
        """The block of ``cells`` cells that starts on site 0 or 1, whichever is a ρ-leg."""
        start = -(layers // 2)
        stop = start + layers + (cells or 0)
        if cells is None:
            return Block(start, stop, stop, stop, holds_right=True)
        return Block(start, stop, start + cells, stop - cells, holds_right=False)

    def bounds(self) -> Array:
        """The ends of the three stretches within which membership does not change."""
        inner = self.rho_until, self.v_from
        return np.array([self.start, np.minimum(*inner), np.maximum(*inner), self.stop])
