"""The page by keyboard, for a screen reader, and with reduced motion."""

import time

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import hopfviz as hz
from hopfviz.dashboard import tabs

FOCUSED = """() => {
  let part = document.activeElement
  while (part.shadowRoot?.activeElement) { part = part.shadowRoot.activeElement }
  return part
}"""
# A control of Material UI shows the focus on its frame or its thumb, and any other by an outline.
SHOWS_FOCUS = """(part) => getComputedStyle(part).outlineStyle === "solid"
  || Boolean(part.closest(".Mui-focused, .Mui-focusVisible"))"""


def serious_faults(page):
    """What axe finds, after a while for the parts that are drawn or named late."""
    deadline = time.monotonic() + 20
    while True:
        found = Axe().run(page).response["violations"]
        serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        if not serious or time.monotonic() > deadline:
            return [(fault["id"], node["html"]) for fault in serious for node in fault["nodes"]]


@pytest.mark.parametrize("group", tabs.GROUPS.values(), ids=tabs.GROUPS)
def test_axe_finds_nothing_serious_in_either_theme(open_page, group):
    app = open_page(f"v=2&tab={group[0]}&t_max=3&model=Dihedral&state.kind=bloch")
    for number, tab in enumerate(group):
        app.open_tab(tab.title())
        assert not serious_faults(app.page), tab
        app.page.get_by_label("Toggle theme").click()
        expect(app.page.locator(".page.mui-dark")).to_have_count(1 - number % 2)
        assert not serious_faults(app.page), tab


def test_the_tab_key_reaches_each_control_and_the_focus_shows(open_page):
    page, reached = open_page().page, []
    while len(reached) < 60 and "No algebra" not in reached:
        page.keyboard.press("Tab")
        part = page.evaluate_handle(FOCUSED)
        reached.append(part.evaluate("(it) => it.ariaLabel ?? it.textContent"))
        page.wait_for_function(SHOWS_FOCUS, arg=part)
    assert {"Scan", "Share", "Play", "Time cursor", "Coupling J", "No algebra"} <= set(reached)
    assert sum(name.startswith("Site ") for name in reached) == 1


def test_menus_plots_and_sites_work_by_keyboard(open_page):
    app = open_page("v=2&tab=observables&t_max=4&present=true")
    page, figure = app.page, app.figure("observables.map")

    def press(keys):
        for key in keys.split():
            page.keyboard.press(key)

    page.get_by_role("combobox", name="Operator").focus()
    press("Enter")
    expect(page.locator("[role=listbox] li").first).to_be_focused()
    with app.redrawing("observables.map"):
        press("ArrowDown ArrowDown Enter")
    wall = {"kind": "domain_wall", "left": "(3, 1)", "right": "(1, 3)"}
    exact = hz.expectation(hz.XXZ(coupling=0.62), wall, "Z", t_max=4, sites=range(-8, 9))
    np.testing.assert_allclose(app.image("observables.map"), exact, atol=1e-12)
    low, high = (f"{float(end):.4g}".replace("-", "−") for end in (exact.min(), exact.max()))
    assert f"values are from {low} to {high}." in figure.get_by_role("img").first.get_attribute(
        "aria-label"
    )

    figure.locator("summary").focus()
    press("Enter")
    expect(figure.locator("menu")).to_be_visible()
    press("Tab Escape")
    expect(figure.locator("menu")).to_be_hidden()
    expect(page.get_by_role("button", name="Present")).to_have_attribute("aria-pressed", "true")

    with app.redrawing("observables.curves"):
        press("Tab ArrowRight ArrowRight ArrowRight ArrowUp Enter")
    value = f"{float(exact.sel(site=3, t=2.5)):.4g}".replace("-", "−")
    expect(figure.locator(".readout")).to_have_text(f"site = 3, t = 2.5: {value}")
    expect(app.figure("observables.curves")).to_contain_text("Site 3")
    press("Escape")
    expect(page.get_by_role("button", name="Present")).to_have_attribute("aria-pressed", "false")

    app.open_tab("Circuit")
    before = app.image("circuit.map")[0]
    app.figure("circuit.map").locator("canvas.overlay").focus()
    with app.redrawing("circuit.map"):
        press("Tab ArrowRight ArrowRight Enter")
    assert np.flatnonzero(~np.isclose(app.image("circuit.map")[0], before)).tolist() == [8 + 2]


def test_with_reduced_motion_the_gates_collapse_at_once(open_page):
    app = open_page(reduced_motion="reduce")
    app.click_plot("circuit.map", 0, 14)
    assert app.figure("circuit.map").get_attribute("data-fallen") == "1"
    expect(app.page.locator(".main")).to_have_css("transition-duration", "0s")
