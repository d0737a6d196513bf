"""The solver on the infinite chain, with its cache cold and the model already built."""

import time
from collections.abc import Callable, Iterator

import numpy as np

import hopfviz as hz
from benchmarks import rivals
from benchmarks.report import Row, cold, duration, peak_bytes, within

FIB, D3, ISING = hz.Fibonacci(), hz.Dihedral(), hz.AnyonChain(level=2)
THREE, DENSITY = np.array([0.0, 0.0, 1.0]), np.diag([0.0, 1.0, 0.0])


def run() -> Iterator[Row]:
    hz.correlation(FIB, "3", "|2><2|", "|1><1|", t_max=1)  # the first call loads the text parser
    yield from _against_rivals()
    yield from _entropies()
    yield from _maps()
    yield from _scaling()


def _against_rivals() -> Iterator[Row]:
    gate = FIB.gate @ FIB.projector  # on forbidden states, an operator's bond would grow
    for tebd, what, t_max, target in (
        (rivals.tebd_on_state, "state", 7, 1000),
        (rivals.tebd_on_operator, "operator", 50, 100),
    ):
        tebd(gate, THREE, DENSITY, 2)  # so that quimb's imports and compilation are not timed
        yield _race(
            f"Fibonacci ⟨O(t)⟩ to t = {t_max}",
            lambda t=t_max: hz.expectation(FIB, "3", "|2><2|", t_max=t).values[:, 0],
            f"quimb TEBD on the {what}",
            lambda t=t_max, tebd=tebd: tebd(gate, THREE, DENSITY, 2 * t),
            target,
        )
    for kind, vector in (("complex", THREE.astype(complex)), ("real", THREE)):
        yield _race(
            "α = 2, 200 cells, every t to 225",
            lambda: hz.renyi(FIB, "3", t_max=225, cells=200).values[-1],
            f"dense {kind} replicas, last point",
            lambda vector=vector: rivals.dense_replicas(FIB.tensors, vector, 200, 450),
            50,
        )


def _race(work: str, ours: Callable, name: str, theirs: Callable, target: int) -> Row:
    seconds, result = cold(ours, 9)
    start = time.perf_counter()
    expected = theirs()
    rival = time.perf_counter() - start
    difference, ratio = np.abs(result - expected).max(), rival / seconds
    return Row(
        work,
        f"{duration(seconds)}: {ratio:,.0f}×",
        f"{duration(rival)}, {name}; agrees to {difference:.0e}",
        f"{target}×",
        ratio >= target and difference < 1e-9,
    )


def _entropies() -> Iterator[Row]:
    def half(model: object, state: str, alpha: int) -> Callable:
        return lambda: hz.renyi(model, state, t_max=50, alpha=alpha)

    yield within(
        "200 and 300 cells, α = 2 and 3, every t to 225",
        lambda: hz.renyi(FIB, "3", t_max=225, alpha=[2, 3], cells=[200, 300]),
        0.5,
    )
    yield within("Half chain to t = 50, α = 5", half(FIB, "3", 5), 2)
    row, peak = within("", half(FIB, "3", 6), 30, repeats=1), peak_bytes(half(FIB, "3", 6))
    measured = f"{row.measured}, {peak / 2**30:.1f} GB"
    yield Row("Half chain to t = 50, α = 6", measured, "", "30 s, 2 GB", row.met and peak < 2**31)
    yield within("Half chain to t = 50, D₃, α = 4", half(D3, "+", 4), 10)
    yield within(
        "Five Fibonacci cells, α = ½, 1, 2, 50 and ∞, every t to 25",
        lambda: hz.renyi(FIB, "3", t_max=25, alpha=[0.5, 1, 2, 50, np.inf], cells=5),
        1,
    )


def _maps() -> Iterator[Row]:
    for model, limit in ((FIB, 0.2), (D3, 0.2), (ISING, 2)):
        state, (a, b), (v, w) = (
            model.default_state,
            model.default_operators[:2],
            model.default_unitaries,
        )
        for quantity, arguments in (
            (hz.correlation, (model, state, a, b)),
            (hz.spatiotemporal, (model, a, b)),
            (hz.otoc, (model, v, w)),
        ):
            work = f"{model.title}: {quantity.__name__} map to t = 100"
            yield within(work, lambda f=quantity, given=arguments: f(*given, t_max=100), limit, 5)


def _scaling() -> Iterator[Row]:
    def observable(t_max: int) -> object:
        return hz.expectation(FIB, "3", "|2><2|", t_max=t_max)

    def block(cells: int) -> object:
        return hz.renyi(FIB, "3", t_max=1000, cells=cells)

    def cone(t_max: int) -> object:
        return hz.correlation(FIB, "3", "|2><2|", "|1><1|", t_max=t_max)

    for work, call, size, most in (
        ("⟨O(t)⟩ to t = 100,000", observable, 10_000, 12),
        ("α = 2, a million cells, to t = 1000", block, 100_000, 12),
        ("Correlation map to t = 500", cone, 50, 100),
    ):
        calls = [lambda n=n, call=call: call(n) for n in (size, 10 * size)]
        (small, large), (few, many) = [cold(c, 3)[0] for c in calls], map(peak_bytes, calls)
        yield Row(
            work,
            f"{duration(large)}: {large / small:.1f}× the time, {many / few:.1f}× the memory",
            f"{duration(small)}, a tenth of the size",
            f"{most}×",
            max(large / small, many / few) <= most,
        )
    drift = float(abs(hz.expectation(FIB, "3", "|3><3|", t_max=100_000)[-1, 0] - 5**-0.5))
    yield Row(
        "Drift from rounding at t = 100,000",
        f"{drift:.0e}",
        "the exact 1/√5",
        "1e-09",
        drift < 1e-9,
    )
