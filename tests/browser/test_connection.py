"""The page and its server: arriving, losing it, going back, and passing the link on."""

import os
import re
import signal

import numpy as np
import psutil
import pytest
import segno
from bokeh.util.token import generate_jwt_token, generate_session_id
from playwright.sync_api import expect

from tests.browser.driver import App, free_port, serving


def test_a_picture_shows_before_any_script_has_loaded(browser_context, server):
    page = browser_context.new_page()
    page.route("**/*.js*", lambda route: None)  # never answered
    page.goto(server.url, wait_until="commit")
    expect(page.get_by_text("Your own page is on its way")).to_be_visible()
    assert (
        page.locator("#waiting img").evaluate("(it) => it.decode().then(() => it.naturalWidth)")
        == 64
    )
    page.close()


def test_a_page_whose_html_came_from_another_process_needs_no_internet(browser_context, server):
    token = generate_jwt_token(generate_session_id(), extra_payload={"arguments": {}})
    app = App(browser_context, server.url)
    app.page.add_init_script(
        "WebSocket = class extends WebSocket {"
        f"constructor(url) {{ super(url, ['bokeh', '{token}']) }} }}"
    )
    app.go(server.url).open_tab("Rydberg")
    app.page.close()
    assert not app.faults


def test_back_and_forward_do_not_reload(open_page):
    app = open_page()
    page, opening = app.page, app.image("circuit.map")
    page.evaluate("window.kept = true")
    app.open_tab("Observables")
    with app.redrawing("observables.map"):
        app.choose("Family", "Dihedral group")
    expect(page).to_have_url(re.compile("tab=observables&model=Dihedral"))
    dihedral = app.image("observables.map")
    page.get_by_label("Toggle theme").click()
    expect(page).to_have_url(re.compile("theme=dark"))

    page.go_back()
    expect(page).to_have_url(re.compile("tab=circuit&model=XXZ.*theme=dark"))
    app.settle()
    np.testing.assert_array_equal(app.image("circuit.map"), opening)
    page.go_forward()
    expect(page.get_by_role("tab", selected=True)).to_have_text("Observables")
    app.settle()
    np.testing.assert_array_equal(app.image("observables.map"), dihedral)
    assert page.evaluate("window.kept")


def test_share_and_present_show_the_link_as_a_code(open_page):
    app = open_page("v=2&tab=rydberg&present=true")
    page, dialog = app.page, app.page.get_by_role("dialog")
    app.press("QR code")
    link = page.url.replace("&present=true", "")
    expect(dialog.get_by_role("textbox")).to_have_value(link)
    expect(dialog).to_contain_text("this machine alone")
    code = segno.make_qr(link, error="L").svg_data_uri(light="#fff", omitsize=True)
    expect(dialog.get_by_role("img")).to_have_attribute("src", code)
    page.keyboard.press("Escape")
    expect(dialog).to_be_hidden()

    app.figure("rydberg.density").locator("summary").click()
    app.press("Link and QR code")
    dialog.get_by_role("button", name="Close").click()
    expect(dialog).to_be_hidden()
    expect(page).to_have_url(re.compile("present=true"))


@pytest.mark.skipif(os.name != "posix", reason="It stops a process by a signal.")
def test_a_lost_server_is_announced_and_the_page_returns_with_it(browser_context):
    with serving(port=(port := free_port())) as server:
        app = App(browser_context, server.url).go()
        page, banner = app.page, app.page.locator("#lost")
        with app.redrawing("circuit.map"):
            app.type("Periods", "5")
        expect(page).to_have_url(re.compile("t_max=5"))
        picture = app.image("circuit.map")
        page.evaluate("window.kept = true")

        os.kill(server.pid, signal.SIGSTOP)  # as when the network drops: no socket is closed
        try:
            expect(banner).to_contain_text("does not answer")
            expect(page.locator(".picture")).to_have_css("filter", re.compile(r"grayscale\(1\)"))
        finally:
            os.kill(server.pid, signal.SIGCONT)
        expect(banner).to_be_hidden()
        assert page.evaluate("window.kept")
    expect(banner).to_be_visible()
    with page.expect_event("load"), serving(port=port):
        expect(banner).to_be_hidden()
        app.settle()
        np.testing.assert_array_equal(app.image("circuit.map"), picture)
    page.close()


def test_a_class_has_pages_of_their_own_which_outlive_a_process(browser_context):
    with serving(None, ["--class"]) as server:
        apps = [App(browser_context, server.url).go(f"v=2&t_max={span}") for span in (2, 3)]
        assert [len(app.image("circuit.map")) for app in apps] == [5, 7]
        children = psutil.Process(server.pid).children()
        workers = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
        assert [app.faults for app in apps] == [[], []]
        apps[0].open_tab("Scan")
        expect(apps[0].figure("scan.plot")).to_contain_text("8 points.")

        with apps[1].page.expect_event("load"):
            for worker in workers:
                worker.kill()
        apps[1].settle()
        assert len(apps[1].image("circuit.map")) == 7
        workers = psutil.Process(server.pid).children()
        for app in apps:
            app.page.close()
    _, left = psutil.wait_procs(workers, 60)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in left)
