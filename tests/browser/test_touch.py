"""Every tab and lesson on a phone, either way up, and on a tablet."""

import numpy as np
import pytest
from playwright.sync_api import Error, expect

from hopfviz.dashboard import tabs
from hopfviz.dashboard.tabs.learn.course import load_course

SIZES = [{"width": w, "height": h} for w, h in [(844, 390), (820, 1180), (390, 844)]]
PHONE = {"viewport": SIZES[-1], "has_touch": True, "is_mobile": True}

# What sticks out at a side, the controls that overlap, and the plots that lack the whole width.
MISFITS = """() => {
  const views = [...Bokeh.index.all_views()].filter(
    ({el, model}) => "sizing_mode" in model && el.offsetHeight
      && el.checkVisibility({visibilityProperty: true}))
  const box = (view) => view.el.getBoundingClientRect()
  const controls = views.filter(({model}) => model.data?.label)
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 4
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4
  const is_small = ({width, height}) => width < innerWidth - 50 || height < 220
  return [
    ...views.filter((view) => box(view).left < -1 || box(view).right > innerWidth + 1),
    ...controls.filter((a) => controls.some((b) => a !== b && meet(box(a), box(b)))),
    ...views.filter((view) => view.canvas_view && is_small(view.canvas_view.bbox)),
  ].map(({model}) => model.data?.label ?? model.type)
}"""


def expect_to_fit(app):
    try:
        app.page.wait_for_function(f"() => !({MISFITS})().length", polling=100)
    except Error:
        pytest.fail(f"{app.page.url}, {app.page.viewport_size}: {app.page.evaluate(MISFITS)}")
    assert (
        app.page.evaluate("document.documentElement.scrollWidth") == app.page.viewport_size["width"]
    )


def swipe(app, start, end):
    """Drag a finger over the screen."""
    device = app.page.context.new_cdp_session(app.page)
    for step, (x, y) in enumerate(np.linspace(start, end, 8)):
        kind = "touchMove" if step else "touchStart"
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_every_tab_fits_each_screen_with_the_sidebar_closed(open_page):
    app = open_page("v=2&t_max=4&model=Dihedral", **PHONE)
    for name in tabs.names():
        app.open_tab(name.capitalize())
        for size in SIZES:
            app.page.set_viewport_size(size)
            expect_to_fit(app)
            expect(app.page.locator("select")).to_be_in_viewport(ratio=1)
        expect(app.page.locator(".sidebar")).to_be_hidden()


def test_every_lesson_fits_a_phone(open_page):
    app = open_page("v=2&tab=learn", **PHONE)
    lessons = [lesson for lesson in load_course().pages.values() if lesson.source]
    for number, lesson in enumerate(lessons[1:], start=2):
        with app.redrawing("learn.figure"):
            app.choose("Page", f"{number}. {lesson.title}")
        expect_to_fit(app)
        expect(app.figure("learn.figure").locator(".stage")).to_be_in_viewport(ratio=1)
        assert app.page.locator("article").evaluate("(it) => it.scrollWidth <= it.clientWidth")


def test_a_finger_changes_a_site_reads_a_value_and_scrolls_over_a_plot(open_page):
    app = open_page(**PHONE)
    before, stage = app.image("circuit.map"), app.figure("circuit.map")
    stage.get_by_label("Sites further right").tap()
    for _ in range(2):  # the first of its other states has the same ⟨X⟩
        with app.redrawing("circuit.map"):
            stage.locator('.enlarged [data-site="8"]').tap()
    changed = np.flatnonzero(~np.isclose(app.image("circuit.map")[0], before[0])) - 32
    assert changed.tolist() == [8]

    app.page.touchscreen.tap(*app.pixel("circuit.map", -20, 3))
    read = stage.locator(".readout").inner_text().replace("−", "-")
    site, t, value = (float(part.split()[-1]) for part in read.replace(":", ",").split(","))
    assert abs(site + 20) <= 1 and t == 3
    assert value == float(f"{app.image('circuit.map')[6, int(site) + 32]:.4g}")

    x, y = app.pixel("circuit.map", 0, 2)
    swipe(app, (x, y), (x, y - 200))
    expect(app.page.get_by_text("This is a quantum circuit")).not_to_be_in_viewport()


def test_the_sidebar_leaves_room_for_the_plot_and_closes(open_page):
    app = open_page("v=2&tab=observables", **PHONE)
    sidebar = app.page.locator(".sidebar")
    expect(sidebar).to_be_hidden()
    app.page.get_by_label("Open drawer").tap()
    with app.redrawing("observables.map"):
        app.choose("Family", "Dihedral group")
    expect(app.figure("observables.map").locator("h2")).to_be_in_viewport()
    assert sidebar.bounding_box()["y"] > 844 / 2
    sidebar.get_by_role("button", name="Close").tap()
    expect(sidebar).to_be_hidden()
