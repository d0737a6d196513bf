"""The page around the tabs: refusals, uploads, long work, links and presenting."""

import numpy as np
from playwright.sync_api import expect

import hopfviz as hz
from hopfviz.dashboard.links.address import write_address
from tests.browser.driver import App, serving

MARKUP = '<img src="x" onerror="console.error(1)"> $$x$$ **b**'


def test_bad_input_gets_a_message_as_text_and_the_page_lives_on(open_page, tmp_path):
    app = open_page(write_address({"t_max": "3", MARKUP[:38]: "1"})[1:])
    expect(app.page.get_by_role("alert")).to_contain_text('<img src="x"')

    before = app.image("observables.map")
    app.type_custom("Operator", MARKUP)
    expect(app.page.locator(".refusal:visible")).to_contain_text("<img")
    expect(app.figure("observables.map")).to_contain_text("Out of date")
    expect(app.figure("observables.map")).to_have_attribute("data-status", "stale")
    assert app.page.locator('img[src="x"]').count() == 0
    np.testing.assert_array_equal(app.image("observables.map"), before)

    app.choose("State", "MPS from a file")
    (tmp_path / "large.npz").write_bytes(bytes(25 * 2**20))
    app.page.locator("input[type=file]").set_input_files(tmp_path / "large.npz")
    expect(app.page.get_by_text("large.npz is 25 MB, and the limit is 10 MB")).to_be_visible()

    with app.redrawing("observables.map"):
        app.choose("Operator", "Rydberg density · |2⟩⟨2|")
    expect(app.page.locator("p:visible", has_text="<img")).to_have_count(1)  # the notice alone
    np.savez(tmp_path / "neel.npz", np.eye(3)[1].reshape(1, 3, 1), np.eye(3)[0].reshape(1, 3, 1))
    with app.redrawing("observables.map"):
        app.page.locator("input[type=file]").set_input_files(tmp_path / "neel.npz")
    neel = hz.expectation(hz.Fibonacci(), "21", "|2><2|", t_max=3, sites=range(-10, 11))
    np.testing.assert_allclose(app.image("observables.map"), neel, atol=1e-12)


def test_long_work_shows_progress_and_gives_way_to_a_newer_request(open_page):
    app = open_page("tab=entanglement&state=3&entanglement.cells=&t_max=900")
    growth = app.figure("entanglement.growth")
    app.type_custom("Rényi index α", "6")
    expect(growth).to_have_attribute("data-status", "busy")
    expect(growth.locator("progress")).to_have_css("opacity", "1")
    expect(growth.locator(".picture")).to_have_css("opacity", "0.75")
    with app.redrawing("entanglement.growth"):
        app.type("Rényi index α as text", "3")
    entropy = app.curves("entanglement.growth")["α = 3"][1]
    np.testing.assert_allclose(entropy[100], 32.468536652757)


def test_a_link_longer_than_any_header_restores_the_picture_for_presenting(open_page, server):
    tensor = np.random.default_rng(3).normal(size=(48, 2, 48))
    fields = {"model": "Dihedral", "state.kind": "mps", "state.tensors": str([tensor.tolist()])}
    address = write_address(fields | {"t_max": "1", "theme": "dark", "present": "true"})
    assert len(address) > 2**15
    app = open_page(server.url + address)
    expect(app.figure("observables.map")).to_contain_text("Dihedral")
    app.settle()
    exact = hz.expectation(hz.Dihedral(), hz.mps_state(tensor), "X", t_max=1, sites=range(-10, 11))
    np.testing.assert_allclose(app.image("observables.map"), exact, atol=1e-10)

    expect(app.page.locator(".page.mui-dark")).to_be_visible()
    expect(app.page.get_by_text("Initial state")).not_to_be_in_viewport()
    expect(app.figure("observables.map")).to_have_css("font-size", "19px")
    app.page.wait_for_function("history.state.tab === 'observables'")
    assert app.page.evaluate("history.length") == 2  # the blank page, and this one
    app.page.keyboard.press("ArrowRight")
    expect(app.page.get_by_role("tab", selected=True)).to_have_text("Correlations")
    app.page.keyboard.press("Escape")
    expect(app.page.get_by_text("Initial state")).to_be_in_viewport()


def test_a_warmed_server_serves_every_tab_to_pages_that_came_before_it_was_opened(browser_context):
    with serving(flags=["--warm"]) as warmed:
        apps = [App(browser_context, warmed.url).go("t_max=2") for _ in range(2)]
        for app in apps:
            assert app.image("observables.map").shape[0] == 5
            app.open_tab("Rydberg")
            expect(app.page.locator(".atom")).to_have_count(18)
            assert not app.faults
            app.page.close()
