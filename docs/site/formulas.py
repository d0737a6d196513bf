"""Formulas drawn as SVG while the site is built, so that a reader needs no script and no font."""

import html
from typing import Any

import ziamath
from docutils import nodes
from sphinx.application import Sphinx

_SIZE = 17.5  # pixels, to match the text


def register(app: Sphinx) -> None:
    ziamath.config.svg2, ziamath.config.precision = False, 2
    app.add_html_math_renderer("svg", (_draw, None), (_draw, None))


def _draw(writer: Any, node: nodes.Element) -> None:
    tex, inline = node.astext().strip(), isinstance(node, nodes.math)
    formula = ziamath.Latex(tex, size=_SIZE, inline=inline, color="currentColor")
    look = f'style="vertical-align: {formula.getyofst():.1f}px"'
    svg = formula.svg().replace(
        "<svg", f'<svg role="img" aria-label="{html.escape(tex)}" {look}', 1
    )
    writer.body.append(svg if inline else f'<div class="math">{svg}</div>')
    raise nodes.SkipNode
