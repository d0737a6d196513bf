"""The numbers taken from curves, set against what theory says they are."""

import math

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.experiment.reductions import growth_rate, reduced, relaxation_time

ZETA_SQUARED = (math.sqrt(5) - 1) / 2
FIBONACCI = hz.Fibonacci()
T = np.arange(81) / 2


def test_the_late_value_is_the_thermal_one():
    density = hz.expectation(FIBONACCI, "3", "|3><3|", t_max=40)
    assert reduced(density, "late_value").values == pytest.approx(1 / math.sqrt(5), abs=1e-12)


def test_a_block_grows_twice_as_fast_as_the_half_chain_however_early_it_levels_off():
    # Wang's half-chain entropies at t = 17 and 18 are 12.023541 and 12.731228.
    rate = reduced(hz.renyi(FIBONACCI, "3", t_max=50), "growth_rate")
    assert rate.item() == pytest.approx(12.731228 - 12.023541, abs=1e-4)
    assert rate.attrs["units"] == "nats per period"
    blocks = hz.renyi(FIBONACCI, "3", t_max=300, cells=[60, 200])
    assert reduced(blocks, "growth_rate").values == pytest.approx(2 * rate.item(), rel=1e-3)


@pytest.mark.parametrize(("t_max", "error"), [(12, 0.1), (20, 0.03), (200, 0.03)])
def test_the_relaxation_time_is_that_of_the_transfer_matrix(t_max, error):
    exact = 1 / (2 * math.log(1 / ZETA_SQUARED))  # |λ₁| = ζ², and two cells pass in a period
    curve = hz.expectation(FIBONACCI, "3", "|2><2|", t_max=t_max)
    assert reduced(curve, "relaxation_time").values == pytest.approx(exact, rel=error)
    spectrum = hz.transfer_spectrum(FIBONACCI, "3")
    assert reduced(spectrum, "relaxation_time").item() == pytest.approx(exact)


def test_curves_that_do_not_relax_get_no_made_up_time():
    assert np.isnan(
        [relaxation_time(T, y) for y in (T, np.cos(T), np.cos(0.3 * T) + np.cos(T))]
    ).all()
    assert relaxation_time(T, np.minimum(T, 5)) == 0
    noise = 1e-16 * np.random.default_rng(0).normal(size=len(T))
    assert relaxation_time(T, 0.5 + noise) == growth_rate(T, 0.5 + noise) == 0


def test_a_drift_too_slow_to_see_step_by_step_is_not_called_settled():
    slow = np.exp(-T / 2e11)
    assert np.isnan([relaxation_time(T, y) for y in (slow, slow + np.exp(-3 * T))]).all()


def test_a_tail_with_no_one_rate_gets_its_last_rate_or_none():
    assert np.isnan([relaxation_time(T, (1 + T) ** -power) for power in (0.5, 1, 2)]).all()
    assert relaxation_time(T, np.exp(-T) + 1e-3 * np.exp(-T / 15)) == pytest.approx(15, rel=0.01)


@pytest.mark.parametrize("scale", [1e-14, 1e14])
def test_the_size_of_an_operator_changes_no_rate(scale):
    op = np.diag([0.0, 1.0, 0.0])
    plain, scaled = (hz.expectation(FIBONACCI, "3", size * op, t_max=20) for size in (1, scale))
    for name, factor in [("relaxation_time", 1), ("growth_rate", scale)]:
        np.testing.assert_allclose(reduced(scaled, name) / factor, reduced(plain, name), rtol=1e-6)


def test_layers_on_which_an_operator_does_not_fit_are_passed_over():
    model = hz.Dihedral(n=4, elements=["sr", "r", "s"])
    curve = hz.expectation(model, "+", np.eye(3), t_max=5)
    assert curve.isnull().any()
    assert reduced(curve, "late_value").values == pytest.approx(1)


@pytest.mark.parametrize("t_max", [0, 0.5, 1])
def test_the_shortest_curves_are_no_trouble(t_max):
    curve = hz.renyi(FIBONACCI, "3", t_max=t_max)
    assert np.isnan(reduced(curve, "relaxation_time"))
    assert np.isfinite(reduced(curve, "growth_rate")) == (t_max > 0)
    assert reduced(curve, "late_value").item() == pytest.approx(curve[-2:].mean())


def test_only_curves_against_time_are_reduced():
    with pytest.raises(hz.InputError, match="no curve against time"):
        reduced(hz.transfer_spectrum(FIBONACCI, "3"), "late_value")
