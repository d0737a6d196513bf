"""Start the dashboard and a browser, and use the page as a visitor would.

The browser tests, the dashboard's benchmarks and the screenshot script all go through this.
"""

import json
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
PATIENCE = 90  # seconds; generous, since a wait ends as soon as its condition holds
QUIET_BROWSER = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

FIND_PLOT = "[...Bokeh.documents[0].all_models].findLast((model) => model.name === name)"
READ_SOURCES = f"""(name) => {{
  const plot = {FIND_PLOT}
  const plain = (item) => typeof item !== "object" || item === null ? item
    : item.shape?.length === 2 ? {{shape: item.shape, values: Array.from(item)}}
    : Array.from(item, plain)
  const labels = new Map()
  for (const legend of [...plot.center, ...plot.above, ...plot.right, ...plot.below]) {{
    for (const item of legend.items ?? []) {{
      item.renderers.forEach((renderer) => labels.set(renderer, item.label?.value))
    }}
  }}
  return JSON.stringify(plot.renderers.filter((r) => r.data_source).map((renderer) => ({{
    glyph: renderer.glyph.type,
    label: labels.get(renderer) ?? "",
    fields: [renderer.glyph.x?.field, renderer.glyph.y?.field],
    columns: Object.fromEntries(
      Object.entries(renderer.data_source.data).map(([key, column]) => [key, plain(column)])),
  }})))
}}"""
PIXEL_OF = f"""([name, x, y]) => {{
  const view = Bokeh.index.find_one({FIND_PLOT})
  const box = view.el.getBoundingClientRect()
  return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)]
}}"""
PLOTS_FIT = """() => [...Bokeh.index.all_views()].every((view) => !view.canvas_view
  || !view.el.offsetHeight || Math.abs(view.canvas_view.bbox.height - view.el.offsetHeight) < 2)"""


@dataclass
class Server:
    url: str
    pid: int
    log: Path


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(script=ROOT / "app.py", flags=(), port=None):
    """Run ``panel serve`` on a loopback port; or with no ``script``, ``hopfviz serve``."""
    port = port or free_port()
    command = ["panel", "serve", str(script)] if script else ["hopfviz.cli", "serve"]
    command = [
        sys.executable,
        "-m",
        *command,
        "--address",
        "127.0.0.1",
        "--port",
        str(port),
        *flags,
    ]
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as stream:
        log = Path(stream.name)
        process = subprocess.Popen(command, cwd=ROOT, stdout=stream, stderr=subprocess.STDOUT)
        try:
            deadline = time.monotonic() + PATIENCE
            while not re.search("Bokeh server with process id|hopfviz is at", log.read_text()):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.05)
            path = script.stem if script else "app"
            yield Server(f"http://localhost:{port}/{path}", process.pid, log)
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


def launch(playwright):
    """The Chromium on PATH, or else Playwright's own."""
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    path = next(filter(None, found), None)
    return playwright.chromium.launch(executable_path=path, args=QUIET_BROWSER)


