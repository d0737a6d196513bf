"""The two components that show a light cone: over the map, and in numbers beside it."""

from pathlib import Path

import param

from hopfviz.dashboard.figure.frame import Frame
from hopfviz.dashboard.glossary import TERMS
from hopfviz.dashboard.workarounds import Component, drawn_by


@drawn_by(Path(__file__).with_suffix(".js"))
class Stage(Frame):
    """A map's frame, with the bricks, a past light cone, and a row of sites to click."""

    row = param.List([], doc="Each site, with its state as text and a qubit's tilt.")
    is_atoms = param.Boolean(False, doc="Whether a site is drawn as its right atom.")
    layers = param.Integer(0, doc="Up to here, a light cone is a triangle.")
    collapses = param.Boolean(True, doc="Whether the triangle equals a row of tensors.")
    apex = param.List([], doc="The clicked site and layer, or nothing. The browser sets it.")


@drawn_by(Path(__file__).with_name("counts.js"))
class Counts(Component):
    """What the light cone under the pointer costs a state vector, and what it costs us."""

    counts = param.Dict({}, doc="What ``scene.counts`` gives.")
    terms = param.String(TERMS, constant=True)
