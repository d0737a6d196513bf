"""How long models take to build and check, and gates to certify or refuse."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

import hopfviz as hz
from benchmarks.report import Row, cold, duration
from hopfviz.core.arrays import Array
from tests.zoo import in_random_basis

_MODELS: list[Callable[[], hz.Model]] = [
    hz.Fibonacci,
    hz.DrinfeldDouble,
    partial(hz.RegularGroup, group="A5"),
    hz.Deterministic,
    partial(hz.AnyonChain, level=3),
    partial(hz.AnyonChain, level=4),
]


def run() -> Iterator[Row]:
    """Each time is with a cold cache."""
    for make in _MODELS:
        seconds, model = cold(partial(_built_and_checked, make), repeats=3)
        work = f"Build and check {model.title} (dimension {model.bond_dimension})"
        yield Row(work, duration(seconds), "", "about 1 s", seconds < 1.5)
    for name, gate, dimension in [
        ("D₃ in a random basis", in_random_basis(hz.Dihedral()), 6),
        ("iSWAP", hz.PhaseSwap().gate, 16),
        ("D₃₂ in a random basis", in_random_basis(hz.Dihedral(n=32)), 64),
        ("D₆₄ in a random basis", in_random_basis(hz.Dihedral(n=64)), 128),
        ("a swap with an irrational phase", np.diag([1, 1, 1, np.exp(1j)])[[0, 2, 1, 3]], np.inf),
    ]:
        seconds, model = cold(partial(hz.from_gate, gate), repeats=3)
        met = model.bond_dimension == dimension and seconds < 1.5
        work = f"from_gate: {name} (dimension {model.bond_dimension})"
        yield Row(work, duration(seconds), "", "about 1 s", met)
    for known in [hz.Fibonacci(), hz.AnyonChain(), hz.ThreeSiteRule(), hz.AnyonChain(level=3)]:
        gate = in_random_basis(known, constrained=True)
        seconds, model = cold(partial(hz.from_gate, gate), repeats=3)
        met = model.bond_dimension == known.bond_dimension and seconds < 5
        work = f"from_gate: {known.title} in a random basis (dimension {model.bond_dimension})"
        yield Row(work, duration(seconds), "", "within 5 s", met)
    rule = hz.ThreeSiteRule(rule=54)
    seconds, refused = cold(partial(_is_refused, rule.gate @ rule.projector), repeats=3)
    met = refused and seconds < 10
    yield Row("from_gate finds no algebra for Rule 54", duration(seconds), "", "within 10 s", met)
    seconds, refused = cold(partial(_is_refused, np.eye(4)[[0, 1, 3, 2]]), repeats=3)
    met = refused and seconds < 3
    yield Row("from_gate refuses CNOT", duration(seconds), "", "within seconds", met)


def _built_and_checked(make: Callable[[], hz.Model]) -> hz.Model:
    model = make()
    if max(model.check().values()) > 1e-12 or model.exponent < 1:
        raise AssertionError(f"{model.title} fails its checks.")
    return model


def _is_refused(gate: Array) -> bool:
    with suppress(hz.InputError):
        hz.from_gate(gate)
        return False
    return True
