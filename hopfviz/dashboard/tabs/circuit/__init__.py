"""The Circuit tab, on which the page opens."""

from hopfviz.dashboard.tabs.circuit.tab import Circuit

__all__ = ["Circuit"]
