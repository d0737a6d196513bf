"""The first screen in a browser, and all that must answer with no server."""

import re

import numpy as np
import psutil
import pytest
from numpy.testing import assert_allclose
from PIL import ImageColor
from playwright.sync_api import expect

import hopfviz as hz
from hopfviz.plots.maps import shading
from hopfviz.plots.style import palette
from tests.browser.driver import FIND_PLOT

WALL = {"kind": "domain_wall", "left": "(3, 1)", "right": "(1, 3)"}
TWO_FRAMES = "async () => { for (const _ of [1, 2]) await new Promise(requestAnimationFrame) }"
COLOUR_AT = f"""([name, site, t]) => {{
  const view = Bokeh.index.find_one({FIND_PLOT})
  const [x, y] = [view.frame.x_scale.compute(site), view.frame.y_scale.compute(t)]
  return [...view.canvas_view.primary.ctx.getImageData(x, y, 1, 1).data].slice(0, 3)
}}"""
CURSOR_AT = """(sheet, [x, y]) => {
  const {left, top} = sheet.getBoundingClientRect()
  return sheet.getContext("2d").getImageData(x - left, y - top, 1, 1).data[3] > 0
}"""


@pytest.fixture
def pause_server(server):
    process = psutil.Process(server.pid)
    yield process
    process.resume()


def test_the_first_minute(open_page):
    app = open_page()
    page, stage, counts = app.page, app.figure("circuit.map"), app.page.locator("aside:has(output)")
    expect(page.get_by_role("link", name="The paper")).to_have_attribute(
        "href", re.compile("17215")
    )

    page.mouse.move(*app.pixel("circuit.map", -4, 10))
    expect(counts).to_contain_text("Site −4 at t = 10 depends on the 210 gates")
    expect(counts.locator("output").first).to_have_text("1.1 × 10¹²")  # 2⁴⁰
    app.click_plot("circuit.map", -4, 10)
    expect(stage).to_have_attribute("data-fallen", "1")
    expect(page).to_have_url(re.compile("circuit.apex"))

    counts.get_by_text("state vector").hover()
    expect(page.get_by_role("tooltip").filter(has_text="One amplitude")).to_be_visible()

    app.drag("Coupling J", np.linspace(0.4, 0.2, 30))
    coupling = float(app.slider("Coupling J").input_value())
    assert coupling == pytest.approx(0.2 * np.pi / 2, abs=0.02)
    expect(page).to_have_url(re.compile(f"coupling={int(1e5 * coupling) / 1e5:.5f}"))
    app.settle()
    exact = hz.expectation(hz.XXZ(coupling=coupling), WALL, "X", t_max=16, sites=range(-32, 32))
    assert_allclose(app.image("circuit.map"), exact, atol=1e-10)
    assert float(app.slider("Coupling J").input_value()) == coupling

    with app.redrawing("circuit.map"):
        app.press("Blockade")
    with app.redrawing("circuit.map"):
        app.press("Atom -3: in its ground state")
    assert list(np.flatnonzero(app.image("circuit.map")[0]) - 12) == [-3, 0]

    app.press("First lesson")
    expect(page.locator("article h1")).to_contain_text("brickwork")


