"""The initial state as a controlled gate sees it, and sweeps along it that many rows share."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TypeVar

import numpy as np

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.contraction.grouping import distinct, groups
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest
from hopfviz.solver.ensembles import periods_of
from hopfviz.states.state import Parts, State, rotated

T = TypeVar("T")


class _Oriented(State):
    @cached_property
    def key(self) -> str:
        return digest("oriented", self.given, self.left_edge, self.right_edge)


@cached
def oriented(gate: ControlledGate, state: State) -> State:
    """The state with targets on even sites and controls on odd ones, each in the gate's basis.

    For a mirrored gate that takes a reflection, about the centre of the state's middle cells.
    """
    periods, turn = periods_of(state), -1 if gate.is_mirrored else 1
    end, (before, after) = 2 * (periods.middle or 0), (periods.left, periods.right)[::turn]

    def tensors(start: int, stop: int) -> tuple[Array, ...]:
        return tuple(
            (gate.control_basis if site % 2 else gate.target_basis).conj().T
            @ (state.tensor(end - 1 - site).T if gate.is_mirrored else state.tensor(site))
            for site in range(start, stop)
        )

    right = rotated(tensors(end, end + 2 * after), -end)
    parts = Parts(right if state.is_periodic else tensors(-2 * before, 0), tensors(0, end), right)
    edges = (state.left_environment(0), state.right_environment(end))[::turn]
    return _Oriented(*parts, edges[0], edges[1], given=parts, loss=state.loss)


def oriented_start(gate: ControlledGate, state: State, start: Array, cells: Array) -> Array:
    """The first cell, in the ``oriented`` state, of rows of so many cells."""
    return (periods_of(state).middle or 0) - start - cells if gate.is_mirrored else start


def swept(
    state: State,
    first: Array,
    cells: Array,
    begin: Callable[[int], T],
    step: Callable[[T, int, int], T],
    direction: int = 1,
) -> Iterator[tuple[Array, T]]:
    """Cross rows of so many ``cells`` from their ``first``, and yield the points that end together.

    ``begin(cell)`` is the environment before a cell, and ``step(environment, cell, k)`` crosses
    one as the k-th of its row. Rows share their work for as long as they meet the same tensors,
    and all take their k-th step before any takes the next.
    """
    fold, last = periods_of(state).fold, int(cells.max())
    alike = np.where(_remembers(state, first, direction), first, fold(first))
    batches = [(points, begin(int(alike[points[0]]))) for points in groups(alike)]
    for k in range(last + 1):
        waiting, batches = batches, []
        while waiting:
            work.checkpoint((k / max(last, 1)) ** 3)
            points, environment = waiting.pop()
            if (ends := cells[points] == k).any():
                yield points[ends], environment
            if len(points := points[~ends]):
                here = fold(first[points] + direction * k)
                batches += [
                    (points[same], step(environment, int(here[same[0]]), k))
                    for same in groups(here)
                ]


def sweep_cost(state: State, first: Array, cells: Array) -> Callable[[int], float]:
    """For any p, the sum of kᵖ over the steps that ``swept`` takes from left to right."""
    periods = periods_of(state)
    apart = _remembers(state, first, 1)
    if periods.middle is not None:
        apart |= (first < periods.middle) & (first + cells > 0)
    example, row = distinct(apart, np.where(apart, first, periods.fold(first)))
    longest = np.zeros(len(example))
    np.maximum.at(longest, row, cells)
    shared = np.where(apart[example], np.maximum(-first[example], 0), 0).astype(float)
    trunk = shared.max()
    return lambda p: (
        float(np.sum(longest ** (p + 1) - shared ** (p + 1)) + periods.left * trunk ** (p + 1))
        / (p + 1)
    )


def _remembers(state: State, first: Array, direction: int) -> Array:
    """Whether the environment before each row depends on how far behind it the junction is."""
    middle = periods_of(state).middle
    is_behind = first > 0 if direction > 0 else first < (middle or 0)
    return is_behind & (middle is not None and state.bond > 1)
