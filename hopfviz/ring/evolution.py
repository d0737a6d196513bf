"""A ring's state from one half lap to the next."""

from collections.abc import Iterator
from contextlib import contextmanager

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.cache import digest
from hopfviz.ring import cost
from hopfviz.ring.initial import InitialRing
from hopfviz.ring.laps import half_lap
from hopfviz.ring.mps import RingState

_TRIAL_CELLS = 8


class Evolution:
    """The state after each half lap, with the ring opened wherever it is needed."""

    def __init__(self, circuit: CircuitTensors, ring: InitialRing) -> None:
        self._circuit, self._ring = circuit, ring
        self._latest: dict[int, tuple[int, RingState]] = {}
        self.rank = 1
        """The largest rank met so far."""

    def at(self, lap: int, opening: int) -> RingState:
        """The MPS that started at site ``opening``, after ``lap`` half laps. Ask in time order."""
        opening %= len(self._ring.pattern)
        reached, state = self._latest.get(opening) or (0, self._ring.opened(opening))
        for _ in range(reached, lap):
            state = half_lap(self._circuit, state)
            self.rank = max(self.rank, state.rank)
        self._latest[opening] = lap, state
        return state


@contextmanager
def evolving(
    circuit: CircuitTensors, ring: InitialRing, laps: int, openings: int, other_steps: float = 0
) -> Iterator[Evolution]:
    """Plan ``laps`` half laps for each of so many ``openings``, or refuse if that is too dear.

    The dearest steps come in the second half lap, which a long ring is slow to reach. A short
    ring has nearly the same ranks and gets there at once, so it is tried first.
    """
    steps = openings * ring.cells * (4 * laps + 1) + other_steps  # a half lap is 4L steps
    with cost.following(cost.Plan(ring.cells, steps)):
        evolution, cells = Evolution(circuit, ring), ring.period * -(-_TRIAL_CELLS // ring.period)
        if ring.cells > 5 * cells:
            key = digest(ring, steps)  # a trial cached for another plan would not be priced
            trial = Evolution(circuit, InitialRing(ring.pattern, cells, key))
            trial.at(min(laps, 2), 0)
            evolution.rank = trial.rank
        yield evolution
