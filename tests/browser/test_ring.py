"""The Ring tab in a browser."""

from numpy.testing import assert_allclose
from playwright.sync_api import expect

import hopfviz as hz


def test_a_ring_revives(open_page):
    app, model = open_page("tab=ring&state=3&ring.cells=3&ring.op=|2><2|"), hz.Fibonacci()
    with app.redrawing("ring.curve", "ring.laps", "ring.map"):
        app.step("Cells L")
    ring, curves = {"cells": 4, "t_max": 20}, app.curves("ring.curve")
    exact = hz.ring_expectation(model, "3", "|2><2|", **ring)
    assert_allclose(curves["ring"][1], exact.sel(site=0), atol=1e-10)
    assert_allclose(curves["infinite chain"][1][:5], curves["ring"][1][:5], atol=1e-10)
    assert list(curves["revival ηL"][0]) == [20, 20]
    assert list(app.curves("ring.laps")["first return"][0]) == [10, 10]
    pairs = hz.ring_correlation(model, "3", "|2><2|", "|2><2|", sites=range(-4, 4), **ring)
    assert_allclose(app.image("ring.map"), pairs, atol=1e-6)

    with app.redrawing("ring.curve"):
        app.click_plot("ring.map", 1, 10)
    assert_allclose(app.curves("ring.curve")["ring"][1], exact.sel(site=1), atol=1e-10)

    with app.redrawing("ring.laps"):
        app.choose("Half laps", "Entropy")
    entropy = hz.ring_renyi(model, "3", alpha=1, **ring)
    assert_allclose(app.curves("ring.laps")["α = 1"][1], entropy, atol=1e-10)

    app.type_custom("Operator", "|1><3|")
    expect(app.figure("ring.map")).to_contain_text("breaks the model's constraint")
