"""Cirq's objects. Qubits are taken in sorted order, and the first is the left site."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from hopfviz.core.arrays import Array, require_entries
from hopfviz.core.errors import InputError
from hopfviz.core.foreign.subsystems import by_site, pure_ket


def matrix(value: Any, what: str) -> Array:
    """A gate, operation, circuit, Pauli string or sum as a matrix."""
    import cirq

    _require_resolved(value, what)
    if isinstance(value, cirq.BaseDensePauliString):
        qubits = cirq.LineQubit.range(len(value))
        require_entries(4 ** len(qubits), what)
        return value.on(*qubits).matrix(qubits)
    is_observable = isinstance(value, cirq.PauliString | cirq.PauliSum)
    if is_observable or isinstance(value, cirq.LinearCombinationOfOperations):
        qubits = _neighbours(value.qubits, what)
        dims = cirq.qid_shape(qubits)
        require_entries(math.prod(dims) ** 2, what)
        return by_site(value.matrix(qubits) if is_observable else value.matrix(), dims, dims, what)
    if isinstance(value, cirq.LinearCombinationOfGates):
        require_entries(4 ** (value.num_qubits() or 0), what)
        return value.matrix()
    circuit = _circuit(value, what, "Give a gate, an operation, a circuit or a Pauli sum.")
    dims = circuit.qid_shape()
    require_entries(math.prod(dims) ** 2, what)
    return by_site(circuit.unitary(), dims, dims, what)


def state(value: Any, what: str) -> Array:
    """The column of a pure state, or of the state that a circuit or a gate prepares."""
    import cirq

    if isinstance(value, cirq.QuantumState):
        if (ket := value.state_vector()) is None:
            return pure_ket(value.density_matrix(), value.qid_shape, what)
        return by_site(ket, value.qid_shape, (), what)
    if isinstance(value, cirq.StateVectorTrialResult):
        return by_site(value.final_state_vector, cirq.qid_shape(value), (), what)
    if isinstance(value, cirq.ProductState):
        require_entries(2 ** len(_neighbours(value.qubits, what)), what)
        return value.state_vector().reshape(-1, 1)
    if any(value == named for named in cirq.PAULI_STATES):
        return value.state_vector().reshape(-1, 1)
    _require_resolved(value, what)
    circuit = _circuit(value, what, "Give the circuit that prepares it, or its state vector.")
    dims = cirq.qid_shape(_neighbours(circuit.all_qubits(), what))
    require_entries(math.prod(dims), what)
    return by_site(circuit.final_state_vector(dtype=np.complex128), dims, (), what)


def _circuit(value: Any, what: str, advice: str) -> Any:
    """Anything unitary as a circuit, which unlike an operation sorts its qubits."""
    import cirq

    name = type(value).__name__
    if isinstance(value, cirq.Gate):
        value = value.on(*cirq.LineQid.for_gate(value))
    if not isinstance(value, cirq.Operation | cirq.Moment | cirq.AbstractCircuit):
        raise InputError(f"{what} is Cirq's {name}, which cannot stand here. {advice}")
    circuit = cirq.Circuit(value)
    if circuit.has_measurements():
        raise InputError(
            f"{what} is a {name} that measures. Pass cirq.drop_terminal_measurements(circuit), "
            "and take out any earlier measurement."
        )
    if not all(map(cirq.has_unitary, circuit.all_operations())):
        raise InputError(f"{what} is a {name} that is not unitary. Take out its noise and resets.")
    return circuit


def _require_resolved(value: Any, what: str) -> None:
    import cirq

    if cirq.is_parameterized(value):
        names = ", ".join(sorted(cirq.parameter_names(value)))[:100]
        raise InputError(
            f"{what} is a {type(value).__name__} with free parameters ({names}). "
            "Pass cirq.resolve_parameters(it, values)."
        )


def _neighbours(qubits: Iterable[Any], what: str) -> list[Any]:
    """The qubits in order. Cirq leaves out idle ones, so a gap in a line would close unnoticed."""
    import cirq

    row = sorted(qubits)
    on_line = row and all(isinstance(qubit, cirq.LineQubit | cirq.LineQid) for qubit in row)
    if on_line and row[-1].x - row[0].x >= len(row):
        raise InputError(
            f"{what} skips some of the line's qubits from {row[0].x} to {row[-1].x}. In a circuit, "
            "put cirq.I on each idle qubit. For operators on distant sites, use n_point."
        )
    return row
