"""A result that was cut from a longer time span is the one that was asked for."""

import pytest
import xarray as xr

import hopfviz as hz
from hopfviz.core import cache
from hopfviz.dashboard.session.requests import result_of

D3 = hz.Dihedral()
WALL = hz.joined_state(hz.product_state([3, 4j], [1, 1]), hz.product_state([1, 2j]), [[1j, 2]])
LONG_DEFECT = {"kind": "defect", "background": "+", "defect": "0110100110"}
QUENCH, PAIR = {"state": WALL}, {"a": "Y", "b": "X + Z", "origin": 3}


@pytest.mark.parametrize(
    ("quantity", "arguments"),
    [
        ("expectation", QUENCH | {"op": "Y"}),
        ("expectation", QUENCH | {"op": ["Y", "ZX"], "sites": None}),
        ("expectation", {"state": LONG_DEFECT, "op": "XY", "sites": None}),
        ("correlation", QUENCH | PAIR),
        ("correlation", QUENCH | PAIR | {"sites": [5, -2]}),
        ("spatiotemporal", PAIR),
        ("otoc", {"v": "Y", "w": "X", "origin": -1}),
        ("renyi", QUENCH | {"alpha": [2, 3], "cells": [1, 7]}),
        ("entanglement_spectrum", QUENCH),
    ],
)
def test_neighbouring_spans_share_one_run(quantity, arguments, monkeypatch):
    experiments = [hz.Experiment(quantity, D3, arguments | {"t_max": t}) for t in (11, 19.0, 20)]
    expected = [experiment.run() for experiment in experiments]
    runs, run = [], hz.Experiment.run
    monkeypatch.setattr(hz.Experiment, "run", lambda self: runs.append(self) or run(self))
    cache.clear()
    for experiment, exact in zip(experiments, expected, strict=True):
        xr.testing.assert_allclose(result_of(experiment), exact, rtol=0, atol=1e-12)
    assert runs == experiments[-1:]


def test_a_span_in_reach_is_computed_though_the_longer_one_is_not(monkeypatch):
    monkeypatch.setattr("hopfviz.core.limits.RESULT_VALUES", 50)
    experiment = hz.Experiment("expectation", D3, {"state": "+", "op": "Y", "t_max": 11})
    cache.clear()
    with pytest.raises(hz.InputError):
        result_of(experiment.replace({"t_max": 20}))
    assert result_of(experiment).shape == (23, 2)


def test_a_family_defined_again_gets_its_own_result():
    experiment = hz.Experiment("renyi", {"family": "Dihedral"}, {"state": "+", "t_max": 3})
    result_of(experiment)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hopfviz.models.registry.families", lambda: {"Dihedral": _Pentagon})
        found = result_of(experiment)
    xr.testing.assert_allclose(found, hz.renyi(hz.Dihedral(n=5), "+", t_max=3))


class _Pentagon(hz.Dihedral):
    def design(self):
        return hz.Dihedral(n=5).design()
