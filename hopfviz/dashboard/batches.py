"""Many changes to the page as one message, which is sure to arrive."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import panel as pn
from panel.io import document as sending

_CHECK_SECONDS = 0.1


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
