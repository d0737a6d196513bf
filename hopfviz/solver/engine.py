"""The transfer engine: every quantity on the infinite chain is a set of words given to it."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from hopfviz.core import limits, work
from hopfviz.core.arrays import Array
from hopfviz.solver import accuracy, stepping, support
from hopfviz.solver.dense import DenseMap
from hopfviz.solver.krylov import BASIS_BYTES
from hopfviz.solver.network import Shape, Step, Word, factors, mirrored, nonzeros
from hopfviz.solver.sweep import Map, evaluate, meeting_point

SECONDS_PER_PRODUCT = 2e-10
"""One multiplication of dense entries, for estimates. Only the order of magnitude matters."""

KRYLOV_STEPS = 40
"""Steps after which repeated ones have usually stopped finding new directions."""

_SECONDS_PER_CALL = 1e-5
_TYPICAL_RANK = 15  # basis vectors that a bundle has after its first repeated run
_SMALL_STEP = 2e6  # below this cost, finding the support takes longer than it saves
_HOPELESS_STEP = 1e14  # above this one, no support of an operator product is small enough
_ROOM = 60_000_000  # non-zero entries in one step of the sparse road

Powers = Literal["krylov", "checked krylov", "stepping"]
_POWERS = {
    "krylov": evaluate,
    "checked krylov": accuracy.by_krylov,
    "stepping": accuracy.by_stepping,
}


class Job(NamedTuple):
    """What to say if the work is out of reach."""

    what: str
    advice: str
    field: str | None

    def afford(self, size: float, seconds: float) -> None:
        work.afford(size, seconds, what=self.what, advice=self.advice, field=self.field)

    def reserve(self, size: float, seconds: float = 0.0) -> work.Reservation:
        return work.reserve(size, seconds, what=self.what, advice=self.advice, field=self.field)


class Estimate(NamedTuple):
    """What a method would take."""

    size: float
    seconds: float
    sparse: bool = False

    @property
    def fits(self) -> bool:
        return self.size <= limits.JOB_BYTES and self.seconds <= limits.JOB_SECONDS


class _Plan(NamedTuple):
    maps: Sequence[Sequence[Map]]
    times: list[Array | None]
    middle: int
    size: float
    seconds: float


def contract(
    words: Iterable[tuple[Array, Word]],
    count: int,
    job: Job,
    *,
    sparse: bool | None = None,
    powers: Powers = "krylov",
) -> tuple[Array, Array]:
    """The values of ``count`` queries, each as mantissa · 2^shift.

    Each word comes with the queries that it answers. ``sparse`` picks the road; by default the
    engine tries the sparse one whenever a dense step would be slow. Unless ``powers`` is plain
    "krylov", values are positive and right next to their own size, or ``Inaccurate`` is raised.
    """
    made: dict[tuple[int, Shape], DenseMap] = {}
    tasks = []
    for queries, runs in words:
        word = [run for run in runs if run.steps]
        tasks.append((queries, word, _dense_plan(word, made)))
        work.checkpoint()
    tasks.sort(key=lambda task: -task[2].seconds)  # so that any refusal comes first
    total = sum(plan.seconds for _, _, plan in tasks)

    values, shifts = np.zeros(count), np.zeros(count)
    for index, (queries, word, dense) in enumerate(tasks):
        plan = dense
        step_cost = max(step.cost for run in dense.maps for step in run)
        if sparse or (sparse is None and _SMALL_STEP < step_cost < _HOPELESS_STEP):
            plan = _sparse_plan(word, _ROOM if sparse else _room(step_cost)) or dense
        seconds = plan.seconds * (total / dense.seconds if index == 0 else 1)
        size = plan.size
        if powers == "stepping":
            size, seconds = _stepping_cost(plan, len(queries))
            seconds *= len(tasks) - index
        with job.reserve(size, seconds), work.stage(index, len(tasks)):
            part, shifts[queries] = _POWERS[powers](
                plan.maps, plan.times, plan.middle, len(queries)
            )
        values = values.astype(np.result_type(values, part), copy=False)
        values[queries] = part
    return values, shifts


def sparse_size(word: Word) -> tuple[int, int] | None:
    """A word's largest support and the non-zero entries of its fullest step, if they are few."""
    try:
        runs = support.compiled(_from_sparser_edge([run for run in word if run.steps]), _ROOM // 30)
    except support.TooDense:
        return None
    steps = [step for maps, _ in runs for step in maps]
    return max(step.length for step in steps), max(step.entries for step in steps)


def _room(dense_cost: float) -> int:
    """Non-zero entries past which the sparse road is no gain, rounded for the cache's sake."""
    return int(min(2 ** np.ceil(np.log2(dense_cost / 100)), _ROOM / 15))


def _dense_plan(word: Word, made: dict[tuple[int, Shape], DenseMap]) -> _Plan:
    shape: Shape = (1,) * (1 + max(max(factor.axes) for factor in factors(word)))

    def mapped(step: Step) -> DenseMap:
        nonlocal shape
        key = (id(step), shape)  # the map keeps its step alive, so the id is not reused
        if key not in made:
            made[key] = DenseMap(step, shape)
        shape = made[key].after
        return made[key]

    return _plan([([mapped(step) for step in run.steps], run.times) for run in word])


def _sparse_plan(word: Word, room: int) -> _Plan | None:
    try:
        return _plan(support.compiled(_from_sparser_edge(word), room))
    except support.TooDense:
        return None


def _from_sparser_edge(word: Word) -> Word:
    """The support is followed from the left, so put the edge with fewer entries there."""
    edges = [factor for run in word for step in run.steps for factor in step if factor.is_edge]
    balance = sum(
        np.log(nonzeros(edge.matrix) or 1) * (1 if max(edge.before) == 1 else -1) for edge in edges
    )
    return mirrored(word) if balance > 0 else word


def _plan(word: Sequence[tuple[Sequence[Map], Array | None]]) -> _Plan:
    """Estimate the bytes and seconds that the two sweeps of ``evaluate`` will take."""
    maps, times = [run[0] for run in word], [run[1] for run in word]
    middle = meeting_point(times)
    size = seconds = 0.0
    ranks: list[int] = []
    for side in (range(middle), range(len(word) - 1, middle, -1), range(middle, len(word))[:1]):
        rank = min(ranks) if len(ranks) == 2 else 1
        for index in side:
            exponents, entries = times[index], max(step.size for step in maps[index])
            repeats, basis = 1.0, 0.0
            if exponents is not None:
                vector = 16.0 * rank * maps[index][-1].length
                repeats = float(exponents.max())
                if KRYLOV_STEPS * vector <= BASIS_BYTES:
                    repeats = min(repeats, KRYLOV_STEPS)
                basis = min(BASIS_BYTES, (repeats + 1) * vector)
            size = max(size, 3 * 16.0 * rank * entries + basis)
            seconds += max(repeats, 1) * sum(
                rank * step.cost * SECONDS_PER_PRODUCT + step.calls * _SECONDS_PER_CALL
                for step in maps[index]
            )
            if exponents is not None and len(exponents) > 1:
                rank = min(len(exponents), _TYPICAL_RANK, maps[index][-1].length)
        ranks.append(rank)
    return _Plan(maps, times, middle, size, seconds)


def _stepping_cost(plan: _Plan, count: int) -> tuple[float, float]:
    """The bytes and seconds that plain stepping takes, with its check."""
    schedule = stepping.schedule(plan.times, plan.middle, count)
    size = seconds = 0.0
    for passage in (*schedule.moving, *schedule.still, schedule.last):
        maps, needed = plan.maps[passage.run], passage.needed
        held = len(needed) if passage is schedule.last else len(passage.source)
        size = max(size, 4 * 16.0 * held * max(step.size for step in maps))
        seconds += 2 * sum(
            float(needed.sum()) * step.cost * SECONDS_PER_PRODUCT
            + float(needed.max()) * (step.calls + 2) * _SECONDS_PER_CALL
            for step in maps
        )
    return size, seconds
