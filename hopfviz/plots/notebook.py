"""Plots in Jupyter, with no call of ``hv.extension`` and no network.

Each is a frame that holds its own BokehJS, so it shows whichever other cells have been cleared.
An extension's scripts would lie in one cell's output, and fetch style sheets from the internet.
"""

import base64
import functools
import gzip
import html
import json
import sys
from string import Template
from typing import Any

import holoviews as hv
from bokeh.embed import json_item
from bokeh.models import LayoutDOM, Plot
from bokeh.models.widgets import Widget
from bokeh.util.paths import bokehjs_path

from hopfviz.plots.style import rendered

_HEIGHT = 400
_PAGE = Template("""<!DOCTYPE html>
<body style="margin: 0; overflow-y: hidden"><div id="plot"></div>
<script type="module">
  const packed = await fetch("data:application/gzip;base64,$library")
  const library = new Response(packed.body.pipeThrough(new DecompressionStream("gzip")))
  window.eval(await library.text())
  await Bokeh.embed.embed_item($figure, "plot")
  const fit = () => { frameElement.style.height = (document.body.offsetHeight || $height) + "px" }
  new ResizeObserver(fit).observe(document.body)
</script>""")


def notebook_shell() -> Any:
    """IPython's shell if this process is a notebook's kernel, and otherwise None."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell if hasattr(shell, "kernel") else None


def enable_display() -> None:
    """Tell a notebook's kernel how to show plots. In any other process this does nothing."""
    if shell := notebook_shell():
        for kind in (hv.Element, hv.Overlay, hv.NdOverlay, hv.Layout):
            shell.display_formatter.mimebundle_formatter.for_type(kind, _displayed)


def _displayed(picture: Any) -> Any:
    """What the user's own extension shows, if one is loaded, and else a frame."""
    data, metadata = hv.Store.render(picture)
    return (data, metadata) if data else {"text/html": _frame(picture)}


def _frame(picture: Any) -> str:
    figure = rendered(picture)
    for part in figure.select({"type": LayoutDOM}):
        if part.sizing_mode == "stretch_both":  # a cell has no height to fill
            part.sizing_mode = "stretch_width"
            part.height = _HEIGHT if isinstance(part, Plot) else None
    page = _PAGE.substitute(
        height=_HEIGHT,
        library=_library(with_widgets=any(figure.select({"type": Widget}))),
        figure=json.dumps(json_item(figure)).replace("<", r"\u003c"),
    )
    style = f"width: 100%; max-width: 900px; height: {_HEIGHT}px; border: 0; background: white"
    return f'<iframe title="Plot" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


@functools.cache
def _library(*, with_widgets: bool) -> str:
    """BokehJS, compressed to a third. A layout's title and a table count as widgets."""
    names = ["bokeh", "bokeh-widgets", "bokeh-tables"] if with_widgets else ["bokeh"]
    scripts = b"\n".join((bokehjs_path() / "js" / f"{name}.min.js").read_bytes() for name in names)
    return base64.b64encode(gzip.compress(scripts, mtime=0)).decode()
