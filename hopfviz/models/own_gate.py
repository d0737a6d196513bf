"""A circuit from a bare two-site gate that the user brings."""

from dataclasses import replace

from numpy.typing import ArrayLike

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, NoAlgebra, blame
from hopfviz.core.foreign import QISKIT_NOTE, from_qiskit
from hopfviz.models.base import Model
from hopfviz.models.certificate import certified_design
from hopfviz.models.constraint_input import (
    allowed_states,
    constraint_parameter,
    exact_gate,
    on_allowed,
    projector_from,
    require_constraint,
)
from hopfviz.models.design import Design
from hopfviz.models.gate_input import gate_array, gate_shapes, legs_parameter
from hopfviz.models.parameters import TextOrData, accepted_value
from hopfviz.models.recognition import recognised
from hopfviz.notation.qasm import QASM_NOTE, is_qasm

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
    legs = legs_parameter()
    constraint = constraint_parameter()

    def design(self) -> Design:
        matrix, shapes = _read(gate_array(self.matrix, "matrix"), self.legs)
        if known := _built_in(matrix, shapes, self.constraint):
            return replace(known.design(), notes=known.notes)
        refusals = []
        for dims in shapes:
            try:
                return self._on_sites(matrix, dims)
            except InputError as refusal:
                refusals.append(refusal)
        raise min(refusals, key=_shows_least)

    def _on_sites(self, matrix: Array, dims: tuple[int, int]) -> Design:
        W = _allowed(matrix, dims, self.constraint)
        with blame("matrix"):
            gate, uncertainty, notes = exact_gate(W, dims)
        require_constraint(gate, "matrix" if self.constraint is None else "constraint", uncertainty)
        with blame("matrix"):
            design = certified_design(gate, W, uncertainty)
        return replace(design, notes=notes + design.notes)


def from_gate(
    matrix: ArrayLike | str,
    legs: tuple[int, int] | None = None,
    *,
    constraint: ArrayLike | str | None = None,
) -> Model:
    """Find the algebra behind a two-site gate, and certify it with the pentagon.

    It finds ρ and v with ⟨i, a|U|b, j⟩ = ρ(v_ij)_ab. A gate with a ``constraint``, or one that is
    zero on forbidden states, gets a weak Hopf algebra. The gate of a built-in weak model gives that
    model. Failing a finite algebra, it looks for a swap times controlled unitaries that are
    monomial or act on a qubit. Otherwise an ``InputError`` says what has been shown, and
    ``AnyGate`` takes the gate. A rounded one is moved to the nearest unitary; ``notes`` says so.

    Args:
        matrix: An array; a gate, circuit or operator of Qiskit's, Cirq's or QuTiP's, whose first
            qubit is the left site; OpenQASM; or text from NumPy, MATLAB, Mathematica, C++ or a
            spreadsheet.
        legs: The dimensions of the two sites that go in, where they differ.
        constraint: Their allowed states, as a projector or as pairs of labels that count from 0,
            such as "01 02 10 21 22" or [(0, 1), (0, 2), …].

    >>> import hopfviz as hz
    >>> hz.from_gate("{{1, 0, 0, 0}, {0, 0, I, 0}, {0, I, 0, 0}, {0, 0, 0, 1}}").bond_dimension
    16
    """
    array = gate_array(matrix, "matrix")
    constraint = accepted_value(OwnGate.param.constraint, constraint)
    notes = (QASM_NOTE,) if is_qasm(matrix) else ()
    if known := _built_in(*_read(array, legs), constraint):
        known._recognition += (QISKIT_NOTE,) if from_qiskit(matrix) else notes
        return known
    model = OwnGate(matrix=array, legs=legs, constraint=constraint)
    model._from_qiskit = frozenset({"matrix"} if from_qiskit(matrix) else ())
    model._recognition = notes
    return model


def _built_in(matrix: Array, shapes: list[tuple[int, int]], constraint: object) -> Model | None:
    if shapes[0][0] != shapes[0][1]:
        return None
    W = _allowed(matrix, shapes[0], constraint)
    is_unconstrained = constraint is not None and allowed_states(W) == len(W)
    return None if is_unconstrained else recognised(W)


def _allowed(matrix: Array, dims: tuple[int, int], constraint: object) -> Array:
    if constraint is None:
        return matrix
    return on_allowed(matrix, projector_from(constraint, dims), "matrix")


def _shows_least(refusal: InputError) -> tuple[bool, bool]:
    """Of the ways to split a gate into sites, the one that got furthest is reported."""
    return not isinstance(refusal, NoAlgebra), "not dual-unitary" in str(refusal)


def _read(array: Array, legs: object) -> tuple[Array, list[tuple[int, int]]]:
    return gate_shapes(array, legs, "matrix", LARGEST_GATE)
