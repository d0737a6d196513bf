"""Pictures on paper: Matplotlib redraws, shape by shape, what Bokeh would show.

A bare result has a paper form of its own. This serves a diagram, or a plot with guides and pinned
curves, and keeps its file the same as the picture on the page.
"""

from typing import Any

import numpy as np
from bokeh.core.properties import DashPattern
from bokeh.models import LogScale, Range1d
from bokeh.models.annotations import ColorBar
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize, to_rgba_array

from hopfviz.plots.export_figure import colour_bar, colour_map, legend_above, wrapped
from hopfviz.plots.style import power_of_ten

_POINTS_PER_PIXEL = 0.55
_MARKERS = {"circle": "o", "square": "s", "diamond": "d", "triangle": "^"}


def draw_diagram(axes: Axes, figure: Any) -> None:
    """Draw a Bokeh figure made of images, lines, markers, boxes and labels."""
    drawn = {
        renderer: _Shapes(renderer).draw(axes, depth)
        for depth, renderer in enumerate(figure.renderers, start=2)
        if hasattr(renderer, "glyph")
    }
    _copy_axes(figure, axes)
    axes.set_title(getattr(figure.title, "text", ""), fontsize=10)
    for part in (*figure.renderers, *figure.center):
        _annotate(axes, part)
    entries = [
        (drawn[item.renderers[0]], item.label.value)
        for legend in figure.legend
        for item in legend.items
        if legend.visible and item.label.value
    ]
    if entries:
        legend_above(axes, *zip(*entries, strict=True))
    for bar in figure.select(type=ColorBar):
        titles = [bar.title, *(getattr(part, "text", "") for part in figure.right)]
        label = next(filter(None, titles), "")
        colour_bar(axes, _scale(bar.color_mapper), label, bar.major_label_overrides)


def _annotate(axes: Axes, part: Any) -> None:
    """Draw a rule, a shaded band or a word that lies over the plot."""
    kind = type(part).__name__
    if kind == "Span":
        rule = axes.axhline if part.dimension == "width" else axes.axvline
        rule(part.location, color=part.line_color, linewidth=1, zorder=50)
    elif kind == "BoxAnnotation":
        is_upright = isinstance(part.left, float | int)
        band = axes.axvspan if is_upright else axes.axhspan
        ends = (part.left, part.right) if is_upright else (part.bottom, part.top)
        band(*ends, color=part.fill_color, alpha=part.fill_alpha, linewidth=0, zorder=50)
    elif kind == "Label" and part.text:
        axes.text(part.x, part.y, part.text, ha=part.text_align, va="bottom", zorder=50)


def _scale(mapper: Any) -> ScalarMappable:
    return ScalarMappable(Normalize(mapper.low, mapper.high), colour_map(mapper.palette))


def _copy_axes(figure: Any, axes: Axes) -> None:
    axes.autoscale_view()
    axes.ticklabel_format(useOffset=False)
    axes.locator_params(steps=[1, 2, 5, 10])
    if isinstance(figure.y_scale, LogScale):
        axes.set_yscale("log")
        axes.yaxis.set_major_formatter(lambda tick, _: power_of_ten(round(np.log10(tick))))
        axes.tick_params(which="minor", labelleft=False)
    if figure.match_aspect:
        axes.set_aspect("equal")
    for theirs, ours, span, set_span in (
        (figure.xaxis[0], axes.xaxis, figure.x_range, axes.set_xlim),
        (figure.yaxis[0], axes.yaxis, figure.y_range, axes.set_ylim),
    ):
        if not theirs.visible:
            axes.set_axis_off()
        ours.set_label_text(wrapped(theirs.axis_label or ""))
        if ticks := list(getattr(theirs.ticker, "ticks", ())):
            names = [theirs.major_label_overrides.get(tick, f"{tick:g}") for tick in ticks]
            turned = theirs.major_label_orientation not in (0, "horizontal")
            ours.set_ticks(ticks, names, rotation=90 * turned)
        if isinstance(span, Range1d):
            set_span(*np.array([span.start, span.end]))


