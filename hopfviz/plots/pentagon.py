"""The diagram in which a triangle of gates becomes a row of tensors."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import holoviews as hv

from hopfviz.plots import style
from hopfviz.plots.style import overlay, styled

_TOP = 0.85  # of a line, above its last layer


@dataclass(frozen=True)
class Stage:
    """A triangle on ``cells`` cells, part-way through.

    The row of tensors lies over the layer that has ``row`` gates, and has taken in the first
    ``absorbed`` of them. ``residual`` is the relative distance from the bare triangle.
    """

    cells: int
    row: int
    absorbed: int
    residual: float = 0.0

    @property
    def gates(self) -> list[tuple[int, int]]:
        """The left site and the layer of each gate that is left, from the bottom up."""
        return [
            (layer + 2 * n, layer)
            for layer in range(self.cells)
            for n in range(self.cells - layer)
            if (self.cells - layer, n) >= (self.row, self.absorbed)
        ]


def pentagon_diagram(stages: Sequence[Stage], *, dark: bool = False, move: int = 0) -> hv.Overlay:
    """Draw the network after so many moves, and beside it the residual of each move so far."""
    move = min(move, len(stages) - 1)
    stage, cells = stages[move], stages[0].cells
    blue, orange, green = style.line_colours(dark)[:3]
    ink, page = style.ink(dark), style.page_colour(dark)
    paths, lines = _lines(stage)
    wires = [
        (*a, *b, (blue, orange)[s % 2]) for s, path in enumerate(paths) for a, b in pairwise(path)
    ]

    # Every shape is (x, y, marker, fill, name, colour of the name).
    gates = sorted(stage.gates, key=lambda gate: (-gate[1], gate[0]))
    shapes = [
        (left + 0.5, layer + 0.5, "square", ink if n else green, "W", page)
        for n, (left, layer) in enumerate(gates)
    ]
    if stage.row:
        height, first, last = cells - stage.row + 1.35, cells - stage.row, cells + stage.row - 1
        wires.append((first - 0.8, height, last + 0.8, height, ink))
        for site in range(first, last + 1):
            colour, name = ((blue, "R"), (orange, "V"))[lines[site] % 2]
            shapes.append((site, height, "circle", colour, name, page))
        for x, name in [(first - 0.8, "ε"), (last + 0.8, "1")]:
            shapes.append((x, height, "diamond", ink, name, page))

    labels = [(x, y, name, colour) for x, y, _, _, name, colour in shapes]
    labels += [(s, -0.55, "ρv"[s % 2], (blue, orange)[s % 2]) for s in range(2 * cells)]
    column, top, gap = 2 * cells + 1.2, cells + _TOP + 0.2, (cells + 1.4) / len(stages)
    labels.append((column, top, "residual", ink))
    for n, done in enumerate(stages[1 : move + 1], start=1):
        colour = green if done.residual < 1e-9 else orange
        labels.append((column, top - n * gap, f"{n}:  {done.residual:.0e}", colour))

    marks = hv.Points([shape[:4] for shape in shapes], vdims=["shape", "colour"])
    texts = hv.Labels(labels, vdims=["text", "colour"])
    parts = [
        styled(hv.Segments(wires, vdims=["colour"]), color="colour", line_width=4),
        styled(marks, marker="shape", color="colour", size=120 // max(cells, 3), show_legend=False),
        styled(texts, text_color="colour", text_font_size="19px", text_font_style="bold"),
    ]
    extent = {"xlim": (-1.3, column + 1.1), "ylim": (-0.85, top + 0.3)}
    return overlay(parts, xaxis=None, yaxis=None, show_legend=False, **extent)


def _lines(stage: Stage) -> tuple[list[list[tuple[float, float]]], list[int]]:
    """The corners of each line from the bottom up, and which line ends on each site."""
    lines = list(range(2 * stage.cells))
    paths = [[(float(site), -0.3)] for site in lines]
    for left, layer in stage.gates:
        for site, other in [(left, left + 1), (left + 1, left)]:
            paths[lines[site]] += [(site, layer + 0.1), (other, layer + 0.9)]
        lines[left], lines[left + 1] = lines[left + 1], lines[left]
    for site, line in enumerate(lines):
        paths[line].append((site, stage.cells + _TOP))
    return paths, lines
