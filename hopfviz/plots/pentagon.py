"""The pentagon equation, and the diagram in which a triangle of gates becomes a row of tensors."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import holoviews as hv

from hopfviz.plots import style
from hopfviz.plots.style import overlay, styled

_TOP = 0.85  # of a line, above its last layer
_BLUE, _ORANGE, _GREEN = style.line_colours()[:3]
_INK, _LEGS = style.ink(), (_BLUE, _ORANGE)
_MARKERS = {"W": "square", "R": "circle", "V": "circle"}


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


class _Drawing:
    """Wires and named shapes. One that is out of sight is kept, so that it can glide into view."""

    def __init__(self) -> None:
        self.wires: list[tuple[Any, ...]] = []
        self.shapes: list[tuple[Any, ...]] = []
        self.words: list[tuple[Any, ...]] = []

    def wire(self, corners: Sequence[tuple[float, float]], colour: str, seen: bool = True) -> None:
        self.wires += [(*a, *b, colour, float(seen)) for a, b in pairwise(corners)]

    def shape(self, x: float, y: float, name: str, colour: str, seen: bool = True) -> None:
        self.shapes.append((x, y, _MARKERS.get(name, "diamond"), colour, float(seen)))
        self.word(x, y, name, "#ffffff", seen)

    def word(self, x: float, y: float, text: str, colour: str, seen: bool = True) -> None:
        self.words.append((x, y, text, colour, float(seen)))

    def elements(self, size: int) -> list[Any]:
        look = {"color": "colour", "alpha": "seen"}
        words = {"text_color": "colour", "text_alpha": "seen", "text_font_style": "bold"}
        marks = hv.Points(self.shapes, vdims=["shape", "colour", "seen"])
        texts = hv.Labels(self.words, vdims=["text", "colour", "seen"])
        return [
            styled(hv.Segments(self.wires, vdims=["colour", "seen"]), line_width=3.5, **look),
            styled(marks, marker="shape", size=size, show_legend=False, **look),
            styled(texts, text_font_size="17px", **words),
        ]


def pentagon_diagram(stages: Sequence[Stage], *, move: int = 0) -> hv.Overlay:
    """Draw the equation, the network after so many moves, and the residual of each move so far."""
    move, cells, drawing = min(move, len(stages) - 1), stages[0].cells, _Drawing()
    _network(drawing, stages[move])
    top = cells + _TOP + 0.45
    _equation(drawing, cells - 0.5, top)
    column, gap = 2 * cells + 1.2, (cells + 0.9) / len(stages)
    drawing.word(column, cells + 0.5, "residual", _INK, move > 0)
    for n, done in enumerate(stages[1:], start=1):
        colour = _GREEN if done.residual < 1e-9 else _ORANGE
        drawing.word(column, cells + 0.5 - n * gap, f"{n}:  {done.residual:.0e}", colour, n <= move)
    extent = {"xlim": (min(-1.3, cells - 4.2), column + 1.1), "ylim": (-0.85, top + 1.95)}
    parts = drawing.elements(96 // max(cells, 3))
    return overlay(parts, xaxis=None, yaxis=None, show_legend=False, **extent)


def _equation(drawing: _Drawing, middle: float, bottom: float) -> None:
    """V R on top of a gate equals R V."""
    left, right, row, top = middle - 2.5, middle + 1.5, bottom + 1.25, bottom + 1.75
    crossed = bottom + 0.8
    drawing.wire([(left, bottom), (left + 1, crossed), (left + 1, top)], _BLUE)
    drawing.wire([(left + 1, bottom), (left, crossed), (left, top)], _ORANGE)
    drawing.shape(left + 0.5, bottom + 0.4, "W", _GREEN)
    for start, names in [(left, "VR"), (right, "RV")]:
        drawing.wire([(start - 0.7, row), (start + 1.7, row)], _INK)
        for x, name in zip((start, start + 1), names, strict=True):
            if start == right:
                drawing.wire([(x, bottom), (x, top)], _LEGS[name == "V"])
            drawing.shape(x, row, name, _LEGS[name == "V"])
    drawing.word(middle, row - 0.35, "=", _INK)
    drawing.word(right + 3.2, row - 0.35, "the\npentagon", _INK)


def _network(drawing: _Drawing, stage: Stage) -> None:
    cells, left_over = stage.cells, stage.gates
    lines = list(range(2 * cells))  # which line is on each site, named by its starting site
    paths = [[(float(site), -0.3)] for site in lines]
    for layer in range(cells):
        for site, line in enumerate(lines):
            paths[line].append((site, layer + 0.1))
        for left in (left for left, at in left_over if at == layer):
            lines[left], lines[left + 1] = lines[left + 1], lines[left]
        for site, line in enumerate(lines):
            paths[line].append((site, layer + 0.9))
    for line, path in enumerate(paths):
        drawing.wire([*path, (path[-1][0], cells + _TOP)], _LEGS[line % 2])
        drawing.word(line, -0.55, "ρv"[line % 2], _LEGS[line % 2])

    next_gate = min(left_over, key=lambda gate: (-gate[1], gate[0]), default=None)
    for left, layer in Stage(cells, 0, 0).gates:
        is_left = (left, layer) in left_over
        colour = _INK if is_left and (left, layer) != next_gate else _GREEN
        drawing.shape(left + 0.5, layer + (0.5 if is_left else 1.35), "W", colour, is_left)

    width, has_row = max(stage.row, 1), stage.row > 0
    height, first, last = cells - width + 1.35, cells - width, cells + width - 1
    drawing.wire([(first - 0.8, height), (last + 0.8, height)], _INK, has_row)
    for line in range(2 * cells):
        site = lines.index(line)
        drawing.shape(
            site, height, "RV"[line % 2], _LEGS[line % 2], has_row and first <= site <= last
        )
    for x, name in [(first - 0.8, "ε"), (last + 0.8, "1")]:
        drawing.shape(x, height, name, _INK, has_row)