class _Shapes:
    """One Bokeh renderer. Each property of its glyph is a constant or names a column."""

    def __init__(self, renderer: Any) -> None:
        self._glyph, self._columns = renderer.glyph, renderer.data_source.data

    def __getitem__(self, name: str) -> Any:
        spec = getattr(self._glyph, name)
        field = spec if isinstance(spec, str) else getattr(spec, "field", None)
        if field not in self._columns:
            return getattr(spec, "value", spec)
        column = self._columns[field]
        mapper = getattr(spec, "transform", None)
        return _scale(mapper).to_rgba(np.asarray(column)) if hasattr(mapper, "palette") else column

    def _colours(self, part: str) -> Any:
        colour, alpha = self[f"{part}_color"], self[f"{part}_alpha"]
        return to_rgba_array("none" if colour is None else colour, alpha)

    def _stroke(self) -> dict[str, Any]:
        width = self["line_width"]
        dashes = np.tile(DashPattern().transform(self["line_dash"]), 2) / width
        return {
            "edgecolors": self._colours("line"),
            "linewidths": _POINTS_PER_PIXEL * width,
            "linestyles": [(0, dashes.tolist())] if dashes.size else "-",
        }

    def draw(self, axes: Axes, depth: int) -> Any:
        """Add the shapes to the axes; returns something that a legend can show."""
        match type(self._glyph).__name__:
            case "Scatter":
                return self._markers(axes, depth)
            case "Image":
                return self._image(axes, depth)
            case "Text":
                return self._labels(axes, depth)
            case "Line" | "Patch":
                paths = [np.column_stack([self["x"], self["y"]])]
            case "MultiLine":
                paths = [np.column_stack(path) for path in zip(self["xs"], self["ys"], strict=True)]
            case "Segment":
                paths = self._corners("x0 y0 x1 y1")
            case "Quad":
                paths = self._corners("left bottom right bottom right top left top")
            case other:
                raise NotImplementedError(f"There is no paper form of Bokeh's {other}.")
        look: dict[str, Any] = self._stroke() | {"zorder": depth}
        if hasattr(self._glyph, "fill_color"):
            return axes.add_collection(
                PolyCollection(paths, facecolors=self._colours("fill"), **look)
            )
        return axes.add_collection(LineCollection(paths, **look))

    def _image(self, axes: Axes, depth: int) -> None:
        x, y, width, height = (self._columns[name][0] for name in ("x", "y", "dw", "dh"))
        colours = _scale(self._glyph.color_mapper).to_rgba(self["image"][0], self["global_alpha"])
        look: dict[str, Any] = {"origin": "lower", "aspect": "auto", "interpolation": "nearest"}
        axes.imshow(colours, extent=(x, x + width, y, y + height), zorder=depth, **look)

    def _corners(self, names: str) -> list[Any]:
        table = np.column_stack([self[name] for name in names.split()])
        return list(table.reshape(len(table), table.shape[1] // 2, 2))

    def _markers(self, axes: Axes, depth: int) -> Any:
        x, y, handle = np.asarray(self["x"]), np.asarray(self["y"]), None
        kinds = np.broadcast_to(self["marker"], len(x))
        fill, line = (np.broadcast_to(self._colours(p), (len(x), 4)) for p in ("fill", "line"))
        for kind in np.unique(kinds):
            these = kinds == kind
            handle = axes.scatter(
                x[these],
                y[these],
                (_POINTS_PER_PIXEL * self["size"]) ** 2,
                marker=_MARKERS[kind],
                facecolors=fill[these],
                edgecolors=line[these],
                linewidths=_POINTS_PER_PIXEL,
                zorder=depth,
            )
        return handle

    def _labels(self, axes: Axes, depth: int) -> None:
        size = _POINTS_PER_PIXEL * float(self["text_font_size"].removesuffix("px"))
        colours = np.broadcast_to(self._colours("text"), (len(self["x"]), 4))
        look: dict[str, Any] = {"size": size, "weight": "bold", "ha": "center", "va": "center"}
        for x, y, text, colour in zip(self["x"], self["y"], self["text"], colours, strict=True):
            if colour[3]:
                axes.text(x, y, text, color=colour, zorder=depth, **look)
