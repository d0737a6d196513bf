"""One server and one browser for all the browser tests of a run."""

import os
import warnings
from pathlib import Path

import pytest
from playwright.sync_api import Error, sync_playwright

from tests.browser.driver import App, launch, serving

QUICK = ("test_main_tabs", "test_instrument")
"""The browser tests that are not marked slow."""


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)
            if item.path.stem not in QUICK:
                item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def browser_context():
    """The pages share one context, and so the browser's cache of the scripts."""
    with sync_playwright() as playwright:
        try:
            browser = launch(playwright)
        except Error as error:
            message = (
                "NO BROWSER: the dashboard is NOT tested. Put chromium on PATH, or run "
                f"`playwright install chromium`. ({error.message.splitlines()[0]})"
            )
            if os.environ.get("CI", "").lower() == "true":
                pytest.fail(message, pytrace=False)
            warnings.warn(message, stacklevel=1)
            pytest.skip(message)
        yield browser.new_context(viewport={"width": 1280, "height": 720})
        browser.close()


@pytest.fixture(scope="session")
def server(browser_context):
    with serving() as running:
        yield running


@pytest.fixture
def open_page(browser_context, server):
    """Open the dashboard, in a ``device`` of its own if Playwright's options for one are given.

    A console error, outside request or server traceback fails the test.
    """
    apps = []
    logged = len(server.log.read_text())

    def go(query="", **device):
        context = browser_context.browser.new_context(**device) if device else browser_context
        apps.append(App(context, server.url))
        return apps[-1].go(query)

    yield go
    faults = [fault for app in apps for fault in app.faults]
    log = server.log.read_text()[logged:]
    for app in apps:
        app.page.close()
    assert not faults
    assert "Traceback" not in log, log
