"""Revivals, on small rings against the paper's author and on long ones by plain evolution."""

from itertools import product

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.contraction.finite.mps import overlap
from hopfviz.ring.evolution import evolving
from hopfviz.ring.initial import initial_ring

# ‖U^k − U‖ for k = 2, 3, …, from FibonacciQCA.nb by Zhiyuan Wang (MIT licence), in
# github.com/lagrenge94/Hopf-algebras-and-solvable-unitary-circuits. Each list is the first half of
# a period; the second half is its mirror image.
AUTHORS_NORMS = {
    2: [3.903340617663, 1.66250775111, 3.280843187734, 2.689994047856, 2.828427124746],
    3: [6.102136345371, 5.723978688159, 3.32501550222, 6.102136345371, 5.477225575052,
        5.379988095712, 5.723978688159],
    4: [9.527010655106, 9.340025052295, 9.758896862735, 4.987523253329, 9.380831519647,
        9.097468440313, 9.758896862735, 8.069982143567, 9.527010655106, 8.944271909999],
}  # fmt: skip


@pytest.mark.parametrize("cells", AUTHORS_NORMS)
def test_the_authors_revival_norms(cells):
    norms, half = (
        hz.ring_revival(hz.Fibonacci(), cells=cells, t_max=5 * cells),
        AUTHORS_NORMS[cells],
    )
    np.testing.assert_allclose(norms[1 : len(half) + 1], half, rtol=0, atol=1e-10)
    np.testing.assert_allclose(norms[::-1][1 : len(half) + 1], half, rtol=0, atol=1e-10)
    assert norms.sel(t=5 * cells) < 1e-12


def test_half_laps_give_the_same_norms():
    """‖Uᵗ − 1‖² is the sum of ‖Uᵗψ − ψ‖² over a basis, here at the whole times among the laps."""
    model, cells, squares = hz.Fibonacci(), 3, np.zeros(2)
    allowed = {"12", "13", "21", "32", "33"}
    for word in map("".join, product("123", repeat=2 * cells)):
        if all(word[site - 1] + word[site] in allowed for site in range(2 * cells)):
            ring = initial_ring(model, word, cells)
            with evolving(model.tensors, ring, laps=4, openings=1) as evolution:
                states = [evolution.at(lap, 0) for lap in (0, 2, 4)]
            squares += [2 - 2 * overlap(states[0], state).real for state in states[1:]]
    np.testing.assert_allclose(np.sqrt(squares), AUTHORS_NORMS[3][2::3], rtol=0, atol=1e-10)


def test_the_revival_operator_with_unequal_legs():
    model = hz.Dihedral(n=4, elements=["sr", "r", "s"])
    norms = hz.ring_revival(model, cells=2, t_max=2 * model.exponent)
    assert norms[-1] < 1e-11 < 1 < norms[1]


def test_101_fibonacci_cells_come_back():
    fidelity = hz.ring_fidelity(hz.Fibonacci(), "3", cells=101, t_max=505)
    assert fidelity.attrs["revival_time"] == 505
    assert abs(fidelity.sel(t=505) - 1) < 1e-9
    assert fidelity.sel(t=[101, 202, 303, 404]).max() < 0.9


def test_a_state_may_return_before_the_revival():
    model = hz.Fibonacci()
    assert hz.ring_fidelity(model, "3", cells=6, t_max=30).attrs["first_return"] == 15
    # Half-way through, every state is back but on the far side of the ring.
    defect = {"kind": "defect", "background": "3", "defect": "21"}
    assert hz.ring_fidelity(model, defect, cells=6, t_max=30).attrs["first_return"] == 30
    assert "first_return" not in hz.ring_fidelity(model, "3", cells=6, t_max=14).attrs


def test_a_long_ring_follows_the_infinite_chain_until_the_light_cone_closes():
    model, op, cells = hz.Fibonacci(), "|2><2|", 24
    ring = hz.ring_expectation(model, "3", op, cells=cells, t_max=cells)
    difference = abs(ring - hz.expectation(model, "3", op, t_max=cells))
    assert difference.sel(t=slice(0, cells / 2)).max() < 1e-11
    assert difference.sel(t=cells / 2 + 0.5).max() > 1e-8
    assert difference.sel(t=cells).max() > 1e-2


def test_far_apart_two_point_functions_follow_the_infinite_chain():
    model, state, sites = hz.Dihedral(), hz.product_state([3, 4j], [1, 1]), range(-9, 10)
    ring = hz.ring_correlation(model, state, "Y", "X", cells=30, t_max=10, sites=sites)
    chain = hz.correlation(model, state, "Y", "X", t_max=10, sites=sites)
    np.testing.assert_allclose(ring, chain, rtol=0, atol=1e-11)


def test_a_product_state_has_no_entropy():
    found = hz.ring_renyi(hz.Fibonacci(), "3", cells=4, t_max=20, alpha=[0.5, 1, 2, np.inf])
    assert (found.sel(t=[0, 10, 20]) == 0).all()
    assert not np.signbit(found).any()
