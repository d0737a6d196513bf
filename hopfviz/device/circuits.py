"""A register's gates as Qiskit's circuits, in u3 and cx. Qiskit is imported only when asked for."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.core.extras import require_qiskit
from hopfviz.device.register import Gate, Register

Circuit: TypeAlias = Any  # qiskit.QuantumCircuit

_MOST_QUBIT_LAYERS = 500_000


def circuits(register: Register, layers: Sequence[int]) -> list[Circuit]:
    """One circuit for each number of layers. Qubit k is measured into bit k."""
    require_qiskit("Writing circuits")
    from qiskit import QuantumCircuit
    from qiskit.transpiler.passes import Optimize1qGatesDecomposition

    if register.size * sum(layers) > _MOST_QUBIT_LAYERS:
        raise InputError(
            f"These circuits have {sum(layers):,} layers of {register.size:,} qubits in all, and "
            f"the limit on that product is {_MOST_QUBIT_LAYERS:,}; take fewer or earlier times.",
            "times",
        )
    parts = register.preparation(), register.layer(0), register.layer(1), register.readout()
    first, even, odd, last = (_synthesised(gates, register.size) for gates in parts)

    def circuit(count: int) -> Circuit:
        whole = QuantumCircuit(register.size, register.size)
        for part in first, *(odd if n % 2 else even for n in range(count)), last:
            work.checkpoint()
            whole.compose(part, inplace=True, copy=False)
        whole = Optimize1qGatesDecomposition(basis=["u3"])(whole)
        whole.measure(range(register.size), range(register.size))
        whole.global_phase = 0
        whole.name, whole.metadata = f"t={count / 2:g}", {"t": count / 2}
        return whole

    return work.each(circuit, layers)


def qasm(circuit: Circuit) -> str:
    """OpenQASM 3, with every digit of each angle, and the time in a comment."""
    from qiskit import qasm3

    text = qasm3.dumps(circuit, disable_constants=True)
    return text.replace("\nbit[", f"\n// t = {circuit.metadata['t']:.10g}\nbit[", 1)


def resources(circuits: Sequence[Circuit], times: Sequence[float]) -> pd.DataFrame:
    """What each circuit asks of a device. The measurement is not counted."""
    rows = [
        {
            "two_qubit_gates": circuit.count_ops().get("cx", 0),
            "two_qubit_depth": circuit.depth(lambda step: step.name == "cx"),
            "depth": circuit.depth(lambda step: step.name != "measure"),
        }
        for circuit in circuits
    ]
    return pd.DataFrame(rows, index=pd.Index(times, name="t"))


def _synthesised(gates: list[Gate], size: int) -> Circuit:
    from qiskit import QuantumCircuit
    from qiskit.synthesis import OneQubitEulerDecomposer

    circuit, known = QuantumCircuit(size), {}
    for matrix, qubits in gates:
        if id(matrix) not in known:
            synthesis = OneQubitEulerDecomposer("U3") if len(qubits) == 1 else _two_qubits
            known[id(matrix)] = synthesis(matrix.astype(complex))
        circuit.compose(known[id(matrix)], qubits[::-1], inplace=True)  # its major qubit is last
    return circuit


def _two_qubits(matrix: Array) -> Circuit:
    """The fewest cx gates that give the matrix, which is at most three.

    Qiskit rounds a gate that lies within 10⁻⁵ of a special one. Such a gate is built from its
    exact Weyl coordinates instead, by the circuit of Vatan and Williams (quant-ph/0308006).
    """
    from qiskit import QuantumCircuit
    from qiskit.circuit.library import CXGate
    from qiskit.quantum_info import Operator
    from qiskit.synthesis import (
        OneQubitEulerDecomposer,
        TwoQubitBasisDecomposer,
        TwoQubitWeylDecomposition,
    )

    circuit = TwoQubitBasisDecomposer(CXGate(), euler_basis="U3")(matrix, approximate=False)
    if np.abs(Operator(circuit).data - matrix).max() < 1e-12:
        return circuit
    weyl, euler = TwoQubitWeylDecomposition(matrix, fidelity=None), OneQubitEulerDecomposer("U3")
    circuit, quarter = QuantumCircuit(2), math.pi / 2
    for qubit, before in enumerate((weyl.K2r, weyl.K2l)):
        circuit.compose(euler(before), [qubit], inplace=True)
    circuit.rz(-quarter, 1)
    circuit.cx(1, 0)
    circuit.rz(quarter - 2 * weyl.c, 0)
    circuit.ry(2 * weyl.a - quarter, 1)
    circuit.cx(0, 1)
    circuit.ry(quarter - 2 * weyl.b, 1)
    circuit.cx(1, 0)
    circuit.rz(quarter, 0)
    for qubit, after in enumerate((weyl.K1r, weyl.K1l)):
        circuit.compose(euler(after), [qubit], inplace=True)
    return circuit
