"""Redrawing in place leaves nothing of the old picture behind."""

import numpy as np
import xarray as xr

from hopfviz.dashboard.figure.canvas import Canvas
from hopfviz.plots import plot


def scan_over(**axes):
    shape = [len(values) for values in axes.values()]
    result = xr.DataArray(np.random.default_rng(0).random(shape), coords=axes)
    return result.assign_coords(refused="")


def drawn(canvas, result):
    canvas.draw(plot(result), large=False)
    return canvas.pane.objects[0].object


def test_ticks_follow_a_new_scan():
    canvas = Canvas("scan")
    assert drawn(canvas, scan_over(n=[2, 4, 6])).xaxis[0].ticker.ticks == [2, 4, 6]
    assert not hasattr(drawn(canvas, scan_over(n=range(60))).xaxis[0].ticker, "ticks")


def test_many_curves_get_a_legend_for_every_colour_and_dash():
    figure = drawn(Canvas("scan"), scan_over(n=range(8), k=range(3), t=[0.0, 1.0]))
    labels = {item.label.value for item in figure.legend[0].items}
    assert labels == {f"n = {n}, k = {k}" for n in range(8) for k in range(3) if not n * k}
