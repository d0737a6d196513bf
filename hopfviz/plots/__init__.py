"""Labelled array in, HoloViews object out. Nothing here needs Panel or a running server."""

from hopfviz.plots.automatic import plot
from hopfviz.plots.export import save

__all__ = ["plot", "save"]
