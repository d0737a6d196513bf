"""Every result has the same attributes, and its ``noise_floor`` covers its error."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.experiment.quantities import parameters, quantities
from tests import randoms
from tests.zoo import MODELS

ATTRIBUTES = ("quantity", "long_name", "units", "model", "state", "method", "hopfviz_version")
NEEDED = {"t_max": 2, "t": 1, "cells": 3, "atoms": 6, "pattern": "It", "ops": {0: "X", 1: "Z"}}


def example(quantity):
    needed = [name for name, p in parameters(quantity).items() if p.default is p.empty]
    arguments = {name: NEEDED.get(name, "default") for name in needed if name != "model"}
    return hz.Experiment(quantity, hz.Dihedral() if "model" in needed else None, arguments)


RESULTS = {name: example(name).run for name in quantities()} | {
    "reduced": example("renyi").replace({"reduce": "growth_rate"}).run,
    "scan": lambda: hz.scan(example("ring_expectation"), {"model.n": [3, 4]}, workers=1),
    "device": hz.DeviceTest.rydberg("It", 30, theta=0.3, times=[1]).exact,
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_has_the_same_attributes(name):
    attrs = RESULTS[name]().attrs
    assert all(isinstance(attrs[key], str) and attrs[key] for key in ATTRIBUTES)
    assert 0 < attrs["noise_floor"] < (1e-6 if name == "transfer_spectrum" else 1e-9)


def close(one, other):
    return np.abs(one.values - other.values).max() <= one.noise_floor + other.noise_floor


@pytest.mark.parametrize("name", ["fibonacci", "d3", "own-gate"])
def test_the_floor_covers_the_gap_to_the_state_vector(name):
    model = MODELS[name]()
    simulated, state = hz.detuned(model, 0), randoms.random_mps(model, 1)
    op = randoms.random_allowed_operator(model, 2)
    for quantity in (
        lambda m: hz.renyi(m, state, t_max=2, alpha=[1, 2, 5], cells=2),
        lambda m: hz.renyi(m, state, t_max=1.5, alpha=0.5, cells=3),
        lambda m: hz.entanglement_spectrum(m, state, t_max=2),
        lambda m: hz.operator_entanglement(m, op, t_max=2, alpha=[1, 2]),
        lambda m: hz.ring_expectation(m, state, op, cells=3, t_max=40),
        lambda m: hz.ring_fidelity(m, state, cells=3, t_max=40),
        lambda m: hz.ring_renyi(m, state, cells=3, t_max=40, alpha=[1, 2]),
    ):
        assert close(quantity(model), quantity(simulated))
    exact = hz.expectation(model, state, op, t_max=2)
    assert close(exact, hz.simulated_expectation(model, state, op, t_max=2))


def test_the_floor_covers_known_values():
    density = hz.rydberg_density("It", t_max=500)
    assert np.abs(density[-1] - (5 - 5**0.5) / 10).max() <= density.noise_floor
    revived = hz.rydberg_fidelity("It", t_max=300, atoms=12)
    assert 1 - revived[-1] <= revived.noise_floor
    distance = hz.ring_revival(hz.Fibonacci(), cells=4, t_max=2000)
    assert distance[::20].max() <= distance.noise_floor < 1e-8
    modes = hz.transfer_spectrum(hz.Fibonacci(), "3")
    assert abs(modes.lambda_1 - (5**0.5 - 1) / 2) <= modes.noise_floor
