"""A product of MPOs, each on a window of its own, between the two rows of a density matrix.

bra   Λ─■──■──■──■──■──■──■──■─Λ
        │  │  □──□──□──□──□──□        the second window
        □──□──□──□──□──□  │  │        the first
ket   Λ─■──■──■──■──■──■──■──■─Λ
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.dense import DenseMap
from hopfviz.contraction.density import Density
from hopfviz.contraction.minimal import shrunk
from hopfviz.contraction.mpo import Mpo
from hopfviz.contraction.network import Factor, Step, closing, opening
from hopfviz.core.arrays import Array

_KET, _BRA, _WIRE, _ANCILLA, _FIRST_LAYER = range(5)


class Window(NamedTuple):
    """An operator as layers of MPOs, first applied first, and its cells at each point."""

    layers: tuple[Mpo, ...]
    start: Array
    cells: Array
    grows: bool = False
    """Whether each cell reaches further bond indices, up to the last of these cells."""

    def coincides(self, other: "Window") -> bool:
        """Whether both cover the same cells at every point."""
        return np.array_equal(self.start, other.start) and np.array_equal(self.cells, other.cells)


def _merged(operators: Sequence[Window]) -> list[Window]:
    """Neighbours in a product that share their window, as one operator with a far smaller bond."""
    result = [operators[0]]
    for operator in operators[1:]:
        if result[-1].coincides(operator) and not (operator.grows or result[-1].grows):
            operator = operator._replace(layers=shrunk((*result.pop().layers, *operator.layers)))
        result.append(operator)
    return result


class Stack:
    """The layers of a product, first applied first, and the steps that they make.

    ``ends[e, q]`` are the cells at which the windows of point q stop, and then those at which they
    start. Where two ends meet, they are passed in that order.
    """

    def __init__(self, density: Density, operators: Sequence[Window]) -> None:
        self.density = density
        windows: list[Window] = []  # an operator and its adjoint share theirs
        self.layers = []
        for operator in _merged(operators):
            same = (index for index, known in enumerate(windows) if known.coincides(operator))
            window = next(same, len(windows))
            windows += [operator] * (window == len(windows))
            self.layers += [(window, mpo) for mpo in operator.layers]
        self.windows = len(windows)
        self.axes = _FIRST_LAYER + len(self.layers)
        self.ends = np.array([w.start + w.cells for w in windows] + [w.start for w in windows])
        self._cells: dict[tuple[frozenset[int], int], Step] = {}

    @cached_property
    def fullest(self) -> DenseMap:
        """A cell with every window open."""
        starts = [self.end(self.windows + window) for window in range(self.windows)]
        shape = DenseMap(sum(starts, self.left(0)), (1,) * self.axes).after
        return DenseMap(self.cell(frozenset(range(self.windows)), 0), shape)

    def left(self, cell: int) -> Step:
        """All that lies before ``cell``."""
        return (opening(self.density.left(2 * cell), _KET, _BRA),)

    def right(self, cell: int) -> Step:
        """All from ``cell`` on."""
        return (closing(self.density.right(2 * cell), _KET, _BRA),)

    def end(self, end: int) -> Step:
        """The edges of the layers that stop or start at one of the ``ends``."""
        starts, window = divmod(end, self.windows)
        return tuple(
            opening(mpo.left, axis) if starts else closing(mpo.right, axis)
            for axis, (its_window, mpo) in enumerate(self.layers, start=_FIRST_LAYER)
            if its_window == window
        )

    def cell(self, present: frozenset[int], cell: int) -> Step:
        """One cell, with the layers of the windows that are ``present``."""
        if (present, cell) not in self._cells:
            sites = [self._site(present, site) for site in (2 * cell, 2 * cell + 1)]
            self._cells[present, cell] = (*sites[0], *sites[1])
        return self._cells[present, cell]

    def _site(self, present: frozenset[int], site: int) -> list[Factor]:
        """Up the vertical leg: the ket starts it, each layer acts on it, and the bra ends it."""
        ket, bra = self.density.ket(site), self.density.bra(site)
        return [
            Factor.of(np.einsum("lpar->rpal", ket)[..., None, None], (_KET, _WIRE, _ANCILLA)),
            *(
                mpo.sites[site % 2].on(axis, _WIRE)
                for axis, (window, mpo) in enumerate(self.layers, start=_FIRST_LAYER)
                if window in present
            ),
            Factor.of(np.einsum("lpar->rlpa", bra)[:, None, None], (_BRA, _WIRE, _ANCILLA)),
        ]
