"""A walk through the four main tabs, checking the numbers that reach the browser."""

import io
import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import hopfviz as hz


def assert_same(plotted, computed):
    np.testing.assert_allclose(plotted, np.real(computed), rtol=0, atol=1e-10)


def test_a_visitor_changes_the_model_and_opens_each_tab(open_page):
    app = open_page("tab=observables")
    app.expect_plots_to_fit()
    defect = {"kind": "defect", "background": "3", "defect": "21"}
    cone = hz.expectation(hz.Fibonacci(), defect, "|13><13| - |32><32|", t_max=20, sites=None)
    assert_same(app.image("observables.map"), cone)

    both = ("observables.map", "observables.curves")
    with app.redrawing(*both):
        app.choose("Family", "Dihedral group")
    with app.redrawing(*both):
        app.step("Sides n")
    with app.redrawing(*both):
        app.step("Time span", -1)
    with app.redrawing("observables.curves"):
        app.switch("State vector")
    model = hz.Dihedral(n=4)
    state, op = model.default_state, "X"
    exact = hz.expectation(model, state, op, t_max=19)
    curves = app.curves("observables.curves")
    assert_same(curves["site 1"], [exact.t, exact.sel(site=1)])
    times, points = curves["state vector"]
    assert times.max() >= 3
    assert_same(points, exact.sel(t=slice(0, times.max())).T.values.ravel())
    assert "Largest difference" in app.text("observables.curves")
    table = pd.read_csv(io.BytesIO(app.download("observables.curves", "csv")), comment="#")
    assert_same(table[table.experiment == "expectation"]["value"], exact.values.ravel())

    app.open_tab("Correlations")
    op = model.default_operators[0]
    equal_time = hz.correlation(model, state, op, op, t_max=19)
    assert_same(app.image("correlations.map"), equal_time)
    with app.redrawing("correlations.across", "correlations.along"):
        app.click_plot("correlations.map", -8, 4.5)
    assert_same(app.curves("correlations.across")[""][1], equal_time.sel(t=4.5))
    assert_same(app.curves("correlations.along")[""][1], equal_time.sel(site=-8))
    with app.redrawing("correlations.map"):
        app.page.get_by_role("button", name="Spatiotemporal").click()
    thermal = hz.spatiotemporal(model, op, op, t_max=19, connected=True)
    assert_same(app.image("correlations.map"), thermal)

    app.open_tab("Entanglement")
    curves = app.curves("entanglement.growth")
    assert_same(curves["8 cells"][1], hz.renyi(model, state, t_max=19, cells=8))
    assert_same(curves["half chain"][1], hz.renyi(model, state, t_max=19))

    app.open_tab("Scrambling")
    otoc = hz.otoc(model, *model.default_unitaries, t_max=19)
    assert_same(app.image("scrambling.map"), otoc)

    expect(app.page).to_have_url(re.compile("tab=scrambling"))
    again = open_page(app.page.url)
    assert_same(again.image("scrambling.map"), otoc)
    again.expect_plots_to_fit()

    app.page.go_back()
    expect(app.page).to_have_url(re.compile("tab=entanglement"))
    expect(app.page.get_by_role("tab", name="Entanglement")).to_have_attribute(
        "aria-selected", "true"
    )


def test_a_models_text_box_keeps_what_was_typed_and_offers_suggestions(open_page):
    app = open_page("model=Dihedral&t_max=2")
    box = app.page.get_by_label("Group elements")
    app.type("Group elements", "s, q")
    expect(app.page.locator(".refusal:visible")).to_contain_text("is not a word")
    expect(box).to_have_value("s, q")
    box.fill("sr, r")
    box.press("Tab")
    expect(app.page).to_have_url(re.compile("elements=sr"))
    expect(box).to_have_value("sr, r")
    app.page.locator(".suggestions button").click()
    app.page.get_by_role("menuitem", name="e, s, r").click()
    expect(app.page).to_have_url(re.compile("elements=e"))
    expect(box).to_have_value("e, s, r")
