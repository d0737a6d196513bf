"""A result as a file to pass on. Every format says what was computed, and by which version."""

import html
import json
import os
from functools import partial
from string import Template
from typing import Any

import holoviews as hv
import xarray as xr
from bokeh.embed import json_item
from bokeh.util.paths import bokehjs_path

from hopfviz.core.disk import write_whole
from hopfviz.core.errors import InputError, one_of, quoted, suggestion
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.tables import annotated_csv, netcdf
from hopfviz.models.files import file_path
from hopfviz.plots import style
from hopfviz.plots.automatic import is_diagram, plot
from hopfviz.plots.export_caption import Caption
from hopfviz.plots.style import rendered

FORMATS = {
    "csv": "Data (CSV)",
    "nc": "Data (NetCDF)",
    "svg": "Figure (SVG)",
    "pdf": "Figure (PDF)",
    "png": "Figure (PNG)",
    "html": "Interactive page (HTML)",
    "toml": "Experiment file (TOML)",
    "py": "Python snippet",
}
"""The suffixes, with their names in a menu."""

PICTURES = {suffix: FORMATS[suffix] for suffix in ("svg", "pdf", "png", "html")}
"""Those that need no data behind them."""

_PAGE = Template("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<link rel="icon" href="data:,">
<title>$heading</title>
<style>
  body { max-width: 60rem; margin: 1.5rem auto; padding: 0 1rem; font: 16px/1.45 sans-serif; }
  h1 { font-size: 1.3rem; }
  pre { padding: 0.8rem; background: #f3f3f6; overflow: auto; max-height: 24rem; }
</style>
</head>
<body>
<h1>$heading</h1>
<p>$summary</p>
<div id="plot" style="height: 30rem"></div>
<p>$credit</p>
<details $hidden><summary>Experiment file</summary><pre>$experiment</pre></details>
<script>$library</script>
<script>Bokeh.embed.embed_item($figure, "plot")</script>
</body>
</html>
""")


def format_name(suffix: str) -> str:
    """The format that a suffix such as ``".PDF"`` stands for."""
    name = suffix.lower().lstrip(".")
    if name not in FORMATS:
        advice = suggestion(name, FORMATS)
        raise InputError(f"There is no file format {quoted(suffix)}. {advice}", "suffix")
    return name


def export(experiment: Experiment, result: xr.DataArray, suffix: str, **look: Any) -> bytes:
    """The bytes of a file: csv, nc, svg, pdf, png, html, toml or py. It holds the experiment too.

    Data files hold every number as it was computed. Pictures take the ``look`` options of
    ``plot`` (``symlog``, ``sublattice`` and ``part``), and like it draw no rounding noise.
    """
    match format_name(suffix):
        case "csv":
            return annotated_csv(experiment, result).encode()
        case "nc":
            return netcdf(experiment, result)
        case "toml":
            return (comment(result) + experiment.to_toml()).encode()
        case "py":
            return (comment(result) + experiment.snippet() + "print(result)\n").encode()
        case name if name == "html" or is_diagram(result):
            size: dict[str, Any] = {"fontscale": 1.25} if name == "html" else {}
            return export_picture(
                plot(result, **look, **size), Caption.of(experiment, result), name
            )
        case name:
            from hopfviz.plots import export_figure  # Matplotlib is slow to load

            draw = partial(export_figure.draw_result, result=result, **look)
            return export_figure.figure_file(draw, Caption.of(experiment, result), name)


def save(picture: Any, path: str | os.PathLike[str]) -> None:
    """Write what ``plot`` returned to a file that needs no network.

    Args:
        picture: One plot. Of a comparison's two, pick ``[0]`` or ``[1]``.
        path: The file, whose suffix is svg, pdf, png or html.
    """
    if not isinstance(picture, hv.Element | hv.Overlay | hv.NdOverlay):
        raise InputError(
            f"save takes one plot, such as plot(result), and not a {type(picture).__name__}. "
            "Of several plots, pick one with [0].",
            "picture",
        )
    file = file_path(path)
    suffix = one_of(file.suffix[1:], PICTURES, "picture format", "path")
    write_whole(file, export_picture(picture, Caption("", ""), suffix))


def export_picture(picture: Any, caption: Caption, suffix: str) -> bytes:
    """A HoloViews picture in one of the ``PICTURES`` formats."""
    figure = rendered(picture)
    if suffix == "html":
        return _page(figure, caption).encode()
    from hopfviz.plots.export_diagram import draw_diagram
    from hopfviz.plots.export_figure import figure_file

    return figure_file(partial(draw_diagram, figure=figure), caption, suffix)


def comment(result: xr.DataArray) -> str:
    """The version and the units. The first two lines hold no text of the user's, because Python
    would read a name after "coding:" there as the file's encoding."""
    axes = ", ".join(style.axis_label(result[dim]) for dim in result.dims)
    lines = [
        f"Written by hopfviz {result.attrs['hopfviz_version']}.",
        "",
        f"Values: {style.axis_label(result)}. Units: {result.attrs['units']}.",
        f"Axes: {axes or 'none'}.",
    ]
    printable = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return "".join(f"# {line}".rstrip() + "\n" for line in printable)


def _page(figure: Any, caption: Caption) -> str:
    """A page with BokehJS inside it, so that it works offline.

    Bokeh's own ``file_html`` will not do: inside a server it links to that server's scripts.
    """
    figure.toolbar.logo = None
    return _PAGE.substitute(
        {name: html.escape(text) for name, text in caption._asdict().items()},
        hidden="" if caption.experiment else "hidden",
        library=(bokehjs_path() / "js" / "bokeh.min.js").read_text("utf-8"),
        figure=json.dumps(json_item(figure)).replace("<", r"\u003c"),
    )
