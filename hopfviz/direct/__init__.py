"""State-vector simulation. It sees gates and never an algebra, so it can judge the solver."""

from hopfviz.direct.expectation import simulated_expectation

__all__ = ["simulated_expectation"]
