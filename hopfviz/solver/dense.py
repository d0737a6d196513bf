"""Steps as linear maps on the whole environment, for networks with few zeros or small bonds."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.solver.network import Factor, Run, Shape, Step, fastest, multiplied, weight

_FUSED_SIZE = 150
_LARGEST_SQUARED = 1600
_COPY_WEIGHT = 25
"""Moving an entry into place for a product costs about as much as this many multiplications."""


def applied(factor: Factor, tensor: Array) -> Array:
    """Contract a factor with the matching axes of a tensor. The other axes stay in place."""
    order = [*factor.axes, *(axis for axis in range(tensor.ndim) if axis not in factor.axes)]
    moved = tensor.transpose(order)
    product = multiplied(factor.matrix, moved.reshape(factor.matrix.shape[1], -1))
    product = product.reshape(factor.after + moved.shape[len(factor.axes) :])
    return product.transpose(sorted(range(len(order)), key=order.__getitem__))


class DenseMap:
    """One step, acting on flattened environments that are the columns of a block."""

    def __init__(self, step: Step, before: Shape) -> None:
        self.step = step
        self.before = before
        self.cost = 0.0
        self.size = size = math.prod(before)
        shape = list(before)
        for factor in step:
            others = size // math.prod(factor.before)
            self.cost += others * weight(factor.matrix) + _COPY_WEIGHT * size
            size = others * math.prod(factor.after)
            self.size = max(self.size, size)
            for axis, length in zip(factor.axes, factor.after, strict=True):
                shape[axis] = length
        self.after = tuple(shape)
        self.length = size
        self.calls = len(step)

    def forward(self, block: Array) -> Array:
        if self._fused is not None:
            return multiplied(self._fused, block)
        return _through(self.step, self.before, block)

    def backward(self, block: Array) -> Array:
        if self._fused is not None:
            return multiplied(self._fused.T, block)
        return _through([factor.transposed for factor in self.step[::-1]], self.after, block)

    @cached_property
    def _fused(self) -> Array | None:
        """A small step as a single matrix, since each product has a fixed cost in Python."""
        size = math.prod(self.before)
        if max(size, self.length) > _FUSED_SIZE:
            return None
        return _through(self.step, self.before, np.eye(size))


def _through(step: Sequence[Factor], shape: Shape, block: Array) -> Array:
    tensor = block.reshape(*shape, -1)
    for factor in step:
        tensor = applied(factor, tensor)
    return tensor.reshape(-1, block.shape[1])


def by_squaring(run: Run, shape: Shape) -> list[Run]:
    """A long run on a small environment as its powers of two, each taken once or not at all."""
    size, axes = math.prod(shape), tuple(range(len(shape)))
    if run.times is None or size > _LARGEST_SQUARED or run.times.max() < 16:
        return [run]
    factors = [factor for step in run.steps for factor in step]
    spare = (1,) * (1 + max(max(factor.axes) for factor in factors) - len(shape))
    power, runs = _through(factors, shape + spare, np.eye(size)), []
    for bit in range(int(run.times.max()).bit_length()):
        work.checkpoint()
        power = power @ power if bit else power
        runs.append(Run([(Factor(axes, fastest(power), shape, shape),)], run.times >> bit & 1))
    return runs
