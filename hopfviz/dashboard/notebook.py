"""One tab in a notebook: a frame on a server that runs in a thread of the kernel.

The page's scripts take the keys, write the address bar and know figures by name. In a frame
they have a window to themselves, so they touch neither the notebook nor another tab in it.
"""

import asyncio
import functools
import html
import threading
from dataclasses import dataclass
from typing import Any

import panel as pn
import panel.models.mathjax
from tornado.ioloop import IOLoop

from hopfviz.core.arguments import layer_count, whole_number
from hopfviz.core.errors import one_of
from hopfviz.dashboard import tabs
from hopfviz.dashboard.arrival import visitors_page
from hopfviz.dashboard.links.address import write_address
from hopfviz.dashboard.links.settings import link_fields
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.workarounds import admit_origins
from hopfviz.models.base import Model, require_model
from hopfviz.plots.notebook import notebook_shell
from hopfviz.states.resolve import resolve_state, state_spec

_SCALE = 0.85  # a cell is narrower than the windows that the page is laid out for

# Importing Material UI makes its design the default. The user's own HoloViews and Panel outputs
# would then need its script from the internet, so here only the dashboard's pages take it.
if notebook_shell():
    pn.config.design = None


@dataclass(frozen=True)
class LiveTab:
    """What a notebook shows as a frame. Its ``url`` also opens in a window of its own."""

    name: str
    url: str
    height: int

    def _repr_html_(self) -> str:
        size = f"{1 / _SCALE:.2%}"
        return (
            f'<div style="height: {self.height}px; overflow: clip">'
            f'<iframe src="{html.escape(self.url)}" title="hopfviz: {self.name}" '
            f'style="width: {size}; height: {size}; max-width: none; border: 0; '
            f'transform: scale({_SCALE}); transform-origin: 0 0"></iframe></div>'
        )


def tab(
    name: str,
    model: Model | None = None,
    state: object = None,
    *,
    t_max: float | None = None,
    height: int = 640,
) -> LiveTab:
    """Show one tab of the dashboard live in a notebook, with the sidebar's controls that it uses.

    Make this the last line of a cell. Each tab that is shown has settings of its own.

    The tab is a frame on a server inside the kernel, which listens on a free port of 127.0.0.1
    and has no login. So the browser must be on the kernel's machine: it does not work on
    JupyterHub, Binder or Colab. The frame is live until the kernel stops, and in a notebook that
    is opened again the cell must be run again. Its Share menu brings results back as Python.

    Args:
        name: ``"circuit"``, ``"learn"``, ``"observables"``, ``"correlations"``,
            ``"entanglement"``, ``"scrambling"``, ``"rydberg"``, ``"ring"``, ``"algebra"``,
            ``"scan"`` or ``"benchmark"``.
        model: The model to start from; by default the dashboard's XXZ spins.
        state: The initial state, in any form; by default the model's own.
        t_max: The time span, in periods.
        height: The frame's height, in pixels.
    """
    name = one_of(name, tabs.names(), "tab", "name")
    height = whole_number(height, "height", 200, 10_000)
    store = Store(tab=name)
    if model is not None:
        require_model(model)
        store.param.update(model=model, model_spec=model.to_spec(), state=model.default_state)
    if state is not None:
        resolved = resolve_state(store.model, state)
        is_written = isinstance(state, str) or (isinstance(state, dict) and "kind" in state)
        store.state = state_spec(state if is_written else resolved)
    if t_max is not None:
        store.t_max = layer_count(t_max) / 2
    address = write_address(link_fields(store, {}))
    return LiveTab(name, f"http://{_server()}/{name}{address}", height)


@functools.cache
def _server() -> str:
    """Start the server, and give its host and port. Its own thread keeps it live during a cell."""
    pages = {name: lambda name=name: visitors_page(True, only=name) for name in tabs.names()}

    async def start() -> str:
        quiet: dict[str, Any] = {"show": False, "start": False, "verbose": False}
        server: Any = pn.serve(pages, address="127.0.0.1", loop=IOLoop.current(), **quiet)  # type: ignore[arg-type]
        admit_origins(server, [host := f"127.0.0.1:{server.port}"])
        server.start()
        return host

    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="hopfviz server", daemon=True).start()
    return asyncio.run_coroutine_threadsafe(start(), loop).result()
