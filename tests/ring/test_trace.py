"""A ring's state is the trace of the tensors as given, whatever the infinite chain keeps."""

import numpy as np
import pytest

import hopfviz as hz
from tests.randoms import gaussian
from tests.ring.oracle import mean, traced_history
from tests.ring.test_against_state_vector import (
    check_correlations,
    check_expectations,
    check_half_laps,
)

D3 = hz.Dihedral()
OP = np.array([[0.5, 0.3j], [0.2, -0.7]])


def table(cell):
    return {"kind": "mps", "tensors": list(cell)}


def two_branches(weight):
    tensor = np.zeros((2, 2, 2), complex)
    tensor[0, 0, 0], tensor[1, 1, 1] = 1, weight
    return tensor


def wild_cell(rng, bond, triangular):
    """Two sites whose entries span twelve decades."""
    cell = gaussian(rng, 2, bond, 2, bond) * 10 ** rng.uniform(-12, 0, (2, bond, 2, bond))
    return cell * np.triu(np.ones((bond, bond)))[:, None] if triangular else cell


def regauged(cell, gauge):
    return np.einsum("ab,sbpc,cd->sapd", gauge, cell, np.linalg.inv(gauge))


def check(model, state, tensors):
    cells = len(tensors) // 2
    states = traced_history(model, tensors, 2 * cells)
    check_expectations(model, state, states, cells)
    check_correlations(model, state, states, cells, origin=1)
    check_half_laps(model, state, states, cells)


@pytest.mark.parametrize("cells", [4, 300])
def test_a_branch_that_dies_out_on_the_chain_is_on_the_ring(cells):
    """The state is |0…0⟩ + 0.99^2L |1…1⟩. At L = 4, ⟨Z⟩ = 0.080230 and S₂ = 0.686731."""
    state, ratio = hz.mps_state(two_branches(0.99)), 0.99 ** (4 * cells)
    found = hz.ring_expectation(D3, state, "Z", cells=cells, t_max=0)
    np.testing.assert_allclose(found, (1 - ratio) / (1 + ratio), rtol=0, atol=1e-12)
    entropy = hz.ring_renyi(D3, state, cells=cells, t_max=0)
    assert abs(entropy[0] + np.log((1 + ratio**2) / (1 + ratio) ** 2)) < 1e-12


def test_a_cat_state_has_a_trace():
    check(D3, table([two_branches(1j)]), [two_branches(1j)] * 6)


def test_a_lesser_branch_is_all_that_is_left_when_the_leading_one_has_no_trace():
    cycle = np.zeros((4, 2, 4))
    cycle[0, 0, 0] = 1e-9
    cycle[1, 1, 2] = cycle[2, 1, 3] = cycle[3, 1, 1] = 1  # closes only on multiples of 3 sites
    assert hz.ring_expectation(D3, table([cycle]), "Z", cells=2, t_max=0)[0, 0] == pytest.approx(1)
    assert hz.ring_expectation(D3, table([cycle]), "Z", cells=3, t_max=0)[0, 0] == pytest.approx(-1)


@pytest.mark.parametrize("seed", range(6))
def test_entries_of_any_size(seed):
    cell = wild_cell(np.random.default_rng(seed), 2 + seed % 2, triangular=seed > 2)
    check(D3, table(cell), [*cell] * (1 + seed % 3))


def test_a_defect_in_an_mps_and_a_wall_between_reducible_ones():
    rng = np.random.default_rng(1)
    background, defect = two_branches(0.9j), gaussian(rng, 2, 2, 2)
    chain = hz.mps_state(background)
    check(D3, hz.joined_state(chain, chain, [defect]), [defect, *[background] * 5])
    other = two_branches(0.8)[:, ::-1]
    wall = hz.joined_state(chain, hz.mps_state(other))
    check(D3, wall, [*[other] * 3, *[background] * 3])


def test_a_lesser_branch_must_keep_the_constraint():
    tensor = np.zeros((2, 3, 2))
    tensor[0, 2, 0], tensor[1, 1, 1] = 1, 0.9  # |33…⟩ and the forbidden |22…⟩
    with pytest.raises(hz.InputError, match="constraint"):
        hz.ring_fidelity(hz.Fibonacci(), hz.mps_state(tensor), cells=3, t_max=3)


