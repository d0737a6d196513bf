"""Telling the gate of a built-in weak model, whose algebra is not searched for."""

from collections.abc import Iterator

import numpy as np

from hopfviz.algebra.anyons import SU2
from hopfviz.core.arrays import Array
from hopfviz.models.anyon_chain import AnyonChain, highest_level
from hopfviz.models.base import Model
from hopfviz.models.fibonacci import Fibonacci
from hopfviz.models.precision import MARGIN

_ROUNDING = 1e-3
"""The furthest that a rounded gate may be from a built-in one."""


def recognised(matrix: Array) -> Model | None:
    """The model that acts like this gate on allowed states, with notes on how the two differ.

    A global phase changes nothing, nor does the action on forbidden states, which may be any
    unitary one or zero. Of two models that differ by a phase, the nearer is taken.
    """
    if np.abs(matrix).max() > 2:
        return None
    matches = [found for model in _weak_models(len(matrix)) if (found := _match(matrix, model))]
    if not matches:
        return None
    _, model, notes = min(matches, key=lambda found: found[0])
    model._recognition = notes
    return model


def _match(matrix: Array, model: Model) -> tuple[float, Model, tuple[str, ...]] | None:
    """The size of the global phase, the model and the notes."""
    P, gram = model.projector, matrix.T.conj() @ matrix
    W = model.gate @ P
    angle = float(np.angle(np.vdot(W, matrix)))
    difference = matrix * np.exp(-1j * angle) - model.gate
    distance, defect = np.abs(difference @ P).max(), np.abs(gram - P).max()
    # A diagonal unitary, such as the identity, does not imply a constraint.
    if np.abs(W - np.diag(np.diag(W))).max() > _ROUNDING:
        defect = min(defect, np.abs(gram - np.eye(len(P))).max())
    # A gate that is merely near, and keeps norms exactly, is another gate and not this one rounded.
    if distance >= _ROUNDING or defect >= 5 * _ROUNDING or distance > 1e-12 + MARGIN * defect:
        return None
    moved = f", rounded by {distance:.0e}" if distance > 1e-12 else ""
    notes = [f"The gate was recognised as that of {model.title}{moved}."]
    if abs(angle) > 1e-12 + distance:
        notes.append(f"A global phase of {angle:.6g} radians was removed from the gate.")
    if np.abs(difference).max() > 2 * _ROUNDING:
        notes.append("Forbidden states never occur; on them the model's own gate replaces yours.")
    return abs(angle), model, tuple(notes)


def _weak_models(size: int) -> Iterator[Model]:
    """Those whose gate has ``size`` rows."""
    if size == len(Fibonacci().gate):
        yield Fibonacci()
    for level in range(1, highest_level(integer_spins=True) + 1):
        for spin in range(1, level + 1):
            integer = spin % 2 == 0
            if (
                level <= highest_level(integer)
                and len(SU2(level, integer).edges(spin)) ** 2 == size
            ):
                yield AnyonChain(level=level, twice_spin=spin)
