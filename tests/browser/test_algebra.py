"""The Algebra tab in a real browser."""

from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import hopfviz as hz
from hopfviz.models.files import model_from_bytes

ASSETS = Path(__file__).parents[2] / "assets"
ISWAP = "{{1, 0, 0, 0}, {0, 0, I, 0}, {0, I, 0, 0}, {0, 0, 0, 1}}"


def paste(app, text):
    app.page.get_by_label("Paste your own gate or algebra").fill(text)
    app.page.get_by_role("button", name="Find its algebra").click()


def fact(app, name):
    return app.page.locator(f'dt:text-is("{name}") + dd, dt:has(abbr):has-text("{name}") + dd')


def phases(app):
    (squares,) = app.sources("algebra.gate")
    return sorted(squares["columns"]["phase"])


def test_a_pasted_gate_drives_the_page(open_page):
    app = open_page("tab=algebra&t_max=3")
    app.press("Your own gate…")
    app.page.get_by_text("Residuals of the axioms").click()
    expect(fact(app, "Exponent η")).to_have_text("5")
    assert float(fact(app, "pentagon").inner_text()) < 1e-13
    ((real, imag),) = app.curves("algebra.spectrum").values()
    moduli = np.hypot(real, imag)
    assert moduli[moduli < 0.999].max() == pytest.approx((5**0.5 - 1) / 2)

    with app.redrawing("algebra.circuit"):
        app.click_plot("algebra.circuit", 2, 1)
    assert "3 gates equal one row of 4 tensors" in app.text("algebra.circuit")

    paste(app, "[1 0 0 0; 0 1 0 0; 0 0 0 1; 0 0 1 0]")
    expect(app.page.get_by_text("The gate is not dual-unitary")).to_be_visible()
    expect(fact(app, "Dimension")).to_have_text("13")

    with app.redrawing("algebra.gate"):
        paste(app, ISWAP)
    expect(fact(app, "Dimension")).to_have_text("16")
    assert phases(app) == [0, 0, 0.5, 0.5]

    app.open_tab("Observables")
    model = hz.from_gate(ISWAP)
    expected = hz.expectation(model, model.default_state, model.default_operators[0], t_max=3)
    assert app.curves("observables.curves")["site 0"][1] == pytest.approx(expected.values[:, 0])


def test_an_algebra_is_uploaded_saved_and_kept_in_the_address(open_page):
    app = open_page("tab=algebra")
    app.press("Your own gate…")
    with app.redrawing("algebra.gate"), app.page.expect_file_chooser() as chooser:
        app.page.get_by_role("button", name="Upload", exact=True).click()
        chooser.value.set_files(ASSETS / "algebras" / "kac-paljutkin.json")
    expect(fact(app, "Model")).to_have_text("Kac–Paljutkin")

    with app.page.expect_download() as saving:
        app.page.get_by_role("button", name="Save algebra").click()
    saved = model_from_bytes(saving.value.path().read_bytes(), "algebra.json")
    assert saved.gate == pytest.approx(hz.KacPaljutkin().gate)

    app.page.wait_for_url("**OwnAlgebra**")
    address = app.page.url
    with app.redrawing("algebra.gate"):
        app.page.get_by_role("button", name="Examples").click()
        app.page.get_by_role("menuitem", name="D5 (formulas)").click()
    expect(fact(app, "Dimension")).to_have_text("10")
    expect(fact(open_page(address), "Dimension")).to_have_text("8")


def test_a_gate_with_no_algebra_is_simulated_and_detuned(open_page):
    app = open_page("tab=algebra&t_max=2")
    app.press("Your own gate…")
    paste(app, "[1 0 0 0; 0 1 0 0; 0 0 0 1; 0 0 1 0]")
    with app.redrawing("algebra.gate"):
        app.page.get_by_role("button", name="Simulate it as AnyGate").click()
    expect(fact(app, "Algebra")).to_have_text("none known")
    app.open_tab("Observables")
    before = app.image("observables.map")
    with app.redrawing("observables.map"):
        app.slider("Detuning").press("End")
    assert np.abs(app.image("observables.map") - before).max() > 0.01
    assert "Simulated." in app.text("observables.map")
