"""The same values as ``sweep``, by taking every step in turn.

No environment is ever mixed with another, so each entry is accurate next to its own size, however
small it is next to the rest.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.cost import CALL, ENTRY_BYTES, Cost
from hopfviz.contraction.grouping import distinct
from hopfviz.contraction.network import Compiled, Linear, Map
from hopfviz.core import work
from hopfviz.core.arrays import Array


class Stage(NamedTuple):
    """One run of a sweep: new environment c is the old ``source[c]``, moved ``times[c]``."""

    run: int
    leftwards: bool
    source: Array
    times: Array

    @property
    def needed(self) -> Array:
        """How many times each old environment is moved."""
        needed = np.zeros(self.source.max() + 1, int)
        np.maximum.at(needed, self.source, self.times)
        return needed


class Schedule(NamedTuple):
    """Two sweeps and their last stage, whose c-th result meets the other's ``partner[c]``."""

    moving: list[Stage]
    still: list[Stage]
    last: Stage
    partner: Array
    result: Array
    """Which of those meetings gives each value."""


def _schedule(times: Sequence[Array | None], middle: int, count: int) -> Schedule:
    """Plan two sweeps that meet at run ``middle``, sharing every step that values can share."""
    exponents = [np.ones(count, int) if column is None else column for column in times]
    middle = min(middle, len(times) - 1)
    sides = []
    for leftwards, runs in enumerate([range(middle), range(len(times) - 1, middle, -1)]):
        stages, held = [], np.zeros(count, int)
        for run in runs:
            example, following = distinct(exponents[run], held)
            stages.append(Stage(run, bool(leftwards), held[example], exponents[run][example]))
            held = following
        sides.append((held, bool(leftwards), stages))
    (held, leftwards, moving), (other, _, still) = sorted(sides, key=lambda side: side[0].max())
    example, result = distinct(exponents[middle], held, other)
    last = Stage(middle, leftwards, held[example], exponents[middle][example])
    return Schedule(moving, still, last, other[example], result)


def cost(network: Compiled, points: int, middle: int) -> Cost:
    """What ``evaluate`` will take."""
    plan, total = _schedule(network.times, middle, points), Cost()
    for stage in (*plan.moving, *plan.still, plan.last):
        maps, needed = network.maps[stage.run], stage.needed.astype(float)
        held = len(needed) if stage is plan.last else len(stage.source)
        total += Cost(
            4 * ENTRY_BYTES * held * max(step.size for step in maps),
            sum(needed.sum() * s.products + needed.max() * (s.calls + 2) * CALL for s in maps),
        )
    return total


def evaluate(network: Compiled, points: int, middle: int) -> tuple[Array, Array]:
    """The mantissa and the shift of each point's value. The sweeps meet at run ``middle``."""
    runs, plan, ends = network.maps, _schedule(network.times, middle, points), []
    for index, stages in enumerate((plan.moving, plan.still)):
        block, shifts = np.ones((1, 1)), np.zeros(1)
        for done, stage in enumerate(stages):
            with work.stage(index, 3), work.stage(done, len(stages)):
                _, blocks, parts = zip(*_powers(runs, stage, block, shifts), strict=True)
            block, shifts = np.hstack(blocks), np.concatenate(parts)
        ends.append((block, shifts))
    moving, (still, still_shifts) = ends
    with work.stage(2, 3):
        meetings = [
            (np.einsum("ec,ec->c", block, still[:, plan.partner[part]]), shifts)
            for part, block, shifts in _powers(runs, plan.last, *moving)
        ]
    values, shifts = map(np.concatenate, zip(*meetings, strict=True))
    return values[plan.result], (shifts + still_shifts[plan.partner])[plan.result]


def _powers(
    runs: Sequence[Sequence[Map]], stage: Stage, block: Array, shifts: Array
) -> Iterator[tuple[slice, Array, Array]]:
    """The new environments of a stage as columns, with their shifts, by ascending exponent."""
    run = runs[stage.run]
    maps: list[Linear] = (
        [step.backward for step in run[::-1]] if stage.leftwards else [s.forward for s in run]
    )
    needed, live = stage.needed, np.arange(block.shape[1])
    done, taken = 0, 0
    while done < len(stage.times):
        exponent = int(stage.times[done])
        if not (kept := needed[live] >= exponent).all():
            block, shifts, live = block[:, kept], shifts[kept], live[kept]
        for power in range(taken, exponent):
            work.checkpoint(power / stage.times[-1])
            for linear in maps:
                block = linear(block)
                gains = np.maximum(np.frexp(np.abs(block).max(axis=0))[1], -1000)
                block, shifts = block * np.ldexp(1.0, -gains), shifts + gains
        part = slice(done, int(np.searchsorted(stage.times, exponent, side="right")))
        columns = np.searchsorted(live, stage.source[part])
        yield part, block[:, columns], shifts[columns]
        done, taken = part.stop, exponent
