"""Qiskit's qubit 0 is the left site. Qiskit's own simulation gives the right values."""

import subprocess
import sys

import pytest
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Parameter
from qiskit.circuit.library import DCXGate, RZZGate, StatePreparation, UnitaryGate
from qiskit.quantum_info import (
    Clifford,
    DensityMatrix,
    Operator,
    Pauli,
    SparseObservable,
    SparsePauliOp,
    StabilizerState,
    Statevector,
    random_hermitian,
    random_statevector,
    random_unitary,
)

import hopfviz as hz
from tests.zoo import MODELS, in_random_basis


def dcx_circuit():
    circuit = QuantumCircuit(2)
    circuit.dcx(0, 1)
    return circuit


@pytest.mark.parametrize("form", [lambda c: DCXGate(), QuantumCircuit.copy, Operator, Clifford])
@pytest.mark.parametrize("make", [hz.from_gate, lambda gate: hz.OwnGate(matrix=gate)])
def test_every_form_of_a_gate(make, form):
    model = make(form(dcx_circuit()))
    assert hz.expectation(model, "10", "Z", t_max=0.5).sel(t=0.5).values == pytest.approx([1, -1])
    assert "qubit 0 was read as the left site" in model.notes[0]


def test_an_array_is_not_reversed_and_gets_no_note():
    model = hz.OwnGate(matrix=DCXGate())
    model.matrix = DCXGate().to_matrix()
    assert model.gate == pytest.approx(DCXGate().to_matrix()) and model.notes == ()


def test_a_transpiled_circuit_keeps_its_swap():
    circuit = QuantumCircuit(2)
    circuit.cx(0, 1)
    circuit.swap(0, 1)
    short = transpile(circuit, basis_gates=["cx", "u"], optimization_level=3, seed_transpiler=0)
    assert hz.from_gate(short).gate == pytest.approx(hz.from_gate(circuit).gate)


@pytest.mark.parametrize(
    "op", [Pauli("XY"), SparsePauliOp(["IZ", "YX"], [1, 0.3j]), random_hermitian(4, seed=1)]
)
def test_gates_states_and_operators_with_no_symmetry(op):
    gate, cell = UnitaryGate(in_random_basis(hz.Dihedral())), random_statevector(4, seed=2)
    circuit = QuantumCircuit(6)
    for first in (0, 2, 4, 1, 3):
        circuit.append(gate, [first, first + 1])
    state = cell.tensor(cell).tensor(cell).evolve(circuit)
    wanted = [state.expectation_value(op, [site, site + 1]) for site in (2, 3)]
    found = hz.expectation(hz.from_gate(gate), cell, op, t_max=1, sites=[2, 3])
    assert found.sel(t=1).values == pytest.approx(wanted, abs=1e-12)


def test_an_experiment_stores_the_same_order():
    arguments = {"state": Statevector.from_label("01"), "op": Pauli("IZ"), "t_max": 0}
    result = hz.Experiment("expectation", hz.Dihedral(), arguments).run()
    assert result.values[0] == pytest.approx([-1, 1])


def test_subsystems_of_unequal_dimension():
    model = MODELS["d4-unequal-legs"]()  # takes (2, 3) to (3, 2)
    matrix = model.gate.reshape(3, 2, 2, 3).transpose(1, 0, 3, 2).reshape(6, 6)
    gate = Operator(matrix, input_dims=(2, 3), output_dims=(3, 2))
    assert hz.from_gate(gate).gate == pytest.approx(model.gate, abs=1e-13)
    state = Statevector.from_int(1 + 2 * 2, dims=(2, 3))
    assert hz.expectation(model, state, "|12><12|", t_max=0, sites=0).item() == pytest.approx(1)


def test_refusals():
    measured = dcx_circuit()
    measured.measure_all()
    for gate in (measured, RZZGate(Parameter("angle"))):
        with pytest.raises(hz.InputError, match="has no matrix"):
            hz.from_gate(gate)
    with pytest.raises(hz.InputError, match="more than 16,777,216 entries"):
        hz.from_gate(QuantumCircuit(40))


def entangling_circuit():
    circuit = QuantumCircuit(4)
    for seed, pair in enumerate([(0, 2), (3, 1), (1, 0)]):
        circuit.append(UnitaryGate(random_unitary(4, seed=seed)), pair)
    circuit.barrier()
    circuit.swap(0, 3)
    circuit.swap(0, 1)
    return circuit


def initialised(circuit):
    other = QuantumCircuit(circuit.num_qubits)
    other.initialize(Statevector(circuit))
    return other


def routed(circuit):
    line = [[0, 1], [1, 2], [2, 3]]
    options = {"basis_gates": ["cx", "u"], "initial_layout": [2, 0, 3, 1], "seed_transpiler": 0}
    return transpile(circuit, coupling_map=line, **options)


@pytest.mark.parametrize(
    "form",
    [
        QuantumCircuit.copy,
        QuantumCircuit.to_instruction,
        DensityMatrix,
        initialised,
        routed,
        lambda circuit: StatePreparation(Statevector(circuit)),
    ],
)
def test_a_circuit_is_the_state_that_it_prepares(form):
    circuit, op = entangling_circuit(), random_hermitian(4, seed=3)
    wanted = [Statevector(circuit).expectation_value(op, [site, site + 1]) for site in range(3)]
    found = hz.expectation(hz.Dihedral(), form(circuit), op, t_max=0, sites=range(3))
    assert found.values[0] == pytest.approx(wanted, abs=1e-12)


def test_a_stabilizer_state_and_a_sparse_observable():
    circuit = QuantumCircuit(2)
    circuit.h(1)
    circuit.s(1)
    state, op = StabilizerState(circuit), SparseObservable("r0")  # |+i⟩⟨+i| on qubit 1
    assert hz.expectation(hz.Dihedral(), state, op, t_max=0, sites=0).item() == pytest.approx(1)


def test_what_is_not_one_pure_state():
    measured, reset, free = (QuantumCircuit(2) for _ in range(3))
    measured.measure_all()
    reset.h(0)
    reset.cx(0, 1)
    reset.reset(0)
    free.rx(Parameter("angle"), 0)
    for state, cause in [
        (measured, "remove_final_measurements"),
        (reset, "mixed"),
        (free, r"\(angle\).*assign_parameters"),
        (Pauli("X"), "Pauli, which is not a state"),
        (QuantumCircuit(40), "more than 16,777,216"),
    ]:
        with pytest.raises(hz.InputError, match=cause):
            hz.renyi(hz.Dihedral(), state, t_max=1)


def test_no_other_library_is_imported():
    script = (
        "import sys, hopfviz as hz; hz.expectation(hz.OwnGate(), [[1], [0]], 'Z', t_max=1); "
        "assert not {'qiskit', 'cirq', 'qutip', 'tenpy', 'openpyxl'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
