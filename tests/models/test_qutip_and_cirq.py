"""QuTiP's and Cirq's objects, judged by those libraries' own simulations."""

import cirq
import numpy as np
import pytest
import qutip
import sympy
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import hopfviz as hz
from tests.zoo import MODELS, in_random_basis

GATE = in_random_basis(hz.Dihedral())
FIRST_SITES = (0, 2, 4, 1, 3)  # one period, on six sites
Q = cirq.LineQubit.range(6)
KET = qutip.rand_ket([2, 2], seed=1)


@pytest.mark.parametrize("form", [qutip.Qobj.copy, qutip.Qobj.dag, qutip.ket2dm])
@pytest.mark.parametrize("make", [hz.from_gate, lambda gate: hz.AnyGate(gate=gate)])
def test_a_quench_in_qutip(make, form):
    gate = qutip.Qobj(GATE, dims=[[2, 2], [2, 2]])
    op = qutip.rand_herm([2, 2], 1, seed=2) + 1j * qutip.tensor(qutip.sigmap(), qutip.sigmay())
    state = qutip.tensor(KET, KET, KET)
    for first in FIRST_SITES:
        state = qutip.expand_operator(gate, [2] * 6, [first, first + 1]) * state
    wanted = [qutip.expect(qutip.expand_operator(op, [2] * 6, [s, s + 1]), state) for s in (2, 3)]
    found = hz.expectation(make(gate), form(KET), op, t_max=1, sites=[2, 3])
    assert found.sel(t=1).values == pytest.approx(wanted, abs=1e-12)


def test_qutip_sites_of_unequal_dimension():
    model = MODELS["d4-unequal-legs"]()
    gate = qutip.Qobj(model.gate, dims=[[3, 2], [2, 3]])
    ket, op = qutip.rand_ket([2, 3], seed=3), qutip.rand_herm([3, 2], 1, seed=4)
    found = hz.expectation(hz.from_gate(gate), ket, op, t_max=0.5, sites=0).sel(t=0.5)
    assert found.item() == pytest.approx(qutip.expect(op, gate * ket), abs=1e-12)
    with pytest.raises(hz.InputError, match=r"dimension \(3, 2\)"):
        hz.renyi(model, qutip.rand_ket([3, 2], seed=3), t_max=0)


def preparation():
    return cirq.Circuit(cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=5))(Q[1], Q[0]))


@pytest.mark.parametrize(
    "gate",
    [
        cirq.MatrixGate(GATE),
        cirq.MatrixGate(GATE).on(Q[4], Q[1]),  # against the sorted order
        cirq.FrozenCircuit(cirq.CNOT(Q[1], Q[0]), cirq.SWAP(Q[0], Q[1])),
    ],
)
@pytest.mark.parametrize(
    "op", [0.5j * cirq.Y(Q[1]) * cirq.X(Q[0]), cirq.Z(Q[1]) + 0.3 * cirq.X(Q[1]) * cirq.Y(Q[0])]
)
def test_a_quench_in_cirq(gate, op):
    def moved(part, first):
        part = cirq.Circuit(part.on(*Q[:2]) if isinstance(part, cirq.Gate) else part)
        return part.transform_qubits(dict(zip(sorted(part.all_qubits()), Q[first:], strict=False)))

    steps = [moved(preparation(), s) for s in (0, 2, 4)] + [moved(gate, s) for s in FIRST_SITES]
    state = cirq.Circuit(steps).final_state_vector(dtype=complex)
    wanted = [
        np.vdot(state, cirq.PauliSum.wrap(op).with_qubits(*Q[s : s + 2]).matrix(Q) @ state)
        for s in (2, 3)
    ]
    found = hz.expectation(hz.from_gate(gate), preparation(), op, t_max=1, sites=[2, 3])
    assert found.sel(t=1).values == pytest.approx(wanted, abs=1e-12)


def test_cirq_qudits():
    model, qudits = MODELS["d4-unequal-legs"](), cirq.LineQid.for_qid_shape((2, 3))
    unitary, op = (
        cirq.MatrixGate(cirq.testing.random_unitary(6, random_state=seed), qid_shape=(3, 2))
        for seed in (6, 7)
    )
    circuit, op = cirq.Circuit(unitary(*qudits[::-1])), op(*qudits[::-1])
    ket = circuit.final_state_vector(dtype=complex)
    wanted = np.vdot(ket, (circuit + op).final_state_vector(dtype=complex))
    found = hz.expectation(model, circuit, op, t_max=0, sites=0)
    assert found.item() == pytest.approx(wanted, abs=1e-12)


@pytest.mark.parametrize(
    ("state", "text"),
    [
        (cirq.KET_IMAG, "+i"),
        (cirq.KET_ONE(Q[1]) * cirq.KET_IMAG(Q[0]), "+i 1"),
        (cirq.quantum_state(1, qid_shape=(2, 2), dtype=complex), "01"),
        (cirq.density_matrix(np.diag([0, 1.0, 0, 0]), qid_shape=(2, 2)), "01"),
        (cirq.Simulator().simulate(cirq.Circuit(cirq.I(Q[0]), cirq.X(Q[1]))), "01"),
        (cirq.H, "+"),
    ],
)
def test_cirqs_other_states(state, text):
    found, wanted = (hz.expectation(hz.Dihedral(), s, "Y + 2 Z", t_max=1) for s in (state, text))
    assert found.values == pytest.approx(wanted.values, abs=1e-12)


