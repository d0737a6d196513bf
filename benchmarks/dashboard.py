"""The dashboard in a real browser: how soon it opens, and how soon it answers a slider."""

import statistics
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.report import Row
from tests.browser.driver import FIND_PLOT, App, launch, serving

STEPS = 15
VIEWPORT = {"width": 1280, "height": 720}

# The milliseconds from a key press until each plot has been painted with new data, the map first.
TIME_STEP = """() => {
  const views = [...Bokeh.index.all_views()].filter((view) => view.canvas_view && view.frame)
  const is_map = (view) => view.model.renderers[0].glyph.type === "Image"
  const pressed = new Promise((resolve) => document.addEventListener(
    "keydown", (event) => resolve(event.timeStamp), {once: true, capture: true}))
  const painted = (view) => new Promise((resolve) => {
    const source = view.model.renderers[0].data_source, old = source.data
    const check = () => {
      if (source.data !== old) {
        view.repainted.disconnect(check)
        resolve(performance.now())
      }
    }
    view.repainted.connect(check)
  })
  window.step = Promise.all([pressed, ...views.sort((a, b) => is_map(b) - is_map(a)).map(painted)])
    .then(([start, ...ends]) => ends.map((end) => end - start))
}"""
FIRST_PAINT = """() => window.Bokeh?.index && [...Bokeh.index.all_views()].some(
  (view) => view.canvas_view && view.frame && view.has_finished()) && performance.now()"""
COUNT_PICTURES = f"""(name) => {{
  const plot = {FIND_PLOT}, source = plot.renderers[0].data_source
  window.pictures = new Set()
  Bokeh.index.find_one(plot).repainted.connect(() => window.pictures.add(source.data.image[0]))
}}"""
DRAGS = {
    "XXZ, in the Circuit tab": ("circuit.map", "Coupling J", ""),
    "XXZ, in the Observables tab": ("observables.map", "Coupling J", "tab=observables"),
    "InfiniteDihedral, in the Circuit tab": ("circuit.map", "Angle θ", "model=InfiniteDihedral"),
    "Soliton, in the Circuit tab": ("circuit.map", "Angle θ₀", "model=Soliton"),
}
WALL = "state.kind=domain_wall&state.left=(3,1)&state.right=(1,3)"


def dragged(browser, url, figure, dial, query):
    """Pictures painted per second, while a dial is dragged through new values for some seconds."""
    app = App(browser.new_context(viewport=VIEWPORT), url).go(f"v=2&t_max=30&{WALL}&{query}")
    app.page.wait_for_timeout(3000)
    app.page.evaluate(COUNT_PICTURES, figure)
    start = time.perf_counter()
    app.drag(dial, np.linspace(0.03, 0.97, 120), pause=0.02)
    rate = app.page.evaluate("window.pictures.size") / (time.perf_counter() - start)
    app.page.close()
    return rate


def first_plot(browser, url):
    """Seconds from asking for the page to its first painted plot, with nothing in the cache."""
    context = browser.new_context(viewport=VIEWPORT)
    page = context.new_page()
    page.goto(url, wait_until="commit")
    seconds = page.wait_for_function(FIRST_PAINT, polling=50, timeout=120_000).json_value() / 1000
    context.close()
    return seconds


def open_page(browser, url):
    page = browser.new_context(viewport=VIEWPORT).new_page()
    page.goto(url)
    page.wait_for_function(FIRST_PAINT, timeout=120_000)
    page.wait_for_timeout(2000)
    return page


def time_step(page):
    """Move the time slider by one; the milliseconds until each plot on the page is redrawn."""
    page.evaluate(TIME_STEP)
    page.locator(".MuiSlider-root input").last.press("ArrowRight")
    times = page.evaluate("window.step")
    page.wait_for_timeout(300)
    return times


def steps_past_90(browser, ours, bare, scale):
    """The step from t = 90 to 91 on both pages, for an operator that is not in the cache."""
    times = []
    for url in (f"{ours}?t_max=88&observables.op={scale}*(|13><13|-|32><32|)", f"{bare}?t_max=88"):
        page = open_page(browser, url)
        times.append([time_step(page) for _ in range(3)][-1][0])
        page.close()
    return times


def run() -> Iterator[Row]:
    bare_script = Path(__file__).with_name("dashboard_bare.py")
    with serving() as ours, serving(bare_script) as bare, sync_playwright() as playwright:
        browser = launch(playwright)
        urls = (ours.url, f"{bare.url}?t_max=20")
        cold = [first_plot(browser, url) for url in urls]
        warm = [statistics.median(first_plot(browser, url) for _ in range(5)) for url in urls]
        seconds, floor = (f"{one:.1f} s" for one in warm)
        work = "First plot after opening the page"
        yield Row(work, seconds, f"bare DynamicMap {floor}", "3 s", warm[0] <= 3)
        yield _first_visitor_row("panel serve app.py", *cold)
        with serving(None) as own:
            yield _first_visitor_row("hopfviz serve", first_plot(browser, own.url), cold[1])
            yield _lost_row(browser, own)

        # The pages take turns, so that any other load on the machine slows all alike.
        query = f"?t_max={100 - STEPS}"
        urls = (ours.url + query, bare.url + query, bare.url + query + "&curves=1")
        pages = [open_page(browser, url) for url in urls]
        own, one, two = zip(
            *([time_step(page) for page in pages] for _ in range(STEPS)), strict=True
        )
        yield _redraw_row(
            "Slider step to the redrawn 400 × 200 map",
            [times[0] for times in own],
            "bare DynamicMap",
            [times[0] for times in one],
        )
        yield _redraw_row(
            "The same step until the three curves beside it are redrawn too",
            map(max, own),
            "two bare DynamicMaps",
            map(max, two),
        )
        afresh = zip(
            *(steps_past_90(browser, ours.url, bare.url, k) for k in range(2, 7)), strict=True
        )
        work = "The one step in ten that needs the solver, to the redrawn map"
        yield _redraw_row(work, next(afresh), "bare DynamicMap", next(afresh))
        for page in pages:
            page.close()
        for work, drag in DRAGS.items():
            rate = dragged(browser, ours.url, *drag)
            yield Row(f"A drag to t = 30: {work}", f"{rate:.1f} a second", "", "5", rate >= 5)
        browser.close()


def _first_visitor_row(command, seconds, floor):
    work, measured = f"A new server's first visitor: {command}", f"{seconds:.1f} s"
    baseline = f"bare DynamicMap {floor:.1f} s"
    return Row(
        work, f"{measured}, {seconds / floor:.2f}×", baseline, "1.3×", seconds <= 1.3 * floor
    )


def _lost_row(browser, server):
    """A stopped process closes no socket, like a network that drops."""
    page, process = open_page(browser, server.url), psutil.Process(server.pid)
    process.suspend()
    start = time.perf_counter()
    try:
        page.wait_for_function("!document.getElementById('lost').hidden")
    finally:
        process.resume()
    seconds = time.perf_counter() - start
    page.close()
    return Row("Until a silent server is announced", f"{seconds:.1f} s", "", "5 s", seconds <= 5)


def _redraw_row(work, times, baseline, baseline_times):
    taken, floor = statistics.median(times), statistics.median(baseline_times)
    measured = f"{taken:.0f} ms, {taken / floor:.2f}×"
    return Row(work, measured, f"{baseline} {floor:.0f} ms", "1.3×", taken <= 1.3 * floor)
