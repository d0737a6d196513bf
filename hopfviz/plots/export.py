"""A result as a file to pass on. Every format says what was computed, and by which version."""

import html
import json
from string import Template
from typing import Any

import holoviews as hv
import xarray as xr
from bokeh.document import Document
from bokeh.embed import json_item
from bokeh.util.paths import bokehjs_path

from hopfviz.core.errors import InputError, quoted, suggestion
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.tables import annotated_csv, netcdf
from hopfviz.plots import style
from hopfviz.plots.automatic import plot
from hopfviz.plots.export_words import credit, summary
from hopfviz.plots.scans import is_scan, scan_plot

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
<details><summary>Experiment file</summary><pre>$experiment</pre></details>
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
    """The content of a file in one of the ``FORMATS``.

    Data files hold every number as it was computed. Pictures take the ``look`` options of
    ``plot`` (``symlog``, ``sublattice`` and ``part``), and like it draw no rounding noise.
    """
    match format_name(suffix):
        case "csv":
            return annotated_csv(experiment, result).encode()
        case "nc":
            return netcdf(experiment, result)
        case "toml":
            return (_comment(result) + experiment.to_toml()).encode()
        case "py":
            return (_comment(result) + experiment.snippet() + "print(result)\n").encode()
        case "html":
            return _page(experiment, result, look).encode()
        case picture:
            from hopfviz.plots.export_figure import figure_file  # Matplotlib is slow to load

            return figure_file(experiment, result, picture, **look)


def _comment(result: xr.DataArray) -> str:
    """The version and the units. The first two lines hold no text of the user's, because Python
    would read a word after "coding:" there as the file's encoding."""
    axes = ", ".join(style.axis_label(result[dim]) for dim in result.dims)
    lines = [
        f"Written by hopfviz {result.attrs['hopfviz_version']}.",
        "",
        f"Values: {style.axis_label(result)}. Units: {result.attrs['units']}.",
        f"Axes: {axes or 'none'}.",
    ]
    printable = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return "".join(f"# {line}".rstrip() + "\n" for line in printable)


def _page(experiment: Experiment, result: xr.DataArray, look: dict[str, Any]) -> str:
    """A page with BokehJS inside it, so that it works offline.

    Bokeh's own ``file_html`` will not do: inside a server it links to that server's scripts.
    """
    picture = (scan_plot if is_scan(result) else plot)(result, **look, fontscale=1.25)
    figure = hv.renderer("bokeh").instance(webgl=False).get_plot(picture, doc=Document()).state
    figure.toolbar.logo = None
    words = {
        "heading": result.attrs["long_name"],
        "summary": summary(experiment),
        "credit": credit(result),
        "experiment": experiment.to_toml(),
    }
    return _PAGE.substitute(
        {name: html.escape(text) for name, text in words.items()},
        library=(bokehjs_path() / "js" / "bokeh.min.js").read_text("utf-8"),
        figure=json.dumps(json_item(figure)).replace("<", r"\u003c"),
    )
