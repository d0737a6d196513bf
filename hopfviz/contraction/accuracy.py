"""Positive values that must be right next to their own size, however small that is.

A Krylov basis rounds each environment next to its largest entry. That loses a far smaller part
which decays more slowly than the rest, and ends up as the answer. So a contraction vouches for its
values by repeating itself with errors like its own, but far larger, and seeing that little changes.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hopfviz.contraction import stepping, sweep
from hopfviz.contraction.network import Compiled, Map
from hopfviz.core import work
from hopfviz.core.arrays import Array

_ERROR = 1e-11  # 100,000 times what rounding does
_UNDERFLOW = 1e-290
_SAMPLES = 6


class Inaccurate(Exception):
    """Rounding may have changed a value."""


def by_krylov(network: Compiled, points: int, middle: int) -> tuple[Array, Array]:
    """``sweep.evaluate``, tried again with an error on either side of each repeated run.

    If that moves the values, but only in proportion, a third try with other rounding decides.
    """

    def disturbed(error: float) -> tuple[Array, Array]:
        maps: list[Sequence[Map]] = []
        times: list[Array | None] = []
        for index, (run, column) in enumerate(zip(*network, strict=True)):
            if index == middle:
                meeting = len(maps) + 1
            before, after = ([_Error(run[-1].length, error, scale)] for scale in (0.7, 1 / 0.7))
            maps += [run] if column is None else [before, run, after]
            times += [None] if column is None else [None, column, None]
        with work.stage(1, 2):
            return sweep.evaluate(Compiled(maps, times), points, meeting)

    with work.stage(0, 2):
        found = sweep.evaluate(network, points, middle)
    change = _change(found, disturbed(_ERROR)) if middle < len(network.maps) else 0
    if change <= 1e-6 or (change <= 0.05 and _change(found, disturbed(0)) <= 1e-10):
        return found
    raise Inaccurate


def by_stepping(network: Compiled, points: int, middle: int) -> tuple[Array, Array]:
    """``stepping.evaluate``, tried again for a few values with an error in every entry."""
    with work.stage(0, 2):
        values, shifts = stepping.evaluate(network, points, middle)
    some = np.unique(np.linspace(0, points - 1, _SAMPLES).astype(int))
    maps = [[_Rounded(step) for step in run] for run in network.maps]
    times = [None if column is None else column[some] for column in network.times]
    with work.stage(1, 2):
        again = stepping.evaluate(Compiled(maps, times), len(some), middle)
    if not (_change((values[some], shifts[some]), again) <= 1e-3 and (values.real > 0).all()):
        raise Inaccurate
    return values, shifts


def _change(one: tuple[Array, Array], other: tuple[Array, Array]) -> float:
    """The largest difference of logarithms; past a logarithm of 1000, in proportion to it."""
    with np.errstate(divide="ignore", invalid="ignore"):
        a, b = (np.log(values.real) + shifts * math.log(2) for values, shifts in (one, other))
        return float(np.max(np.abs(a - b) / np.maximum(1, np.abs(a) / 1000)))


class _Error:
    """A multiple of the identity, plus an error that is small next to the whole vector."""

    products, calls = 0.0, 2

    def __init__(self, length: int, error: float, scale: float) -> None:
        self.size = self.length = length
        self.error, self.scale = error, scale
        self.direction, self.probe = np.random.default_rng(0).normal(size=(2, length))

    def forward(self, block: Array) -> Array:
        return self.scale * block + np.outer(self.direction, self.error * (self.probe @ block))

    backward = forward


class _Rounded:
    """A step, with an error in each entry that is small next to that entry, or is underflow."""

    def __init__(self, step: Map) -> None:
        self.step, self.products, self.calls = step, step.products, step.calls
        self.size, self.length = step.size, step.length

    @cached_property
    def _signs(self) -> Array:
        return np.random.default_rng(0).uniform(-1, 1, (self.step.size, 1))

    def _rounded(self, block: Array) -> Array:
        return block + self._signs[: len(block)] * (_ERROR * block + _UNDERFLOW)

    def forward(self, block: Array) -> Array:
        return self._rounded(self.step.forward(block))

    def backward(self, block: Array) -> Array:
        return self._rounded(self.step.backward(block))
