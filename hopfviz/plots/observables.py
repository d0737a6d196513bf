"""Exact curves with the state-vector simulator's points laid over them."""

import holoviews as hv
import numpy as np
import xarray as xr

from hopfviz.plots import style
from hopfviz.plots.curves import curves, lines
from hopfviz.plots.style import styled


def checked_curves(result: xr.DataArray, **simulated: xr.DataArray) -> hv.Overlay:
    """Draw an expectation value, and as circles each of the ``simulated`` ones."""
    drawn = [line for check in simulated.values() for line in lines(check)]
    if not drawn:
        return curves(result)
    x, y = np.hstack([(line.x, line.y) for line in drawn])
    points = hv.Scatter((x, y), *style.axes(result), label="state vector")
    circles = styled(points, size=9, fill_alpha=0, line_color=style.ink(), line_width=1.5)
    return curves(result, extras=[circles])


def agreement(result: xr.DataArray, **simulated: xr.DataArray) -> str:
    """How far the simulator reaches, and its largest difference from the exact result.

    The simulations are named ``state_vector_1`` and so on, after the result's operators.
    """
    if not simulated:
        return ""
    differences = []
    for name, check in simulated.items():
        exact = result.isel(operator=int(name[-1]) - 1, missing_dims="ignore")
        differences.append(float(abs(exact - check).max()))
    reach = min(float(check["t"].max()) for check in simulated.values())
    return f"The state vector reaches t = {reach:g}. Largest difference: {max(differences):.1e}."
