"""The trace of a row of tensors, Tr A₀A₁…, as an open MPS.

       ╭─────────────────────╮
    a  ╰─A──A──A─ b ─A──A──A─╯        The sites left of a cut make one vector for each pair
         │  │  │     │  │  │          (a, b) of the bond at the seam and the bond at the cut.

The tensors are in any gauge, so a vector that is tiny at one cut may be the largest at another.
Each therefore carries its own power of two, and is only ever rounded relative to its own length.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.ring import cost
from hopfviz.ring.mps import Block, RingState, canonical

_EPSILON = float(np.finfo(float).eps)
_DEPENDENT = 8 * _EPSILON  # a vector this near to the span of the others adds no rank
_VANISHING = 1e-6  # the least part of its largest term that a trace must keep
_WORST_CONDITION = 1e11


def traced(cell: Sequence[Array], repeats: int, key: str) -> RingState:
    """The normalised trace of ``repeats`` copies of tensors with axes [left, physical, right]."""
    isometries, left = [], []
    for isometry, carry, exponents in _sweep(cell, repeats):
        isometries.append(isometry)
        left.append(exponents)
        ends = carry
    top = left[-1].diagonal().max()
    trace = _ratio(left[-1].diagonal(), top) @ np.einsum("aar->ar", ends)
    if not np.linalg.norm(trace) > _VANISHING:
        raise InputError(
            "This MPS vanishes when it is closed into a ring of this length, or so nearly that "
            "rounding hides the state; try another number of cells.",
            "state",
        )
    # The state is Σ_ab left[a, b] ⊗ right[a, b] at every cut. Large terms mean that they cancel.
    right = [exponents for *_, exponents in _sweep([tensor.T for tensor in cell[::-1]], repeats)]
    terms = [x + y for x, y in zip(left[:-1], right[-2::-1], strict=True)]
    norm = top + np.log2(np.linalg.norm(trace))
    conditions = np.array([np.exp2(np.minimum(term - norm, 200)).sum() for term in terms])
    if conditions.max() > _WORST_CONDITION:
        raise InputError(
            "The terms of this MPS cancel so nearly on the ring that rounding hides the state; "
            "give its tensors in a better gauge.",
            "state",
        )
    isometries[-1] = (isometries[-1] @ trace)[:, :, None]
    state = canonical(isometries, key)
    faintest = min(term[np.isfinite(term)].min(initial=norm) for term in terms) - norm
    return replace(
        state,
        error=_DEPENDENT * float(conditions.sum()),
        faintest=float(np.exp2(faintest)),
    )


def _sweep(cell: Sequence[Array], repeats: int) -> Iterator[tuple[Array, Array, Array]]:
    """For each site, the isometry [rank, physical, new rank], the carry [a, b, new rank] and the
    exponents [a, b]. Vector (a, b) is 2^exponents · isometries · carry, and 0 has exponent −∞.
    """
    seam = len(cell[0])
    carry, exponents = np.eye(seam)[:, :, None], np.where(np.eye(seam), 0, -np.inf)
    scaled = [_scaled(tensor.transpose(0, 2, 1)) for tensor in cell]
    for tensor, sizes in islice(cycle(scaled), len(cell) * repeats):
        (before, after, leg), rank = tensor.shape, carry.shape[2]
        entries = seam * after * leg * max(rank, before)
        with cost.step(80 * entries, 8 * entries * min(rank, before)):
            terms = exponents[:, :, None] + sizes  # [a, b, c], c being the next bond
            exponents = terms.max(axis=1)
            weighted = _ratio(terms, exponents[:, None])[..., None] * tensor  # [a, b, c, physical]
            block = carry.swapaxes(1, 2) @ weighted.reshape(seam, before, -1)
            block = block.reshape(seam, rank, after, leg).transpose(1, 3, 0, 2)
            block = block.reshape(rank * leg, -1)  # [(rank, physical), (a, c)]
            isometry, rest = Block.of(block).split(_DEPENDENT)
            rest[:, np.abs(rest).max(axis=0) < _DEPENDENT] = 0  # all its terms have cancelled
            carry, gains = _scaled(rest.T.reshape(seam, after, -1))
            exponents = exponents + gains
        yield isometry.reshape(rank, leg, -1), carry, exponents


def _scaled(vectors: Array) -> tuple[Array, Array]:
    """Vectors along the last axis as 2^exponents times ones of length about 1. Nothing rounds."""
    parts = np.ascontiguousarray(vectors).view(float)  # real and imaginary parts side by side
    largest = np.abs(parts).max(axis=-1)
    exponents = np.frexp(largest)[1]
    units = np.ldexp(parts, -exponents[..., None]).view(vectors.dtype)
    return units, np.where(largest > 0, exponents, -np.inf)


def _ratio(exponents: Array, reference: Array) -> Array:
    """2^(exponents − reference), and 0 where both are −∞."""
    return np.exp2(exponents - np.where(np.isfinite(reference), reference, 0))
