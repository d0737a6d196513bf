"""Gates with a dial. Each run builds its model at a new angle, as a drag does."""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import hopfviz as hz
from benchmarks import rivals
from benchmarks.report import Row, cold, duration, peak_bytes
from hopfviz.core.arrays import Array
from hopfviz.models.base import Model

VECTOR, X = np.array([0.6, 0.48 + 0.64j]), np.array([[0.0, 1.0], [1.0, 0.0]])
STATE = hz.product_state([3, 4j], [1, 1])
DEFECT = hz.joined_state(STATE, STATE, hz.product_state([1, 0], [1, 2j]).right)
DIALS = {hz.XXZ: "coupling", hz.InfiniteDihedral: "angle", hz.Soliton: "tilt"}
WORK: dict[str, Callable] = {
    "curves": lambda m, t: hz.expectation(m, STATE, "X", t_max=t),
    "a defect's map": lambda m, t: hz.expectation(m, DEFECT, "X", t_max=t, sites=None),
    "α = 2, half chain": lambda m, t: hz.renyi(m, STATE, t_max=t),
    "α = 3, half chain": lambda m, t: hz.renyi(m, STATE, t_max=t, alpha=3),
    "α = 2, 20 cells": lambda m, t: hz.renyi(m, STATE, t_max=t, cells=20),
    "α = 3, 20 cells": lambda m, t: hz.renyi(m, STATE, t_max=t, alpha=3, cells=20),
    "OTOC map": lambda m, t: hz.otoc(m, "X", "X", t_max=t, origin=1),
    "correlation map": lambda m, t: hz.correlation(m, STATE, "X", "X", t_max=t),
}
_steps = itertools.count()


def run() -> Iterator[Row]:
    hz.correlation(hz.XXZ(), "+", "X", "Y", t_max=1)  # the first call loads the text parser
    for family in (hz.XXZ, hz.InfiniteDihedral):
        for work in ("curves", "a defect's map", "α = 2, half chain"):
            yield _within(partial(_turned, family), work, 50, 0.1, rival=hz.Dihedral)
        for work, t_max in [("α = 3, half chain", 50), ("α = 2, 20 cells", 50)]:
            yield _within(partial(_turned, family), work, t_max, 2)
        for work in ("OTOC map", "correlation map"):
            yield _within(partial(_turned, family), work, 30, 2)
    yield _within(partial(_turned, hz.Soliton), "curves", 50, 0.2)
    yield _within(partial(_turned, hz.Soliton), "α = 2, half chain", 25, 0.2)
    for n, work in [(100, "α = 3, half chain"), (100, "α = 2, 20 cells"), (12, "α = 3, 20 cells")]:
        yield _within(partial(hz.Dihedral, n=n), work, 50, 2)
    yield from _growth()
    for family in DIALS:
        yield from _race(family)


def _turned(family: type[Model]) -> Model:
    name = DIALS[family]
    return family(**{name: family.param[name].default + 1e-4 * next(_steps)})


def _within(
    model: Callable[[], Model], work: str, t_max: int, limit: float, rival: Callable | None = None
) -> Row:
    def call(build: Callable[[], Model] = model) -> object:
        return WORK[work](build(), t_max)

    repeats = 9 if limit < 1 else 3
    seconds, peak = cold(call, repeats)[0], peak_bytes(call)
    start = time.perf_counter()
    call()
    dragged = duration(time.perf_counter() - start)
    baseline, target, met = "", f"{duration(limit)}, 1 GB", seconds <= limit and peak < 2**30
    if rival:
        finite = cold(partial(call, rival), repeats)[0]
        baseline = f"{duration(finite)} for D₃: {seconds / finite:.1f}×"
        target, met = f"{target}, 3×", met and seconds <= 3 * finite
    name = f"{model().title.partition(' (')[0]}: {work} to t = {t_max}"
    measured = f"{duration(seconds)}, {peak / 2**20:.0f} MB; {dragged} with the cache kept"
    return Row(name, measured, baseline, target, met)


def _growth() -> Iterator[Row]:
    """At ten times the span, against the power of t that the method predicts."""
    for family, work, t_max, power in [
        (hz.InfiniteDihedral, "curves", 500, 2),
        (hz.InfiniteDihedral, "a defect's map", 500, 3),
        (hz.InfiniteDihedral, "α = 2, half chain", 500, 2),
        (hz.InfiniteDihedral, "α = 3, half chain", 100, 3),
        (hz.InfiniteDihedral, "α = 2, 20 cells", 200, 3),
        (hz.InfiniteDihedral, "OTOC map", 40, 4),
        (hz.InfiniteDihedral, "correlation map", 50, 4),
        (hz.Soliton, "curves", 200, 4),
        (hz.Soliton, "α = 2, half chain", 50, 5),
    ]:
        calls = [
            lambda t=t, family=family, work=work: WORK[work](_turned(family), t)
            for t in (t_max // 10, t_max)
        ]
        (small, large), peak = [cold(call, 1)[0] for call in calls], peak_bytes(calls[1])
        yield Row(
            f"{family.__name__}: {work} to t = {t_max}",
            f"{duration(large)}, {peak / 2**20:.0f} MB: {large / small:,.0f}× the time",
            f"{duration(small)}, a tenth of the span",
            f"{10**power:,}×, 1 GB",
            large / small <= 10**power and peak < 2**30,
        )


def _race(family: type[Model]) -> Iterator[Row]:
    """Against the last run of TEBD that ends within 30 s, and the first that does not."""
    gate, state = family().gate, hz.product_state(VECTOR)
    rivals.tebd_on_state(gate, VECTOR, X, 2)  # so that quimb's imports are not timed
    runs: list[tuple[float, Array]] = []
    while len(runs) < 2 or runs[-1][0] < 30:
        start = time.perf_counter()
        values = rivals.tebd_on_state(gate, VECTOR, X, 8 + len(runs))
        runs.append((time.perf_counter() - start, values))
    for seconds, expected in runs[-2:]:
        t = (len(expected) - 1) / 2
        ours, result = cold(lambda t=t: hz.expectation(family(), state, "X", t_max=t, sites=0), 9)
        difference = np.abs(result.values.ravel() - expected).max()
        yield Row(
            f"{family.__name__}: ⟨X(t)⟩ to t = {t:g}",
            f"{duration(ours)}: {seconds / ours:,.0f}×",
            f"{duration(seconds)}, quimb TEBD on the state; agrees to {difference:.0e}",
            "1000×",
            seconds / ours >= 1000 and difference < 1e-9,
        )
