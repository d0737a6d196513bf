"""The right kind of plot for any result."""

from typing import Any

import xarray as xr

from hopfviz.core.errors import InputError
from hopfviz.plots.agreement import agreement_plot
from hopfviz.plots.algebra import gate_picture, spectrum_disc
from hopfviz.plots.curves import abscissa, curves, is_numeric
from hopfviz.plots.entanglement import block_spectrum
from hopfviz.plots.maps import heat_map
from hopfviz.plots.notebook import enable_display
from hopfviz.plots.scans import is_scan, scan_plot

_FEW_COLUMNS = 8
_DIAGRAMS: dict[tuple[Any, ...], Any] = {
    ("output", "input"): gate_picture,
    ("mode",): spectrum_disc,
    ("t", "level"): block_spectrum,
}


def is_diagram(result: xr.DataArray) -> bool:
    """Whether a result has a picture of its own, which is neither curves nor a map."""
    return result.dims in _DIAGRAMS and not is_scan(result)


def is_map(result: xr.DataArray) -> bool:
    """Whether a result has two numeric dimensions, and too many columns to read as curves."""
    if result.ndim != 2 or not all(is_numeric(result[dim]) for dim in result.dims):
        return False
    columns = result.size // result.sizes[abscissa(result)]
    return columns > _FEW_COLUMNS and not {"alpha", "cells", "level"} & set(result.dims)


def plot(
    result: xr.DataArray | xr.Dataset,
    *,
    dark: bool = False,
    symlog: bool = False,
    sublattice: str = "all",
    part: str = "real",
    **options: Any,
) -> Any:
    """Draw a result: as curves if it has few columns, else as a map; a gate or spectrum as such.

    In Jupyter the plot shows as it is, and needs no network. It then adds 0.5 MB to the
    notebook. If you call ``hv.extension``, that shows it instead, with the back end that you chose.

    Args:
        result: What a function such as ``expectation`` or ``otoc`` returned. For what
            ``compare`` or ``score`` returned, the option ``cut``, such as ``"t = 2"``, picks the
            values to show above the errors.
        dark: Choose colours for a dark page.
        symlog: Give a map a symmetric-log colour scale.
        sublattice: Show ``"all"`` sites of a map, or the ``"even"`` or ``"odd"`` ones at whole
            times.
        part: Show the ``"real"`` or ``"imag"`` part of a complex map, or its modulus, ``"abs"``.
        options: HoloViews options for the Bokeh back end, such as ``title``.
    """
    enable_display()
    if isinstance(result, xr.Dataset):
        return agreement_plot(result, dark=dark, **options)
    if not isinstance(result, xr.DataArray) or result.ndim == 0 or result.size == 0:
        raise InputError("plot needs a result with at least one dimension.", "result")
    if is_scan(result):
        return scan_plot(result, dark=dark, **options)
    if is_diagram(result):
        return _DIAGRAMS[result.dims](result, dark=dark).opts(**options, backend="bokeh")
    if is_map(result):
        return heat_map(
            result, dark=dark, symlog=symlog, sublattice=sublattice, part=part, **options
        )
    return curves(result, dark=dark, **options)
