"""Shapes, attributes, refusals, the cache and cancellation."""

import tracemalloc

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.contraction import engine
from hopfviz.core import cache, work
from tests import randoms

FIB, D3 = hz.Fibonacci(), hz.Dihedral()
MANY_POINTS = {site: randoms.gaussian(site, 2, 2) for site in range(24)}


@pytest.mark.parametrize(
    ("call", "field", "words"),
    [
        (lambda: hz.expectation(hz.Fibonacci, "3", "I", t_max=1), "model", "must be a model"),
        (lambda: hz.expectation(FIB, "2", "I", t_max=1), "state", "forbids"),
        (lambda: hz.expectation(FIB, "3", np.eye(2), t_max=1), "op", "dimension"),
        (lambda: hz.expectation(D3, "+", [[1, np.nan], [0, 1]], t_max=1), "op", "NaN"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=-1), "t_max", "negative"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=np.nan), "t_max", "finite"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=1.2), "t_max", "between two layers"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=1e9), "t_max", "limit"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=1, sites=[0.5]), "sites", "whole number"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=1, sites=[1, 1]), "sites", "twice"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=1, sites=[]), "sites", "from 1 to"),
        (lambda: hz.expectation(D3, "+", "Z", t_max=1, sites=range(10**12)), "sites", "from 1"),
        (lambda: hz.correlation(FIB, "3", "|1><2|", "I", t_max=1), "a", "constraint"),
        (lambda: hz.correlation(D3, "+", "Z", "ZZ", t_max=1), "b", "one-site"),
        (lambda: hz.correlation(D3, "+", "Z", "Z", t_max=1e5), "t_max", "fewer sites"),
        (lambda: hz.correlation(D3, "+", "Z", "Z", t_max=1, connected="no"), "connected", "true"),
        (lambda: hz.n_point(D3, "+", {}, t_max=1), "ops", "must map"),
        (lambda: hz.n_point(FIB, "3", {0: "I", 1: "|1><3|"}, t_max=1), "ops", "constraint"),
        (lambda: hz.n_point(D3, "+", MANY_POINTS, t_max=50), "ops", "fewer operators"),
        (lambda: hz.otoc(FIB, "I", "|3><1|", t_max=1), "w", "constraint"),
        (lambda: hz.spatiotemporal(FIB, "|3><1|", "I", t_max=1), "a", "constraint"),
        (lambda: hz.renyi(FIB, "3", t_max=1, alpha=0), "alpha", "above 0"),
        (lambda: hz.renyi(FIB, "3", t_max=1, alpha=np.nan), "alpha", "finite"),
        (lambda: hz.renyi(FIB, "3", t_max=1, cells=0), "cells", "from 1"),
        (lambda: hz.renyi(FIB, "3", t_max=1, per_cell=True), "per_cell", "half chain"),
        (lambda: hz.renyi(FIB, "3", t_max=50, alpha=9), "alpha", "α goes up to 6"),
        (lambda: hz.renyi(FIB, "3", t_max=50, alpha=1e9, cells=200), "alpha", "out of reach"),
        (lambda: hz.renyi(FIB, "3", t_max=50, alpha=1), "alpha", "t_max up to"),
        (lambda: hz.renyi(D3, "+", t_max=50, alpha=1.5, cells=40), "cells", "at most 5 cells"),
        (lambda: hz.entanglement_spectrum(D3, "+", t_max=50, cells=40), "cells", "out of reach"),
    ],
)
def test_a_refusal_names_its_cause_before_memory_is_taken(call, field, words):
    tracemalloc.start()
    try:
        with pytest.raises(hz.InputError, match=words) as refusal:
            call()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert refusal.value.field == field
    assert peak < 150e6


def test_results_say_what_they_are():
    result = hz.renyi(FIB, "3", t_max=2, alpha=[2, 3], cells=[20, 30], per_cell=True)
    assert result.dims == ("cells", "alpha", "t")
    assert result.t.values.tolist() == [0, 0.5, 1, 1.5, 2]
    assert (result.attrs["units"], result.attrs["model"]) == ("nats", FIB.title)
    single = hz.renyi(FIB, "3", t_max=2, alpha=3, cells=30)
    assert result.sel(cells=30, alpha=3).values == pytest.approx(single.values / 30)


def test_a_list_of_operators_adds_a_dimension():
    both = hz.expectation(D3, "(3, 4i)", ["Y", "ZY"], t_max=2)
    assert both.dims == ("operator", "t", "site")
    assert (both.sel(operator="ZY") == hz.expectation(D3, "(3, 4i)", "ZY", t_max=2)).all()


def test_the_default_sites_cover_the_light_cone():
    state = randoms.random_product(D3, 1)
    cone = hz.correlation(D3, state, "X", "Y", t_max=2, origin=3)
    wide = hz.correlation(D3, state, "X", "Y", t_max=2, origin=3, sites=range(-20, 21))
    assert abs(cone).max() > 1e-3
    assert (wide.drop_sel(site=cone.site.values) == 0).all()


@pytest.mark.parametrize("sparse", [False, True])
def test_a_network_that_is_zero_gives_zero(sparse, monkeypatch):
    cache.clear()
    monkeypatch.setattr(engine, "_SMALL_STEP", 0 if sparse else np.inf)
    assert (hz.correlation(D3, "0", np.zeros((2, 2)), "X", t_max=10) == 0).all()
    inside = hz.spatiotemporal(D3, "X", "Z", t_max=10).sel(t=10, site=slice(-15, 15))
    assert (inside == 0).all()  # a dual-unitary circuit correlates only the cone's edges


def test_changing_a_result_does_not_change_the_next():
    first = hz.expectation(FIB, "3", "|3><3|", t_max=3)
    expected = first.values.copy()
    first.values[:] = 0
    assert (hz.expectation(FIB, "3", "|3><3|", t_max=3).values == expected).all()


def test_operators_with_equal_python_hashes_stay_apart():
    one, two = (hz.expectation(D3, "0", x * np.eye(2), t_max=0).values[0, 0] for x in (-1.0, -2.0))
    assert (one, two) == (-1, -2)


def test_a_changed_parameter_changes_the_result():
    model = hz.Dihedral(n=3)
    before = hz.renyi(model, "+", t_max=3).values
    model.n = 5
    after = hz.renyi(model, "+", t_max=3).values
    assert (after == hz.renyi(hz.Dihedral(n=5), "+", t_max=3).values).all()
    assert np.abs(after - before).max() > 0.01


def test_cancelled_work_can_be_asked_for_again():
    cache.clear()
    seen = []

    def impatient(fraction):
        seen.append(fraction)
        if len(seen) == 40:
            raise work.Cancelled

    with pytest.raises(work.Cancelled), work.watching(impatient):
        hz.renyi(FIB, "3", t_max=50, alpha=3)
    assert all(fraction is None or 0 <= fraction <= 1 for fraction in seen)
    assert hz.renyi(FIB, "3", t_max=50, alpha=3).values[-1] == pytest.approx(32.46853665275748)
