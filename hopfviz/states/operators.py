"""Operators on one site or two, read for a given model."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.core.arrays import Array, frozen
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError, blame
from hopfviz.core.plain import to_array
from hopfviz.models.base import Model, gate_of
from hopfviz.notation.dirac import read_operator
from hopfviz.notation.legs import Legs
from hopfviz.states.constraint import projector_error
from hopfviz.states.resolve import shortened

OperatorLike: TypeAlias = str | ArrayLike
"""Dirac text such as "|2><2|" or "X + Z", or a matrix whose left site is the major index."""

_LARGEST_ENTRY = 1e50  # products of several operators must stay finite


@dataclass(frozen=True, eq=False)
class Operator:
    """An operator whose first site is a ρ-leg (parity 0) or a v-leg (parity 1).

    The two legs can differ in dimension and labels, so ``readings`` holds for each parity either
    the matrix or the reason why there is none.
    """

    name: str
    width: int
    readings: tuple[Array | str, ...]
    gate: GateTensor
    field: str

    @cached_property
    def key(self) -> str:
        """A digest of the matrices."""
        matrices = [self.on(parity) if self.fits(parity) else None for parity in (0, 1)]
        return digest("operator", self.width, matrices)

    @cached_property
    def is_hermitian(self) -> bool:
        """To within rounding, so that an imaginary part that is dropped is rounding too."""
        matrices = [self.on(parity) for parity in (0, 1) if self.fits(parity)]
        return all(np.abs(m - m.conj().T).max() <= 2e-15 * np.abs(m).max() for m in matrices)

    @property
    def factor_name(self) -> str:
        """The name, in brackets if it is a sum."""
        return f"({self.name})" if re.search(r".[-+−]", self.name) else self.name

    def fits(self, parity: int) -> bool:
        return not isinstance(self.readings[parity % 2], str)

    def on(self, parity: int) -> Array:
        """The matrix, with the left site as the major index."""
        reading = self.readings[parity % 2]
        if isinstance(reading, str):
            raise InputError(f"On a {'ρv'[parity % 2]}-leg: {reading}", self.field)
        return reading

    def require_constraint(self, parity: int) -> None:
        """Refuse an operator that does not commute with the projector of each bond it touches."""
        matrix = self.on(parity)
        if not self.gate.is_weak:
            return
        # Test on a random state of the operator's sites and one more on either side.
        legs = [(parity - 1 + site) % 2 for site in range(self.width + 2)]
        dims = [self.gate.dims[leg] for leg in legs]
        vector = np.random.default_rng(0).normal(size=dims)
        for site, leg in enumerate(legs[:-1]):
            projector = self.gate.projector(leg)
            one_way = _applied(projector, site, _applied(matrix, 1, vector))
            other_way = _applied(matrix, 1, _applied(projector, site, vector))
            rounding = projector_error(projector) * np.abs(matrix).max() * np.abs(vector).max()
            if np.abs(one_way - other_way).max() > rounding:
                raise InputError(
                    f"The operator {self.name} breaks the model's constraint: it turns allowed "
                    "neighbours into forbidden ones, or back. This quantity needs one that "
                    "commutes with the constraint, such as one of the model's default operators.",
                    self.field,
                )


def _applied(matrix: Array, site: int, vector: Array) -> Array:
    before = int(np.prod(vector.shape[:site]))
    return (matrix @ vector.reshape(before, len(matrix), -1)).reshape(vector.shape)


def resolve_operator(model: Model, op: object, field: str = "op") -> Operator:
    """The Operator meant by text, a matrix or its plain form. Refusals name ``field``."""
    gate = gate_of(model)
    legs = Legs(*model.leg_labels, gate.constraint_bases)
    with blame(field):
        source = op if isinstance(op, str) else _square(op)
        first = _reading(source, legs)
        is_same = legs.first == legs.second and not legs.bases
        second = first if is_same else _reading(source, legs.after(1))
        widths = [width for _, width in (first, second) if width]
        if not widths:
            raise InputError(str(first[0]))
    readings = tuple(
        reading if width in (0, min(widths)) else "The text means two sites here, not one."
        for reading, width in (first, second)
    )
    name = _typeset(source) if isinstance(source, str) else "O"
    return Operator(name, min(widths), readings, gate, field)


def _square(op: object) -> Array:
    matrix = to_array(op, "The operator")
    half = matrix.ndim // 2
    if matrix.ndim not in (2, 4) or matrix.shape[:half] != matrix.shape[half:]:
        raise InputError(f"An operator is text or a square matrix, not of shape {matrix.shape}.")
    return matrix + 0.0


def _reading(source: str | Array, legs: Legs) -> tuple[Array | str, int]:
    """The matrix and its width, or else the reason why it does not fit and 0."""
    try:
        if isinstance(source, str):
            matrix, width = read_operator(source, legs)
        else:
            matrix, width = _fitted(source, legs)
    except InputError as error:
        return str(error), 0
    if np.abs(matrix).max() > _LARGEST_ENTRY:
        return f"The operator has entries above {_LARGEST_ENTRY:g}; scale it down.", 0
    return frozen(matrix), width


def _fitted(array: Array, legs: Legs) -> tuple[Array, int]:
    """A matrix, or a tensor [left out, right out, left in, right in], on one site or two."""
    given = array.shape[: array.ndim // 2]
    dims = legs.shape(math.prod(given), "The operator")
    if len(given) == len(dims) and given != dims:
        raise InputError(f"The operator acts on dimensions {given}, but the sites have {dims}.")
    return array.reshape(math.prod(given), -1), len(dims)


def _typeset(text: str) -> str:
    return shortened(re.sub("[<>]", lambda sign: "⟨" if sign[0] == "<" else "⟩", text))