def test_a_bad_gauge_is_within_the_noise_floor_or_refused():
    answered = 0
    for seed in range(15):
        rng = np.random.default_rng(seed)
        gauge = gaussian(rng, 3, 3) * [1, 1e-2, 10.0 ** -(seed % 5)] @ gaussian(rng, 3, 3)
        cell = regauged(wild_cell(rng, 3, triangular=True), gauge)
        try:
            found = hz.ring_correlation(D3, table(cell), OP, OP, cells=2, t_max=2, connected=False)
        except hz.InputError as error:
            assert "better gauge" in str(error)
            continue
        states = traced_history(D3, [*cell] * 2, 4)
        wanted = [[mean(psi, (OP, [0]), (OP, [site])) for site in range(4)] for psi in states]
        assert abs(found.values - wanted).max() < found.noise_floor < 1e-7
        answered += 1
    assert answered > 7


def test_an_entropy_that_rounding_would_decide_is_refused():
    state = hz.mps_state(two_branches(0.01))  # a Schmidt value of 1e-16
    with pytest.raises(hz.InputError, match=r"from 0\.34 up"):
        hz.ring_renyi(D3, state, cells=4, t_max=0, alpha=0.01)
    assert hz.ring_renyi(D3, state, cells=4, t_max=0, alpha=0.34)[0] < 1e-8


def quantities(cell, t_max=4, shift=0):
    """Every quantity on a ring of four cells, read ``shift`` sites further on."""
    state, ring = table(cell), {"cells": 4, "t_max": t_max}
    sites = np.arange(8) + shift
    return [
        hz.ring_expectation(D3, state, OP, sites=sites, **ring),
        hz.ring_expectation(D3, state, np.kron(OP, OP.T), sites=sites, **ring),
        hz.ring_correlation(D3, state, OP, OP.T, origin=1 + shift, sites=sites, **ring),
        hz.ring_fidelity(D3, state, **ring),
        hz.ring_renyi(D3, state, alpha=1, **ring),
    ]


@pytest.mark.parametrize("seed", range(6))
def test_other_ways_to_write_a_state_change_nothing(seed):
    rng, bond = np.random.default_rng(seed), 2 + seed % 2
    cell = np.concatenate([wild_cell(rng, bond, triangular=seed > 2) for _ in range(2)])
    scales = np.diag(10 ** rng.uniform(-40, 40, bond))
    variants = {
        "repeated": quantities([*cell] * 4),
        "scaled": quantities(cell * (10 ** rng.uniform(-100, 100, 4) * 1j)[:, None, None, None]),
        "regauged": quantities(regauged(cell, scales)),
        "shifted": quantities(np.roll(cell, 2, axis=0), shift=2)[:4],  # the block stays put
        "shorter": quantities(cell, t_max=2.5),
    }
    plain = quantities(cell)
    for name, results in variants.items():
        for found, wanted in zip(results, plain, strict=False):
            np.testing.assert_allclose(found, wanted[: len(found)], 0, 1e-10, err_msg=name)


@pytest.mark.parametrize("seed", range(3))
def test_a_gauge_that_mixes_the_bond_changes_nothing(seed):
    rng = np.random.default_rng(seed)
    cell = gaussian(rng, 2, 3, 2, 3) * np.triu(np.ones((3, 3)))[:, None]
    gauge = gaussian(rng, 3, 3) * [1, 0.1, 0.01] @ gaussian(rng, 3, 3)
    for found, wanted in zip(quantities(regauged(cell, gauge)), quantities(cell), strict=True):
        np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-10)


def test_far_sites_are_uncorrelated_to_within_the_noise_floor():
    state, op = {"kind": "random_mps", "bond": 2, "seed": 1}, "|3><3|"
    found = hz.ring_correlation(hz.Fibonacci(), state, op, op, cells=300, t_max=1, sites=[300])
    assert abs(found).max() < found.noise_floor < 1e-8
