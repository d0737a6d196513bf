"""Qiskit's objects. Its qubit 0 is the least significant, so the subsystems are reversed."""

import math
from typing import Any

import numpy as np

from hopfviz.core.arrays import Array, require_entries
from hopfviz.core.errors import InputError
from hopfviz.core.foreign.subsystems import by_site, pure_ket


def matrix(value: Any, what: str) -> Array:
    """A gate, circuit or operator as a matrix, and a ``Statevector`` as a column."""
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Operator, SparseObservable, SparsePauliOp, Statevector

    if isinstance(value, Statevector):
        dims = value.dims()
        require_entries(math.prod(dims), what)
        return by_site(value.data.reshape(dims[::-1]).T, dims, (), what)
    require_entries(4 ** min(getattr(value, "num_qubits", None) or 0, 100), what)
    if isinstance(value, QuantumCircuit):
        _require_definite(value, f"{what} is a QuantumCircuit that has no matrix")
        # Transpiling moves qubits and takes swaps out; only from_circuit puts them back.
        operator = Operator.from_circuit(value)
    elif isinstance(value, SparseObservable):
        operator = Operator(SparsePauliOp.from_sparse_observable(value))
    else:
        operator = Operator(value)
    outputs, inputs = operator.output_dims(), operator.input_dims()
    tensor = operator.data.reshape(outputs[::-1] + inputs[::-1])
    axes = np.arange(tensor.ndim)
    order = [*axes[: len(outputs)][::-1], *axes[len(outputs) :][::-1]]
    return by_site(tensor.transpose(order), outputs, inputs, what)


def state(value: Any, what: str) -> Array:
    """The column of a pure state, or of the state that a circuit or a gate prepares."""
    from qiskit import QuantumCircuit
    from qiskit.circuit import Instruction
    from qiskit.quantum_info import DensityMatrix, StabilizerState, Statevector

    if isinstance(value, Statevector):
        return matrix(value, what)
    if isinstance(value, DensityMatrix):
        return pure_ket(matrix(value, what), value.dims(), what)
    if isinstance(value, QuantumCircuit):
        return _prepared(value, what)
    if isinstance(value, StabilizerState):
        require_entries(2**value.num_qubits, what)
        return _prepared(value.clifford.to_circuit(), what)
    if isinstance(value, Instruction):
        circuit = QuantumCircuit(value.num_qubits, value.num_clbits)
        circuit.append(value, circuit.qubits, circuit.clbits)
        return _prepared(circuit, what)
    raise InputError(
        f"{what} is Qiskit's {type(value).__name__}, which is not a state. "
        "Give a Statevector, or the QuantumCircuit that prepares it."
    )


def _prepared(circuit: Any, what: str) -> Array:
    from qiskit.circuit import Barrier, Gate
    from qiskit.quantum_info import DensityMatrix, Statevector

    _require_definite(circuit, f"{what} is a QuantumCircuit that prepares no one state")
    count = circuit.num_qubits
    if all(isinstance(step.operation, Gate | Barrier) for step in circuit.data):
        require_entries(2**count, what)
        ket = matrix(Statevector(circuit), what)
    else:  # a Statevector would draw the outcome of each reset at random
        require_entries(4**count, what)
        ket = state(DensityMatrix(circuit), f"{what} that the circuit prepares")
    if circuit.layout is not None:  # each qubit goes back from where transpiling left it
        places = circuit.layout.final_index_layout(filter_ancillas=False)
        ket = ket.reshape([2] * count).transpose(places).reshape(-1, 1)
    return ket


def _require_definite(circuit: Any, fault: str) -> None:
    if "measure" in circuit.count_ops():
        raise InputError(
            f"{fault}, since it measures. Pass circuit.remove_final_measurements(inplace=False), "
            "and take out any earlier measurement."
        )
    if circuit.parameters:
        names = ", ".join(parameter.name for parameter in circuit.parameters[:5])[:100]
        raise InputError(
            f"{fault}, since it has free parameters ({names}). "
            "Pass circuit.assign_parameters(values)."
        )
