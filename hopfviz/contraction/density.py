"""The two rows of tensors between which MPOs are averaged."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hopfviz.contraction.krylov import powers
from hopfviz.contraction.periods import Periods
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached

_NEAR = 256
"""So many unit cells are crossed without asking whether fewer would do."""


@dataclass(frozen=True)
class Density:
    """A density matrix ket · bra, as a row of tensors below the operators and a row above.

    ``ket(site)`` and ``bra(site)`` have axes [left, physical, ancilla, right], and the two rows
    meet directly on the ancilla. ``left(site)`` and ``right(site)`` are the environments
    [ket, bra] on the bond to the left of a site.
    """

    periods: Periods
    ket: Callable[[int], Array]
    bra: Callable[[int], Array]
    left: Callable[[int], Array]
    right: Callable[[int], Array]
    has_bonds: bool
    key: str
    loss: float = 1.0
    """How much the tensors' gauge magnifies rounding."""
    edge_loss: float = 0.0
    """How much it is magnified in the environments, as by a long correlation length."""

    @property
    def reaches_junction(self) -> bool:
        """Whether averages depend on the way to the junction, since only its far side repeats."""
        return self.periods.middle is not None and self.has_bonds

    def memory(self, most: int) -> int:
        """A number k of unit cells with T^k = T^2k to rounding, or ``most`` if that is less."""
        return most if most <= _NEAR else min(most, _memory(self))

    def crossed(self, cells: int) -> int:
        """The most cells that are stepped through to cross so many, with no operator on them."""
        periods = self.periods
        return min(
            cells, 2 * self.memory(cells) * (periods.left + periods.right) + (periods.middle or 0)
        )


@cached
def _memory(density: Density) -> int:
    memory, exponents = _NEAR, _NEAR * 2 ** np.arange(26)
    for cells in density.periods.unit_cells():
        sites = [(density.ket(s), density.bra(s)) for s in range(2 * cells.start, 2 * cells.stop)]
        maps = [functools.partial(_bare_step, *site) for site in sites]
        start = np.random.default_rng(0).normal(size=[len(row) for row in sites[0]])
        far = powers(maps, start, exponents)
        change = np.abs(far[1:] - far[:-1]).max(axis=(1, 2)) / np.abs(far[0]).max()
        moving = np.flatnonzero(change > 1e-15 * len(sites) * exponents[:-1])
        memory = max(memory, int(exponents[moving[-1] + 1]) if len(moving) else 0)
    return memory


def _bare_step(ket: Array, bra: Array, environment: Array) -> Array:
    moved = np.tensordot(environment, ket, (0, 0))  # [bra, physical, ancilla, ket]
    return np.tensordot(moved, bra, ((0, 1, 2), (0, 1, 2)))
