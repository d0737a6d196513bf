"""A circuit from a bare two-site gate that the user brings."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hopfviz.algebra.anyons import SU2
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.plain import to_array
from hopfviz.models.anyon_chain import AnyonChain, highest_level
from hopfviz.models.base import Design, Model
from hopfviz.models.certificate import certified_design
from hopfviz.models.fibonacci import Fibonacci
from hopfviz.models.inputs import integers_from, nearest_unitary, unitarity_defect
from hopfviz.models.parameters import TextOrData
from hopfviz.notation.matrices import read_array

LARGEST_GATE = 256
"""Rows of a gate whose algebra is searched for."""

_ROUNDING = 1e-3
"""The furthest that a rounded gate may be from a built-in one."""


class OwnGate(Model):
    """Your own gate; paste or upload it in the Algebra tab.

    ``from_gate`` says how its algebra is found. The default is a swap after a CNOT.
    """

    matrix = TextOrData(
        "[[1, 0, 0, 0], [0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0]]",
        precedence=-1,
        label="Gate",
        doc="A unitary on two sites; the left site is the major index, as in numpy.kron.",
    )
    legs = TextOrData(
        precedence=-1,
        label="Site dimensions",
        doc="The dimensions of the two sites that go in, left first; empty if they are equal.",
    )

    def design(self) -> Design:
        with blame("matrix"):
            matrix = gate_matrix(self.matrix)
        shapes = self._shapes(len(matrix))
        with blame("matrix"):
            if known := _recognised(matrix):
                return replace(known.design(), notes=known.notes)
            gate, uncertainty, notes = nearest_unitary(matrix, "The gate")
            refusals = []
            for d_rho, d_v in shapes:
                W = gate.reshape(d_v, d_rho, d_rho, d_v)
                try:
                    return certified_design(W, uncertainty, notes)
                except InputError as refusal:
                    refusals.append(refusal)
            raise min(refusals, key=lambda refusal: "not dual-unitary" in str(refusal))

    def _shapes(self, size: int) -> list[tuple[int, int]]:
        """The dimensions (d_ρ, d_v) to try, the most nearly equal first."""
        shapes = [(d, size // d) for d in range(2, size // 2 + 1) if size % d == 0]
        shapes = sorted((shape for shape in shapes if max(shape) <= 32), key=sum)
        if not shapes:
            raise InputError(
                f"A {size}×{size} matrix is not a gate on two sites of dimensions 2 to 32; "
                "on two qubits it is 4×4.",
                "matrix",
            )
        if self.legs is None:
            return shapes[:1] if math.isqrt(size) ** 2 == size else shapes
        legs = tuple(integers_from(self.legs, "legs").ravel().tolist())
        if legs not in shapes:
            raise InputError(
                f"A {size}×{size} gate does not fit sites of dimensions {quoted(self.legs)}; "
                f"try {shapes[0]}.",
                "legs",
            )
        return [(legs[0], legs[1])]


def from_gate(matrix: object, legs: tuple[int, int] | None = None) -> Model:
    """Find the algebra behind a two-site unitary, and certify it with the pentagon.

    ``matrix`` is an array, or text from NumPy, MATLAB, Mathematica or a spreadsheet. ``legs``
    gives the dimensions of the two sites that go in, where they differ. The gate of a built-in
    weak model gives that model. A rounded gate is moved to the nearest unitary, and the model's
    ``notes`` say so. If no algebra is found, an ``InputError`` says what has been shown.

    >>> from_gate("{{1, 0, 0, 0}, {0, 0, I, 0}, {0, I, 0, 0}, {0, 0, 0, 1}}").bond_dimension
    16
    """
    with blame("matrix"):
        gate = gate_matrix(matrix)
    return _recognised(gate) or OwnGate(matrix=gate, legs=legs)


def gate_matrix(given: object) -> Array:
    """A square matrix of a size that can be searched."""
    is_text = isinstance(given, str)
    matrix = read_array(str(given), labelled=True) if is_text else to_array(given, "The gate")
    if matrix.ndim == 4:  # [left out, right out, left in, right in]
        matrix = matrix.reshape(
            matrix.shape[0] * matrix.shape[1], matrix.shape[2] * matrix.shape[3]
        )
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = "×".join(map(str, matrix.shape)) or "1"
        raise InputError(
            f"The gate must be a square matrix, 4×4 for two qubits, but it has {shape} entries. "
            "Write each complex number as one entry, such as 0.5+0.5i."
        )
    if len(matrix) > LARGEST_GATE:
        raise InputError(
            f"The gate has {len(matrix):,} rows, and the limit is {LARGEST_GATE}: two sites of "
            f"dimension {math.isqrt(LARGEST_GATE)}. Reduce it to an invariant subspace first."
        )
    return matrix


def _recognised(matrix: Array) -> Model | None:
    """The built-in weak model that has this gate, with a note that says so."""
    for model in _weak_models(len(matrix)):
        distance = np.abs(matrix - model.gate).max()
        # A unitary matrix that is merely near is another gate, and not this one rounded.
        if distance < _ROUNDING and distance <= 1e-12 + 30 * unitarity_defect(matrix):
            moved = f", rounded by {distance:.0e}" if distance > 1e-12 else ""
            model._recognition = (f"The gate was recognised as that of {model.title}{moved}.",)
            return model
    return None


def _weak_models(size: int) -> Iterator[Model]:
    """Those whose gate has ``size`` rows and is not just the identity."""
    if size == len(Fibonacci().gate):
        yield Fibonacci()
    for level in range(2, highest_level(integer_spins=True) + 1):
        for spin in range(1, level):
            integer = spin % 2 == 0
            if (
                level <= highest_level(integer)
                and len(SU2(level, integer).edges(spin)) ** 2 == size
            ):
                yield AnyonChain(level=level, twice_spin=spin)
