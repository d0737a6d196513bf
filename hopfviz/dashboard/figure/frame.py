"""The frame around a plot, which ``frame.js`` draws."""

import base64
import io
from pathlib import Path

import param
from panel.custom import Child

from hopfviz.core import limits
from hopfviz.dashboard.glossary import TERMS
from hopfviz.dashboard.workarounds import Component, drawn_by

_PIECE_BYTES = limits.MEGABYTE


@drawn_by(Path(__file__).with_suffix(".js"))
class Frame(Component):
    """The title, progress bar, pins, share menu and caption around a plot."""

    plot = Child()
    formula = Child()
    figure = param.String(doc="The figure's name, by which tests and scripts find it.")
    heading = param.String()
    caption = param.String()
    note = param.String(doc="A line about this result, such as the method or a fallback.")
    problem = param.String(doc="Why the plot is out of date.")
    status = param.String("busy", regex="busy|ready|stale")
    progress = param.Number(None, allow_None=True)
    revision = param.Integer(0, doc="How many pictures have been drawn.")
    formats = param.Dict({}, doc="The entries of the share menu.")
    pins = param.List([], doc="The label of each pin, and for a map whether it is subtracted.")
    pin_room = param.Integer(None, allow_None=True, doc="How many more fit; None if none can.")
    switch = param.String(doc="The label of a switch for the logarithmic colour scale, if any.")
    magnified = param.Boolean(False, doc="Whether that is on. The browser recolours the map.")
    figure_id = param.String(doc="That of the Bokeh figure.")
    axes = param.List([], doc="The names of what runs across and upwards.")
    takes_clicks = param.Boolean(False, doc="Whether the server is told of a click on the plot.")
    marks = param.List([], doc="The sites to mark on a map.")
    cut = param.Dict({}, doc="For a cut: the map that it is 'of', and where it was drawn 'at'.")
    covers_later = param.Boolean(False, doc="Whether times after the cursor are always covered.")
    glides = param.Boolean(False, doc="Whether the shapes move to their new places gradually.")
    palette = param.List([], doc="The colours of a signed map, for the switch.")
    terms = param.String(TERMS, constant=True)

    _file: tuple[str, io.BytesIO] | None = None

    def send_file(self, name: str, content: bytes) -> None:
        """Have the browser save a file. It asks for each piece, so others are served in between."""
        self._file = name, io.BytesIO(content)
        self.send_piece()

    def send_piece(self) -> None:
        """Send the next piece of the file, if one is on its way."""
        if self._file is not None:
            name, stream = self._file
            first, piece = not stream.tell(), stream.read(_PIECE_BYTES)
            if last := len(piece) < _PIECE_BYTES:
                self._file = None
            content = base64.b64encode(piece).decode()
            self.send({"name": name, "content": content, "first": first, "last": last})
