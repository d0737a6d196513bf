"""Exact dynamics on a ring of L cells, by half laps of L layers."""

from hopfviz.ring.correlation import ring_correlation
from hopfviz.ring.expectation import ring_expectation
from hopfviz.ring.period import ring_revival
from hopfviz.ring.revivals import ring_fidelity, ring_renyi
