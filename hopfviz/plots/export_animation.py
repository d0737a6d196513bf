"""A sweep of the time or of a dial, as a GIF."""

import io
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from bokeh.models import LinearColorMapper
from bokeh.models.annotations import ColorBar
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from hopfviz.core import work
from hopfviz.plots.colour_scale import linear
from hopfviz.plots.export import rendered
from hopfviz.plots.export_caption import Caption
from hopfviz.plots.export_diagram import draw_diagram
from hopfviz.plots.export_figure import paper_figure, paper_style
from hopfviz.plots.style import palette

_DOTS_PER_INCH = 130
_SECONDS, _REST_SECONDS = 5, 1


def growing(picture: Any, along: int, times: Sequence[float], caption: Caption) -> bytes:
    """One picture, uncovered up to each of the ``times`` on its x (0) or y (1) axis."""
    return gif(_uncovered(rendered(picture), along, times, caption), caption.summary)


def _uncovered(figure: Any, along: int, times: Sequence[float], caption: Caption) -> list[Any]:
    with paper_style():
        canvas, axes = _canvas(figure, "t = 0", caption)
        box, frames = (axes.get_xlim(), axes.get_ylim()), []
        cover = axes.fill([0], [0], color="white", zorder=99, linewidth=0)[0]
        for t in times:
            edge = t + 0.25 * along  # a map's row is a layer high
            (left, right), (bottom, top) = (
                (edge, high) if axis == along else (low, high)
                for axis, (low, high) in enumerate(box)
            )
            cover.set_xy([(left, bottom), (right, bottom), (right, top), (left, top)])
            axes.set(xlim=box[0], ylim=box[1], title=f"t = {t:g}")
            frames.append(_photograph(canvas))
    return frames


def sequence(pictures: Sequence[tuple[str, Any]], caption: Caption) -> bytes:
    """Titled pictures, all with the same upright axis and, if it is linear, colour scale."""
    figures = work.each(lambda entry: rendered(entry[1]), pictures)
    low, high = min(f.y_range.start for f in figures), max(f.y_range.end for f in figures)
    for figure in figures:
        figure.y_range.update(start=low, end=high)
    bars = [bar for figure in figures for bar in figure.select(type=ColorBar)]
    if bars and not any(bar.major_label_overrides for bar in bars):
        ends = [end for bar in bars for end in (bar.color_mapper.low, bar.color_mapper.high)]
        scale = linear(np.array(ends), "")
        for figure in figures:
            for mapper in figure.select(type=LinearColorMapper):
                low, high = scale.limits
                mapper.update(low=low, high=high, palette=palette(scale.signed))

    def frames() -> Iterator[Image.Image]:
        for (title, _), figure in zip(pictures, figures, strict=True):
            work.checkpoint()
            with paper_style():
                frame = _photograph(_canvas(figure, title, caption)[0])
            yield frame

    return gif(list(frames()), caption.summary)


def _canvas(figure: Any, title: str, caption: Caption) -> tuple[FigureCanvasAgg, Any]:
    paper = paper_figure(partial(draw_diagram, figure=figure), caption)
    paper.set_dpi(_DOTS_PER_INCH)
    paper.axes[0].set_title(title)
    canvas = FigureCanvasAgg(paper)
    paper.draw_without_rendering()
    paper.set_layout_engine("none")
    return canvas, paper.axes[0]


def _photograph(canvas: FigureCanvasAgg) -> Image.Image:
    canvas.draw()
    return Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB")


def gif(frames: Sequence[Image.Image], comment: str) -> bytes:
    """The frames in an endless loop, with a rest on the last."""
    durations = [round(min(1000 * _SECONDS / len(frames), 400))] * len(frames)
    durations[-1] = 1000 * _REST_SECONDS
    options = {"append_images": frames[1:], "duration": durations, "comment": comment.encode()}
    frames[0].save(file := io.BytesIO(), "GIF", save_all=True, loop=0, **options)
    return file.getvalue()
