"""Steps as linear maps on the whole environment, for networks with few zeros or small bonds."""

import math

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.solver.network import Factor, Shape, Step, weight

_COPY_WEIGHT = 25
"""Moving an entry into place for a product costs about as much as this many multiplications."""


def applied(factor: Factor, tensor: Array) -> Array:
    """Contract a factor with the matching axes of a tensor. The other axes stay in place."""
    order = [*factor.axes, *(axis for axis in range(tensor.ndim) if axis not in factor.axes)]
    moved = tensor.transpose(order)
    product = factor.matrix @ moved.reshape(factor.matrix.shape[1], -1)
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
        tensor = block.reshape(*self.before, -1)
        for factor in self.step:
            tensor = applied(factor, tensor)
        return tensor.reshape(-1, block.shape[1])

    def backward(self, block: Array) -> Array:
        tensor = block.reshape(*self.after, -1)
        for factor in self.step[::-1]:
            tensor = applied(factor.transposed, tensor)
        return tensor.reshape(-1, block.shape[1])

    def matrix(self) -> Array:
        """The step as a single matrix."""
        return self.forward(np.eye(math.prod(self.before)))
