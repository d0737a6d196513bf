"""The page's header, which ``navigation.js`` draws, and the QR code of its link."""

import os
from pathlib import Path
from urllib.parse import urlsplit

import param
import segno

from hopfviz.dashboard.glossary import GLOSSARY, TERMS
from hopfviz.dashboard.links.address import read_address, write_address
from hopfviz.dashboard.theme import NARROW
from hopfviz.dashboard.workarounds import Component, drawn_by

_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_EASY_LENGTH = 600  # past which a code is too fine for a camera at the back of a room


@drawn_by(Path(__file__).parent / "web" / "navigation.js")
class Navigation(Component):
    """The tab bar. It also writes the address bar, takes the keys and explains terms."""

    tabs = param.List(item_type=str)
    groups = param.Dict(doc="The heading over each group of tabs, by the first tab in it.")
    terms = param.String(TERMS, constant=True)
    glossary = param.Dict({name: list(term) for name, term in GLOSSARY.items()}, constant=True)
    tab = param.String()
    presenting = param.Boolean(False)
    narrow = param.Boolean(False, doc="Whether the window is too small for an open sidebar.")
    narrow_query = param.String(NARROW, constant=True)
    address = param.String(doc="The query string and fragment that the address bar should show.")
    notice = param.String()


def qr_code(link: str) -> dict[str, str]:
    """A page's ``link`` as others can open it, the ``code`` for that as an image, and a ``note``.

    A server that is open to a class says in HOPFVIZ_HOST how the room reaches it.
    """
    parts, note = urlsplit(link), ""
    fields = read_address(f"{parts.query}#{parts.fragment}")
    if fields.pop("present", None) and fields:  # large type is for the projector
        parts = urlsplit(parts._replace(query="", fragment="").geturl() + write_address(fields))
    if parts.hostname in _THIS_MACHINE:
        if host := os.environ.get("HOPFVIZ_HOST"):
            parts = parts._replace(netloc=host)
        else:
            note = "This link works on this machine alone, as the server is not open to a class."
    link = parts.geturl()
    try:
        code = segno.make_qr(link, error="L").svg_data_uri(light="#fff", omitsize=True)
    except segno.DataOverflowError:
        return {"link": link, "code": "", "note": f"{note} It is too long for a QR code.".strip()}
    if len(link) > _EASY_LENGTH:
        note = f"{note} So long a link is hard to scan; pins make it longer.".strip()
    return {"link": link, "code": code, "note": note}
