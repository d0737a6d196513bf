"""The simulator's shortcuts (light cones, purified ends, traced rings) against small rings."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hopfviz.core.errors import InputError
from hopfviz.direct import chain, ring, simulated_expectation, thermal
from hopfviz.direct.circuit import apply, run
from hopfviz.models import Dihedral, Fibonacci
from hopfviz.states import joined_state, mps_state, product_state
from tests.randoms import gaussian
from tests.states.densities import finite_density

EXACT = {"atol": 1e-12, "rtol": 0}


def unitary(seed, size):
    return np.linalg.qr(gaussian(seed, size, size))[0]


@pytest.mark.parametrize("layers", range(4))
def test_light_cones_of_a_random_gate_on_unequal_legs(layers):
    dims, gate = (2, 3), unitary(0, 6)
    vectors = [gaussian(site, dims[site % 2]) for site in range(10)]
    state, (*_, psi) = product_state(*vectors), ring.evolve(gate, dims, vectors, layers)
    for site in (3, 4):
        one, two = gaussian(1, psi.shape[site], psi.shape[site]), gaussian(2, 6, 6)
        expected = np.vdot(psi, apply(one, apply(two, psi, [site + 1, site + 2]), [site]))
        found = chain.n_point(gate, dims, state, {site: one, site + 1: two}, layers)
        assert_allclose(found, expected, **EXACT)
    block = np.moveaxis(psi, [layers % 2, layers % 2 + 1], [0, 1]).reshape(6, -1)
    expected = np.linalg.svd(block, compute_uv=False) ** 2
    found = chain.schmidt_weights(gate, dims, state, layers, cells=1)
    assert_allclose(found, expected[: len(found)], **EXACT)


def test_purified_ends_of_a_joined_mps():
    left, middle, right = gaussian(3, 3, 1, 2, 2, 2)
    state, gate, matrix = joined_state([*left], [*right], middle), unitary(4, 4), gaussian(5, 2, 2)
    rho = finite_density([*left], middle, [*right], range(-2, 4))
    whole = run(gate, np.eye(64).reshape(*[2] * 6, 64), [-2, 0, 2, -1, 1], first_site=-2)
    heisenberg = whole.reshape(64, 64).conj().T @ apply(matrix, whole, [3]).reshape(64, 64)
    found = chain.n_point(gate, (2, 2), state, {1: matrix}, 2)
    assert_allclose(found, np.trace(rho @ heisenberg), **EXACT)


def test_the_half_chain_of_an_mps_is_half_of_a_long_block():
    # Cells entangled across their boundaries alone, so that the two cuts of a block are alike.
    state = mps_state(gaussian(6, 2, 2, 1), gaussian(7, 1, 2, 2))
    for layers in (0, 1, 2):
        half, block = (
            chain.schmidt_weights(unitary(8, 4), (2, 2), state, layers, cells)
            for cells in (None, 4)
        )
        assert_allclose(np.sum(half**3) ** 2, np.sum(block**3), **EXACT)


def test_equal_sectors_of_a_constraint_have_equal_weight():
    # Edges of the path 0 - 1 - 2. One sector has height 1 on the even bonds, and one on the odd.
    edges = [(0, 1), (1, 0), (1, 2), (2, 1)]
    meet = np.diag([float(a[1] == b[0]) for a, b in itertools.product(edges, edges)])
    a, b = gaussian(9, 2, 4)
    rings = np.array(list(itertools.product(range(4), repeat=8)))
    rings = rings[np.diag(meet)[4 * rings + np.roll(rings, -1, axis=1)].all(axis=1)]
    for site in (1, 2, 3):
        given = np.eye(16), (4, 4), meet, meet, np.diag(a), np.diag(b), site, 0, 0
        expected = np.mean(a[rings[:, site]] * b[rings[:, 0]])
        assert_allclose(thermal.spatiotemporal(*given), expected, **EXACT)


def test_a_thermal_trace_does_not_depend_on_the_basis_of_either_leg():
    fib, legs = Fibonacci(), (unitary(10, 3), unitary(11, 3))
    even, odd = np.kron(*legs), np.kron(*legs[::-1])
    v, w = map(np.diag, gaussian(12, 2, 3))

    def turned(matrix, basis):
        return basis @ matrix @ basis.conj().T

    gate = odd @ fib.gate @ even.conj().T
    projectors = turned(fib.tensors.P, even), turned(fib.tensors.Q, odd)
    for site in (0, 3):
        plain = thermal.otoc(fib.gate, fib.dims, fib.tensors.P, fib.tensors.Q, v, w, site, 0, 2)
        operators = turned(v, legs[site % 2]), turned(w, legs[0])
        found = thermal.otoc(gate, fib.dims, *projectors, *operators, site, 0, 2)
        assert_allclose(found, plain, **EXACT)


def test_simulated_expectation_stops_where_it_can_no_longer_reach():
    result = simulated_expectation(Dihedral(), "+", "X", t_max=1000)
    assert 3 <= result.t[-1] < 8
    assert result.dtype == float


def test_simulated_expectation_where_an_operator_fits_one_leg():
    unequal = Dihedral(n=4, elements=["sr", "r", "s"])
    result = simulated_expectation(unequal, "+", "X", t_max=0.5)
    assert np.isnan(result).values.tolist() == [[False, True], [True, False]]
    with pytest.raises(InputError, match="v-leg"):
        simulated_expectation(unequal, "+", "X", t_max=0, sites=1)


def test_a_simulation_out_of_reach_is_refused():
    with pytest.raises(InputError, match="exponential"):
        chain.n_point(np.eye(4), (2, 2), product_state([1, 0]), {0: np.eye(2)}, 40)
