"""The exported text, read back and simulated by Qiskit, gives the exact values."""

import subprocess
import sys

import numpy as np
import pytest
from qiskit import qasm3
from qiskit.quantum_info import Statevector

import hopfviz as hz
from tests import zoo
from tests.randoms import random_operator, random_product

TIMES = [2, 0, 0.5, 1, 1.5, 4.5]
MODELS = {
    "d3": hz.Dihedral,
    "kac-paljutkin": hz.KacPaljutkin,
    "own-gate": zoo.MODELS["own-gate"],
    "xxz": hz.XXZ,
    "soliton": hz.Soliton,
    "detuned": lambda: hz.detuned(hz.Dihedral(), 0.3),
    "nearly-special": lambda: hz.detuned(hz.Dihedral(), 1e-5),
    "nearly-swap": lambda: hz.XXZ(coupling=np.pi / 4 - 1e-5),
}
WALL = {"kind": "domain_wall", "left": "(1, 2i) (1, 0)", "right": "(3, 1 + i)"}


def ones(circuits):
    """The probability that each bit reads 1."""
    rows = []
    for circuit in circuits:
        measured = [step for step in circuit.data if step.name == "measure"]
        pairs = [[circuit.find_bit(b).index for b in (*s.qubits, *s.clbits)] for s in measured]
        assert pairs == [[k, k] for k in range(circuit.num_qubits)]
        state = Statevector(circuit.remove_final_measurements(inplace=False))
        rows.append([state.probabilities([k])[1] for k in range(circuit.num_qubits)])
    return np.array(rows)


def means(circuits, op):
    low, high = np.linalg.eigvalsh(op)
    return high + (low - high) * ones(circuits)


@pytest.mark.parametrize("name", MODELS)
def test_a_ring_gives_the_exact_values(name):
    model = MODELS[name]()
    op = random_operator(model, 2, hermitian=True)
    test = hz.DeviceTest(model, random_product(model, 1, sites=4), op, qubits=8, times=TIMES)
    assert test.exact().dims == ("t", "site") and list(test.exact().t) == TIMES
    np.testing.assert_allclose(means(test.circuits(), op), test.exact(), atol=1e-11)


@pytest.mark.parametrize("qubits", [2, 6])
def test_the_text_is_the_same_circuit_in_standard_gates(qubits):
    op = random_operator(hz.Dihedral(), 3, hermitian=True)
    test = hz.DeviceTest(hz.Dihedral(), "(1, 2i) (3, 1)", op, qubits=qubits, times=[0, 1.5])
    circuits = [qasm3.loads(text) for text in test.qasm()]
    assert set(circuits[1].count_ops()) == {"u3", "cx", "measure"}
    np.testing.assert_allclose(means(circuits, op), test.exact(), atol=1e-12)


