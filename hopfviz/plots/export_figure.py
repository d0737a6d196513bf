"""A figure for a paper, drawn by Matplotlib from the same lines and shades as the live plot."""

import io
import textwrap
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hopfviz.core.errors import InputError
from hopfviz.core.version import __version__
from hopfviz.plots import style
from hopfviz.plots.automatic import is_map
from hopfviz.plots.curves import Line, abscissa, lines
from hopfviz.plots.export_caption import Caption
from hopfviz.plots.maps import shading
from hopfviz.plots.scans import as_map, drawable, is_scan, is_scan_map, scan_lines

_INCHES = (5.0, 3.7)
_FEW_POINTS = 30
_PRINT_WIDTH = 108
_STYLE: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "font.size": 10,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 3.5,
    "axes.linewidth": 0.7,
    "text.parse_math": False,  # users' text stays text, dollar signs and all
    "text.usetex": False,
    "pdf.fonttype": 42,  # TrueType; journals refuse Type 3
    "svg.fonttype": "none",  # text that can be edited and searched
    "savefig.dpi": 300,
}
_drawing = threading.Lock()  # Matplotlib's settings are global


def figure_file(draw: Callable[[Axes], None], caption: Caption, suffix: str) -> bytes:
    """The content of an SVG, PDF or PNG file. Its metadata hold the experiment file."""
    metadata = {
        "Title": caption.heading,
        "Subject" if suffix == "pdf" else "Description": caption.experiment or caption.summary,
        "Software" if suffix == "png" else "Creator": f"hopfviz {__version__}",
    }
    file = io.BytesIO()
    with paper_style():
        paper_figure(draw, caption).savefig(file, format=suffix, metadata=metadata)
    return file.getvalue()


@contextmanager
def paper_style() -> Iterator[None]:
    """Unlike ``rc_context``, this undoes nothing that another thread has set in the meantime."""
    with _drawing:
        before = {key: mpl.rcParams[key] for key in _STYLE}
        try:
            mpl.rcParams.update(_STYLE)
            yield
        finally:
            ours = [key for key in _STYLE if mpl.rcParams[key] == _STYLE[key]]
            mpl.rcParams.update({key: before[key] for key in ours})


def paper_figure(draw: Callable[[Axes], None], caption: Caption) -> Figure:
    """The plot, and under it a line of small print with the parameters that is easy to crop."""
    figure = Figure(figsize=_INCHES, layout="constrained")
    draw(figure.add_subplot())
    summary = textwrap.shorten(caption.summary.rstrip("."), 3 * _PRINT_WIDTH, placeholder=" …")
    small_print = textwrap.fill(
        f"{summary}. {caption.credit}".lstrip(". "), _PRINT_WIDTH, max_lines=5
    )
    figure.supxlabel(small_print, x=0.012, ha="left", fontsize=5.8, color="0.4")
    return figure


def draw_result(axes: Axes, result: xr.DataArray, **look: Any) -> None:
    """Draw a result as curves or as a map."""
    if result.ndim == 0:
        raise InputError("This result is a single number, so it has no figure; save it as CSV.")
    if not is_scan(result):
        if is_map(result):
            _draw_map(axes, result, look)
        else:
            _draw_curves(axes, result, lines(result))
    elif is_scan_map(shown := drawable(result)):
        _draw_map(axes, as_map(shown), look)
    else:
        _draw_curves(axes, shown, scan_lines(shown))


def wrapped(label: str) -> str:
    """An axis label in lines that fit beside the plot."""
    return textwrap.fill(label, 38, max_lines=3)


def legend_above(axes: Axes, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Put a legend over the plot, in as many columns as fit."""
    columns = max(1, min(len(labels), 58 // (max(map(len, labels)) + 6)))
    axes.figure.legend(handles, labels, loc="outside upper center", ncols=columns)


def _draw_curves(axes: Axes, result: xr.DataArray, drawn: list[Line]) -> None:
    handles = [
        axes.plot(
            line.x,
            line.y,
            color=line.colour,
            linestyle=line.dash,
            marker="o" if len(line.x) <= _FEW_POINTS else "",
        )[0]
        for line in drawn
    ]
    labels = [line.label for line in drawn]
    if "ceiling" in result.attrs and _nears(result, result.attrs["ceiling"]):
        handles.append(axes.axhline(result.attrs["ceiling"], color="0.3", ls=":", linewidth=1))
        labels.append("infinite temperature")
    if any(labels):
        widest = max(map(len, labels))
        if len(labels) <= 7 and widest <= 24 and "ceiling" in result.attrs:
            axes.legend(handles, labels, loc="lower right")  # entropies rise, and leave it free
        else:
            legend_above(axes, handles, labels)
    along = result[abscissa(result)]
    if along.dtype.kind in "iu":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel=style.axis_label(along), ylabel=wrapped(style.axis_label(result)))
    axes.margins(x=0.02)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.tick_params(direction="in", top=True, right=True)


def _nears(result: xr.DataArray, ceiling: float) -> bool:
    """Whether drawing the ceiling leaves room to see the curves."""
    return bool(np.isfinite(ceiling) and (np.abs(result.values) > ceiling / 3).any())


def _draw_map(axes: Axes, result: xr.DataArray, look: dict[str, Any]) -> None:
    dark = look.pop("dark", False)
    shaded = shading(result, **look)
    scale = shaded.scale
    mesh = axes.pcolormesh(
        shaded.x.values,
        shaded.y.values,
        scale.shades(shaded.values),
        shading="nearest",
        cmap=colour_map(style.palette(scale.signed, dark)),
        norm=Normalize(*scale.limits),
        rasterized=True,  # as vectors, the cells would show seams and weigh megabytes
    )
    colour_bar(axes, mesh, scale.label, scale.ticks)
    axes.locator_params(steps=[1, 2, 5, 10])
    axes.set(xlabel=style.axis_label(shaded.x), ylabel=style.axis_label(shaded.y))


def colour_map(palette: Sequence[str]) -> Colormap:
    """These colours, and grey where there is no number."""
    return ListedColormap(list(palette)).with_extremes(bad="0.85")


def colour_bar(axes: Axes, colours: Any, label: str, ticks: Mapping[float, str]) -> None:
    """Put a bar beside the plot. ``ticks`` names places on it, if it is not linear."""
    bar = axes.figure.colorbar(colours, ax=axes, label=wrapped(label), pad=0.02)
    low, high = colours.get_clim()
    if shown := {place: text for place, text in ticks.items() if low <= place <= high}:
        bar.set_ticks(list(shown), labels=list(shown.values()))
