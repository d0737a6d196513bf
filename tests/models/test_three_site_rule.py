"""ThreeSiteRule against a state vector of the bits themselves, which knows nothing of sites."""

import numpy as np
import pytest
from scipy.stats import unitary_group

import hopfviz as hz
from hopfviz.core.errors import NoAlgebra
from hopfviz.models.facts import dimension_of
from tests import randoms

ZETA = ((5**0.5 - 1) / 2) ** 0.5
REVERSIBLE = [51, 54, 57, 60, 99, 102, 105, 108, 147, 150, 153, 156, 195, 198, 201, 204]


def rydberg(theta):
    """cos θ σˣ + sin θ σᶻ, with the ground state first."""
    return np.array([[-np.sin(theta), np.cos(theta)], [np.cos(theta), np.sin(theta)]])


def state_of(bits):
    """The product of these vectors, one for each bit, as in docs/own-gate.md."""
    tensors = np.zeros((len(bits), 2, 4, 2), complex)
    for left, right in np.ndindex(2, 2):
        tensors[:, left, 2 * left + right, right] = [bit[right] for bit in bits]
    return hz.mps_state(*tensors)


def densities(unitaries, bits, layers):
    """[layer, bit] on a ring, for unitaries [left, right, new, old]."""
    psi = np.ones(())
    for bit in bits:
        psi = np.multiply.outer(psi, bit / np.linalg.norm(bit))
    size, found = len(bits), []
    for layer in range(layers + 1):
        found.append([np.sum(np.abs(psi.take(1, k)) ** 2) for k in range(size)])
        for k in range(layer % 2, size, 2):
            three = [(k - 1) % size, k, (k + 1) % size]
            moved = np.einsum("lrno,lor...->lnr...", unitaries, np.moveaxis(psi, three, [0, 1, 2]))
            psi = np.moveaxis(moved, [0, 1, 2], three)
    return np.array(found)


def of_number(number):
    table = dict(zip(np.ndindex(2, 2, 2), f"{number:08b}"[::-1], strict=True))
    return np.array(
        [table[left, old, right] == str(new) for left, right, new, old in np.ndindex(2, 2, 2, 2)]
    ).reshape(2, 2, 2, 2)


X, Z = np.eye(2)[::-1], np.diag([1, -1])


@pytest.mark.parametrize(
    ("rule", "is_solved"),
    [
        (150, True),
        ("105", True),
        (54, False),
        (156, False),  # which tells left from right
        (np.array([X, Z, Z, X]), True),
        (np.array([X + Z, X + Z, X + Z, -X - Z]) / 2**0.5, True),
        (unitary_group.rvs(2, 4, random_state=1), False),
    ],
)
def test_densities_against_a_state_vector_of_bits(rule, is_solved):
    model, cell = hz.ThreeSiteRule(rule=rule), randoms.gaussian(1, 4, 2)
    unitaries = of_number(int(rule)) if np.ndim(rule) == 0 else rule.reshape(2, 2, 2, 2)
    layers = 5 if is_solved else 3
    found = hz.expectation(
        model, state_of(cell), model.default_operators[0], t_max=layers / 2, sites=range(4)
    )
    assert found.values == pytest.approx(
        densities(unitaries, [*cell] * 3, layers)[:, :4], abs=1e-12
    )
    assert ("exact" in found.method) == is_solved
    assert any("none found up to dimension 128" in note for note in model.notes) != is_solved


def test_every_suggestion_is_taken():
    models = [hz.ThreeSiteRule(rule=text) for text in hz.ThreeSiteRule.param.rule.objects]
    assert [dimension_of(model) for model in models] == [8, 32, None, None, 32, 64, None]
    assert hz.ThreeSiteRule(rule=models[-1].rule, blockade=True).bond_dimension == 13


def test_bits_as_text():
    found = hz.expectation(hz.ThreeSiteRule(), "0132", "|1><1| + |3><3|", t_max=0, sites=range(4))
    assert found.values[0] == pytest.approx([0, 1, 1, 0])


def test_the_rydberg_gate_is_solved_at_its_angle_alone():
    model = hz.ThreeSiteRule(rule=rydberg(np.arccos(ZETA)), blockade=True)
    assert (model.bond_dimension, model.exponent) == (13, 5)
    found = hz.expectation(model, "1200", model.default_operators[0], t_max=20, sites=range(4))
    atoms = hz.rydberg_density("1000", t_max=20).sel(atom=range(4))
    assert found.values == pytest.approx(atoms.values, abs=1e-11)
    for theta in (0, 0.4, np.arccos(ZETA) + 1e-6):
        near = hz.ThreeSiteRule(rule=rydberg(theta), blockade=True)
        with pytest.raises(hz.InputError, match="only a gate"):
            _ = near.tensors


def test_rule_54_has_no_algebra_up_to_the_limit():
    rule = hz.ThreeSiteRule(rule=54)
    with pytest.raises(NoAlgebra, match="none found up to dimension 128"):
        hz.from_gate(rule.gate, constraint=rule.projector)


def test_irreversible_rules_are_refused_by_name():
    for number in sorted(set(range(256)) - set(REVERSIBLE))[::7]:
        with pytest.raises(hz.InputError, match=f"Rule {number} is not reversible") as refusal:
            hz.ThreeSiteRule(rule=number)
    assert ", ".join(map(str, REVERSIBLE)) in str(refusal.value)
    assert all(hz.ThreeSiteRule(rule=number).dims == (4, 4) for number in REVERSIBLE)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"rule": 256}, "255"),
        ({"rule": "-1"}, "255"),
        ({"rule": 1.5}, "whole"),
        ({"rule": ""}, "empty"),
        ({"rule": "X, Z"}, "four of them"),
        ({"rule": [np.eye(2)] * 3 + [np.ones((2, 2))]}, "neighbours 11 is not unitary"),
        ({"rule": 150, "blockade": True}, "breaks the blockade: between the neighbours 01"),
    ],
)
def test_refusals(values, cause):
    with pytest.raises(hz.InputError, match=cause) as refusal:
        hz.ThreeSiteRule(**values)
    assert refusal.value.field == "rule"


@pytest.mark.parametrize("suffix", [".npy", ".csv"])
@pytest.mark.parametrize("rebuilt", [lambda m: m, lambda m: hz.detuned(m, 0.1), "algebra"])
def test_a_saved_gate_keeps_its_constraint(rebuilt, suffix, tmp_path):
    model = hz.ThreeSiteRule(rule=150)
    if rebuilt == "algebra":
        hz.save_model(model, tmp_path / "algebra.json")
    model = hz.load_model(tmp_path / "algebra.json") if rebuilt == "algebra" else rebuilt(model)
    hz.save_model(model, tmp_path / f"gate{suffix}")
    loaded = hz.load_model(tmp_path / f"gate{suffix}", simulated=isinstance(model, hz.AnyGate))
    assert np.allclose(loaded.projector, model.projector)
    assert np.allclose(loaded.gate @ loaded.projector, model.gate @ model.projector)
