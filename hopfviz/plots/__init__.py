"""Labelled array in, HoloViews object out. Nothing here needs Panel or a running server."""

from hopfviz.plots.automatic import plot

__all__ = ["plot"]
