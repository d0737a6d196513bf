"""The README's first command serves this machine alone, and every tab draws from it."""

import re
import subprocess
import sys

import psutil
from playwright.sync_api import expect

from tests.browser.driver import ROOT, App


def test_every_tab_draws_from_the_readme_command(browser_context):
    readme = (ROOT / "README.md").read_text("utf-8")
    arguments = (
        re.search(r"uv run hopfviz ([^#\n]+)", readme)[1].replace("--show", "--port 0").split()
    )
    command = [sys.executable, "-m", "hopfviz.cli", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline())[0]
            sockets = psutil.Process(server.pid).net_connections()
            assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
            app = App(browser_context, url).go()
            titles = app.page.locator("[role=tab][data-tab]:visible").all_inner_texts()
            assert len(titles) >= 9
            for title in titles:
                app.open_tab(title)
                undrawn = "figure[data-figure]:not([data-status=ready]):visible"
                expect(app.page.locator(undrawn)).to_have_count(0)
            app.page.close()
            assert not app.faults
        finally:
            server.kill()
