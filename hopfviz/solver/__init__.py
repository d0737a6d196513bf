"""Exact quantities on the infinite chain.

Each quantity states its tensor network in the terms of ``network``, and ``engine`` contracts it.
Nothing here knows which model it serves.
"""

from hopfviz.solver.correlation import correlation, n_point
from hopfviz.solver.entanglement import entanglement_spectrum, renyi
from hopfviz.solver.expectation import expectation
from hopfviz.solver.relaxation import transfer_spectrum
from hopfviz.solver.thermal import otoc, spatiotemporal

__all__ = [
    "correlation",
    "entanglement_spectrum",
    "expectation",
    "n_point",
    "otoc",
    "renyi",
    "spatiotemporal",
    "transfer_spectrum",
]
