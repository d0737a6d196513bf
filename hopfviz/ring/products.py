"""One or two one-site operators at every time, from their light cones.

An operator is carried to the nearest half lap, where it is the MPO triangle† · O · triangle of
``solver/heisenberg.py``. Time may run either way, so no cone covers over half the ring.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.conjugation import conjugated, near_unit
from hopfviz.contraction.cost import task
from hopfviz.contraction.finite.pairs import Pair, pair_values, step_cost
from hopfviz.contraction.finite.plan import following, whole
from hopfviz.contraction.minimal import smallest
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.ring.evolution import evolving
from hopfviz.ring.initial import InitialRing
from hopfviz.ring.laps import triangle
from hopfviz.states.operators import Operator


@cached
def _cone(circuit: CircuitTensors, matrix: Array, leg: int, backwards: bool) -> tuple[Array, ...]:
    """An operator on a ρ-leg (0) or v-leg (1). On n cells it is head · (odd · even)ⁿ⁻¹ · tail."""
    left, even, odd, right = triangle(circuit, backwards)
    on_head, (scaled, size) = leg == backwards, near_unit(matrix)
    term = (scaled, np.eye(odd.shape[2])) if on_head else (np.eye(even.shape[2]), scaled)
    # From the other edge the bond holds only products x†y, which lie in the algebra again.
    with task(
        f"A two-point function on the ring with an algebra of dimension {circuit.bond}",
        "Try ring_expectation with a two-site operator, or a smaller algebra.",
    ):
        head, *rest = smallest(conjugated(left, (even, odd), right, [term]), on_head).finite()
    return head * size, *rest


class _Placed(NamedTuple):
    """Cones that cover ``extent`` sites from ``start``, and their place in the table of values."""

    extent: int
    start: int
    first: tuple[int, ...]
    second: tuple[int, ...]
    place: tuple[int, int]

    def from_site(self, site: int) -> Pair:
        return Pair(site, self.first, site + self.extent - len(self.second), self.second)


class _Cones:
    """Numbers the MPO tensors of some operators, and gives each cone as a row of those numbers."""

    def __init__(self, circuit: CircuitTensors, operators: Sequence[Operator]) -> None:
        self.tensors: list[Array] = []
        self._numbers: dict[tuple[str, int, bool], int] = {}
        for operator in {operator.key: operator for operator in operators}.values():
            for leg in filter(operator.fits, (0, 1)):
                for backwards in (False, True):
                    self._numbers[operator.key, leg, backwards] = len(self.tensors)
                    matrix = operator.on(leg)
                    self.tensors += [matrix[None, None], *_cone(circuit, matrix, leg, backwards)]

    def numbered(
        self, operator: Operator, site: int, layer: int, lap_layer: int
    ) -> tuple[int, tuple[int, ...]]:
        """Where on the MPS after ``lap_layer`` layers the operator's cone starts, and its row."""
        leg, depth, backwards = (site + layer) % 2, abs(layer - lap_layer), layer < lap_layer
        if not operator.fits(leg):
            return 0, ()
        number = self._numbers[operator.key, leg, backwards]
        bare, head, odd, even, tail = range(number, number + 5)
        if depth == 0:
            return site - lap_layer, (bare,)
        on_tail = leg != backwards
        return site - depth + on_tail - lap_layer, (head, *(odd, even) * (depth - 1), tail)


@cached
def product_values(
    circuit: CircuitTensors,
    ring: InitialRing,
    layers: int,
    operator: Operator,
    sites: Array,
    fixed: tuple[Operator, int] | None = None,
) -> Array:
    """⟨operator⟩ as [layer, site], with NaN where it does not fit.

    ``fixed`` is a second operator with its site, which acts after the first.
    """
    cells, pattern = ring.cells, len(ring.pattern)
    last_lap = (layers + (cells - 1) // 2) // cells
    shared = min(2 * ring.period if fixed else 2, cells // 2)  # steps per value of a whole map
    steps = (layers + 1) * (len(sites) * (1 + shared) + cells)
    values = np.full((layers + 1, len(sites)), np.nan, complex)
    openings: list[int] = []
    plan, count = ring.plan(steps, timed=layers > 0), min(cells, layers + 1) * len(sites)
    with following(plan):  # refuses at once if the steps are too many
        cones = _Cones(circuit, [operator, *([fixed[0]] if fixed else [])])

    def check_rank(rank: int) -> None:
        if rank > 1:
            with following(plan):
                whole(step_cost(rank, cells, cones.tensors, count, fixed is not None)).afford()

    ways = min(ring.period, 6 if fixed else 3)
    with evolving(circuit, ring, last_lap, ways, check_rank=check_rank) as evolution:
        for lap in range(last_lap + 1):
            work.checkpoint(lap / (last_lap + 1))
            nearest = range(lap * cells - (cells - 1) // 2, lap * cells + cells // 2 + 1)
            times = [layer for layer in nearest if 0 <= layer <= layers]
            placed = _place(cones, cells, lap, times, operator, sites.tolist(), fixed)
            for opening, group in _by_opening(placed, openings, cells, pattern).items():
                state = evolution.at(lap, opening)
                pairs = [one.from_site((one.start - opening) % pattern) for one in group]
                with following(plan):
                    found = pair_values(state, cones.tensors, pairs)
                values[tuple(np.transpose([one.place for one in group]))] = found
    return values


def _place(
    cones: _Cones,
    cells: int,
    lap: int,
    times: list[int],
    operator: Operator,
    sites: list[int],
    fixed: tuple[Operator, int] | None,
) -> list[_Placed]:
    """The cones of each value. Two cones are taken the shorter way round the ring.

    Neither covers more than half the ring, so there is always room to open it between them.
    """
    placed = []
    for layer in times:
        work.checkpoint()
        other, second = cones.numbered(*fixed, layer, lap * cells) if fixed else (0, ())
        for column, site in enumerate(sites):
            start, first = cones.numbered(operator, site, layer, lap * cells)
            width, place = len(first), (layer, column)
            if first and second:
                ways = (
                    _Placed((other - start) % (2 * cells) + width, start, first, second, place),
                    _Placed((start - other) % (2 * cells) + width, other, second, first, place),
                )
                placed.append(min(ways, key=lambda way: way.extent + way.start % 2))
            elif first and not fixed:
                placed.append(_Placed(width, start, first, (), place))
    return placed


def _by_opening(
    placed: list[_Placed], openings: list[int], cells: int, pattern: int
) -> dict[int, list[_Placed]]:
    """Give each value an opening of the ring whose seam its cones miss.

    Every opening must be evolved by itself, so one joins ``openings`` only if none there will do.
    """
    groups = defaultdict(list)
    for one in sorted(placed, key=lambda one: -one.extent):
        room = 2 * cells - one.extent
        opening = next((at for at in openings if (one.start - at) % pattern <= room), None)
        if opening is None:
            opening = (one.start - one.start % 2) % pattern
            openings.append(opening)
        groups[opening].append(one)
    return groups
