"""What a visitor sees with no live page: before it is built, and while its server is lost."""

import functools
import html
from pathlib import Path
from string import Template
from typing import Any

from hopfviz.dashboard.tabs.circuit.examples import EXAMPLES, thumbnail
from hopfviz.dashboard.tabs.circuit.tab import INTRODUCTION
from hopfviz.dashboard.theme import PAGE
from hopfviz.dashboard.workarounds import Page

_WEB = Path(__file__).parent / "web"


def empty_page(**params: Any) -> Page:
    """The page with nothing in it yet."""
    return Page(template=_template(), **PAGE, **params)


@functools.cache
def _template() -> str:
    """The HTML around every page, with the first example's picture in it."""
    name, example = next(iter(EXAMPLES.items()))
    page, style, script = (
        (_WEB / f"waiting.{suffix}").read_text(encoding="utf-8") for suffix in ("html", "css", "js")
    )
    return Template(page).substitute(
        style=style,
        script=script,
        introduction=html.escape(INTRODUCTION),
        picture=thumbnail(name),
        caption=html.escape(example.caption),
    )
