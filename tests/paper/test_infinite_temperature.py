"""Infinite temperature at t = 10 to 100: the public functions against paper/."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.paper import infinite_temperature
from tests import randoms
from tests.paper import inputs
from tests.paper.comparison import FIBONACCI, SLOW, assert_follows


def compare(quantity, name, layers, origin, sites):
    model, _, circuit = inputs.circuit(name)
    a = randoms.random_allowed_operator(model, 1, sites[0] + layers)
    b = randoms.random_allowed_operator(model, 2, origin)
    result = getattr(hz, quantity)(model, a, b, t_max=layers / 2, origin=origin, sites=sites)
    for site in sites:
        expected = getattr(infinite_temperature, quantity)(circuit, a, b, site, origin, layers)
        assert_follows(result.sel(site=site), {layers: expected})


@pytest.mark.parametrize(
    ("name", "layers", "origin", "sites"),
    [
        # A Hopf algebra's gate is dual-unitary, so only the two light rays carry a correlation.
        (SLOW, 200, 0, [200]),
        (SLOW, 61, 1, [-60]),
        ("d3", 21, 0, [21]),
        ("d4-flips-unequal-legs", 40, 1, [-39]),
        ("kac-paljutkin", 199, 0, [199]),
        ("phase-swap", 100, -1, [-101]),
        (FIBONACCI, 20, 0, [-18, 0, 14]),
        (FIBONACCI, 20, 1, [-17, 1, 19]),
        ("own-algebra", 21, 1, [-8, 2]),
    ],
)
def test_spatiotemporal(name, layers, origin, sites):
    compare("spatiotemporal", name, layers, origin, sites)


@pytest.mark.parametrize(
    ("name", "layers", "origin", "sites"),
    [
        # At the latest times only the edges of the light cone still move.
        ("d3", 200, 1, [-199, 195]),
        ("d3", 61, 0, [61]),
        ("d3", 21, 1, [-14, 0, 16]),
        ("d3-in-random-basis", 20, 0, [20]),
        ("d4-flips-unequal-legs", 41, 1, [-40]),
        ("kac-paljutkin", 30, 1, [-29]),
        (FIBONACCI, 21, 0, [-6]),
    ],
)
def test_otoc(name, layers, origin, sites):
    compare("otoc", name, layers, origin, sites)


def test_otoc_of_fibonacci_at_a_whole_time():
    """These operators are real, which makes the plain contraction several times as fast."""
    model, _, circuit = inputs.circuit(FIBONACCI)
    v, w = np.diag([0.3, 1, -0.8]), np.diag([1, -0.6, 0.2])
    expected = infinite_temperature.otoc(circuit, v, w, 12, 1, 20)
    assert_follows(hz.otoc(model, v, w, t_max=10, origin=1, sites=[12])[:, 0], {20: expected})
