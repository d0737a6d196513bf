"""A circuit from a bare two-site gate that the user brings."""

import math
from dataclasses import replace

from numpy.typing import ArrayLike

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.foreign import QISKIT_NOTE, from_qiskit
from hopfviz.core.plain import to_array
from hopfviz.models.base import Model
from hopfviz.models.certificate import certified_design
from hopfviz.models.design import Design
from hopfviz.models.inputs import integers_from
from hopfviz.models.parameters import TextOrData
from hopfviz.models.recognition import recognised
from hopfviz.notation.matrices_reader import read_array

LARGEST_GATE = 256
"""Rows of a gate whose algebra is searched for."""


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
        matrix, shapes = _read(_array(self.matrix), self.legs)
        with blame("matrix"):
            if known := _built_in(matrix, shapes):
                return replace(known.design(), notes=known.notes)
            refusals = []
            for d_rho, d_v in shapes:
                try:
                    return certified_design(matrix, d_rho, d_v)
                except InputError as refusal:
                    refusals.append(refusal)
            raise min(refusals, key=lambda refusal: "not dual-unitary" in str(refusal))


def from_gate(matrix: ArrayLike | str, legs: tuple[int, int] | None = None) -> Model:
    """Find the algebra behind a two-site unitary, and certify it with the pentagon.

    It finds ρ and v with ⟨i, a|U|b, j⟩ = ρ(v_ij)_ab, or an ``InputError`` says what has been
    shown. The gate of a built-in weak model gives that model. A rounded gate is moved to the
    nearest unitary, and the model's ``notes`` say so.

    Args:
        matrix: An array; a gate, circuit or operator of Qiskit's, whose qubit 0 is the left site;
            or text from NumPy, MATLAB, Mathematica, C++ or a spreadsheet.
        legs: The dimensions of the two sites that go in, where they differ.

    >>> from_gate("{{1, 0, 0, 0}, {0, 0, I, 0}, {0, I, 0, 0}, {0, 0, 0, 1}}").bond_dimension
    16
    """
    array = _array(matrix)
    if known := _built_in(*_read(array, legs)):
        known._recognition += (QISKIT_NOTE,) if from_qiskit(matrix) else ()
        return known
    model = OwnGate(matrix=array, legs=legs)
    model._from_qiskit = frozenset({"matrix"} if from_qiskit(matrix) else ())
    return model


def _built_in(matrix: Array, shapes: list[tuple[int, int]]) -> Model | None:
    return recognised(matrix) if shapes[0][0] == shapes[0][1] else None


def _array(given: object) -> Array:
    with blame("matrix"):
        if isinstance(given, str):
            return read_array(given, labelled=True)
        return to_array(given, "The gate")


def _read(array: Array, legs: object) -> tuple[Array, list[tuple[int, int]]]:
    """The matrix, and the dimensions (d_ρ, d_v) to try, the most nearly equal first."""
    with blame("matrix"):
        matrix = _square(array)
    size = len(matrix)
    shapes = [(d, size // d) for d in range(2, size // 2 + 1) if size % d == 0]
    shapes = sorted((shape for shape in shapes if max(shape) <= 32), key=sum)
    if array.ndim == 4:
        if array.shape[:2] != array.shape[:1:-1]:
            raise InputError(
                f"The gate takes sites of dimensions {array.shape[2:]} to {array.shape[:2]}, but "
                f"its two lines must cross, and so come out as {array.shape[:1:-1]}.",
                "matrix",
            )
        shapes = [shape for shape in shapes if shape == array.shape[2:]]
    if not shapes:
        raise InputError(
            f"A {size}×{size} matrix is not a gate on two sites of dimensions 2 to 32; "
            "on two qubits it is 4×4.",
            "matrix",
        )
    if legs is None:
        return matrix, shapes[:1] if math.isqrt(size) ** 2 == size else shapes
    chosen = tuple(integers_from(legs, "legs").ravel().tolist())
    if chosen not in shapes:
        raise InputError(
            f"A {size}×{size} gate does not fit sites of dimensions {quoted(legs)}; "
            f"try {shapes[0]}.",
            "legs",
        )
    return matrix, [(chosen[0], chosen[1])]


def _square(matrix: Array) -> Array:
    """A square matrix of a size that can be searched."""
    if matrix.ndim == 4:  # [left out, right out, left in, right in]
        matrix = matrix.reshape(math.prod(matrix.shape[:2]), math.prod(matrix.shape[2:]))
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
