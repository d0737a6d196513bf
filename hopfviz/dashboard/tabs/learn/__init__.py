"""The Learn tab: guided lessons, and the figures of the paper."""

from hopfviz.dashboard.tabs.learn.tab import Learn

__all__ = ["Learn"]
