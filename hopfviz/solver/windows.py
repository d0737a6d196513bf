"""The average of a product of operators, each an MPO on a window of its own.

    bra   Λ─■──■──■──■──■──■──■──■─Λ
            │  │  □──□──□──□──□──□        the second window
            □──□──□──□──□──□  │  │        the first
    ket   Λ─■──■──■──■──■──■──■──■─Λ

Between two neighbouring ends of windows the same layers are present in every cell, so each such
stretch is a power of one transfer matrix.
"""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.solver.background import Background
from hopfviz.solver.engine import Job, contract
from hopfviz.solver.grouping import groups
from hopfviz.solver.heisenberg import Placed
from hopfviz.solver.network import Factor, Run, Step, Word, closing, opening

_KET, _BRA, _WIRE, _ANCILLA, _FIRST_LAYER = range(5)


def average(background: Background, operators: Sequence[Placed], job: Job) -> Array:
    """⟨… O₂ O₁⟩ for each query; the first of ``operators`` is applied first."""
    stack = _Stack(background, operators)
    values, shifts = contract(stack.words(), len(operators[0].start), job)
    return values * np.exp2(shifts)


class _Stack:
    """The layers of a product, and the steps that they make."""

    def __init__(self, background: Background, operators: Sequence[Placed]) -> None:
        self.background = background
        self.windows: list[Placed] = []  # an operator and its adjoint share theirs
        self.layers = []
        for operator in operators:
            same = (i for i, known in enumerate(self.windows) if _coincide(known, operator))
            window = next(same, len(self.windows))
            self.windows += [operator] * (window == len(self.windows))
            self.layers += [(window, mpo) for mpo in operator.layers]
        self.steps: dict[tuple[frozenset[int], int], Step] = {}

    def words(self) -> Iterator[tuple[Array, Word]]:
        """One word for each order of the windows' ends, and each way of meeting the pattern."""
        pattern = self.background.pattern
        stops = [window.start + window.cells for window in self.windows]
        ends = np.array(stops + [window.start for window in self.windows])
        first, last = ends.min(axis=0), ends.max(axis=0)
        if pattern.middle is not None and self.background.has_bonds:
            # Only environments that face away from the junction repeat, so reach out to it.
            first, last = np.minimum(first, 0), np.maximum(last, pattern.middle)
        ranks = [
            (ends[:i] <= end).sum(axis=0) + (ends[i + 1 :] < end).sum(axis=0)
            for i, end in enumerate(ends)
        ]
        twins = [] if len(pattern.twins()) == 1 else pattern.twin(ends)
        for queries in groups(*ranks, *twins):
            order = np.argsort(ends[:, queries[0]], kind="stable")  # on a tie, close, then open
            bounds = np.array(
                [bound[queries] for bound in (first, *(ends[i] for i in order), last)]
            )
            yield queries, self._word(bounds, order)

    def _word(self, bounds: Array, order: Array) -> Word:
        background, count = self.background, len(self.windows)
        first, last = 2 * background.pattern.twin(bounds[[0, -1], 0])
        word = [Run([(opening(background.left(int(first)), _KET, _BRA),)])]
        present: frozenset[int] = frozenset()
        for start, stop, end in zip(bounds[:-1], bounds[1:], [*order.tolist(), None], strict=True):
            word += background.pattern.runs(start, stop, functools.partial(self._cell, present))
            if end is not None:
                word.append(Run([self._edge(end % count, opens=end >= count)]))
                present ^= {end % count}
        return [*word, Run([(closing(background.right(int(last)), _KET, _BRA),)])]

    def _edge(self, window: int, *, opens: bool) -> Step:
        return tuple(
            opening(mpo.left, axis) if opens else closing(mpo.right, axis)
            for axis, (its_window, mpo) in enumerate(self.layers, start=_FIRST_LAYER)
            if its_window == window
        )

    def _cell(self, present: frozenset[int], cell: int) -> Step:
        if (present, cell) not in self.steps:
            sites = [self._site(present, site) for site in (2 * cell, 2 * cell + 1)]
            self.steps[present, cell] = (*sites[0], *sites[1])
        return self.steps[present, cell]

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


def _coincide(one: Placed, other: Placed) -> bool:
    return np.array_equal(one.start, other.start) and np.array_equal(one.cells, other.cells)
