"""The simulator judges the solver, so it is itself pinned to docs/conventions.md's table."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hopfviz.direct import chain, ring, simulated_expectation, thermal
from hopfviz.direct.circuit import apply
from hopfviz.models import Dihedral, Fibonacci
from hopfviz.states import product_state

D3, FIB = Dihedral(), Fibonacci()
PSI = product_state([3, 4j], [1, 1])
X, Y = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]])
FIB_ARGUMENTS = FIB.gate, FIB.dims, FIB.tensors.P, FIB.tensors.Q
EIGHT_DIGITS = {"atol": 6e-9, "rtol": 0}


@pytest.mark.parametrize(("op", "t", "expected"), [("Y", 1.5, [0, -0.18]), ("ZY", 1, [0, 0.36])])
def test_expectation(op, t, expected):
    assert_allclose(simulated_expectation(D3, PSI, op, t_max=t).sel(t=t), expected, atol=1e-13)


def test_connected_correlation():
    def mean(operators):
        return chain.n_point(D3.gate, D3.dims, PSI, operators, 3)

    found = [mean({0: Y, site: X}) - mean({0: Y}) * mean({site: X}) for site in (1, 2)]
    assert_allclose(found, [0, 0.04190177], **EIGHT_DIGITS)


def test_entropies_of_a_block():
    p = chain.schmidt_weights(D3.gate, D3.dims, PSI, 3, cells=2)
    p = p[p > 1e-20]
    found = [-p @ np.log(p), -np.log(p @ p), -np.log(p[0])]
    assert_allclose(found, [2.32311078, 2.05492073, 1.37994031], **EIGHT_DIGITS)


def test_entropy_of_the_half_chain():
    p = chain.schmidt_weights(D3.gate, D3.dims, PSI, 3, cells=None)
    assert_allclose(-np.log(p @ p), 1.09094558, **EIGHT_DIGITS)


def test_spatiotemporal():
    a, b = np.diag([1, 0, 0]), np.diag([0, 1, 0])
    found = [thermal.spatiotemporal(*FIB_ARGUMENTS, a, b, site, 1, 2) for site in range(-1, 4)]
    assert_allclose(found, [0.06524758, 0.10557281, 0, 0.10557281, 0], **EIGHT_DIGITS)


def test_otoc():
    v, w = np.diag([1, 1j, -1]), np.diag([1, -1, 1])
    found = [thermal.otoc(*FIB_ARGUMENTS, v, w, site, 0, 2) for site in range(-2, 3)]
    expected = [1, 0.67739820, 0.23157348, 0.03219461, 0.35479640]
    assert_allclose(found, expected, **EIGHT_DIGITS)


def test_ring():
    *_, last = ring.evolve(FIB.gate, FIB.dims, [np.array([0, 0, 1])] * 10, 17)
    found = [np.vdot(last, apply(np.diag([0, 1, 0]), last, [site])) for site in (0, 1)]
    assert_allclose(found, [0.27225614, 0.39568170], **EIGHT_DIGITS)
