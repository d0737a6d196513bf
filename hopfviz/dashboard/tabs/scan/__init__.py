"""The Scan tab: a quantity against one or two parameters."""

from hopfviz.dashboard.tabs.scan.tab import Scan

__all__ = ["Scan"]