def test_hover_cuts_cursor_play_colours_and_theme_need_no_server(open_page, pause_server):
    state = "(0.6, 0.8i) (1, 2)"
    app = open_page(f"tab=scrambling&model=Dihedral&state={state}&t_max=6&scrambling.origin=1")
    page, name, model = app.page, "scrambling.map", hz.Dihedral()
    exact = hz.otoc(model, *model.default_unitaries, t_max=6, origin=1).real
    app.expect_plots_to_fit()

    def after_two_frames(action):
        action()
        page.evaluate(TWO_FRAMES)

    def has_cursor(figure, x, y):
        return app.figure(figure).locator(".overlay").evaluate(CURSOR_AT, app.pixel(figure, x, y))

    pause_server.suspend()
    after_two_frames(lambda: app.click_plot(name, -3, 4.5))
    assert_allclose(app.curves("scrambling.across")[""][1], exact.sel(t=4.5), atol=1e-10)
    assert_allclose(app.curves("scrambling.along")[""][1], exact.sel(site=-3), atol=1e-10)
    assert "at site -3" in app.text("scrambling.along")
    assert has_cursor(name, 9, 4.5) and has_cursor("scrambling.entanglement", 4.5, 0.5)
    assert not has_cursor(name, 9, 3)
    value = f"{float(exact.sel(t=4.5, site=-3)):.10g}"[:8]
    expect(page.locator(".bk-tooltip-row-value").last).to_contain_text(value)

    site, t = -3, 4.5  # of a value that the two scales colour differently
    linear = page.evaluate(COLOUR_AT, [name, site, t])
    after_two_frames(lambda: app.press("Log colours"))
    assert page.evaluate(COLOUR_AT, [name, site, t]) != linear
    assert_allclose(app.image(name), exact, atol=1e-10)
    after_two_frames(lambda: app.press("Log colours"))
    assert page.evaluate(COLOUR_AT, [name, site, t]) == linear

    after_two_frames(lambda: app.press("Toggle theme"))
    assert "invert" in app.figure(name).locator(".picture").evaluate(
        "p => getComputedStyle(p).filter"
    )

    app.press("Play")
    expect(page.locator(".player output:visible")).to_have_text("t = 6.0")
    assert_allclose(app.curves("scrambling.across")[""][1], exact.sel(t=6), atol=1e-10)

    pause_server.resume()  # and then the server hears of it all
    expect(page).to_have_url(re.compile(r"cut_t=6.*cut_site=-3.*theme=dark"))
    app.settle()
    assert_allclose(app.curves("scrambling.across")[""][1], exact.sel(t=6), atol=1e-10)


def test_the_browsers_logarithmic_colours_are_the_librarys(open_page):
    app = open_page("tab=correlations&t_max=3")
    for _ in range(2):  # as it opens, and after new numbers
        result = hz.correlation(
            hz.Fibonacci(),
            {"kind": "defect", "background": "3", "defect": "21"},
            "|3><3|",
            "|3><3|",
            t_max=len(app.image("correlations.map")) / 2 - 0.5,
        )
        scale = shading(result, symlog=True).scale
        app.page.evaluate(TWO_FRAMES)
        for site in (-7, -2, 0, 3):
            shade = np.interp(
                scale.shades(float(result.sel(t=3, site=site))), scale.limits, (0, 254)
            )
            wanted = ImageColor.getrgb(palette(signed=True)[round(shade)])
            assert_allclose(
                app.page.evaluate(COLOUR_AT, ["correlations.map", site, 3]), wanted, atol=4
            )
        with app.redrawing("correlations.map"):
            app.type("Periods", str(len(result) + 3))


def test_a_curve_is_pinned_and_the_bloch_sphere_dragged(open_page):
    app = open_page("model=Dihedral&state.kind=bloch&t_max=2&observables.op=Z&observables.sites=0")
    page, name = app.page, "observables.curves"
    with app.redrawing(name):
        app.press("Pin", name)
    ball = page.locator("circle.ball").bounding_box()
    with app.redrawing(name):
        page.mouse.click(ball["x"] + 0.6 * ball["width"], ball["y"] + 0.2 * ball["height"])
    polar = float(app.slider("Polar angle").input_value())
    (now, (_, turned)), (pinned, (_, level)) = app.curves(name).items()
    assert polar < 1 and f"({polar:.3g}," in now and "(1.57, 0)" in pinned
    assert_allclose([turned[0], level[0]], [np.cos(polar), 0], atol=1e-12)
    assert app.download(name, "t.gif").startswith(b"GIF8")
    with app.redrawing(name):
        app.press(f"Remove the pin {pinned}")
    assert len(app.curves(name)) == 1


def test_a_cut_is_pinned_where_it_is_playing(open_page):
    app = open_page("tab=correlations&t_max=12&correlations.cut_t=0.5")
    app.press("Play")
    clock = app.page.locator(".player output:visible")
    expect(clock).not_to_have_text("t = 0.5")
    app.press("Pin", "correlations.across")
    expect(app.figure("correlations.across").locator(".pins li")).to_have_count(1)
    app.settle()
    (_, now), (_, pinned) = app.curves("correlations.across").values()
    assert_allclose(pinned, now, atol=1e-12)
    assert clock.inner_text() != "t = 0.5"
