"""Bringing a user's algebra to a basis in which rounding does no harm.

Sizes and angles are those of the inner product Tr(x* y). If the basis elements differ widely in
size, true structure constants look like rounding beside the others. If they are nearly parallel,
every contraction cancels digits.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from hopfviz.algebra.constants import Constants
from hopfviz.algebra.structure import Algebra, Ingredients, Prebialgebra
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError

_SMALLEST_NORM, _LARGEST_NORM = 0.25, 64
_LARGEST_CONDITION = 100
_LARGEST_DENSE = 128
_BALANCING_STEPS = 200

A = TypeVar("A", bound=Prebialgebra)


def basis_scales(algebra: Algebra) -> Array:
    """Powers of two that bring each basis element to a norm near 1; all 1 if none is far off."""
    norms = np.sqrt(np.abs(np.diag(algebra.trace_form())))
    norms = np.where(norms > 1e-30, norms, 1.0)  # the axioms will refuse an element of norm 0
    if norms.min() >= _SMALLEST_NORM and norms.max() <= _LARGEST_NORM:
        return np.ones(len(norms))
    return 2.0 ** -np.round(np.log2(norms))


def balancing_scales(algebra: Prebialgebra) -> Array:
    """The same without a star: the scales at which the structure constants' squares sum to least.

    As in balancing a matrix, each element is scaled until the constants that grow with it weigh
    as much as those that shrink.
    """
    size = algebra.dimension
    tensors = [(algebra.mul, np.array([[1], [1], [-1]])), (algebra.co, np.array([[1], [-1], [-1]]))]
    logs = np.zeros(size)
    for _ in range(_BALANCING_STEPS):
        # The small terms hold an element in place that nothing else does.
        weights = {1: np.abs(algebra.counit) ** 2 + 1e-60, -1: np.abs(algebra.unit) ** 2 + 1e-60}
        weights = {power: weight * 4.0 ** (power * logs) for power, weight in weights.items()}
        for constants, powers in tensors:
            squares = np.abs(constants.values) ** 2 * 4.0 ** (powers * logs[constants.indices]).sum(
                0
            )
            for index, power in zip(constants.indices, powers.ravel().tolist(), strict=True):
                weights[power] += np.bincount(index, squares, size)
        step = np.log2(weights[-1] / weights[1]) / 12
        logs = np.clip(logs + step, -60, 60)
        if np.abs(step).max() < 0.01:
            break
    return np.ones(size) if np.abs(logs).max() < 3 else 2.0 ** np.round(logs)


def rescaled_map(matrix: Array, scales: Array) -> Array:
    """The antipode or the star in the basis ``scales[x]``·x."""
    return cleaned(matrix * scales[:, None] / scales)


def rescaled(algebra: A, scales: Array) -> A:
    """The algebra in the basis ``scales[x]``·x, without entries that are only rounding there."""

    def moved(constants: Constants, *powers: int) -> Constants:
        factors = np.prod(scales[constants.indices] ** np.array(powers)[:, None], axis=0)
        x, y, z = constants.indices
        return Constants.at(constants.size, x, y, z, constants.values * factors)

    maps = {
        name: rescaled_map(getattr(algebra, name), scales)
        for name in ("antipode", "star")
        if isinstance(algebra, Algebra)
    }
    return replace(
        algebra,
        mul=moved(algebra.mul, 1, 1, -1),
        co=moved(algebra.co, 1, -1, -1),
        unit=cleaned(algebra.unit / scales),
        counit=cleaned(algebra.counit * scales),
        **maps,  # type: ignore[arg-type]
    )


def orthonormalised(ingredients: Ingredients) -> Ingredients | None:
    """The same in the nearest orthonormal basis; None if the given basis is good enough."""
    algebra = ingredients.algebra
    form = algebra.trace_form()
    norms = np.sqrt(np.diag(form).real)
    values, vectors = np.linalg.eigh(form / np.outer(norms, norms))
    if values[-1] <= _LARGEST_CONDITION * values[0]:
        return None
    if algebra.dimension > _LARGEST_DENSE:
        raise InputError(
            "The algebra's basis is so far from orthogonal under Tr(x* y) that results would lose "
            "digits; write it in matrix units or group elements."
        )
    inverse_root = vectors / np.sqrt(values) @ vectors.T.conj()
    return ingredients.rebased(inverse_root.T / norms, algebra.basis)
