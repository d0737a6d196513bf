"""The slow corners: large algebras and wide MPS, from inputs with no symmetry, and every tab."""

import gc
import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

import hopfviz as hz
from benchmarks.report import Row, cold, duration, within
from hopfviz.core.arrays import Array
from hopfviz.dashboard import tabs
from hopfviz.models.base import Model
from hopfviz.models.registry import families
from tests.dashboard.pages import opened, problems

_TAB_SECONDS = 2
_SLOWEST_TABS = 5


def run() -> Iterator[Row]:
    yield from _large_algebras()
    yield from _tabs()


def _state(bond: int) -> dict[str, object]:
    return {"kind": "random_mps", "bond": bond, "seed": 1}


def _operators(model: Model) -> Array:
    """Two full complex matrices; under a constraint, the diagonal ones that keep it."""
    real, imag = np.random.default_rng(0).normal(size=(2, 2, model.dims[0], model.dims[0]))
    return (real + 1j * imag) * (np.eye(model.dims[0]) if model.tensors.is_weak else 1)


def _large_algebras() -> Iterator[Row]:
    classical, anyons = hz.Deterministic(group="S3"), hz.AnyonChain(level=4)
    for model, bond, limit in ((classical, 1, 3), (anyons, 2, 5)):
        call = partial(hz.correlation, model, _state(bond), *_operators(model), t_max=30)
        yield within(f"{model.title}: correlation map to t = 30, bond {bond}", call, limit)
    call = partial(hz.otoc, classical, *_operators(classical), t_max=30)
    yield within(f"{classical.title}: OTOC map to t = 30", call, 3)

    double = hz.DrinfeldDouble(group="S3")
    call = partial(
        hz.ring_expectation, double, _state(1), _operators(double)[0], cells=20, t_max=40
    )
    yield within(f"{double.title}: ring of 20 cells to t = 40", call, 10, repeats=1)

    seconds, curve = cold(partial(hz.renyi, hz.Fibonacci(), _state(16), t_max=50), 1)
    work, is_found = "Fibonacci: half chain to t = 50, α = 2, bond 16", np.isfinite(curve).all()
    yield Row(work, duration(seconds), "", "in reach", bool(is_found))


def _tabs() -> Iterator[Row]:
    """The server's share of the first picture. With no server, a scan is drawn only when done."""
    names = [name for name in tabs.names() if name != "scan"]
    for tab in names:  # so that no import is timed
        opened(f"v=2&tab={tab}")
    found = []
    for family, tab in itertools.product(families(), names):
        gc.collect()  # the pages before this one
        seconds, page = cold(partial(opened, f"v=2&model={family}&tab={tab}"), 1)
        found.append((seconds, f"{family}: the {tab} tab", not problems(page)))
    found.sort(reverse=True)
    usual = f"{duration(found[len(found) // 2][0])}, the median of {len(found)} tabs"
    for place, (seconds, work, is_drawn) in enumerate(found):
        met = is_drawn and seconds <= _TAB_SECONDS
        if place < _SLOWEST_TABS or not met:
            measured = duration(seconds) + ", not drawn" * (not is_drawn)
            yield Row(work, measured, usual, duration(_TAB_SECONDS), met)
