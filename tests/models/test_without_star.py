"""An algebra file without a star opens as a model if its gate is unitary."""

import json

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.algebra.group_algebras import group_algebra
from hopfviz.algebra.groups import dihedral
from hopfviz.models.algebra_format import Stored, to_table
from hopfviz.models.files import model_from_bytes, model_to_bytes
from tests.models.test_conditioning import rewritten, scaled
from tests.models.test_networks import ALGEBRAS, PREBIALGEBRA
from tests.randoms import gaussian, random_mps, random_operator
from tests.zoo import MODELS


def opened(table, *left_out):
    kept = {key: value for key, value in table.items() if key not in left_out}
    return model_from_bytes(json.dumps(kept).encode(), "The file")


def assert_as_simulated(found, model):
    assert pytest.approx(model.tensors.W, abs=1e-11) == found.tensors.W
    assert max(found.check().values()) < 1e-10
    state = random_mps(model, 1)
    op = random_operator(model, 2)
    exact = hz.expectation(found, state, op, t_max=1.5, sites=[0])
    assert exact.values == pytest.approx(
        hz.simulated_expectation(model, state, op, t_max=1.5, sites=[0]).values, abs=1e-10
    )


@pytest.mark.parametrize("name", ["fibonacci", "d3", "kac-paljutkin", "permuted", "own-algebra"])
@pytest.mark.parametrize("left_out", [["star"], ["antipode"], ["star", "antipode"]], ids="-".join)
@pytest.mark.parametrize("basis", ["own", "random", "scaled"])
def test_the_maps_are_derived_in_any_basis(name, left_out, basis):
    model = MODELS[name]()
    size = model.bond_dimension
    if basis == "scaled":
        table = scaled(model, 10 ** np.random.default_rng(0).uniform(-3.5, 3.5, size))
    else:
        table = rewritten(model, np.eye(size) if basis == "own" else gaussian(3, size, size))
    found = opened(table, *left_out)
    assert "derived" in found.notes[0]
    assert_as_simulated(found, model)
    if basis == "own" and found.bond_dimension == size:
        assert found.algebra.basis == model.algebra.basis
        assert found.algebra.star == pytest.approx(model.algebra.star, abs=1e-12)
        assert found.algebra.antipode == pytest.approx(model.algebra.antipode, abs=1e-12)


@pytest.mark.parametrize("family", [hz.Fibonacci, hz.KacPaljutkin])
def test_it_works_wherever_a_model_does(family):
    model = family()
    size = model.bond_dimension
    found = opened(rewritten(model, gaussian(4, size, size)), "star", "antipode")
    state, (a, b) = random_mps(model, 1, bond=1), model.default_unitaries
    for quantity in [
        lambda m: hz.renyi(m, state, t_max=3),
        lambda m: hz.otoc(m, a, b, t_max=1),
        lambda m: hz.ring_expectation(m, state, a, cells=3, t_max=4),
        lambda m: hz.Experiment("expectation", m, {"state": state, "op": a, "t_max": 20}).run(),
    ]:
        assert quantity(found).values == pytest.approx(quantity(model).values, abs=1e-9)
    assert found.exponent == model.exponent
    assert hz.from_algebra(found.algebra.dual()).bond_dimension == size
    saved = model_from_bytes(model_to_bytes(found, ".json"), "The file")
    assert saved.gate == pytest.approx(model.gate, abs=1e-11)


@pytest.mark.parametrize("seed", [None, 5])
def test_what_the_gate_does_not_see_is_left_out(seed):
    """In C[D₆], v holds r² and s, which make D₃; and ρ sends r to a third of a turn."""
    turn, flip = np.diag(np.exp([2j * np.pi / 3, -2j * np.pi / 3])), np.array([[0, 1], [1, 0]])
    rho = [np.linalg.matrix_power(turn, a) @ b for b in (np.eye(2), flip) for a in range(6)]
    for elements in [2, 6], [1, 6]:  # a subalgebra, and then a quotient
        v = np.eye(2)[:, :, None] * np.eye(12)[elements]
        model = hz.from_algebra(group_algebra(dihedral(6)), rho, v)
        change = np.eye(12) if seed is None else gaussian(seed, 12, 12)
        found = opened(rewritten(model, change), "star", "antipode")
        assert found.bond_dimension == 6 and "6 of the algebra's 12" in found.notes[0]
        assert_as_simulated(found, model)


def test_a_unitary_gate_from_an_algebra_that_has_no_star_at_all():
    table = json.loads((ALGEBRAS / "maps-of-a-bit.json").read_text(encoding="utf-8"))
    table["v"] = {"dimension": 2, "entries": [[0, 0, "keep", 1], [1, 1, "flip", 1]]}
    found = opened(table)
    assert found.algebra.basis == ("keep", "flip")
    assert found.gate == pytest.approx(np.eye(4)[[0, 2, 3, 1]])


def test_without_legs_the_regular_ones_give_the_star():
    table = to_table(Stored(hz.Dihedral().algebra))
    assert opened(table, "star", "antipode").gate == pytest.approx(opened(table).gate)


def test_what_gives_no_circuit_is_refused_by_name():
    with pytest.raises(hz.InputError, match=r"not a unitary gate .* load_network"):
        hz.load_model(ALGEBRAS / "sweedler.json")
    with pytest.raises(hz.InputError, match=r"No star and antipode .* regular ρ and v"):
        opened(PREBIALGEBRA)
    sweedler = json.loads((ALGEBRAS / "sweedler.json").read_text(encoding="utf-8"))
    with pytest.raises(hz.InputError, match="give ρ and v as matrices"):
        opened(sweedler | {"rho": 1})


def test_numbers_choose_among_the_derived_representations():
    table = rewritten(hz.KacPaljutkin(), np.eye(8))
    bare = {key: value for key, value in table.items() if key not in ("star", "antipode")}
    found, expected = (hz.OwnAlgebra(structure=t, rho=[1, 4]) for t in (bare, table))
    assert found.dims == (3, 2) and found.gate == pytest.approx(expected.gate)


@pytest.mark.parametrize("seed", range(3))
def test_a_conserved_mode_is_not_taken_for_a_slow_one(seed):
    model = hz.ThreeSiteRule(rule=150)
    found = opened(rewritten(model, gaussian(seed, 8, 8)), "star", "antipode")
    modes = [hz.transfer_spectrum(one, model.default_state) for one in (found, model)]
    assert modes[0].lambda_1 == pytest.approx(modes[1].lambda_1, abs=1e-9)
