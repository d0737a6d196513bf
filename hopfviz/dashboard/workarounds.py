"""Every use of a private name of Panel, Bokeh or HoloViews, each with its reason.

``tests/dashboard/test_workarounds.py`` fails when a library changes under one of them.
"""

import asyncio
import functools
import re
import socket
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractAsyncContextManager, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import panel as pn
import panel_material_ui as pmui
from bokeh.core.has_props import HasProps
from bokeh.server.session import ServerSession
from bokeh.util import callback_manager
from panel.custom import JSComponent
from panel.io import document as sending
from panel.util import edit_readonly
from tornado.iostream import IOStream

from hopfviz.dashboard.theme import style_sheet

_CHECK_SECONDS = 0.1
_IMPORT = re.compile(r'(?m)^import \{.*\} from "(\..*)"$')
_C = TypeVar("_C", bound=type["Component"])
Turn = Callable[[], AbstractAsyncContextManager[None]]


class Component(JSComponent):
    """A component in plain JavaScript, which loads nothing from outside."""

    _debounce = 0  # see ``undebounced``

    def send(self, message: Any) -> None:
        """Send the script a message. Panel has a public name only for the other direction."""
        self._send_msg(message)

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str, *args: Any, **kwargs: Any) -> None:
        """Tag the models once. Panel 1.9 would walk through a whole plot for each changed text."""
        if f"__ref:{ref}" not in props.tags:
            super()._patch_datamodel_ref(props, ref, *args, **kwargs)


def drawn_by(script: Path) -> Callable[[_C], _C]:
    """Give a component its script and the style sheets beside it, under Panel's names for them.

    Panel takes one text, so the modules that the script imports are put in front of it.
    """

    def attach(component: _C) -> _C:
        *imported, entry = modules = _modules(script.resolve())
        texts = [re.sub("(?m)^export ", "", modules[path]) for path in imported]
        component._esm = "\n".join([*texts, modules[entry]])
        sheets = (path.with_suffix(".css") for path in modules)
        component._stylesheets = [style_sheet(path) for path in sheets if path.exists()]
        return component

    return attach


def _modules(script: Path) -> dict[Path, str]:
    """The text of a script less its imports, after those of the modules that it imports."""
    text, found = script.read_text(encoding="utf-8"), dict[Path, str]()
    for name in _IMPORT.findall(text):
        found |= _modules((script.parent / name).resolve())
    return found | {script: _IMPORT.sub("", text)}


def undebounced(widget: Any) -> Any:
    """Have a widget's changes acted on at once. Panel waits 50 ms in case more are coming."""
    widget._debounce = 0
    return widget


class Page(pmui.Page):
    """Material UI's page, less three things that it does unasked."""

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        with edit_readonly(self):
            self.busy = False  # in 0.16, this does what ``_watch_busy`` does from 0.17 on

    def _watch_busy(self) -> None:
        """Do not tell every visitor's page whenever the server is busy with any of them."""

    def server_doc(self, doc: Any = None, title: str | None = None, location: Any = True) -> Any:
        """Leave out Panel's ``Location``, which fails on an IPv6 host and on values such as ²."""
        return super().server_doc(doc, title, location=False)

    def get_root(self, *args: Any, **kwargs: Any) -> Any:
        """Leave the parts of a plot as the canvas styles them. The page would shrink their type."""
        root: Any = super().get_root(*args, **kwargs)
        root.data._custom_theme = ["Axis", "ColorBar", "Grid", "Legend", "Plot", "Title"]
        return root


@contextmanager
def batched() -> Iterator[None]:
    """Send the page all the changes made inside at once.

    Changes to a part that has left the page again are dropped: the browser never heard of it.
    """
    document = pn.state.curdoc
    if document is None or document.callbacks.hold_value:
        yield
        return
    with pn.io.hold():
        yield
        held = document.callbacks._held_events
        held[:] = [e for e in held if not hasattr(e, "model") or e.model.document is not None]
    _see_sent(document)


def _see_sent(document: Any) -> None:
    """Restart Panel's sender for as long as a message is waiting for it.

    A message queued just as the sender finishes would stay there until the next one came.
    """
    if document in getattr(sending, "_WRITE_MSGS", ()):
        if document not in sending._WRITE_BLOCK:
            sending.schedule_write_events(document, [], [])
        asyncio.get_running_loop().call_later(_CHECK_SECONDS, _see_sent, document)


@contextmanager
def unfrozen(document: Any) -> Iterator[None]:
    """Spare a redraw the walk over all the page's models with which Bokeh's ``freeze`` ends.

    HoloViews freezes the document to batch changes of the models' graph, but new data make none.
    Unfrozen, Bokeh walks the graph only when it does change.
    """
    if document is None:
        yield
        return
    document.models.freeze = nullcontext
    try:
        yield
    finally:
        del document.models.freeze


def drop_session_hook(plot: Any) -> None:
    """Leave a plot's cleaning up to its owner. HoloViews' hook crashes ``panel serve --warm``."""
    getattr(plot, "_unwatch_session", lambda: None)()


def fill_when_pulled(document: Any, fill: Callable[[Any], None], turn: Turn) -> None:
    """Call ``fill(document)`` inside a ``turn()``, when a browser first asks for the document.

    Bokeh has no hook there. What is added later goes as a patch, which a loading page may lose.
    """
    _unfilled[document] = fill, turn


async def _pull_filled(session: Any, message: Any, connection: Any) -> Any:
    if due := _unfilled.pop(session.document, None):
        fill, turn = due
        async with turn():
            if session.connection_count:  # the visitor has not left the queue
                session.block_expiration()
                session.unsubscribe(connection)  # it gets the whole, and needs no patches
                try:
                    await session.with_document_locked(fill, session.document)
                finally:
                    if connection.session is session:
                        session.subscribe(connection)
                    session.unblock_expiration()
    return await _pull(session, message, connection)


_unfilled: WeakKeyDictionary[Any, tuple[Callable[[Any], None], Turn]] = WeakKeyDictionary()
_pull: Any = ServerSession._handle_pull
ServerSession._handle_pull = _pull_filled  # type: ignore[method-assign, assignment]


def spare_repeated_work() -> None:
    """Stop Bokeh from finding out, for each of a page's many models, what is the same for all.

    It would inspect every callback's signature, and collect a class's defaults at every read.
    """
    callback_manager._check_callback = lambda *_, **__: None
    collect = vars(HasProps)["_overridden_defaults"].__func__
    HasProps._overridden_defaults = classmethod(functools.cache(collect))  # type: ignore


def take_connection(server: Any, connection: socket.socket) -> None:
    """Have a server answer a connection that another process has accepted. Any thread may call."""

    def take() -> None:
        with suppress(OSError):  # it has been closed since
            server._http.handle_stream(IOStream(connection), connection.getpeername())

    server.io_loop.add_callback(take)


def admit_origins(server: Any, origins: Iterable[str]) -> None:
    """Let only these pages open a websocket.

    Bokeh's own option takes no IPv6 address, and is read before port 0 has become a real one.
    """
    server._tornado.websocket_origins.clear()
    server._tornado.websocket_origins.update(origins)
