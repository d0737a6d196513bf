"""The Rydberg tab in a browser: the atoms, the player and the angle."""

import numpy as np
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import hopfviz as hz
from hopfviz.rydberg.arguments import SOLVABLE_THETA


def drawn(app, selector, read):
    return app.page.locator(selector).evaluate_all(f"(all) => all.map((one) => {read})")


def test_atoms_player_and_angle(open_page):
    app = open_page("tab=rydberg&rydberg.atoms=8&rydberg.pattern=All ground&t_max=3")
    page, row = app.page, app.page.locator("section[data-layer]")
    assert "infinite chain" in app.text("rydberg.density")

    with app.redrawing("rydberg.density"):
        page.locator("[data-atom='3'] circle").click()
    expect(page.locator(".digit")).to_have_text(list("3321333"))
    exact = hz.rydberg_density("t|tttI|t", t_max=3, window=range(8))
    assert_allclose(app.image("rydberg.density"), exact, atol=1e-6)

    page.locator("[data-atom='4'] circle").click()
    expect(row.locator("p.refusal")).to_contain_text("Atoms 3 and 4 would both be excited")
    expect(page.locator(".digit")).to_have_text(list("3321333"))

    page.get_by_role("button", name="Next layer").click()
    expect(row).to_have_attribute("data-layer", "1")
    assert drawn(app, ".gate.acting", "+one.dataset.gate") == [0, 2, 4, 6]
    assert_allclose(drawn(app, ".atom", "+one.dataset.density"), exact[1], atol=1e-12)

    app.click_plot("rydberg.density", 4, 2)
    expect(row).to_have_attribute("data-layer", "4")
    page.get_by_role("button", name="Play", exact=True).click()
    expect(row).to_have_attribute("data-layer", "6")
    expect(page.get_by_role("button", name="Play", exact=True)).to_be_visible()

    with app.redrawing("rydberg.density", "rydberg.readout"):
        app.step("θ", -1)
    assert "ring of 8 atoms" in app.text("rydberg.density")
    ring = {"t_max": 3, "atoms": 8, "theta": 0.95 * SOLVABLE_THETA}
    assert_allclose(app.image("rydberg.density"), hz.rydberg_density("tttItttt", **ring), atol=1e-6)
    with app.redrawing("rydberg.density"):
        app.step("θ", +1)
    assert "infinite chain" in app.text("rydberg.density")

    with app.redrawing("rydberg.readout"):
        app.choose("Also show", "Snapshots")
    shots = hz.rydberg_snapshots("tttItttt", t=3, atoms=8, shots=30)
    assert np.array_equal(app.image("rydberg.readout"), shots)

    with app.redrawing("rydberg.density"):
        app.choose("Initial pattern", "Néel")
    assert_allclose(app.image("rydberg.density")[0], [1, 0] * 4, atol=1e-6)
