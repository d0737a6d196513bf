"""The baseline for a redraw: a slider and one or two DynamicMaps, with nothing to compute."""

import holoviews as hv
import numpy as np
import panel as pn
import panel_material_ui as pmui


def noise(t_max):
    """A map with as many pixels as the dashboard's light cone has at this time span."""
    values = np.random.default_rng(t_max).random((2 * t_max + 1, 4 * t_max + 1))
    image = hv.Image(values, bounds=(-2 * t_max, 0, 2 * t_max, t_max))
    return image.opts(width=540, height=480, colorbar=True, tools=["hover"], framewise=True)


def wiggles(t_max):
    """Three curves, as beside the dashboard's opening map."""
    rows = np.random.default_rng(t_max).random((3, 2 * t_max + 1))
    lines = [hv.Curve(row, label=f"line {k}").opts(framewise=True) for k, row in enumerate(rows)]
    return hv.Overlay(lines).opts(width=400, height=480)


if pn.state.served:
    hv.extension("bokeh")
    hv.renderer("bokeh").webgl = False
    start = int(pn.state.session_args["t_max"][0])
    slider = pmui.IntSlider(label="Time span", start=0, end=100, value=start)
    draws = (noise, wiggles) if "curves" in pn.state.session_args else (noise,)
    plots = [hv.DynamicMap(pn.bind(draw, slider)) for draw in draws]
    pn.Column(slider, pn.Row(*plots)).servable()
