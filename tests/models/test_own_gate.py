"""from_gate finds the algebra where there is one, and claims no more than it has shown."""

import numpy as np
import pytest
from scipy.stats import unitary_group

import hopfviz as hz
from hopfviz.algebra import reconstruction
from hopfviz.models.base import gate_of
from tests.zoo import INFINITE, MODELS, MONOMIAL, in_random_basis, mirrored, monomials

SWAP, CNOT = np.eye(4)[[0, 2, 1, 3]], np.eye(4)[[0, 1, 3, 2]]


@pytest.mark.parametrize(
    ("make", "dimension", "exponent"),
    [
        (lambda: SWAP, 1, 1),
        (lambda: SWAP @ CNOT, 2, 2),
        (lambda: in_random_basis(hz.Dihedral()), 6, 6),
        (lambda: hz.PhaseSwap().gate, 16, 4),
        (lambda: in_random_basis(hz.KacPaljutkin()), 8, 8),
        (lambda: in_random_basis(MODELS["d4-unequal-legs"]()), 8, 4),
        (lambda: in_random_basis(hz.Dihedral(n=32)), 64, 32),
        (lambda: in_random_basis(hz.PhaseSwap(order=8)), 64, 8),
        (lambda: hz.Deterministic().gate, 72, 12),
    ],
)
def test_the_algebra_is_found(make, dimension, exponent):
    gate = make()
    model = hz.from_gate(gate)
    assert (model.bond_dimension, model.exponent, model.notes) == (dimension, exponent, ())
    assert model.gate == pytest.approx(gate, abs=1e-13)
    assert max(model.check().values()) < 1e-12


def test_a_group_gets_its_elements_as_the_basis():
    R = hz.from_gate(in_random_basis(hz.Dihedral(n=5))).tensors.R
    assert (R.any(axis=(2, 3)) == np.eye(10)).all()


@pytest.mark.parametrize("gate", [CNOT, np.eye(4), unitary_group.rvs(4, random_state=0).round(4)])
def test_gates_that_are_not_dual_unitary(gate):
    with pytest.raises(hz.InputError, match=r"not dual-unitary.*weak algebras were not searched"):
        hz.from_gate(gate)


def test_running_out_of_room_proves_nothing():
    with pytest.raises(hz.InputError, match=r"up to dimension 128\. That does not prove.*AnyGate"):
        hz.from_gate(np.kron(*unitary_group.rvs(2, 2, random_state=1)) @ hz.XXZ().gate)


@pytest.mark.parametrize("flip", [False, True], ids=["plain", "mirrored"])
@pytest.mark.parametrize("name", INFINITE)
def test_an_infinite_group_is_found_in_any_basis_and_from_either_side(name, flip):
    original = INFINITE[name]()
    gate, legs = in_random_basis(original, seed=7), original.dims
    if flip:
        gate, legs = mirrored(gate, legs), legs[::-1]
    model = hz.from_gate(gate, legs=legs)
    assert model.bond_dimension == model.exponent == np.inf
    assert gate_of(model).is_monomial == (name in MONOMIAL)
    assert model.gate == pytest.approx(gate, abs=1e-14)
    assert max(model.check().values()) < 1e-13
    assert "taken as infinite" in model.notes[-1]


def test_shifts_of_a_prime_length_are_found_in_any_basis():
    shifts = monomials(*(np.roll(np.arange(7), k) for k in (1, 2)))
    gate = in_random_basis(hz.ControlledUnitaries(unitaries=shifts))
    assert gate_of(hz.from_gate(gate, legs=(7, 2))).is_monomial


def test_dense_qutrit_unitaries_are_left_to_any_gate():
    unitaries = unitary_group.rvs(3, 2, random_state=1)
    gate = np.einsum("ij,jab->iabj", np.eye(2), unitaries).reshape(6, 6)
    for build in (lambda: hz.from_gate(gate), lambda: hz.ControlledUnitaries(unitaries=unitaries)):
        with pytest.raises(hz.InputError, match="AnyGate takes any unitary"):
            build()


def test_a_wrong_reconstruction_gets_no_certificate(monkeypatch):
    other = reconstruction.fusion_closure(hz.Dihedral(n=4).tensors.W, 128)
    monkeypatch.setattr(reconstruction, "fusion_closure", lambda *_: other)
    with pytest.raises(hz.InputError, match="needs a finite algebra"):
        _ = hz.from_gate(in_random_basis(hz.Dihedral(), seed=99)).algebra


def test_a_global_phase_is_removed_with_a_note():
    model = hz.from_gate(np.exp(0.3j) * hz.Dihedral().gate)
    assert model.bond_dimension == 6 and "global phase of 0.3 " in model.notes[0]


def test_four_decimals_are_enough_when_the_nearest_unitary_is_exact():
    exact = hz.ControlledUnitaries().gate
    model = hz.from_gate(exact.round(4))
    assert model.gate == pytest.approx(exact, abs=1e-14)
    assert "nearest unitary" in model.notes[0]


@pytest.mark.parametrize("decimals", [4, 8])
def test_the_refusal_says_when_precision_is_why(decimals):
    with pytest.raises(hz.InputError, match=r"precision is too low.*dimension 6,"):
        hz.from_gate(in_random_basis(hz.Dihedral()).round(decimals))


