"""A visitor's arrival: an answer at once, and their own page when its turn comes.

A page takes far longer to build than a request takes to answer. So the answer holds only the
waiting screen, and the page is built while the browser, with its scripts loaded, asks for it.
"""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager
from typing import Any

import panel as pn
from bokeh.document import Document
from panel.io.resources import LOCAL_DIST
from panel.io.state import set_curdoc
from panel_material_ui.theme import MaterialDesign

from hopfviz.dashboard import tabs
from hopfviz.dashboard.links.address import Fields
from hopfviz.dashboard.links.settings import VERSION
from hopfviz.dashboard.session.lifetime import is_served
from hopfviz.dashboard.session.priority import urgent
from hopfviz.dashboard.shell import Dashboard
from hopfviz.dashboard.waiting import empty_page
from hopfviz.dashboard.workarounds import Page, fill_when_pulled
from hopfviz.plots.notebook import notebook_shell

_PAUSE_SECONDS = 0.004
_LONGEST_DELAY = 0.5  # of one page, for the sake of requests that keep coming

_queue = asyncio.Lock()


def create_app(*, deferred: bool = False) -> Page:
    """The dashboard for the current visitor, set up from the URL that they opened.

    Args:
        deferred: On a server, return an empty page, which the dashboard replaces before the
            browser draws it. Nobody then waits for the pages of those who came before them.
    """
    pn.extension("mathjax")
    return visitors_page(deferred)


def visitors_page(deferred: bool, *, only: str = "") -> Page:
    """What ``create_app`` returns; or a page with ``only`` one tab, for a notebook's frame."""
    if notebook_shell():
        pn.config.design = MaterialDesign  # for this visitor alone; see ``notebook``
    # A page learns of the kinds of component when it loads, and Panel tells only one page of a
    # kind that is defined later. So no tab may wait to be imported until it is first opened.
    for name in tabs.names():
        tabs.view_class(name)
    arguments = pn.state.session_args or {}
    fields = Fields((name, value) for name, values in arguments.items() for value in values)
    is_phone = "Mobi" in str((pn.state.headers or {}).get("User-Agent"))
    document: Any = pn.state.curdoc
    if not (deferred and is_served(document)):
        return Dashboard(fields, narrow=is_phone, only=only).page

    def fill(document: Document) -> None:
        with urgent(), set_curdoc(document):
            # Panel sets this with the HTML, which may have come from another process. Without it,
            # the page would look for its style sheets on the internet.
            own_files = "/".join(filter(None, [pn.state.rel_path, LOCAL_DIST]))
            document.template_variables.setdefault("dist_url", own_files)
            for root in list(document.roots):
                document.remove_root(root)
            Dashboard(fields, narrow=is_phone, only=only).page.server_doc(document)

    fill_when_pulled(document, fill, _turn)
    # In a kernel ``pn.extension`` would write into the notebook, so the page asks for MathJax.
    document.template_variables["adds_mathjax"] = bool(only)
    return empty_page()


@asynccontextmanager
async def _turn() -> AsyncIterator[None]:
    """Wait for the pages ahead, and then until the event loop has nothing else to do."""
    async with _queue:
        deadline, quiet = time.monotonic() + _LONGEST_DELAY, 0
        while quiet < 3 and (start := time.monotonic()) < deadline:
            await asyncio.sleep(_PAUSE_SECONDS)
            quiet = quiet + 1 if time.monotonic() < start + 2 * _PAUSE_SECONDS else 0
        yield


def warm_up(names: Iterable[str]) -> None:
    """Draw these tabs once, so that no visitor waits for their imports and first results."""
    create_app().get_root(Document())
    for name in names:
        Dashboard({"v": VERSION, "tab": name})
