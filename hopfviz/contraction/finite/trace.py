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
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.cost import Cost
from hopfviz.contraction.finite import plan
from hopfviz.contraction.finite.mps import OpenMps, canonical
from hopfviz.contraction.finite.occupied import Occupied
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

_DEPENDENT = 2.0**-49  # a vector this near to the span of the others adds no rank
_GOOD = 1e-11  # rounding in one site that moves the state by more calls for a better gauge
_WORST = 1e-9
_GAUGE_SWEEPS = 200


class _Trace(NamedTuple):
    isometries: list[Array]
    errors: Array
    """How far the rounding in each site may move the normalised state."""
    faintest: float


def traced(cell: Sequence[Array], repeats: int, key: str) -> OpenMps:
    """The normalised trace of ``repeats`` copies of tensors with axes [left, physical, right]."""
    trace = _closed(cell, [np.zeros(tensor.shape) for tensor in cell], repeats)
    if trace.errors.max() > _GOOD:
        trace = min(trace, _closed(*_regauged(cell), repeats), key=lambda one: one.errors.max())
    if trace.errors.max() > _WORST:
        raise InputError(
            "This MPS vanishes when it is closed into a ring of this length, or its terms cancel "
            "so nearly that rounding hides the state. Try another number of cells, or give the "
            "tensors in a better gauge.",
            "state",
        )
    state = canonical(trace.isometries, key)
    return replace(state, error=float(trace.errors.sum()), faintest=trace.faintest)


def _closed(cell: Sequence[Array], doubts: Sequence[Array], repeats: int) -> _Trace:
    """The trace of tensors whose entries may be off by ``doubts``, besides their own rounding."""
    isometries, left = [], [np.where(np.eye(len(cell[0])), 0, -np.inf)]
    for isometry, carry, exponents in _sweep(cell, repeats):
        isometries.append(isometry)
        left.append(exponents)
        ends = carry
    top = left[-1].diagonal().max()
    trace = _ratio(left[-1].diagonal(), top) @ np.einsum("aar->ar", ends)
    if not trace.any():
        return _Trace([], np.array([np.inf]), 0)
    isometries[-1] = (isometries[-1] @ trace)[:, :, None]
    norm = top + np.log2(np.linalg.norm(trace))

    mirrored = _sweep([tensor.T for tensor in cell[::-1]], repeats)
    right = [left[0], *(exponents for *_, exponents in mirrored)][::-1]
    # The state is Σ_abc left[a, b] ⊗ A[b, c] ⊗ right[a, c], and each term is rounded by itself.
    blurs = [
        np.maximum(_sizes(tensor) + np.log2(_DEPENDENT), _sizes(doubt))
        for tensor, doubt in zip(cell, doubts, strict=True)
    ]
    errors = [
        np.exp2(np.minimum(before[:, :, None] + blur + after[:, None] - norm, 200)).sum()
        for before, blur, after in zip(left, cycle(blurs), right[1:], strict=False)
    ]
    terms = (before + after - norm for before, after in zip(left, right, strict=True))
    faintest = min(term[np.isfinite(term)].min(initial=0) for term in terms)
    return _Trace(isometries, np.array(errors), float(np.exp2(faintest)))


def _regauged(cell: Sequence[Array]) -> tuple[list[Array], list[Array]]:
    """The same trace from tensors G·A·G⁻¹ with less to cancel, and the errors of their entries.

    Any G will do, so it is found roughly and then applied in extended precision.
    """
    given = [_scaled(tensor.ravel())[0].reshape(tensor.shape) for tensor in cell]
    tensors, gauges = list(given), [np.eye(len(tensor)) for tensor in cell]
    for _ in range(_GAUGE_SWEEPS):
        work.checkpoint()
        changed = False
        for bond, size in enumerate(map(len, cell)):
            before, after = (t / np.linalg.norm(t) for t in (tensors[bond - 1], tensors[bond]))
            entering, leaving = before.reshape(-1, size), after.reshape(size, -1)
            excess = entering.conj().T @ entering - leaving @ leaving.conj().T
            change = np.eye(size) + excess / 4
            if np.linalg.norm(excess) > 0.25 / size**0.5 and np.linalg.cond(gauges[bond]) < 1e8:
                tensors[bond - 1] = before @ np.linalg.inv(change)
                tensors[bond] = np.tensordot(change, after, 1)
                gauges[bond], changed = change @ gauges[bond], True
        if not changed:
            break
    moved, doubts = [], []
    for tensor, first, second in zip(given, gauges, [*gauges[1:], gauges[0]], strict=True):
        inverse = np.linalg.inv(second).astype(np.result_type(second, np.longdouble))
        for _ in range(2):  # Newton's iteration, as LAPACK has no extended precision
            inverse = 2 * inverse - inverse @ (second @ inverse)
        exact = np.tensordot(first, tensor @ inverse, 1)
        moved.append(exact.astype(complex if np.iscomplexobj(exact) else float))
        terms = np.tensordot(abs(first), abs(tensor), 1) + abs(exact) @ abs(second)
        doubts.append((2 * np.finfo(np.longdouble).eps * terms @ abs(inverse)).astype(float))
    return moved, doubts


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
        with plan.reserved(Cost(80 * entries, 2 * entries * min(rank, before))):
            terms = exponents[:, :, None] + sizes  # [a, b, c], c being the next bond
            exponents = terms.max(axis=1)
            weighted = _ratio(terms, exponents[:, None])[..., None] * tensor  # [a, b, c, physical]
            block = carry.swapaxes(1, 2) @ weighted.reshape(seam, before, -1)
            block = block.reshape(seam, rank, after, leg).transpose(1, 3, 0, 2)
            block = block.reshape(rank * leg, -1)  # [(rank, physical), (a, c)]
            isometry, rest = Occupied.of(block).split(_DEPENDENT)
            rest[:, np.abs(rest).max(axis=0) < _DEPENDENT] = 0  # all its terms have cancelled
            carry, gains = _scaled(rest.T.reshape(seam, after, -1))
            exponents = exponents + gains
        yield isometry.reshape(rank, leg, -1), carry, exponents


def _scaled(vectors: Array) -> tuple[Array, Array]:
    """Vectors along the last axis as 2^exponents times ones of length about 1. Nothing rounds."""
    parts = np.ascontiguousarray(vectors).view(float)  # real and imaginary parts side by side
    largest = np.abs(parts).max(axis=-1)
    exponents = np.frexp(largest)[1]
    exponents += np.frexp(np.linalg.norm(np.ldexp(parts, -exponents[..., None]), axis=-1))[1]
    units = np.ldexp(parts, -exponents[..., None]).view(vectors.dtype)
    return units, np.where(largest > 0, exponents, -np.inf)


def _sizes(tensor: Array) -> Array:
    """The exponents [left, right] of a tensor's physical vectors."""
    return _scaled(tensor.transpose(0, 2, 1))[1]


def _ratio(exponents: Array, reference: Array) -> Array:
    """2^(exponents − reference), and 0 where both are −∞."""
    return np.exp2(exponents - np.where(np.isfinite(reference), reference, 0))
