"""The shapes in which every library's matrices and kets are handed on."""

import math
from collections.abc import Sequence

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

_PURE = 1e-12
"""How far an entry of a density matrix may be from that of |ψ⟩⟨ψ|, next to the largest."""


def by_site(entries: Array, outputs: Sequence[int], inputs: Sequence[int], what: str) -> Array:
    """A matrix, or a column if there are no ``inputs``; a tensor if the dimensions differ."""
    if inputs and len(inputs) != len(outputs):
        raise InputError(
            f"{what} takes subsystems of dimensions {tuple(inputs)} to {tuple(outputs)}; "
            "give the dimensions of both its inputs and its outputs."
        )
    if len(outputs) > 1 and len({*outputs, *inputs}) > 1:
        return entries.reshape(*outputs, *(inputs or [1] * len(outputs)))
    return entries.reshape(math.prod(outputs), math.prod(inputs))


def pure_ket(density: Array, dims: Sequence[int], what: str) -> Array:
    """ψ from |ψ⟩⟨ψ|. It is read off the largest column, which keeps exact zeros."""
    density = density.reshape(math.prod(dims), -1)
    largest = int(np.abs(density.diagonal()).argmax())
    weight = density[largest, largest].real
    if weight > 0:
        ket = density[:, largest] / math.sqrt(weight)
        if np.abs(np.outer(ket, ket.conj()) - density).max() <= _PURE * weight:
            return by_site(ket, dims, (), what)
    raise InputError(
        f"{what} is a mixed density matrix or another operator, and only a pure state can start "
        "a quench. Give a ket, such as one of its eigenvectors."
    )
