"""The Rydberg tab."""

from hopfviz.dashboard.tabs.rydberg.view import Rydberg

__all__ = ["Rydberg"]
