"""A vector times a long product of small matrices, without overflow or underflow.

One scale for a whole matrix is not enough: an entry that is 10⁻¹⁰⁰⁰ of the largest may be the
only one that the other end of the product sees. So each entry has an exponent of its own.
Neighbours are multiplied in pairs, in plain floats for as long as those cannot underflow.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from hopfviz.core import work
from hopfviz.core.arrays import Array

SAFE_BITS = 900
"""A term that is this many powers of two from 1 is still a float with all its digits."""

_ZERO = -(2**50)  # the exponent of 0
_BATCH_ENTRIES = 2**18
_SECONDS_PER_PRODUCT = 1e-9


@dataclass(frozen=True)
class Scaled:
    """The array mantissa · 2^exponent, entry by entry."""

    mantissa: Array
    exponent: Array

    @classmethod
    def of(cls, values: Array, exponent: Array | int = 0) -> "Scaled":
        """values · 2^exponent, with each mantissa of a size from ½ to 2."""
        shift = np.frexp(np.maximum(abs(values.real), abs(values.imag)))[1].astype(np.int64)
        return cls(_shifted(values, -shift), np.where(values == 0, _ZERO, exponent + shift))

    def __getitem__(self, index: Any) -> "Scaled":
        return Scaled(self.mantissa[index], self.exponent[index])

    def __len__(self) -> int:
        return len(self.mantissa)

    @property
    def is_repeated(self) -> bool:
        """Whether it is one row, broadcast along the first axis."""
        return self.mantissa.strides[0] == 0

    def mapped(self, change: Callable[[Array], Array]) -> "Scaled":
        """With a change of the mantissas that keeps them near 1. Repeated rows stay repeated."""
        if self.is_repeated:
            return Scaled(change(self.mantissa[:1]), self.exponent[:1]).repeated(len(self))
        return Scaled(change(self.mantissa), self.exponent)

    def repeated(self, count: int) -> "Scaled":
        """One row so many times, without copies."""
        shape = (count, *self.mantissa.shape[1:])
        return Scaled(np.broadcast_to(self.mantissa, shape), np.broadcast_to(self.exponent, shape))

    def __mul__(self, other: "Scaled") -> "Scaled":
        return Scaled.of(self.mantissa * other.mantissa, self.exponent + other.exponent)

    def __matmul__(self, other: "Scaled") -> "Scaled":
        left, row_tops, left_depth = self.plain(-1)
        right, column_tops, right_depth = other.plain(-2)
        if left_depth + right_depth <= SAFE_BITS:
            return Scaled.of(left @ right, row_tops + column_tops)
        rows = []
        for row in range(left.shape[-2]):  # each sum is scaled by its own largest term
            a = self[..., row, :, None]
            terms, tops, _ = Scaled(a.mantissa * other.mantissa, a.exponent + other.exponent).plain(
                -2
            )
            rows.append(Scaled.of(terms.sum(axis=-2, keepdims=True), tops))
        return _joined(rows, axis=-2)

    def plain(self, axis: int | tuple[int, ...]) -> tuple[Array, Array, int]:
        """Floats over the largest power of two along ``axis``; that power; and the bits spanned."""
        tops = self.exponent.max(axis=axis, keepdims=True)
        below = np.where(self.mantissa == 0, 0, self.exponent - tops)
        return _shifted(self.mantissa, below), tops, 1 - int(below.min())


Lines = tuple[Array, Scaled]
"""A tensor [left, right, p] and weights [k, p], which give one matrix for each k."""


def times_product(vector: Scaled, cell: Sequence[Lines]) -> Scaled:
    """A row [1, bond] times the matrices for k = 0 of each of the ``cell``, then for k = 1, …"""
    is_repeated = all(weights.is_repeated for _, weights in cell)
    count, links = len(cell[0][1]), sum(tensor.any(axis=2) for tensor, _ in cell)
    labels = connected_components(links, directed=False)[1]
    blocks = [np.flatnonzero(labels == n) for n in np.unique(labels[vector.mantissa[0] != 0])]
    products = 2 * count.bit_length() if is_repeated else count
    seconds = products * len(cell) * sum(len(block) ** 3 for block in blocks) * _SECONDS_PER_PRODUCT
    advice = "Use fewer lines, or the same vectors on all."
    work.afford(0, 3 * seconds, what="This network", advice=advice, field=None)
    factors = [_Factor(tensor, weights[:1] if is_repeated else weights) for tensor, weights in cell]
    mantissa = vector.mantissa.astype(np.result_type(vector.mantissa, *(f.dtype for f in factors)))
    exponent = vector.exponent.copy()
    for block in blocks:
        part = vector[:, block]
        if is_repeated:
            power = _product(factors, block, slice(1))
            for bit in f"{count:b}"[::-1]:
                work.checkpoint()
                part, power = part @ power if bit == "1" else part, power @ power
        else:
            batch = 2 ** max(4, (_BATCH_ENTRIES // len(block) ** 2).bit_length() - 1)
            for start in range(0, count, batch):
                work.checkpoint(start / count)
                part = part @ _product(factors, block, slice(start, start + batch))
        mantissa[:, block], exponent[:, block] = part.mantissa, part.exponent
    return Scaled(mantissa, exponent)


class _Factor:
    """The matrices of one kind of line."""

    def __init__(self, tensor: Array, weights: Scaled) -> None:
        self.tensor, self.weights = tensor, weights
        self.floats, self.tops, depth = weights.plain(-1)
        self.dtype = np.result_type(tensor, self.floats)
        sizes = np.log2(np.abs(tensor[tensor != 0]))
        # No term of a matrix's entry, and no sum along its row, is more bits from 1 than this.
        self.bits = max(
            depth - sizes.min(initial=0), sizes.max(initial=0) + math.log2(2 * tensor[0].size)
        )

    def matrices(self, block: Array, lines: slice, *, plain: bool) -> Any:
        """[k, left, right] on a block of the bond: floats without ``tops``, or ``Scaled``."""
        table = self.tensor[np.ix_(block, block)].reshape(len(block) ** 2, -1).T
        shape = (-1, len(block), len(block))
        if plain:
            return (self.floats[lines] @ table).reshape(shape)
        found = self.weights[lines, None] @ Scaled.of(table)
        return Scaled(found.mantissa.reshape(shape), found.exponent.reshape(shape))


def _product(factors: Sequence[_Factor], block: Array, lines: slice) -> Scaled:
    """The product of some consecutive cells, as one matrix."""
    bits = sum(factor.bits for factor in factors)
    is_plain = bits <= SAFE_BITS
    cells, *others = (factor.matrices(block, lines, plain=is_plain) for factor in factors)
    for matrices in others:
        cells = cells @ matrices
    if is_plain:
        while len(cells) > 1 and 2 * bits <= SAFE_BITS:
            cells, bits = _paired(cells), 2 * bits
        cells = Scaled.of(cells)
    while len(cells) > 1:
        cells = _paired(cells)
    tops = (
        sum(int(factor.tops[lines].clip(-(2**20)).sum()) for factor in factors) if is_plain else 0
    )
    return Scaled.of(cells.mantissa[0], cells.exponent[0] + tops)


def _paired(matrices: Any) -> Any:
    """Each matrix times its neighbour; the last of an odd number stays as it is."""
    products = matrices[:-1:2] @ matrices[1::2]
    if len(matrices) % 2 == 0:
        return products
    join = _joined if isinstance(matrices, Scaled) else np.concatenate
    return join([products, matrices[-1:]])


def _joined(parts: Sequence[Scaled], axis: int = 0) -> Scaled:
    mantissas, exponents = [p.mantissa for p in parts], [p.exponent for p in parts]
    return Scaled(np.concatenate(mantissas, axis), np.concatenate(exponents, axis))


def _shifted(values: Array, bits: Array) -> Array:
    """values · 2^bits, without rounding."""
    bits = np.clip(bits, -2200, 2200).astype(np.int32)
    if not np.iscomplexobj(values):
        return np.ldexp(values, bits)
    shifted = np.empty(values.shape, complex)
    shifted.real, shifted.imag = np.ldexp(values.real, bits), np.ldexp(values.imag, bits)
    return shifted
