"""The Learn tab in a browser: a lecture with the arrow keys."""

from itertools import compress

from numpy.testing import assert_allclose
from playwright.sync_api import expect

import hopfviz as hz
from tests.browser.driver import FIND_PLOT

FIGURE = "learn.figure"
WATCH_GLIDE = f"""(name) => {{
  const source = {FIND_PLOT}.renderers.at(-1).data_source
  source.change.connect(() => window.has_glided ||= source.data.text_alpha.some((a) => a % 1))
}}"""


def labels_in_diagram(app):
    """Those in sight, once none is fading in or out."""
    while True:
        columns = next(s["columns"] for s in app.sources(FIGURE) if s["glyph"] == "Text")
        if set(columns["text_alpha"]) <= {0, 1}:
            return list(compress(columns["text"], columns["text_alpha"]))


def test_a_lecture(open_page):
    app = open_page("tab=learn&learn.lesson=02-the-wall&present=true")
    page = app.page
    assert list(app.curves(FIGURE)["Schmidt rank"][1]) == [2**n for n in range(9)]
    expect(page.locator("article mjx-container").first).to_be_visible()
    answer = page.get_by_text("We compress the")
    expect(answer).to_be_hidden()
    page.get_by_text("Show the answer").click()
    expect(answer).to_be_visible()

    for _ in range(2):
        with app.redrawing(FIGURE):
            page.keyboard.press("ArrowRight")
    labels_in_diagram(app)
    page.evaluate(WATCH_GLIDE, FIGURE)
    with app.redrawing(FIGURE):
        page.keyboard.press("ArrowRight")
    expect(page.locator("article h1")).to_have_text("The pentagon move")
    page.wait_for_function("window.has_glided")
    labels = labels_in_diagram(app)
    assert [labels.count(name) for name in "WRV"] == [1 + 4, 2 + 2, 2 + 2]  # with the equation's
    residuals = [float(label.partition(":")[2]) for label in labels if ":" in label]
    assert len(residuals) == 2
    assert max(residuals) < 1e-13

    with app.redrawing(FIGURE):
        app.choose("Page", "4. Groups: the first example")
    with app.redrawing(FIGURE):
        app.step("Corners n")
    exact = hz.expectation(hz.Dihedral(n=6), "+", "X", t_max=12).sel(site=0)
    assert_allclose(app.curves(FIGURE)["site 0"][1], exact, atol=1e-10)

    app.slider("Corners n").press("PageDown")  # a clicker works whatever has the focus
    expect(page.locator("article h1")).not_to_contain_text("Groups")
    page.keyboard.press("PageUp")
    expect(page.locator("article h1")).to_contain_text("Groups")
    app.settle()

    with page.expect_download() as started:
        page.get_by_role("button", name="Lesson file").click()
    assert started.value.suggested_filename == "04-groups.md"
    assert b"Groups: the first example" in started.value.path().read_bytes()

    with app.redrawing(FIGURE):
        app.choose("Page", "Paper · Fibonacci: entropy of the half chain")
    assert_allclose(app.curves(FIGURE)["α = 2"][1][-1], 35.376065622008, atol=1e-9)
    with app.redrawing(FIGURE):  # the menu must not keep the keys once a page is chosen
        page.keyboard.press("ArrowRight")
    expect(page.locator("article h1")).to_contain_text("out-of-time-order")
