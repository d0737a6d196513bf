"""A result as a file to pass on. Every format says what was computed, and by which version."""

import html
from typing import Any

import xarray as xr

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

_PAGE = """
{% block postamble %}
<style>
  html, body { height: auto; }
  body { max-width: 60rem; margin: 1.5rem auto; padding: 0 1rem; font: 16px/1.45 sans-serif; }
  h1 { font-size: 1.3rem; }
  pre { padding: 0.8rem; background: #f3f3f6; overflow: auto; max-height: 24rem; }
</style>
{% endblock %}
{% block contents %}
<h1>{{ heading }}</h1>
<p>{{ summary }}</p>
{{ super() }}
<p>{{ credit }}</p>
<details><summary>Experiment file</summary><pre>{{ experiment }}</pre></details>
{% endblock %}
"""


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
    """A page with BokehJS inside it, so that it works offline."""
    import holoviews as hv
    from bokeh.embed import file_html
    from bokeh.resources import Resources

    picture = (scan_plot if is_scan(result) else plot)(result, **look, height=480, fontscale=1.25)
    figure = hv.renderer("bokeh").instance(webgl=False).get_plot(picture).state
    figure.toolbar.logo = None
    words = {
        "heading": result.attrs["long_name"],
        "summary": summary(experiment),
        "credit": credit(result),
        "experiment": experiment.to_toml(),
    }
    return file_html(
        figure,
        Resources(mode="inline"),
        title=f"hopfviz: {experiment.quantity}",
        template=_PAGE,
        template_variables={name: html.escape(text) for name, text in words.items()},
    )
