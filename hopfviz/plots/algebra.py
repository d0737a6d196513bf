"""Pictures of a model itself: its gate, its circuit and its transfer spectrum."""

from functools import partial
from typing import Any

import holoviews as hv
import numpy as np
import xarray as xr
from bokeh.models import DataRange1d
from bokeh.palettes import interp_palette

from hopfviz.plots.maps import label_scale
from hopfviz.plots.style import ink, line_colours, overlay, plain, styled, whole

LAYERS = 6
SITES = range(-6, 8)

_MOST_TICKS = 9
_LOWEST = 130  # pixels; the three pictures share their tab with much else


def phase_colours(dark: bool = False) -> list[str]:
    """The colours of the phases from −π to π."""
    blue, orange, green, purple = line_colours(dark)[:4]
    return list(interp_palette((orange, purple, blue, green, orange), 255))


def gate_picture(gate: xr.DataArray, *, dark: bool = False) -> hv.Rectangles:
    """A square for each entry: its side is the modulus, and its colour the phase."""
    row, column = np.nonzero(np.abs(gate.values) > 1e-12)
    entries, size = gate.values[row, column], len(gate)
    outputs, inputs = (gate[name].values.tolist() for name in ("output", "input"))
    half, y = 0.47 * np.abs(entries), size - 1 - row
    squares = hv.Rectangles(
        {
            "x0": column - half,
            "y0": y - half,
            "x1": column + half,
            "y1": y + half,
            "phase": np.round(np.angle(entries) / np.pi, 12),
            "modulus": np.abs(entries),
            "entry": [f"|{inputs[c]}⟩ → |{outputs[r]}⟩" for r, c in zip(row, column, strict=True)],
            "opacity": np.where(gate["allowed"].values[column], 1.0, 0.2),
        },
        vdims=["phase", "modulus", "entry", "opacity"],
    )
    shown = range(0, size, -(-size // _MOST_TICKS))
    return whole(
        squares,
        min_height=_LOWEST,
        color="phase",
        alpha="opacity",
        cmap=phase_colours(dark),
        clim=(-1, 1),
        colorbar=True,
        colorbar_opts={"width": 10, "padding": 4},
        hooks=[partial(label_scale, "phase / π", {})],
        cticks=[-1, -0.5, 0, 0.5, 1],
        line_alpha=0,
        xlabel="state in",
        ylabel="state out",
        xlim=(-0.5, size - 0.5),
        ylim=(-0.5, size - 0.5),
        xticks=[(n, plain(inputs[n])) for n in shown],
        yticks=[(size - 1 - n, plain(outputs[n])) for n in shown],
        xrotation=90 if size > _MOST_TICKS else 0,
        show_grid=True,
        hover_tooltips=["entry", "modulus", ("phase / π", "@phase")],
    )


def brickwork(apex: tuple[int, int]) -> hv.Overlay:
    """The circuit, with the past light cone of the site and layer ``apex``."""
    site, layers = apex
    left = site - (site + layers - 1) % 2  # of the gate that the site has just come out of
    gates = np.array([(s, n) for n in range(1, LAYERS + 1) for s in SITES[:-1] if (s + n) % 2 == 1])
    inside = np.abs(gates[:, 0] - left) <= layers - gates[:, 1]
    x, t = gates[:, 0] + 0.5, (gates[:, 1] - 0.5) / 2
    blue, orange = line_colours()[:2]
    starts = np.arange(SITES[0] - LAYERS, SITES[-1] + LAYERS + 1)
    lines = []
    for name, parity, step, colour in [("ρ-leg", 0, 1, blue), ("v-leg", 1, -1, orange)]:
        ends = [(s, 0, s + step * LAYERS, LAYERS / 2) for s in starts if s % 2 == parity]
        legs = hv.Segments(ends, label=name)
        lines.append(styled(legs, color=colour, line_width=2, show_legend=True))
    reach = layers + 0.5
    cone = hv.Area(([left + 0.5 - reach, left + 0.5, left + 0.5 + reach], [0, reach / 2, 0]))
    faint = "#cfcfd4"
    boxes = hv.Points(
        (x, t, np.where(inside, ink(), faint), gates[:, 1]), vdims=["colour", "layer"]
    )
    parts = [
        styled(cone, color=ink(), fill_alpha=0.13, line_alpha=0),
        *lines,
        styled(boxes, marker="square", size=14, color="colour", hover_tooltips=["layer"]),
        styled(hv.Points([(site, layers / 2)]), size=13, color=line_colours()[2]),
    ]
    return overlay(
        parts,
        min_height=_LOWEST,
        xlabel="site",
        ylabel="time t (periods)",
        xlim=(SITES[0] - 0.4, SITES[-1] + 0.4),
        ylim=(0, LAYERS / 2 + 0.6),
        yticks=list(range(LAYERS // 2 + 1)),
        legend_position="top_left",
        legend_opts={"orientation": "horizontal"},
    )


def spectrum_disc(spectrum: xr.DataArray, *, dark: bool = False) -> hv.Overlay:
    """A transfer matrix's eigenvalues in the unit disc, with a circle through the slowest."""
    values, slowest = spectrum.values, spectrum.attrs["lambda_1"]
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    blue, orange = line_colours(dark)[:2]
    axes = [hv.Dimension("real", label="Re λ"), hv.Dimension("imag", label="Im λ")]
    points = hv.Points((values.real, values.imag, np.abs(values)), axes, ["modulus"])
    rim, ring = (hv.Path([(r * circle.real, r * circle.imag)], axes) for r in (1, slowest))
    parts = [
        styled(rim, color=ink(dark), line_width=1.5),
        styled(ring, color=orange, line_dash="dashed", line_width=1.5),
        styled(points, color=blue, size=9, alpha=0.85, tools=["hover"]),
    ]
    look = {"xticks": [-1, 0, 1], "yticks": [-1, 0, 1], "show_grid": True}
    return overlay(parts, min_height=_LOWEST, apply_ranges=False, hooks=[_keep_round], **look)


def _keep_round(plot: Any, _: Any) -> None:
    """Let the axes, not the circle, take up the shape of the space that the figure is given."""
    if not plot.state.match_aspect:
        plot.state.update(x_range=DataRange1d(), y_range=DataRange1d(), match_aspect=True)


def relaxation(spectrum: xr.DataArray) -> str:
    """A line that gives the slowest decay."""
    slowest, time = spectrum.attrs["lambda_1"], spectrum.attrs["relaxation_time"]
    if not slowest:
        return "λ₁ = 0: what relaxes does so in a finite time."
    return f"|λ₁| = {slowest:.3f}, relaxes in {time:.3g} periods"
