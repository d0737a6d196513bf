"""The average of a product of operators on windows of the chain, for many queries at once.

Between two neighbouring ends of windows the same layers are present in every cell. If the state
repeats, each such stretch is a power of one transfer matrix, and a whole map is a few words. If it
hardly repeats, the queries have little in common, and they are walked along the chain together.
"""

import functools
from collections.abc import Sequence

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.solver import walk
from hopfviz.solver.background import Background
from hopfviz.solver.engine import Job, contract
from hopfviz.solver.grouping import groups
from hopfviz.solver.heisenberg import Placed
from hopfviz.solver.network import Run, Word
from hopfviz.solver.stack import Stack

_FEW_WORDS = 8
_SECONDS_PER_WORD = 2e-3  # to write and plan one, however small its matrices


def average(background: Background, operators: Sequence[Placed], job: Job) -> Array:
    """⟨… O₂ O₁⟩ for each query; the first of ``operators`` is applied first."""
    stack = Stack(background, operators)
    kinds = _kinds(stack)
    if len(kinds) > _FEW_WORDS:
        unshared = min(len(background.pattern.twins()), np.ptp(stack.ends, axis=0).mean())
        by_words = len(kinds) * (_SECONDS_PER_WORD + unshared * walk.seconds_per_step(stack))
        by_walking = walk.estimate(stack)
        stops, starts = np.split(stack.ends, 2)
        gap = int((starts.max(axis=0) - stops.min(axis=0)).max(initial=0))  # a walk skips none
        if by_walking.fits and by_walking.seconds < by_words and background.crossed(gap) == gap:
            with job.reserve(by_walking.size, by_walking.seconds):
                return walk.walked(stack)
        job.afford(0, by_words)
    words = ((queries, _word(stack, stack.ends[:, queries])) for queries in kinds)
    values, shifts = contract(words, stack.ends.shape[1], job)
    return values * np.exp2(shifts)


def _kinds(stack: Stack) -> list[Array]:
    """Groups of queries whose ends come in one order, and meet the state's pattern alike."""
    ends, pattern = stack.ends, stack.background.pattern
    ranks = [
        (ends[:index] <= end).sum(axis=0) + (ends[index + 1 :] < end).sum(axis=0)
        for index, end in enumerate(ends)
    ]
    twins = [] if len(pattern.twins()) == 1 else list(pattern.twin(ends))
    return list(groups(*ranks, *twins))


def _word(stack: Stack, ends: Array) -> Word:
    pattern = stack.background.pattern
    order = np.argsort(ends[:, 0], kind="stable").tolist()
    first, last = ends[order[0]], ends[order[-1]]
    if stack.background.reaches_junction:
        first, last = np.minimum(first, 0), np.maximum(last, pattern.middle or 0)
    bounds = [first, *(ends[end] for end in order), last]

    word = [Run([stack.left(int(pattern.twin(first[0])))])]
    present: frozenset[int] = frozenset()
    for start, stop, end in zip(bounds[:-1], bounds[1:], [*order, None], strict=True):
        runs = pattern.runs(start, stop, functools.partial(stack.cell, present))
        word += runs if present else [_shortened(run, stack.background) for run in runs]
        if end is not None:
            word.append(Run([stack.end(end)]))
            present ^= {end % stack.windows}
    return [*word, Run([stack.right(int(pattern.twin(last[0])))])]


def _shortened(run: Run, background: Background) -> Run:
    """Cells with no operator, less those that the background's memory does not reach across.

    They would change nothing but the rounding, which grows with their number.
    """
    if run.times is None or not (memory := background.memory(int(run.times.max()))):
        return run
    return Run(run.steps, np.minimum(run.times, memory + run.times % memory))
