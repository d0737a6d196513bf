"""The Rydberg tab."""

from hopfviz.dashboard.tabs.rydberg.tab import Rydberg

__all__ = ["Rydberg"]
