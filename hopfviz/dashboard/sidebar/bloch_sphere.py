"""A Bloch sphere whose arrow can be dragged. ``bloch_sphere.js`` draws it."""

from pathlib import Path

import param

from hopfviz.dashboard.workarounds import Component, drawn_by


@drawn_by(Path(__file__).with_suffix(".js"))
class BlochSphere(Component):
    """A qubit's state, as its polar angle and its azimuth."""

    angles = param.List([0.0, 0.0], item_type=(int, float), bounds=(2, 2))
