"""The Ring tab, without a browser."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.tabs.ring import Ring
from hopfviz.experiment.description import Experiment
from tests.zoo import MODELS


def ring_tab(**settings):
    model = hz.Fibonacci()
    store = Store(tab="ring", model=model, model_spec=model.to_spec(), state="3", t_max=20)
    view = Ring(store, **settings)
    view.__panel__()
    return view


def drawn(figure):
    return {part.label: part.array() for part in figure.canvas.picture}


def test_the_curve_has_the_infinite_chain_and_the_revival_on_it():
    view = ring_tab(cells=4, op="|2><2|", site=1)
    curves, model = drawn(view.curve), hz.Fibonacci()
    ring = hz.ring_expectation(model, "3", "|2><2|", cells=4, t_max=20, sites=1)
    chain = hz.expectation(model, "3", "|2><2|", t_max=20, sites=1)
    np.testing.assert_allclose(curves["ring"][:, 1:], ring, atol=1e-12)
    np.testing.assert_allclose(curves["infinite chain"][:, 1:], chain, atol=1e-12)
    assert set(curves["revival ηL"][:, 0]) == {20}
    assert set(drawn(view.points)["first return"][:, 0]) == {10}
    assert "already at t = 10" in view.points.frame.note


def test_a_short_span_does_not_claim_a_return():
    view = ring_tab(cells=4, span="lap", laps="ring_renyi")
    assert view.points.result.alpha.values.tolist() == [1, 2, np.inf]
    assert len(drawn(view.points)["first return"]) == 0
    assert "not back yet" in view.points.frame.note


def test_a_ring_that_the_state_does_not_fit_is_refused_beside_the_slider():
    view = ring_tab(cells=3)
    view.store.state = "213"
    view.cells = 4
    assert view.curve.frame.status == "stale"
    assert "multiple of 3" in view.store.refusal_of("cells")
    assert view.curve.result.attrs["cells"] == 3


@pytest.mark.parametrize("name", ["d4-unequal-legs", "double-s3", "ising-anyons", "own-algebra"])
def test_other_models_open_without_an_error(name):
    view = ring_tab(cells=2, span="lap")
    view.store.choose_model(MODELS[name])
    assert [figure.frame.problem for figure in view.figures.values()] == ["", "", ""]
    assert view.map.result.attrs["model"] == view.store.model.title


def test_it_adopts_only_what_its_controls_can_hold():
    view, shared = ring_tab(cells=2), {"state": "3", "cells": 3, "t_max": 3}

    def adopts(quantity, **arguments):
        return view.adopt(Experiment(quantity, {"family": "Fibonacci"}, shared | arguments))

    assert adopts("ring_expectation", op="|1><1|", sites=[2])
    assert (view.cells, view.op, view.site, view.shown) == (3, "|1><1|", 2, "ring_expectation")
    assert adopts("ring_renyi", alpha=1)
    assert not adopts("ring_renyi", alpha=7)
    assert not adopts("ring_correlation", a="|1><1|", b="|2><2|")
