"""Exact quantities on the infinite chain: one file for each, which says what network it is.

Averages of operators go through ``averages`` and ``heisenberg``, and entropies through ``row``.
``hopfviz.contraction`` evaluates the networks, and ``hopfviz.paper`` has the same ones in plain
NumPy. Equation numbers are the paper's. Nothing here knows which model it serves: a gate comes
with a finite algebra, or is ``controlled``, or is ``simulated``.
"""

from hopfviz.solver.correlation import correlation
from hopfviz.solver.entanglement_spectrum import entanglement_spectrum
from hopfviz.solver.expectation import expectation
from hopfviz.solver.n_point import n_point
from hopfviz.solver.operator_entanglement import operator_entanglement
from hopfviz.solver.otoc import otoc
from hopfviz.solver.renyi import renyi
from hopfviz.solver.spatiotemporal import spatiotemporal
from hopfviz.solver.transfer_spectrum import transfer_spectrum
