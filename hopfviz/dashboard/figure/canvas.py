"""A HoloViews picture on the page, redrawn in place whenever that is possible."""

from typing import Any

import holoviews as hv
import panel as pn
from bokeh.models import (
    Axis,
    BasicTickFormatter,
    FixedTicker,
    Grid,
    PanTool,
    Plot,
    SaveTool,
    WheelZoomTool,
)
from bokeh.models.annotations import ColorBar, Legend, Title

from hopfviz.core.errors import InputError
from hopfviz.dashboard.workarounds import drop_session_hook, unfrozen
from hopfviz.plots.style import ink

_NEEDLESS = (PanTool, SaveTool, WheelZoomTool)
_RULE = "#8a8a8a"
_MOST_MARKS = 300_000  # more than any reduced map or set of curves has


def require_drawable(picture: Any) -> Any:
    """Refuse a picture so full that sending it would hold up the other visitors."""
    marks = sum(picture.traverse(len, [hv.Element]))
    if marks > _MOST_MARKS:
        raise InputError(
            f"This picture would have {marks:,} marks, and the page draws at most "
            f"{_MOST_MARKS:,}; ask for fewer rows, levels or times."
        )
    return picture


def _structure(picture: Any) -> list[Any]:
    """What must stay the same for new data to fit into the old Bokeh figure."""
    options = picture.opts.get(backend="bokeh").kwargs
    parts = picture.traverse(
        lambda part: (
            type(part),
            part.group,
            part.label,
            [dimension.name for dimension in part.kdims + part.vdims],
            list(part.keys()) if isinstance(part, hv.NdOverlay) else None,
        )
    )
    return [options.get("xticks"), options.get("yticks"), *parts]


def _apply_theme(figure: Plot, large: bool) -> None:
    """Give a figure the page's lettering and rules."""
    colour, size = ink(), 18 if large else 14

    def lettering(*parts: str, size: int = size) -> dict[str, Any]:
        look = {"color": colour, "font": "Roboto, sans-serif", "font_size": f"{size}px"}
        look["font_style"] = "normal"
        return {f"{part}text_{key}": value for part in parts for key, value in look.items()}

    figure.update(
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        min_height=None,
        min_border=6,
        min_border_top=10,
        min_border_right=size,
        toolbar_location="right",
        toolbar_inner=True,
    )
    figure.toolbar.update(
        logo=None,
        autohide=True,
        tools=[tool for tool in figure.tools if not isinstance(tool, _NEEDLESS)],
        active_drag="auto",
        active_scroll=None,
        stylesheets=[":host { background: none !important; }"],
    )
    if isinstance(figure.title, Title):
        figure.title.update(visible=bool(figure.title.text), **lettering(""))
    strokes = {"axis_line_color": _RULE, "major_tick_line_color": _RULE, "major_tick_in": 0}
    for part in (*figure.above, *figure.below, *figure.left, *figure.right, *figure.center):
        if isinstance(part, Axis):
            if isinstance(part.formatter, BasicTickFormatter):
                part.formatter.power_limit_high = 7  # 800000 is shorter than 8.000e+5
            part.update(minor_tick_line_color=None, axis_label_standoff=4, **strokes)
            part.update(**lettering("axis_label_"), **lettering("major_label_", size=size - 1))
        elif isinstance(part, Grid) and part.grid_line_color is not None:
            part.update(grid_line_color=_RULE, grid_line_alpha=0.22)
        elif isinstance(part, ColorBar):
            part.update(background_fill_color=None, bar_line_color=None, major_tick_line_color=None)
            part.update(**lettering("title_"), **lettering("major_label_", size=size - 1))
        elif isinstance(part, Legend):
            part.update(background_fill_color="#ffffff", background_fill_alpha=0.7)
            part.update(border_line_alpha=0, padding=2, margin=2, spacing=8)
            part.update(**lettering("label_", "title_", size=size - 1))
        elif isinstance(part, Title):
            part.update(**lettering(""))


class Canvas:
    """Sends new data into the Bokeh figure on show, which is far quicker than a new figure."""

    def __init__(self, name: str) -> None:
        self.picture: Any = None
        self.pane = pn.Column(sizing_mode="stretch_both", margin=0)
        self._name = name
        self._plot: Any = None
        self._frames: Any = None
        self._structure: Any = None

    def draw(self, picture: Any, *, large: bool, recoloured: bool = False) -> None:
        """Show a HoloViews element or overlay. The browser picks a ``recoloured`` map's scale."""
        self.picture = picture
        structure = (large, _structure(picture))
        if structure == self._structure:
            with unfrozen(self._plot.state.document):
                self._frames.event()
            self._plot.state.min_height = None  # a notebook needs one; here the frame decides
            return
        self.release()
        self._frames = hv.streams.Counter()
        live = hv.DynamicMap(lambda counter: self.picture, streams=[self._frames], cache_size=1)
        renderer = hv.renderer("bokeh").instance(mode="server", webgl=False)
        self._plot = renderer.get_plot(live)
        drop_session_hook(self._plot)  # ``release`` cleans up
        self._structure = structure
        figure = self._plot.state
        figure.name = self._name
        if isinstance(figure, Plot):
            _apply_theme(figure, large)
            for bar in figure.select(type=ColorBar) if recoloured else ():
                bar.update(ticker=FixedTicker())  # a bar keeps the ticker that it starts with
        self.pane.objects = [pn.pane.Bokeh(figure, sizing_mode="stretch_both", margin=0)]

    @property
    def figure_id(self) -> str:
        """That of the Bokeh figure on show, by which a script finds it."""
        return str(self._plot.state.id)

    def release(self) -> None:
        """Let go of the plot, whose stream would otherwise keep it alive."""
        if self._plot is not None:
            self._plot.cleanup()
            self._frames.clear()
            self._plot = self._structure = None
