"""The average of a product of MPOs on windows of the chain, for many points at once.

Between two neighbouring ends of windows the same layers are present in every cell. If the tensors
repeat, each such stretch is a power of one transfer matrix, and a whole map is a few networks. If
they hardly repeat, the points have little in common, and are walked along the chain together.
"""

import functools
from collections.abc import Sequence

import numpy as np

from hopfviz.contraction import walk
from hopfviz.contraction.cost import CALL, Cost
from hopfviz.contraction.density import Density
from hopfviz.contraction.engine import contract
from hopfviz.contraction.grouping import groups
from hopfviz.contraction.network import Network, Run
from hopfviz.contraction.stack import Stack, Window
from hopfviz.core.arrays import Array

_FEW_NETWORKS = 8
_BYTES_PER_POINT = 200  # and per window


def average(density: Density, operators: Sequence[Window]) -> Array:
    """Tr[density … O₂ O₁] at each point; the first of ``operators`` is applied first."""
    Cost(len(operators[0].start) * len(operators) * _BYTES_PER_POINT).afford()
    stack = Stack(density, operators)
    kinds = _kinds(stack)
    if len(kinds) > _FEW_NETWORKS and _is_better_walked(stack, len(kinds)):
        with walk.cost(stack).reserved():
            return walk.evaluate(stack)
    networks = ((points, _network(stack, stack.ends[:, points])) for points in kinds)
    grows = any(operator.grows for operator in operators)
    values, shifts = contract(
        networks, stack.ends.shape[1], powers="stepping" if grows else "krylov"
    )
    return values * np.exp2(shifts)


def _is_better_walked(stack: Stack, networks: int) -> bool:
    """Whether a walk beats so many networks. If not, they are refused here unless they fit."""
    unshared = min(len(stack.density.periods.distinct()), np.ptp(stack.ends, axis=0).mean())
    by_networks = Cost(0, 200 * CALL + unshared * (10 * CALL + stack.fullest.products / 4))
    by_networks, by_walking = by_networks * networks, walk.cost(stack)
    stops, starts = np.split(stack.ends, 2)
    gap = int((starts.max(axis=0) - stops.min(axis=0)).max(initial=0))  # a walk skips none of it
    is_faster = by_walking.fits and by_walking.products < by_networks.products
    if is_faster and stack.density.crossed(gap) == gap:
        return True
    by_networks.afford()
    return False


def _kinds(stack: Stack) -> list[Array]:
    """Groups of points whose ends come in one order, and meet the periods alike."""
    ends, periods = stack.ends, stack.density.periods
    ranks = [
        (ends[:index] <= end).sum(axis=0) + (ends[index + 1 :] < end).sum(axis=0)
        for index, end in enumerate(ends)
    ]
    folded = [] if len(periods.distinct()) == 1 else list(periods.fold(ends))
    return list(groups(*ranks, *folded))


def _network(stack: Stack, ends: Array) -> Network:
    periods = stack.density.periods
    order = np.argsort(ends[:, 0], kind="stable").tolist()
    first, last = ends[order[0]], ends[order[-1]]
    if stack.density.reaches_junction:
        first, last = np.minimum(first, 0), np.maximum(last, periods.middle or 0)
    bounds = [first, *(ends[end] for end in order), last]

    network = [Run([stack.left(int(periods.fold(first[0])))])]
    present: frozenset[int] = frozenset()
    for start, stop, end in zip(bounds[:-1], bounds[1:], [*order, None], strict=True):
        runs = periods.runs(start, stop, functools.partial(stack.cell, present))
        network += runs if present else [_shortened(run, stack.density) for run in runs]
        if end is not None:
            network.append(Run([stack.end(end)]))
            present ^= {end % stack.windows}
    return [*network, Run([stack.right(int(periods.fold(last[0])))])]


def _shortened(run: Run, density: Density) -> Run:
    """Cells with no operator, less those that the density's memory does not reach across.

    They would change nothing but the rounding, which grows with their number.
    """
    if run.times is None or not (memory := density.memory(int(run.times.max()))):
        return run
    return Run(run.steps, np.minimum(run.times, memory + run.times % memory))