class App:
    """The dashboard in one page. ``faults`` collects console errors and outside requests."""

    def __init__(self, context, url):
        self.url, self.faults = url, []
        self.page = page = context.new_page()
        page.set_default_timeout(PATIENCE * 1000)
        expect.set_options(timeout=PATIENCE * 1000)
        page.on("pageerror", lambda error: self.faults.append(f"page error: {error}"))
        page.on("console", self._check_message)
        page.on("request", self._check_request)

    def _check_message(self, message):
        if message.type == "error":
            self.faults.append(f"console: {message.text}")

    def _check_request(self, request):
        own = self.url.rpartition("/")[0] + "/"
        if not request.url.startswith((own, "data:", "blob:")):
            self.faults.append(f"outside request: {request.url}")

    def go(self, query=""):
        """Open the page with a query, or at a whole URL."""
        self.page.goto(query if query.startswith("http") else f"{self.url}?{query}")
        self.settle()
        return self

    def settle(self):
        """Wait until the visible tab is built, and each of its figures is drawn or refused."""
        self.page.locator("#waiting").wait_for(state="detached")
        tab = self.page.locator("[role=tab][data-tab][aria-selected=true]").get_attribute(
            "data-tab"
        )
        self.page.locator(f".tab-{tab} figure[data-figure]:visible").first.wait_for()
        expect(self.page.locator("figure[data-status=busy]:visible")).to_have_count(0)
        for figure in self.page.locator("figure[data-status=ready]:visible").all():
            figure.locator("canvas.overlay[data-attached=true]").wait_for(state="attached")

    def expect_plots_to_fit(self):
        """Wait for the formulas, and until each plot ends where the text under it begins."""
        self.page.locator("figure:visible mjx-container").first.wait_for()
        self.page.wait_for_function(PLOTS_FIT)

    def open_tab(self, title):
        """From the bar, or from the menu that replaces it in a narrow window."""
        menu = self.page.get_by_label("Tab", exact=True)
        if menu.is_visible():
            menu.select_option(label=title)
        else:
            self.page.get_by_role("tab", name=title, exact=True).click()
        self.settle()

    def figure(self, name):
        return self.page.locator(f'figure[data-figure="{name}"]')

    def text(self, name):
        """The title, note and caption around a figure."""
        return self.figure(name).inner_text()

    @contextmanager
    def redrawing(self, *names):
        """Wait, after the actions inside, for the next picture in each of these figures."""
        before = {name: self.figure(name).get_attribute("data-revision") for name in names}
        yield
        for name, revision in before.items():
            expect(self.figure(name)).not_to_have_attribute("data-revision", revision)
        self.settle()

    def _visible(self, role, label):
        return self.page.get_by_role(role, name=label).locator("visible=true").first

    def type_custom(self, label, text):
        """Choose Custom… in a menu of names, and type into the box that appears."""
        self.choose(label, "Custom…")
        self.type(f"{label} as text", text)

    def type(self, label, text):
        box = self.page.get_by_label(label, exact=True).locator("visible=true").first
        box.fill(text)
        box.press("Enter")

    def choose(self, label, option):
        field = self.page.locator(f'.MuiFormControl-root:visible:has(> label:text-is("{label}"))')
        field.get_by_role("combobox").click()
        menu = self.page.locator("[role=listbox]")
        menu.get_by_text(option, exact=True).click()
        expect(menu).to_have_count(0)

    def switch(self, label):
        self.page.locator("label:visible", has_text=label).first.click()

    def slider(self, label):
        field = self.page.locator(".MuiFormControl-root:visible", has_text=label)
        return field.locator("input[type=range]").first

    def step(self, label, steps=1):
        """Move a slider with the arrow keys."""
        for _ in range(abs(steps)):
            self.slider(label).press("ArrowRight" if steps > 0 else "ArrowLeft")

    def pixel(self, name, x, y):
        """The place on the screen of a point given in the units of a figure's axes."""
        return self.page.evaluate(PIXEL_OF, [name, x, y])

    def click_plot(self, name, x, y):
        self.page.mouse.click(*self.pixel(name, x, y))

    def press(self, label, figure=None):
        """Click on a button, anywhere or in one figure."""
        place = self.figure(figure) if figure else self.page
        place.get_by_role("button", name=label, exact=True).locator("visible=true").first.click()

    def drag(self, label, shares, pause=0.0):
        """Hold a slider's thumb, and move it through these shares of its length."""
        field = self.page.locator(".MuiFormControl-root:visible", has_text=label).first
        rail = field.locator(".MuiSlider-rail").bounding_box()
        field.locator(".MuiSlider-thumb").hover()
        self.page.mouse.down()
        for share in shares:
            self.page.mouse.move(rail["x"] + share * rail["width"], rail["y"])
            time.sleep(pause)
        self.page.mouse.up()

    def download(self, name, suffix):
        """The file that an entry of a figure's share menu gives."""
        self.figure(name).locator("summary").click()
        with self.page.expect_download() as started:
            self.figure(name).locator(f'button[data-format="{suffix}"]').click()
        return started.value.path().read_bytes()

    def sources(self, name):
        """For each glyph of a figure: its kind, its legend label and its columns of data."""
        return json.loads(self.page.evaluate(READ_SOURCES, name))

    def curves(self, name):
        """The x and y of each line or set of points in a figure, by legend label."""
        return {
            source["label"]: tuple(np.array(source["columns"][f], float) for f in source["fields"])
            for source in self.sources(name)
            if source["glyph"] in ("Line", "Scatter")
        }

    def image(self, name):
        """The values of a map, with time down the rows."""
        columns = next(s["columns"] for s in self.sources(name) if s["glyph"] == "Image")
        [pixels] = columns.get("value") or columns["image"]
        return np.array(pixels["values"], float).reshape(pixels["shape"])
