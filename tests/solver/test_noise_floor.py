"""``noise_floor`` bounds the error wherever the right value is known."""

import numpy as np
import pytest

import hopfviz as hz
from tests import randoms
from tests.zoo import MODELS

FAR = [10**3, 10**6, 10**9, -(10**9)]


def test_a_connected_correlation_vanishes_at_any_distance():
    state = {"kind": "random_mps", "bond": 5, "seed": 1}
    found = hz.correlation(hz.Fibonacci(), state, "|3><3|", "|3><3|", t_max=3, sites=FAR)
    assert found.attrs["noise_floor"] < 1e-10
    assert (found == 0).all()


@pytest.mark.parametrize("name", ["fibonacci", "d3", "ising-anyons", "own-gate"])
@pytest.mark.parametrize("make", [randoms.random_mps, randoms.random_joined])
def test_far_operators_factorise_within_the_floor(name, make):
    model = MODELS[name]()
    state = make(model, 1)
    a, b = (randoms.random_allowed_operator(model, seed) for seed in (2, 3))
    for site in FAR:
        pair = hz.n_point(model, state, {0: a, site: b}, t_max=2)
        here = hz.expectation(model, state, a, t_max=2, sites=[0])
        there = hz.expectation(model, state, b, t_max=2, sites=[site])
        error = np.abs(pair.values - (here.values * there.values)[:, 0]).max()
        assert error <= pair.attrs["noise_floor"] < 1e-9


@pytest.mark.parametrize("name", ["fibonacci", "d3", "own-gate"])
@pytest.mark.parametrize("seed", range(3))
def test_the_norm_drifts_by_less_than_the_floor(name, seed):
    model = MODELS[name]()
    state = randoms.faint_mps(model, seed) if seed else randoms.random_mps(model, seed)
    norm = hz.expectation(model, state, "I", t_max=20_000)
    assert np.abs(norm - 1).max() <= norm.attrs["noise_floor"] < 1e-7


@pytest.mark.parametrize("name", ["fibonacci", "ising-anyons"])
def test_thermal_maps_keep_within_the_floor_at_any_distance(name):
    model = MODELS[name]()
    v, w = (randoms.random_allowed_unitary(model, seed) for seed in (1, 2))
    scrambled = hz.otoc(model, v, w, t_max=3, sites=FAR)
    assert np.abs(scrambled - 1).max() <= scrambled.attrs["noise_floor"] < 1e-9


@pytest.mark.parametrize("rate", [1e-2, 1e-3, 1e-4])
def test_the_floor_holds_for_a_long_correlation_length(rate):
    """A Markov chain that leaves 0 four times as seldom as 1 has ⟨Z⟩ = 3/5."""
    tensor = np.zeros((2, 2, 2))
    tensor[0, 1, 1], tensor[1, 0, 0] = rate, 2 * rate
    tensor[0, 0, 0], tensor[1, 1, 1] = (1 - rate**2) ** 0.5, (1 - 4 * rate**2) ** 0.5
    found = hz.expectation(hz.Dihedral(), hz.mps_state(tensor), "Z", t_max=0)
    assert np.abs(found - 0.6).max() <= found.attrs["noise_floor"] < 1e-12 / rate**2
