"""A bare two-site gate as its user gives it, and the sites that it can act on."""

import math
import re

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.plain import to_array
from hopfviz.models.constraint_input import allowed_pairs, on_allowed, projector_from
from hopfviz.models.inputs import integers_from
from hopfviz.models.parameters import TextOrData
from hopfviz.notation.matrices_named import MOST_ROWS
from hopfviz.notation.matrices_reader import read_array
from hopfviz.notation.qasm import is_qasm, read_qasm

_CONSTRAINT_LINE = re.compile(
    r"(?:^|(?<=\r))[ \t]*+constraint[ \t]*+[:=]", re.IGNORECASE | re.MULTILINE
)


def legs_parameter() -> TextOrData:
    """Which sites a gate acts on, where its size does not say."""
    return TextOrData(
        precedence=-1,
        label="Site dimensions",
        doc="The dimensions of the two sites that go in, left first; empty if they are equal.",
    )


def gate_array(given: object, field: str) -> Array:
    """The numbers in a gate's text, or in any other form of it.

    A text may end with "constraint: …", and an array may be the gate and its projector, one
    after the other. The result is then W = U·P.
    """
    with blame(field):
        if not isinstance(given, str):
            array = to_array(given, "The gate")
            return _constrained(*array) if array.ndim == 3 and len(array) == 2 else array
        text, *constraint = _CONSTRAINT_LINE.split(given, maxsplit=1)
        array = read_qasm(text) if is_qasm(text) else read_array(text, labelled=True)
        return _constrained(array, constraint[0].strip()) if constraint else array


def gate_shapes(
    array: Array, legs: object, field: str, most_rows: int
) -> tuple[Array, list[tuple[int, int]]]:
    """The matrix, and the dimensions (d_ρ, d_v) to try, the most nearly equal first."""
    with blame(field):
        matrix = _square(array, most_rows)
    size = len(matrix)
    shapes = [(d, size // d) for d in range(2, size // 2 + 1) if size % d == 0]
    shapes = sorted((shape for shape in shapes if max(shape) <= 32), key=sum)
    if array.ndim == 4:
        if array.shape[:2] != array.shape[:1:-1]:
            raise InputError(
                f"The gate takes sites of dimensions {array.shape[2:]} to {array.shape[:2]}, but "
                f"its two lines must cross, and so come out as {array.shape[:1:-1]}.",
                field,
            )
        shapes = [shape for shape in shapes if shape == array.shape[2:]]
    if not shapes:
        raise InputError(
            f"A {size}×{size} matrix is not a gate on two sites of dimensions 2 to 32; "
            "on two qubits it is 4×4.",
            field,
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


def _constrained(array: Array, constraint: object) -> Array:
    try:
        matrix, shapes = gate_shapes(array, None, "matrix", MOST_ROWS)
        if len(shapes) > 1 and allowed_pairs(constraint) is not None:
            raise InputError(
                "The two sites differ in dimension, so pairs of labels can be read in several "
                "ways. Give the constraint as a projector."
            )
        return on_allowed(matrix, projector_from(constraint, shapes[0])).reshape(array.shape)
    except InputError as error:  # the one file or text that holds both is at fault
        raise InputError(str(error)) from None


def _square(matrix: Array, most_rows: int) -> Array:
    if matrix.ndim == 4:  # [left out, right out, left in, right in]
        matrix = matrix.reshape(math.prod(matrix.shape[:2]), math.prod(matrix.shape[2:]))
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = "×".join(map(str, matrix.shape)) or "1"
        raise InputError(
            f"The gate must be a square matrix, 4×4 for two qubits, but it has {shape} entries. "
            "Write each complex number as one entry, such as 0.5+0.5i."
        )
    if len(matrix) > most_rows:
        raise InputError(
            f"The gate has {len(matrix):,} rows, and the limit is {most_rows}: two sites of "
            f"dimension {math.isqrt(most_rows)}. Reduce it to an invariant subspace first."
        )
    return matrix
