"""The values of networks, by the cheapest way that applies."""

import functools
import math
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from hopfviz.contraction import accuracy, dense, fusing, sparse, stepping, sweep
from hopfviz.contraction.cost import BUILT_ENTRY, SPARSE_ENTRY, Cost
from hopfviz.contraction.network import Compiled, Map, Network, Shape
from hopfviz.core import work
from hopfviz.core.arrays import Array

_SMALL_STEP = 2e6  # below so many products, finding the support takes longer than it saves
_HOPELESS_STEP = 1e14  # above so many, no support of a product of MPOs is small enough

Powers = Literal["krylov", "checked krylov", "stepping", "checked stepping"]
_EVALUATE = {
    "krylov": sweep.evaluate,
    "checked krylov": accuracy.by_krylov,
    "stepping": stepping.evaluate,
    "checked stepping": accuracy.by_stepping,
}


class _Plan(NamedTuple):
    compiled: Compiled
    middle: int
    cost: Cost


def contract(
    networks: Iterable[tuple[Array, Network]],
    count: int,
    *,
    is_sparse: bool | None = None,
    powers: Powers = "krylov",
) -> tuple[Array, Array]:
    """The values at ``count`` points, each as mantissa · 2^shift.

    Each network comes with the points that it stands for. Unless ``is_sparse`` decides, its steps
    are sparse where dense ones would be slow. With "checked" ``powers``, values are positive and
    right next to their own size, or ``Inaccurate`` is raised. Plain "stepping" is for bonds so
    long that no Krylov space closes.
    """

    def planned(compiled: Compiled, points: Array) -> _Plan:
        middle = sweep.meeting_point(compiled.times)
        if powers.endswith("stepping"):
            return _Plan(compiled, middle, stepping.cost(compiled, len(points), middle) * 2)
        return _Plan(compiled, middle, sweep.cost(compiled, len(points), middle))

    made: dict[tuple[int, Shape], dense.DenseMap] = {}
    tasks = []
    for points, runs in networks:
        network = [run for run in runs if run.steps]
        tasks.append((points, network, planned(dense.compiled(network, made), points)))
        work.checkpoint()
    tasks.sort(key=lambda task: -task[2].cost.products)  # so that any refusal comes first
    whole = sum(plan.cost.products for _, _, plan in tasks) / tasks[0][2].cost.products

    values, shifts, fused = np.zeros(count), np.zeros(count), functools.cache(fusing.fused)
    for index, (points, network, plan) in enumerate(tasks):
        room = _room(plan) if is_sparse is None else sparse.ROOM * is_sparse
        if powers == "stepping":
            plan = planned(_with_fused_runs(plan.compiled, fused), points)
        elif room and (compiled := sparse.compiled(network, room)):
            plan = planned(compiled, points)
        with (plan.cost * (1 if index else whole)).reserved(), work.stage(index, len(tasks)):
            part, shifts[points] = _EVALUATE[powers](plan.compiled, len(points), plan.middle)
        values = values.astype(np.result_type(values, part), copy=False)
        values[points] = part
    return values, shifts


def _with_fused_runs(network: Compiled, fused: Callable[[Any], Map]) -> Compiled:
    """Only a step that is repeated, and has several factors, is worth making into one matrix."""
    maps = [
        [step if times is None or step.calls == 1 else fused(step) for step in run]
        for run, times in zip(*network, strict=True)
    ]
    return Compiled(maps, network.times)


def _room(plan: _Plan) -> int:
    """Non-zero entries up to which sparse steps beat these, with the time to build them.

    It is rounded for the cache's sake.
    """
    products = max(step.products for run in plan.compiled.maps for step in run)
    if not _SMALL_STEP < products < _HOPELESS_STEP:
        return 0
    entries = min(products / SPARSE_ENTRY, plan.cost.products / BUILT_ENTRY / 2)
    return min(2 ** round(math.log2(entries)), sparse.ROOM // 15)
