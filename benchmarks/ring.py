"""A whole revival of the Fibonacci ring, against its length and against the state vector."""

import tracemalloc
from collections.abc import Iterator

import numpy as np

import hopfviz as hz
from benchmarks.report import Row, cold, duration
from hopfviz.direct.ring import evolve

EXCITED = "|2><2|"
DEFECT = {"kind": "defect", "background": "3", "defect": "21"}


def run() -> Iterator[Row]:
    model = hz.Fibonacci()

    def period(cells: int, state: object = "3") -> np.ndarray:
        return hz.ring_expectation(model, state, EXCITED, cells=cells, t_max=5 * cells).values

    def simulated(cells: int) -> list[float]:
        states = evolve(model.gate, model.dims, [np.eye(3)[2]] * 2 * cells, 10 * cells)
        return [np.linalg.norm(state[1]) ** 2 for state in states]

    ours, values = cold(lambda: period(7), 3)
    rival, exact = cold(lambda: simulated(7), 1)
    agree = np.abs(values[:, 0] - exact).max() < 1e-10
    work = "Fibonacci ring, a whole period, L ="
    yield Row(
        f"{work} 7",
        duration(ours),
        f"state vector: {duration(rival)} ({rival / ours:.0f}×)",
        "faster, and equal to 1e-10",
        bool(agree and ours < rival),
    )

    short, _ = cold(lambda: period(20), 3)
    yield Row(f"{work} 20", duration(short), "", "live: about 1 s", short < 2)

    long, values = cold(lambda: period(100), 1)
    tracemalloc.start()
    cold(lambda: period(100), 1)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    yield Row(
        f"{work} 100",
        f"{duration(long)}, {peak:.0f} MB",
        f"L = 20: {duration(short)} ({long / short:.1f}×)",
        "20 s and 1 GB; linear in L (5×)",
        bool(long < 20 and peak < 1024 and long < 7 * short and abs(values[-1]).max() < 1e-9),
    )

    defect, _ = cold(lambda: period(20, DEFECT), 1)
    baseline = f"uniform: {duration(short)} ({defect / short:.1f}×)"
    yield Row(f"{work} 20, with a defect", duration(defect), baseline, "5×", defect < 5 * short)

    pairs, _ = cold(
        lambda: hz.ring_correlation(model, "3", EXCITED, EXCITED, cells=20, t_max=100), 1
    )
    baseline = f"one-point: {duration(short)} ({pairs / short:.1f}×)"
    target = "20×, as it has 20× the values"
    yield Row(f"{work} 20, two-point map", duration(pairs), baseline, target, pairs < 20 * short)
