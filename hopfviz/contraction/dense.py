"""Steps as linear maps on the whole environment, for networks with few zeros or small bonds."""

import math
from collections.abc import Sequence

import numpy as np

from hopfviz.contraction.cost import MOVED_ENTRY
from hopfviz.contraction.matrices import fastest, weight
from hopfviz.contraction.network import Compiled, Factor, Network, Run, Shape, Step, factors
from hopfviz.core import work
from hopfviz.core.arrays import Array

_LARGEST_SQUARED = 1600


def applied(factor: Factor, tensor: Array) -> Array:
    """Contract a factor with the matching axes of a tensor. The other axes stay in place."""
    order = [*factor.axes, *(axis for axis in range(tensor.ndim) if axis not in factor.axes)]
    moved = tensor.transpose(order)
    product = factor.matrix @ moved.reshape(factor.matrix.shape[1], -1)
    product = product.reshape(factor.after + moved.shape[len(factor.axes) :])
    return product.transpose(sorted(range(len(order)), key=order.__getitem__))


class DenseMap:
    """One step, factor by factor, on environments of the shape ``before``."""

    def __init__(self, step: Step, before: Shape) -> None:
        self.step = step
        self.before = before
        self.products = 0.0
        self.size = size = math.prod(before)
        shape = list(before)
        for factor in step:
            others = size // math.prod(factor.before)
            self.products += others * weight(factor.matrix) + MOVED_ENTRY * size
            size = others * math.prod(factor.after)
            self.size = max(self.size, size)
            for axis, length in zip(factor.axes, factor.after, strict=True):
                shape[axis] = length
        self.after = tuple(shape)
        self.length = size
        self.calls = len(step)

    def forward(self, block: Array) -> Array:
        return _through(self.step, self.before, block)

    def backward(self, block: Array) -> Array:
        return _through([factor.transposed for factor in self.step[::-1]], self.after, block)


def compiled(network: Network, made: dict[tuple[int, Shape], DenseMap]) -> Compiled:
    """A network's steps as maps. ``made`` holds those that several networks share."""
    shape: Shape = (1,) * (1 + max(max(factor.axes) for factor in factors(network)))

    def mapped(step: Step) -> DenseMap:
        nonlocal shape
        key = (id(step), shape)  # the map keeps its step alive, so the id is not reused
        if key not in made:
            made[key] = DenseMap(step, shape)
        shape = made[key].after
        return made[key]

    maps = [[mapped(step) for step in run.steps] for run in network]
    return Compiled(maps, [run.times for run in network])


def _through(step: Sequence[Factor], shape: Shape, block: Array) -> Array:
    tensor = block.reshape(*shape, -1)
    for factor in step:
        tensor = applied(factor, tensor)
    return tensor.reshape(-1, block.shape[1])


def by_squaring(run: Run) -> list[Run]:
    """A long run on a small ket and bra as its powers of two, each taken once or not at all."""
    if run.times is None or run.times.max() < 16:
        return [run]
    shape, axes = (run.steps[0][0].before[0],) * 2, (0, 1)
    if (size := math.prod(shape)) > _LARGEST_SQUARED:
        return [run]
    power, runs = _through(factors([run]), (*shape, 1), np.eye(size)), []
    for bit in range(int(run.times.max()).bit_length()):
        work.checkpoint()
        power = power @ power if bit else power
        runs.append(Run([(Factor(axes, fastest(power), shape, shape),)], run.times >> bit & 1))
    return runs
