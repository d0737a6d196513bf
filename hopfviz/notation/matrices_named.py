"""Which of a file's named matrices is the gate."""

from collections.abc import Mapping

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, quoted

GATE_NAMES = ("u", "gate")
CONSTRAINT = "constraint"
MOST_ROWS = 1024

_NEARLY_UNITARY = 0.05  # loose, since a rounded gate is judged later


def is_gate_shaped(shape: tuple[int, ...]) -> bool:
    """A square matrix of four rows or more, or a tensor [out, out, in, in] that makes one."""
    if len(shape) == 4:
        shape = (shape[0] * shape[1], shape[2] * shape[3])
    return len(shape) == 2 and 4 <= shape[0] == shape[1] <= MOST_ROWS


def the_gate(matrices: Mapping[str, Array], kind: str) -> tuple[Array, tuple[str, ...]]:
    """The only matrix, the one named U or gate, or else the only unitary; and a note on a choice.

    ``kind`` is what the file calls its parts, such as "sheet". With a part named constraint, the
    array is the gate and that projector, one after the other.
    """
    others = {name: matrix for name, matrix in matrices.items() if name.lower() != CONSTRAINT}
    if others and (named := matrices.keys() - others.keys()):
        (gate, notes), projector = the_gate(others, kind), matrices[min(named)]
        if projector.shape != gate.shape:
            raise misshapen_constraint(kind)
        both = np.reshape([gate, projector], (2, round(gate.size**0.5), -1))
        return both, (*notes, f"The constraint was read from the {kind} of that name.")
    if len(matrices) == 1:
        return next(iter(matrices.values())), ()
    names = [name for name in matrices if name.lower() in GATE_NAMES]
    names = names or [name for name, matrix in matrices.items() if _is_unitary(matrix)]
    if len(names) != 1:
        listed = ", ".join(map(quoted, list(matrices)[:8]))
        raise InputError(
            f"Several {kind}s could be the gate: {listed}. "
            "Save the whole complex matrix by itself, or give it alone the name U."
        )
    return matrices[names[0]], (f"The gate was read from the {kind} {quoted(names[0])}.",)


def misshapen_constraint(kind: str) -> InputError:
    """The refusal of a part that has the constraint's name, but not its form."""
    return InputError(f"The {kind} named constraint must be a projector of the gate's size.")


def _is_unitary(array: Array) -> bool:
    if not is_gate_shaped(array.shape):
        return False
    matrix = array.reshape(round(array.size**0.5), -1)
    if not np.abs(matrix).max() < 2:
        return False
    return bool(np.abs(matrix @ matrix.conj().T - np.eye(len(matrix))).max() < _NEARLY_UNITARY)
