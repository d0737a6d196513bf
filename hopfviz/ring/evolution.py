"""A ring's state from one half lap to the next."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from hopfviz.algebra.allowed_space import allowed_dimension
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.cost import Cost
from hopfviz.contraction.finite.mps import OpenMps, truncated
from hopfviz.contraction.finite.plan import Plan, following, whole
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError
from hopfviz.ring.initial import InitialRing
from hopfviz.ring.laps import half_lap

_TRIAL_CELLS = (4, 6, 8, 10, 12, 16)
_MORE_RANK = 8  # how far the rank of a short trial may be from that of a long ring
_ROOM = 200  # states in half a ring, for the ranks of a copy of rank 2 to level off
_CLEAR = 1e-9  # a Schmidt value whose products with others stay above rounding

Measurement = Callable[[OpenMps, int], None]
"""The dearest work that a computation does on the state after so many half laps."""


class Evolution:
    """The state after each half lap, with the ring opened wherever it is needed."""

    def __init__(self, circuit: CircuitTensors, ring: InitialRing) -> None:
        self._circuit, self._ring = circuit, ring
        self._latest: dict[int, tuple[int, OpenMps]] = {}
        self.rank = 1
        """The largest rank met so far."""
        self.faintest = 1.0
        """The smallest Schmidt value met so far."""

    def at(self, lap: int, opening: int) -> OpenMps:
        """The MPS that started at site ``opening``, after ``lap`` half laps. Ask in time order."""
        opening %= len(self._ring.pattern)
        reached, state = self._latest.get(opening) or (0, self._ring.opened(opening))
        if not reached:
            self._note(state)
        for _ in range(reached, lap):
            state = half_lap(self._circuit, state)
            self._note(state)
        self._latest[opening] = lap, state
        return state

    def _note(self, state: OpenMps) -> None:
        self.rank = max(self.rank, state.rank)
        self.faintest = min(self.faintest, *(values[-1] for values in state.schmidt))


@contextmanager
def evolving(
    circuit: CircuitTensors,
    ring: InitialRing,
    laps: int,
    openings: int,
    other_steps: float = 0,
    measure: Measurement = lambda state, lap: None,
    check_rank: Callable[[int], None] = lambda rank: None,
) -> Iterator[Evolution]:
    """Plan ``laps`` half laps for each of so many ``openings``, or refuse if that is too dear.

    ``check_rank`` is told each estimate of the largest rank, and may refuse too.
    """
    steps = openings * ring.cells * (4 * laps + 1) + other_steps  # a half lap is 4L steps
    with following(plan := ring.plan(steps, timed=laps > 0)):
        check_rank(_extrapolated(circuit, ring, min(laps, 2), plan, measure))
        check_rank(_tried(circuit, ring, min(laps, 2), steps, measure))
        yield Evolution(circuit, ring)


def _extrapolated(
    circuit: CircuitTensors, ring: InitialRing, laps: int, plan: Plan, measure: Measurement
) -> int:
    """Price the plan for an MPS of high rank by a copy of rank 2, and estimate the largest rank.

    Every later rank is the initial one times a factor that the circuit sets. Under a constraint
    the copy's factor is up to a quarter higher.
    """
    if ring.is_product:
        return 1
    roomy = (cells for cells in range(4, 10) if allowed_dimension(circuit, cells) >= _ROOM)
    start = _start(ring.shortened(min(ring.cells, next(roomy, 10))) or ring)
    if start is None:
        return 1
    rank = max(int((values > _CLEAR).sum()) for values in start.schmidt)
    growth = rank / 2 * (0.8 if circuit.is_weak else 1)
    if growth < 2:
        return 1
    most = allowed_dimension(circuit, min(ring.cells, 40))
    state, largest = truncated(start, 2, digest(start, plan.steps, most)), 2
    with following(trial := replace(plan, growth=growth, most_rank=most)):
        for lap in range(laps + 1):
            state = half_lap(circuit, state) if lap else state
            measure(state, lap)
            largest = max(largest, state.rank)
    return int(largest * trial.factor(largest))


def _start(ring: InitialRing) -> OpenMps | None:
    """The initial state of a trial, unless it does not close at this length."""
    try:
        return ring.opened(0)
    except InputError as error:
        if error.field != "state":
            raise
        return None


def _tried(
    circuit: CircuitTensors, ring: InitialRing, laps: int, steps: float, measure: Measurement
) -> int:
    """Price the plan by the steps of shorter rings, and return the largest rank that they have.

    The dearest steps come in the second half lap, which a long ring is slow to reach. A short ring
    gets there at once. Its ranks are lower or the same, so longer ones are tried until the rank
    stops growing, or is too low to matter.
    """
    rank, leg = 1, max(circuit.dims)
    for cells in _TRIAL_CELLS[0 if leg > 4 else 1 :]:
        short = ring.shortened(cells)
        if short is None or 3 * short.cells > 2 * ring.cells:
            continue
        # A trial that was cached for another plan would not be priced.
        short = replace(short, key=digest(short, steps))
        if _start(short) is None:
            continue
        trial = Evolution(circuit, short)
        for lap in range(laps + 1):
            measure(trial.at(lap, 0), lap)
        rows, columns = (_MORE_RANK * trial.rank * size for size in (leg, circuit.bond))
        if trial.rank <= rank or whole(Cost(80 * rows * columns, 8 * rows**2 * columns)).fits:
            return max(rank, trial.rank)
        rank = trial.rank
    return rank
