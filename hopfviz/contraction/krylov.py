"""All the powers of a linear map on one starting block, for the price of a few.

The iterates x, Tx, T²x, … soon stop leaving the space that the first few span. Arnoldi's method
finds that space, and in it T is a small matrix that can be squared. Nothing assumes that T can be
diagonalised, or that its leading eigenvalue is single.

Long products underflow, so every number here is a mantissa and a *shift*: mantissa · 2^shift.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.grouping import distinct
from hopfviz.contraction.network import Linear
from hopfviz.core import work
from hopfviz.core.arrays import Array

BASIS_BYTES = 700 * 2**20
"""A basis that would outgrow this is dropped, and a new one starts from the latest iterate."""

TYPICAL_STEPS = 40
"""Steps after which the iterates have usually stopped finding new directions."""

_MOST_VECTORS = 600
_FEW_STEPS = 100
_CLOSED = 1e-15  # a new direction this small, next to the map's gain, is rounding
_LEAK = 2e-16  # what may leave the space in one step: no more than rounding adds anyway
_DRIFT = 4e-15  # how far rounding may move an eigenvalue from 1


class Iterates(NamedTuple):
    """T^k x = 2^shifts[m] · Σ_j weights[m, j] basis[j], for k the m-th of ``exponents[part]``."""

    part: slice
    weights: Array
    shifts: Array
    basis: Array

    @property
    def unshifted(self) -> Array:
        return self.weights * np.exp2(self.shifts)[:, None]


def advance(maps: Sequence[Linear], block: Array) -> tuple[Array, int]:
    """Apply maps in turn. Returns a block of about unit norm, and its shift."""
    shift = 0
    for linear in maps:
        work.checkpoint()
        block = linear(block)
        exponent = math.frexp(_norm(block))[1]
        if abs(exponent) > 8:
            block = block * 2.0**-exponent
            shift += exponent
    return block, shift


def iterates(maps: Sequence[Linear], block: Array, exponents: Array) -> Iterator[Iterates]:
    """The iterates of ``block`` under T, the product of ``maps``, for ascending ``exponents``.

    They come in one piece unless the basis outgrows its memory.
    """
    done, taken, shift = 0, 0, 0.0
    while done < len(exponents):
        norm = _norm(block)
        basis, small, gain, reach = _arnoldi(maps, block / (norm or 1), exponents[-1] - taken)
        stop = int(np.searchsorted(exponents, taken + reach, side="right"))
        wanted = exponents[done:stop] - taken
        if stop < len(exponents):
            wanted = np.append(wanted, reach)
        weights, shifts = _first_rows(small, gain, wanted)
        weights, shifts = weights * norm, shifts + shift
        if stop > done:
            yield Iterates(slice(done, stop), weights[: stop - done], shifts[: stop - done], basis)
        if stop < len(exponents):
            block, shift = np.tensordot(weights[-1], basis, axes=1), shifts[-1]
        done, taken = stop, taken + reach


def powers(maps: Sequence[Linear], block: Array, exponents: Array) -> Array:
    """The same iterates written out, one after another, if they are few and of a usual size."""
    parts = iterates(maps, block, exponents)
    return np.concatenate([np.tensordot(part.unshifted, part.basis, 1) for part in parts])


def _arnoldi(maps: Sequence[Linear], start: Array, last: int) -> tuple[Array, Array, int, int]:
    """An orthonormal basis, T in it with its shift, and the last power for which that is exact."""
    image, gain = advance(maps, start)
    dtype = np.result_type(start, image)
    most = int(min(last + 1, _MOST_VECTORS, max(3, BASIS_BYTES // (start.size * dtype.itemsize))))
    basis = np.empty((most, start.size), dtype)  # pages that are never written cost nothing
    small = np.zeros((most, most), dtype)  # row j holds T·basis[j]
    basis[0] = start.ravel()
    latest = np.ones(1)
    largest, size = 0.0, 1
    while size < most:
        known, vector = basis[:size], image.ravel()
        rest = _norm(vector)
        largest = max(largest, rest)
        for _ in range(2):  # one pass of Gram-Schmidt leaves errors that the second removes
            overlaps = (known @ vector.conj()).conj()
            vector = vector - overlaps @ known
            small[size - 1, :size] += overlaps
            before, rest = rest, _norm(vector)
            if last <= _FEW_STEPS and rest > before / math.sqrt(2):
                break  # little has cancelled, so its errors are rounding, with no time to compound
        closed = rest <= _CLOSED * largest
        if not closed:
            small[size - 1, size] = rest
            latest = latest @ small[:size, : size + 1]
            latest /= _norm(latest) or 1
            if rest < 1e-12 * largest or (size % 3 == 0 and abs(latest[-1]) < _LEAK):
                closed = _stays_inside(small[:size, :size], rest / largest, last)
        if closed:
            return known.reshape(size, *start.shape), small[:size, :size], gain, last
        basis[size] = vector / rest
        size += 1
        work.checkpoint(min(size / min(most, TYPICAL_STEPS), 0.95))
        if size < most:
            image, shift = advance(maps, basis[size - 1].reshape(start.shape))
            image = image * 2.0 ** (shift - gain) if shift != gain else image
    return basis.reshape(most, *start.shape), small, gain, most - 1


def _stays_inside(small: Array, outflow: float, last: int) -> bool:
    """Whether the iterates leave the basis by no more than rounding, early and late alike.

    Only the last basis vector leads out, so it is enough to watch the weight on it.
    """
    samples = np.unique(np.geomspace(max(len(small) - 1, 1), last, 24).astype(np.int64))
    weights, _ = _first_rows(small, 0, samples)
    return bool(outflow * np.abs(weights[:, -1]).max() < _LEAK)


def _first_rows(small: Array, shift: float, exponents: Array, span: int = 1) -> tuple[Array, Array]:
    """The first row of (small · 2^shift)^k for each k, by squaring. ``small`` is T^span."""
    last = int(exponents.max())
    if last <= 16:
        rows = np.zeros((last + 1, len(small)), small.dtype)
        rows[0, 0] = 1
        for k in range(last):
            rows[k + 1] = rows[k] @ small
        return _scaled(rows[exponents], exponents * float(shift))

    square = small @ small
    gain = math.frexp(_norm(square))[1]
    square, square_shift = square * 2.0**-gain, 2 * shift + gain
    if abs(square_shift - shift) < 50:
        change = _norm(square * 2.0 ** (square_shift - shift) - small)
        if change <= _DRIFT * span * _norm(small):
            # T^span is a projector, to rounding. Squaring on would only compound that rounding.
            return _first_rows(small, shift, np.minimum(exponents, 1))
    first, which = distinct(exponents >> 1)
    rows, shifts = _first_rows(square, square_shift, exponents[first] >> 1, 2 * span)
    rows, shifts, odd = rows[which], shifts[which], exponents & 1 == 1
    rows[odd] = rows[odd] @ small
    return _scaled(rows, shifts + odd * shift)


def _scaled(rows: Array, shifts: Array) -> tuple[Array, Array]:
    """Move each row's size into its shift. Powers of two keep this exact."""
    exponents = np.maximum(np.frexp(np.abs(rows).max(axis=1))[1], -1000)
    return rows * np.ldexp(1.0, -exponents)[:, None], shifts + exponents


def _norm(array: Array) -> float:
    return math.sqrt(np.vdot(array, array).real)
