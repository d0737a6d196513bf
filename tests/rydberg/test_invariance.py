"""What must not change a result for the atoms, and what their refusals and floors promise."""

import re

import numpy as np
import pytest

import hopfviz as hz

FUNCTIONS = [hz.rydberg_density, hz.rydberg_correlation, hz.rydberg_entropy]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("ring", [{}, {"atoms": 12}, {"atoms": 12, "theta": 1e-6}])
def test_repeating_the_cell_or_stopping_sooner_changes_nothing(function, ring):
    window = {} if function is hz.rydberg_entropy else {"window": range(-3, 4)}
    wanted = function("Itt", t_max=8, **ring, **window)
    for pattern, t_max in [("Itt" * 5, 8), ("Itt|Itt|IttItt", 8), ("Itt", 3.5)]:
        found = function(pattern, t_max=t_max, **ring, **window)
        np.testing.assert_allclose(found, wanted[: len(found)], rtol=0, atol=1e-11)


@pytest.mark.parametrize("ring", [{}, {"atoms": 12, "theta": 0.3}])
def test_shifting_by_a_cell_changes_nothing(ring):
    sites = np.arange(-4, 5)
    wanted = hz.rydberg_correlation("ItIttt", t_max=6, window=sites, origin=1, **ring)
    found = hz.rydberg_correlation("ttItIt", t_max=6, window=sites + 2, origin=3, **ring)
    np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-12)


def test_the_noise_floor_bounds_what_must_be_zero():
    far = hz.rydberg_correlation("It|t", t_max=30, window=[200, 10**9, -(10**9)])
    assert abs(far).max() <= far.noise_floor < 1e-9
    ring = hz.rydberg_correlation("t", t_max=4000, atoms=8)
    assert abs(ring[::40]).max() <= ring.noise_floor < 1e-9  # the pattern is back every 5N/2


@pytest.mark.parametrize(
    ("pattern", "atoms"), [("Itt", 7), ("Itt", 8), ("t|ttItt|t", 4), ("t|IttI|t", 4), ("Itttt", 27)]
)
def test_the_rings_that_a_refusal_names_work(pattern, atoms):
    with pytest.raises(hz.InputError) as refusal:
        hz.rydberg_fidelity(pattern, t_max=0, atoms=atoms)
    for named in re.search(r"try (\d+) or (\d+) atoms", str(refusal.value)).groups():
        assert hz.rydberg_fidelity(pattern, t_max=0, atoms=int(named))[0] == 1


def test_an_entropy_that_rounding_would_decide_is_refused():
    ring = {"t_max": 3, "atoms": 12, "theta": 1e-8}
    with pytest.raises(hz.InputError, match=r"from 0\.3 up"):
        hz.rydberg_entropy("It", alpha=0.05, **ring)
    assert hz.rydberg_entropy("It", alpha=0.3, **ring).max() < 1e-3
