"""A product of operators, each an MPO on a window of its own, between the rows of a state.

bra   Λ─■──■──■──■──■──■──■──■─Λ
        │  │  □──□──□──□──□──□        the second window
        □──□──□──□──□──□  │  │        the first
ket   Λ─■──■──■──■──■──■──■──■─Λ
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.solver.background import Background
from hopfviz.solver.heisenberg import Placed
from hopfviz.solver.network import Factor, Step, closing, opening

_KET, _BRA, _WIRE, _ANCILLA, _FIRST_LAYER = range(5)


class Stack:
    """The layers of a product, first applied first, and the steps that they make.

    ``ends[e, q]`` are the cells at which the windows of query q stop, and then those at which they
    start. Where two ends meet, they are passed in that order.
    """

    def __init__(self, background: Background, operators: Sequence[Placed]) -> None:
        self.background = background
        windows: list[Placed] = []  # an operator and its adjoint share theirs
        self.layers = []
        for operator in operators:
            same = (index for index, known in enumerate(windows) if known.coincides(operator))
            window = next(same, len(windows))
            windows += [operator] * (window == len(windows))
            self.layers += [(window, mpo) for mpo in operator.layers]
        self.windows = len(windows)
        self.axes = _FIRST_LAYER + len(self.layers)
        self.ends = np.array([w.start + w.cells for w in windows] + [w.start for w in windows])
        self._cells: dict[tuple[frozenset[int], int], Step] = {}

    def left(self, cell: int) -> Step:
        """All of the state that lies before ``cell``."""
        return (opening(self.background.left(2 * cell), _KET, _BRA),)

    def right(self, cell: int) -> Step:
        """All of the state from ``cell`` on."""
        return (closing(self.background.right(2 * cell), _KET, _BRA),)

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
        ket, bra = self.background.ket(site), self.background.bra(site)
        return [
            Factor.of(ket.transpose(3, 1, 2, 0)[..., None, None], (_KET, _WIRE, _ANCILLA)),
            *(
                mpo.sites[site % 2].on(axis, _WIRE)
                for axis, (window, mpo) in enumerate(self.layers, start=_FIRST_LAYER)
                if window in present
            ),
            Factor.of(bra.transpose(3, 0, 1, 2)[:, None, None], (_BRA, _WIRE, _ANCILLA)),
        ]