@pytest.mark.parametrize(
    ("op", "text"),
    [
        (cirq.DensePauliString("YI", coefficient=2), "2 Y ⊗ I"),
        (cirq.X + 2 * cirq.Y, "X + 2 Y"),
        (cirq.LinearCombinationOfOperations({cirq.Y(Q[1]): 2, cirq.X(Q[0]): 1}), "XI + 2 IY"),
    ],
)
def test_cirqs_other_operators(op, text):
    found, wanted = (hz.expectation(hz.Dihedral(), KET, o, t_max=1) for o in (op, text))
    assert found.values == pytest.approx(wanted.values, abs=1e-12)


U, V = (cirq.testing.random_unitary(2, random_state=seed) for seed in (8, 9))


def qiskit_circuit(matrix):
    circuit = QuantumCircuit(1)
    circuit.unitary(matrix, 0)
    return circuit


def scanned(u, v, a, b):
    experiment = hz.Experiment("expectation", hz.Dihedral(), {"state": a, "op": u, "t_max": 1})
    return hz.scan(experiment, {"state": [a, b], "op": [u, v]}, workers=1)


def saved(u, v, a, b):
    state = {"kind": "domain_wall", "left": a, "right": {"kind": "product", "vectors": [b, a]}}
    model = {"family": "ControlledUnitaries", "unitaries": [u, v]}
    experiment = hz.Experiment("n_point", model, {"state": state, "ops": {0: u}, "t_max": 1})
    return hz.Experiment.from_toml(experiment.to_toml()).run()


D3, TIME = hz.Dihedral(), {"t_max": 1}
ENTRY_POINTS = {
    "product": lambda u, v, a, b: hz.correlation(D3, hz.product_state(a, b), u, v, **TIME),
    "joined": lambda u, v, a, b: hz.expectation(D3, hz.joined_state(a, b, [b, a]), u, **TIME),
    "middle": lambda u, v, a, b: hz.expectation(D3, hz.joined_state("0", "1", a), u, **TIME),
    "defect": lambda u, v, a, b: hz.renyi(
        D3, {"kind": "defect", "background": a, "defect": [b, "1", b]}, **TIME
    ),
    "n_point": lambda u, v, a, b: hz.n_point(D3, a, {0: u, 1: v}, **TIME),
    "otoc": lambda u, v, a, b: hz.otoc(D3, u, v, **TIME),
    "spatiotemporal": lambda u, v, a, b: hz.spatiotemporal(D3, u, v, **TIME),
    "operator_entanglement": lambda u, v, a, b: hz.operator_entanglement(D3, u, **TIME),
    "ring": lambda u, v, a, b: hz.ring_correlation(D3, a, u, v, cells=2, **TIME),
    "simulated": lambda u, v, a, b: hz.simulated_expectation(D3, a, u, **TIME),
    "controlled": lambda u, v, a, b: hz.renyi(hz.ControlledUnitaries(unitaries=[u, v]), a, **TIME),
    "scan": scanned,
    "file": saved,
}


@pytest.mark.parametrize("call", ENTRY_POINTS.values(), ids=ENTRY_POINTS)
def test_every_entry_point_gives_what_arrays_give(call):
    wanted = call(U, V, U[:, :1], V[:, :1]).values
    for objects in (
        (qutip.Qobj(U), qutip.Qobj(V), qutip.Qobj(U[:, :1]).dag(), qutip.Qobj(V[:, :1]).proj()),
        [cirq.MatrixGate(U), cirq.Circuit(cirq.MatrixGate(V)(Q[3]))] * 2,
        (Operator(U), qiskit_circuit(V), qiskit_circuit(U), qiskit_circuit(V)),
    ):
        assert call(*objects).values == pytest.approx(wanted, abs=1e-12)


REFUSED_EVERYWHERE = [
    (qutip.to_super(qutip.sigmax()), "'super'.*to_kraus"),
    (qutip.operator_to_vector(qutip.sigmax()), "vector_to_operator"),
    (qutip.QobjEvo([qutip.sigmax(), lambda t: t]), r"QobjEvo.*op\(0.0\)"),
    (qutip.enr_fock([2, 2], 1, [0, 1]), "restricted space"),
    (cirq.Circuit(cirq.H(Q[0]), cirq.measure(Q[0])), "drop_terminal_measurements"),
    (cirq.rx(sympy.Symbol("angle")), r"\(angle\).*resolve_parameters"),
    (cirq.depolarize(0.1), "not unitary"),
    (cirq.X(Q[0]) * cirq.Z(Q[2]), "skips some"),
    (cirq.Circuit(cirq.H.on_each(cirq.LineQubit.range(40))), "more than 16,777,216"),
    (Q[0], "Cirq's LineQubit"),
]


@pytest.mark.parametrize(("value", "cause"), REFUSED_EVERYWHERE)
def test_refusals_name_the_type_and_the_way_out(value, cause):
    for field, call in {
        "matrix": lambda: hz.from_gate(value),
        "op": lambda: hz.expectation(D3, "0", value, t_max=1),
        "state": lambda: hz.renyi(D3, value, t_max=1),
    }.items():
        with pytest.raises(hz.InputError, match=cause) as refusal:
            call()
        assert refusal.value.field == field


@pytest.mark.parametrize("state", [qutip.maximally_mixed_dm(2), qutip.sigmax(), qutip.sigmaz()])
def test_only_a_pure_density_matrix_is_a_state(state):
    with pytest.raises(hz.InputError, match="only a pure state"):
        hz.product_state(state)
