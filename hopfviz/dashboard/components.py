"""The few parts of the page that need JavaScript of their own, which is in ``web/``."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from hopfviz.core import limits

WEB = Path(__file__).parent / "web"


class Component(JSComponent):
    """A component in plain JavaScript, which loads nothing from outside."""

    _debounce = 0

    @classmethod
    def _patch_datamodel_ref(cls, props: Any, ref: str, *args: Any, **kwargs: Any) -> None:
        """Tag the models once. Panel 1.9 would walk through a whole plot for each changed word."""
        if f"__ref:{ref}" not in props.tags:
            super()._patch_datamodel_ref(props, ref, *args, **kwargs)


class Upload(Component):
    """A button that picks a file and calls ``on_file(content, name)``.

    The size is checked in the browser: a file past the websocket's limit would cut the page off.
    """

    label = param.String("Upload a file")
    accept = param.String("", doc="The suffixes to offer, such as '.npz,.txt'.")
    most_bytes = param.Integer(limits.FILE_BYTES, constant=True)

    _esm = (WEB / "upload.js").read_text(encoding="utf-8")
    _stylesheets = [(WEB / "upload.css").read_text(encoding="utf-8")]  # noqa: RUF012

    def __init__(self, on_file: Callable[[bytes, str], None], **params: Any) -> None:
        super().__init__(**({"sizing_mode": "stretch_width", "margin": (4, 8)} | params))
        self.on_file = on_file

    def _handle_msg(self, data: Any) -> None:
        self.on_file(base64.b64decode(data["content"]), str(data["name"]))


class Navigation(Component):
    """The tab bar. It also keeps the address bar up to date and listens for the arrow keys."""

    tabs = param.List(item_type=str)
    tab = param.String()
    presenting = param.Boolean(False)
    address = param.String(doc="The query and fragment that the address bar should show.")
    notice = param.String()

    _esm = (WEB / "navigation.js").read_text(encoding="utf-8")
    _stylesheets = [(WEB / "navigation.css").read_text(encoding="utf-8")]  # noqa: RUF012