@pytest.mark.parametrize("qubits", [9, 10])
@pytest.mark.parametrize("name", ["d3", "xxz", "detuned"])
def test_an_open_chain_has_the_sites_whose_light_cones_fit(name, qubits):
    model = MODELS[name]()
    op = random_operator(model, 2, hermitian=True)
    state = random_product(model, 1, sites=6)
    test = hz.DeviceTest(model, state, op, qubits=qubits, times=TIMES, ring=False)
    exact, found = test.exact(), means(test.circuits(), op)
    known = exact.notnull().values
    np.testing.assert_allclose(found[known], exact.values[known], atol=1e-11)
    assert list(np.flatnonzero(exact.sel(t=1.5).notnull())) == list(range(2, qubits // 2 * 2 - 2))
    assert known[1].all() and not known[-1].any()
    assert (
        f"{(~known).sum()} of {known.size} values are NaN" in exact.notes and "end" in exact.notes
    )


def test_a_domain_wall_lies_on_the_ring_as_in_ring_expectation():
    test = hz.DeviceTest(hz.Dihedral(), WALL, "Y", qubits=8, times=[1, 3])
    ring = hz.ring_expectation(hz.Dihedral(), WALL, "Y", cells=4, t_max=3, sites=None)
    np.testing.assert_allclose(test.exact(), ring.sel(t=[1, 3]), atol=1e-12)
    np.testing.assert_allclose(1 - 2 * ones(test.circuits()), test.exact(), atol=1e-11)


def test_a_long_ring_with_no_algebra_is_exact_until_its_light_cones_wrap(monkeypatch):
    arguments = hz.XXZ(), WALL, "Z", 12, [1, 3, 3.5]
    whole = hz.DeviceTest(*arguments).exact()
    monkeypatch.setattr("hopfviz.ring.initial._MOST_BITS", 8)
    exact = hz.DeviceTest(*arguments).exact()
    np.testing.assert_allclose(exact[:2], whole[:2], atol=1e-12)
    assert exact[2].isnull().all() and "wrap round" in exact.notes and not whole.notes


def test_a_time_out_of_reach_costs_no_earlier_one():
    exact = hz.DeviceTest(hz.XXZ(), "+0", "X", 12, [7, 1e6, 1]).exact()
    assert exact[[0, 2]].equals(hz.DeviceTest(hz.XXZ(), "+0", "X", 12, [7, 1]).exact())
    assert exact[1].isnull().all() and "after t = 7 are NaN" in exact.notes


def test_times_past_the_reach_of_a_simulation_are_nan(monkeypatch):
    monkeypatch.setattr("hopfviz.core.limits.REACH_BYTES", 2**22)
    exact = hz.DeviceTest(MODELS["detuned"](), "+0", "X", 100, [1, 20]).exact()
    assert exact[0].notnull().all() and exact[1].isnull().all() and "out of reach" in exact.notes


@pytest.mark.parametrize("theta", [None, 0, 0.4, -2])
@pytest.mark.parametrize(("pattern", "atoms"), [("t", 2), ("Itt|tI", 10), ("t|tIttI|t", 8)])
def test_a_ring_of_atoms(pattern, atoms, theta):
    test = hz.DeviceTest.rydberg(pattern, atoms, TIMES, theta)
    direct = hz.rydberg_density(pattern, t_max=4.5, atoms=atoms, theta=theta).sel(t=TIMES)
    np.testing.assert_allclose(test.exact(), direct, atol=1e-12)
    np.testing.assert_allclose(ones(test.circuits()), direct, atol=1e-12)


@pytest.mark.parametrize("theta", [None, 0.4])
@pytest.mark.parametrize("atoms", [10, 11])
def test_an_open_chain_of_atoms(atoms, theta):
    row = "tIttttIttIt"[:atoms]
    test = hz.DeviceTest.rydberg(f"t|{row}|t", atoms, TIMES, theta, ring=False)
    found, known = ones(test.circuits()), test.exact().notnull().values
    np.testing.assert_allclose(found[known], test.exact().values[known], atol=1e-12)
    assert list(np.flatnonzero(known[0])) == [4, 5, 6] and not known[-1].any()

    # The ends too follow the rule, with a ground atom past each.
    angle = test.exact().theta
    gate = np.array([[-np.sin(angle), np.cos(angle)], [np.cos(angle), np.sin(angle)]])
    state = np.zeros((2,) * (atoms + 2))
    state[(0, *(int(letter == "I") for letter in row), 0)] = 1
    for atom in (k for layer in range(9) for k in range(layer % 2, atoms, 2)):
        free = np.moveaxis(state, (atom, atom + 1, atom + 2), (0, 2, 1))[0, 0]
        free[:] = np.tensordot(gate, free, 1)
    densities = [(state.take(1, axis=k + 1) ** 2).sum() for k in range(atoms)]
    np.testing.assert_allclose(found[-1], densities, atol=1e-12)


def test_200_atoms_are_exact_past_the_wrapping_of_their_light_cones():
    exact = hz.DeviceTest.rydberg("t", 200, [10, 70, 250]).exact()
    np.testing.assert_allclose(exact[0, :12], hz.rydberg_density("t", t_max=10)[-1], atol=1e-11)
    assert exact[1].min() > 0.2
    np.testing.assert_allclose(exact[2], 0, atol=1e-10)  # the revival at 5L/2


def test_a_long_ring_at_another_angle_is_simulated_in_light_cones():
    exact = hz.DeviceTest.rydberg("Itt", 60, [1, 2.5, 6.5], theta=0.4).exact()
    short = hz.rydberg_density("Itt", t_max=2.5, atoms=18, theta=0.4).sel(t=[1, 2.5])
    np.testing.assert_allclose(exact[:2], np.tile(short[:, :6], 10), atol=1e-12)
    assert exact[2].isnull().all() and "solvable angle" in exact.notes


@pytest.mark.parametrize(
    ("test", "per_layer", "depth"),
    [
        (hz.DeviceTest(hz.Dihedral(), "+", qubits=10, times=[1, 3]), 10, 2),
        (hz.DeviceTest(hz.XXZ(), "+", qubits=10, times=[1, 3]), 15, 3),
        (hz.DeviceTest.rydberg("t", atoms=10, times=[1, 3]), 15, 3),
    ],
)
def test_the_count_and_depth_of_two_qubit_gates(test, per_layer, depth):
    table = test.resources()
    assert table.two_qubit_gates.to_dict() == {1: 2 * per_layer, 3: 6 * per_layer}
    assert list(table.two_qubit_depth) == [2 * depth, 6 * depth]
    assert (table.depth <= 2 * table.two_qubit_depth + 1).all()
    circuit = test.circuits()[0]
    pairs = [[circuit.find_bit(q).index for q in s.qubits] for s in circuit.data if s.name == "cx"]
    assert {(a - b) % 10 for a, b in pairs} <= {1, 9}


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"model": hz.Fibonacci(), "state": "3"}, "model", "DeviceTest.rydberg"),
        ({"state": {"kind": "random_mps"}}, "state", "product state"),
        ({"state": "001"}, "qubits", "repeats every 3 sites"),
        ({"op": "|0><1|"}, "op", "not Hermitian"),
        ({"op": np.eye(4)}, "op", "two sites"),
        ({"op": 3 * np.eye(2)}, "op", "identity"),
        ({"qubits": 7}, "qubits", "even number"),
        ({"times": [1, 1.0]}, "times", "twice"),
        ({"times": [0.3]}, "times", "between two layers"),
        ({"times": []}, "times", "from 1 to"),
        ({"ring": "no"}, "ring", "true or false"),
    ],
)
def test_refusals(changes, field, cause):
    with pytest.raises(hz.InputError, match=cause) as refusal:
        hz.DeviceTest(**{"model": hz.Dihedral(), "state": "+", "qubits": 8} | changes)
    assert refusal.value.field == field


def test_a_test_keeps_the_model_as_it_was():
    model = hz.Dihedral()
    test = hz.DeviceTest(model, "(1, 2i) (1, 1)", "X", 8)
    model.n = 5
    assert test.exact().equals(hz.DeviceTest(hz.Dihedral(), "(1, 2i) (1, 1)", "X", 8).exact())


def test_only_the_circuits_need_qiskit():
    code = """
import sys; sys.modules["qiskit"] = None
import hopfviz as hz
test = hz.DeviceTest.rydberg("t", 4, [0])
print(test.score([{"0000": 9}]).p_value)
test.qasm()"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert float(result.stdout) > 0.9
    assert (
        'InputError: Writing circuits needs Qiskit. Install it with: pip install "' in result.stderr
    )
