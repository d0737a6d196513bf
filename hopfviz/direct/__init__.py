"""State-vector simulation. It sees gates and never an algebra, so it can judge the solver."""

from hopfviz.direct.expectation import simulated_expectation
from hopfviz.direct.gate import gate_entries
