"""A button for a visitor's file."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any

import param

from hopfviz.core import limits
from hopfviz.dashboard.workarounds import Component, drawn_by


@drawn_by(Path(__file__).with_suffix(".js"))
class Upload(Component):
    """A button that picks a file, or has one dropped on it, and calls ``on_file(content, name)``.

    The size is checked in the browser: a file past the websocket's limit would cut the page off.
    """

    label = param.String("Upload a file")
    accept = param.String("", doc="The suffixes to offer, such as '.npz,.txt'.")
    several = param.Boolean(False, doc="Whether more (content, name) may follow as arguments.")
    most_bytes = param.Integer(limits.FILE_BYTES, constant=True)

    def __init__(self, on_file: Callable[..., None], **params: Any) -> None:
        super().__init__(**({"sizing_mode": "stretch_width", "margin": (4, 8)} | params))
        self.on_file = on_file
        self.on_msg(self._receive)

    def _receive(self, event: Any) -> None:
        first, *more = ((base64.b64decode(one["content"]), str(one["name"])) for one in event.data)
        self.on_file(*first, *(more if self.several else ()))
