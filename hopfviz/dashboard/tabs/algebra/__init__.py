"""The Algebra tab: what a model is made of, and the door for your own gate or algebra."""

from hopfviz.dashboard.tabs.algebra.tab import Algebra

__all__ = ["Algebra"]
