"""The Scan tab, and the files that it shares, in a real browser."""

import io

import numpy as np
import pandas as pd
import psutil
from playwright.sync_api import expect

import hopfviz as hz
from tests.browser.driver import App
from tests.experiment.waiting import has_ended, wait_until

PLOT = "scan.plot"


def test_a_scan_is_drawn_shared_and_opened_at_a_click(open_page, browser_context, tmp_path):
    app = open_page("tab=scan&model=Dihedral&state=%2B&t_max=4")
    with app.redrawing(PLOT):
        app.choose("Scan over", "Model: sides n")
    expect(app.figure(PLOT)).to_contain_text("5 points.")
    curves = {n: hz.renyi(hz.Dihedral(n=n), "+", t_max=4).values for n in range(3, 8)}
    plotted = [y for _, y in app.curves(PLOT).values()]
    np.testing.assert_allclose(plotted, list(curves.values()), atol=1e-12)

    with app.redrawing(PLOT):
        app.choose("Show", "Late-time value")
    [(sides, late)] = app.curves(PLOT).values()
    np.testing.assert_allclose(late, [curves[n][-2:].mean() for n in sides], atol=1e-12)
    table = pd.read_csv(io.BytesIO(app.download(PLOT, "csv")), comment="#")
    np.testing.assert_allclose(table["value"], late, atol=1e-12)

    page = tmp_path / "shared.html"
    page.write_bytes(app.download(PLOT, "html"))
    offline = App(browser_context, page.as_uri())  # it counts any other request as a fault
    offline.page.goto(page.as_uri())
    offline.page.locator("canvas").first.wait_for(state="attached")
    shared = offline.page.evaluate(
        "[...[...Bokeh.documents[0].all_models].find((model) => model.data?.value).data.value]"
    )
    offline.page.close()
    np.testing.assert_array_equal(shared, late)
    assert not offline.faults

    app.click_plot(PLOT, 5, late[2])
    expect(app.page.get_by_role("tab", name="Entanglement")).to_have_attribute(
        "aria-selected", "true"
    )
    app.settle()
    [(_, opened)] = app.curves("entanglement.growth").values()
    np.testing.assert_allclose(opened, curves[5], atol=1e-12)


def test_a_long_scan_stops_at_cancel_and_when_its_visitor_leaves(open_page, server):
    app = open_page(
        "tab=scan&t_max=500&scan.quantity=rydberg_fidelity&scan.first=atoms&scan.first_values=6"
    )
    app.type("First values", "6, 28")  # the second point would take a long time
    expect(app.figure(PLOT)).to_contain_text("1 of 2 points…")

    def working():
        children = psutil.Process(server.pid).children()
        return [
            child.pid
            for child in children
            if child.status() == "running" and "LokyProcess" in " ".join(child.cmdline())
        ]

    first = wait_until(working)
    app.page.get_by_role("button", name="Cancel").click()
    expect(app.figure(PLOT)).to_contain_text("1 of 2 points; cancelled.")
    wait_until(lambda: any(map(has_ended, first)))

    app.page.get_by_role("button", name="Resume").click()
    expect(app.page.get_by_role("button", name="Cancel")).to_be_enabled()
    second = wait_until(working)
    app.page.close()
    wait_until(lambda: any(map(has_ended, second)))