def test_roots_of_unity_are_recognised_in_what_numpy_prints():
    exact = hz.Dihedral(n=7).gate
    for rounded in (str(exact), exact.astype(np.complex64)):
        model = hz.from_gate(rounded)
        assert model.gate == pytest.approx(exact, abs=1e-14) and "rounded" in model.notes[0]


@pytest.mark.parametrize("name", ["fibonacci", "ising-anyons", "su2-3-spin-1"])
@pytest.mark.parametrize("decimals", [4, 16])
def test_built_in_weak_models_are_recognised(name, decimals):
    original = MODELS[name]()
    model = hz.from_gate(original.gate.round(decimals))
    assert model.to_spec() == original.to_spec()
    assert ("rounded" in model.notes[0]) == (decimals == 4)
    assert hz.OwnGate(matrix=original.gate).tensors.key == original.tensors.key


def test_a_unitary_near_fibonacci_is_not_fibonacci():
    with pytest.raises(hz.InputError, match="not dual-unitary"):
        hz.from_gate(hz.Fibonacci().gate * np.exp(1e-5j * np.arange(9)))


@pytest.mark.parametrize(
    ("given", "legs", "cause"),
    [
        (np.ones((4, 3)), None, "square"),
        (np.eye(5), None, "not a gate on two sites"),
        (np.eye(4), (2, 3), r"try \(2, 2\)"),
        (np.eye(17**2), None, "limit is 256"),
        (np.diag([1, 1, 1, 2]), None, "column 4 has length 2"),
        (np.full((4, 4), 1e308), None, "not unitary"),
        (np.full((4, 4), np.nan), None, "NaN"),
        (None, None, "must be numbers"),
    ],
)
def test_refusals(given, legs, cause):
    with pytest.raises(hz.InputError, match=cause):
        hz.from_gate(given, legs=legs)


@pytest.mark.parametrize("name", ["fibonacci", "ising-anyons", "su2-3-spin-1"])
@pytest.mark.parametrize("phase", [1, -1, np.exp(0.7j)])
@pytest.mark.parametrize("on_forbidden", [0, 1, 1j])
@pytest.mark.parametrize("decimals", [5, 16])
def test_neither_a_phase_nor_the_forbidden_states_matter(name, phase, on_forbidden, decimals):
    original = MODELS[name]()
    allowed = original.gate @ original.projector
    gate = phase * (allowed + on_forbidden * (original.gate - allowed))
    model = hz.from_gate(gate.round(decimals))
    assert model.to_spec() == original.to_spec()
    assert any("global phase" in note for note in model.notes) == (phase != 1)
    assert any("Forbidden states" in note for note in model.notes) == (on_forbidden != 1)


def test_a_gate_that_is_zero_on_an_allowed_state_is_refused():
    gate = hz.Fibonacci().gate @ hz.Fibonacci().projector
    gate[:, 1] = 0  # |12⟩
    with pytest.raises(hz.InputError, match="does not keep this constraint"):
        hz.from_gate(gate)


FSIM = SWAP @ np.diag([1, -1j, -1j, np.exp(-1j * np.pi / 6)])


@pytest.mark.parametrize("decimals", [3, 4, 5])
def test_the_advice_names_the_digits_that_do(decimals):
    assert "Give 6 digits" in hz.from_gate(FSIM.round(decimals)).notes[-1]
    assert hz.from_gate(FSIM.round(6)).gate == pytest.approx(FSIM, abs=1e-14)


def test_a_gate_with_no_closed_form_needs_twelve_digits():
    gate = in_random_basis(hz.Dihedral())
    with pytest.raises(hz.InputError, match="Give 12 digits"):
        hz.from_gate(gate.round(6))
    assert hz.from_gate(gate.round(12)).bond_dimension == 6


def test_a_phase_near_a_root_of_unity_is_never_taken_for_it_in_silence():
    gate = SWAP @ np.diag([1, 1, 1, np.exp(1j * (np.pi + 1e-11))])
    assert "only to" in hz.from_gate(gate).notes[-1]
    near = [np.diag([1, np.exp(1j * (np.pi + 1e-11))]), np.eye(2)[::-1]]
    assert "only to" in hz.ControlledUnitaries(unitaries=near).notes[-1]
    further = SWAP @ np.diag([1, 1, 1, np.exp(1j * (np.pi + 1e-7))])
    assert hz.from_gate(further).bond_dimension == np.inf
    assert "precision" not in " ".join(hz.from_gate(further).notes)
    assert hz.from_gate(further).gate == pytest.approx(further, abs=1e-15)


@pytest.mark.parametrize("between", [" ", ",", "\t", "; "])
def test_complex_entries_as_cpp_prints_them(between):
    text = "\n".join(between.join(f"({z.real:g},{z.imag:g})" for z in row) for row in FSIM)
    assert hz.from_gate(text).gate == pytest.approx(FSIM, abs=1e-14)


def test_whole_numbers_in_round_brackets_are_a_list():
    gate = MODELS["d4-unequal-legs"]().gate
    assert hz.OwnGate(matrix=gate, legs="(2,3)").dims == (2, 3)
