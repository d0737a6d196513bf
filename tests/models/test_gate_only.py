"""A model that has a gate and no algebra is simulated, and refused where it needs one."""

import functools

import numpy as np
import param
import pytest
from scipy.stats import unitary_group

import hopfviz as hz
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.models.base import Design, Model, gate_of
from hopfviz.states.operators import resolve_operator
from tests.randoms import gaussian
from tests.zoo import MODELS


class _Haar(Model):
    """A random gate that takes a qubit and a qutrit to a qutrit and a qubit."""

    seed = param.Integer(0)

    def design(self):
        unitary = unitary_group.rvs(6, random_state=self.seed)
        return Design(GateTensor(unitary.reshape(3, 2, 2, 3)), "Haar")


class _Bare(Model):
    """The gate of a solvable model, without its algebra."""

    which = param.String("fibonacci")

    def design(self):
        model = MODELS[self.which]()
        gate = GateTensor(model.tensors.W, model.tensors.is_weak)
        return Design(gate, "Bare", first_label=int(model.labels[0]))


def test_a_random_gate_is_simulated():
    """The judge is two layers on four sites, as Kronecker products."""
    model, a, b, op = _Haar(), gaussian(1, 2), gaussian(2, 3), gaussian(3, 2, 2)
    U = unitary_group.rvs(6, random_state=0)
    circuit = np.kron(np.eye(3), np.kron(U, np.eye(2))) @ np.kron(U, U)
    final = (circuit @ functools.reduce(np.kron, [a, b, a, b])).reshape(9, 2, 2)  # sites 0 1, 2, 3
    expected = np.vdot(final, op @ final) / np.vdot(final, final)
    result = hz.simulated_expectation(model, hz.product_state(a, b), op, t_max=1, sites=2)
    assert complex(result.sel(t=1, site=2)) == pytest.approx(expected, abs=1e-13)
    np.testing.assert_array_equal(hz.gate_entries(model), U)
    assert (model.dims, model.growth_rate, model.is_dual_unitary) == ((2, 3), 6, False)
    assert hz.allowed_dimension(model, 3) == 12
    assert [basis.shape for basis in hz.invariant_subspaces(model, "v")] == [(3, 3)]


@pytest.mark.parametrize("which", ["fibonacci", "d4-unequal-legs", "ising-anyons"])
def test_a_solvable_gate_without_its_algebra_gives_the_same_early_times(which):
    bare, model = _Bare(which=which), MODELS[which]()
    np.testing.assert_array_equal(bare.gate, model.gate)
    np.testing.assert_array_equal(bare.projector, model.projector)
    for state in (bare.default_state, {"kind": "random_mps", "bond": 3}):
        arguments = {"state": state, "op": bare.default_operators[0], "t_max": 1}
        np.testing.assert_allclose(
            hz.simulated_expectation(bare, **arguments),
            hz.expectation(model, **arguments),
            rtol=0,
            atol=1e-12,
        )
    for unitary in bare.default_unitaries:
        resolve_operator(bare, unitary).require_constraint(0)


def test_a_bare_gate_keeps_its_constraint():
    with pytest.raises(hz.InputError, match=r"Bare model forbids \|2> next to \|2>"):
        hz.simulated_expectation(_Bare(), "2", "I", t_max=1)
    with pytest.raises(hz.InputError, match="breaks the model's constraint"):
        resolve_operator(_Bare(), "|1><2|").require_constraint(0)


def test_the_key_tells_gates_apart():
    assert gate_of(_Haar()).key == gate_of(_Haar()).key != gate_of(_Haar(seed=1)).key
    assert gate_of(_Bare()).key != gate_of(hz.Fibonacci()).key


NEEDS_AN_ALGEBRA = {
    "tensors": lambda model: model.tensors,
    "algebra": lambda model: model.algebra,
    "bond_dimension": lambda model: model.bond_dimension,
    "exponent": lambda model: model.exponent,
    "circuit_mpo": lambda model: hz.circuit_mpo(model, "triangle", 1),
}


@pytest.mark.parametrize("name", NEEDS_AN_ALGEBRA)
def test_what_needs_an_algebra_refuses_the_model_by_name(name):
    with pytest.raises(hz.InputError, match="The Bare model has only a gate") as refusal:
        NEEDS_AN_ALGEBRA[name](_Bare())
    assert refusal.value.field == "model"


@pytest.mark.parametrize("family", [hz.XXZ, hz.AnyGate])
def test_only_a_finite_algebra_has_a_transfer_spectrum(family):
    with pytest.raises(hz.InputError, match=r"no finite algebra.*relaxation_time"):
        hz.transfer_spectrum(family(), "+")


def test_the_gate_can_be_saved_and_the_algebra_cannot(tmp_path):
    hz.save_model(_Haar(), tmp_path / "gate.npy")
    np.testing.assert_array_equal(np.load(tmp_path / "gate.npy"), _Haar().gate)
    with pytest.raises(hz.InputError, match="only a gate"):
        hz.save_model(_Haar(), tmp_path / "algebra.json")
