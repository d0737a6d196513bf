"""A HoloViews picture on the page, redrawn in place whenever that is possible."""

from collections.abc import Callable
from typing import Any

import holoviews as hv
import panel as pn
from bokeh.events import Tap
from bokeh.models import Plot


def _structure(picture: Any) -> list[Any]:
    """What must stay the same for new data to fit into the old Bokeh figure."""
    return picture.traverse(
        lambda part: (
            type(part),
            part.group,
            part.label,
            [dimension.name for dimension in part.kdims + part.vdims],
            list(part.keys()) if isinstance(part, hv.NdOverlay) else None,
        )
    )


class Canvas:
    """Sends new data into the Bokeh figure on show, which is far quicker than a new figure."""

    def __init__(self, name: str, on_tap: Callable[[float, float], None] | None) -> None:
        self.picture: Any = None
        self.pane = pn.Column(sizing_mode="stretch_both", margin=0)
        self._name, self._on_tap = name, on_tap
        self._plot: Any = None
        self._structure: Any = None

    def draw(self, picture: Any, dark: bool) -> None:
        """Show a HoloViews element or overlay."""
        self.picture = picture
        structure = (dark, _structure(picture))
        if structure == self._structure:
            self._frames.event()
            return
        self.release()
        self._frames = hv.streams.Counter()
        live = hv.DynamicMap(lambda counter: self.picture, streams=[self._frames], cache_size=1)
        renderer = hv.renderer("bokeh").instance(mode="server", webgl=False)
        self._plot = renderer.get_plot(live)
        self._structure = structure
        figure = self._plot.state
        figure.name = self._name
        if isinstance(figure, Plot):
            figure.toolbar.update(logo=None, autohide=True)
            figure.update(toolbar_inner=True, min_height=None, min_border_right=12)
            if self._on_tap is not None:
                figure.on_event(Tap, self._tapped)
        self.pane.objects = [pn.pane.Bokeh(figure, sizing_mode="stretch_both", margin=0)]

    def _tapped(self, event: Any) -> None:
        if self._on_tap is not None and event.x is not None and event.y is not None:
            self._on_tap(event.x, event.y)

    def release(self) -> None:
        """Let go of the plot, whose stream would otherwise keep it alive."""
        if self._plot is not None:
            self._plot.cleanup()
            self._frames.clear()
            self._plot = self._structure = None
