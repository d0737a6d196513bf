"""The mark on a picture whose later times are out of reach."""

from typing import Any

import holoviews as hv

from hopfviz.plots.style import ink, overlay

_BEYOND = 1.22  # the length of the time axis, over the last time in reach


def with_reach(picture: Any, end: float) -> Any:
    """Lengthen the time axis past ``end``, and shade that part. With no such axis, do nothing."""
    parts = picture.traverse(lambda part: part, [hv.Element])
    names = [dimension.name for dimension in parts[0].kdims]
    if "t" not in names:
        return picture
    options = picture.opts.get(backend="bokeh").kwargs if isinstance(picture, hv.Overlay) else {}
    is_map, limits = names.index("t") == 1, "xlim"
    if is_map:  # its last row is a layer high
        end, limits = end + 0.25, "ylim"
        options = {"padding": 0, "show_legend": False} | options
    low, high = options.get(limits, (-0.25 * is_map, max(end, picture.range("t")[1])))
    high = max(high, _BEYOND * end)
    band = (hv.HSpan if is_map else hv.VSpan)(end, high).opts(
        color=ink(), alpha=0.12, line_alpha=0, apply_ranges=False, backend="bokeh"
    )
    edge = (hv.HLine if is_map else hv.VLine)(end).opts(
        color=ink(), line_width=1.5, apply_ranges=False, backend="bokeh"
    )
    return overlay([*parts, band, edge], **options | {limits: (low, high)})
