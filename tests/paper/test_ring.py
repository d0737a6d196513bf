"""The ring at t = 10 to 100: the public functions against paper/.

paper/ applies three rows, whatever the time. hopfviz either takes half lap after half lap as an
MPS, or applies every gate to a state vector, and each case asserts which of the two ran.
"""

import functools

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.paper import entanglement, quench, ring
from tests import randoms
from tests.paper import inputs
from tests.paper.comparison import FIBONACCI, SLOW, assert_follows

HALF_LAPS, GATES = "exact: half laps", "exact: state vector"
CASES = [
    ("d3", "product", 3, 200, HALF_LAPS),
    ("d3", "long cell", 3, 29, HALF_LAPS),
    ("d3", "mps", 3, 29, HALF_LAPS),
    ("d3", "domain wall", 4, 23, HALF_LAPS),
    ("d3", "defect", 4, 23, HALF_LAPS),
    ("d3", "dying branch", 3, 23, HALF_LAPS),
    ("d3", "two copies", 3, 23, HALF_LAPS),
    ("d3", "dimers", 3, 23, HALF_LAPS),
    ("d4-unequal-legs", "long mps cell", 4, 23, HALF_LAPS),
    ("kac-paljutkin", "mps", 3, 29, HALF_LAPS),
    (FIBONACCI, "product", 4, 63, HALF_LAPS),
    (FIBONACCI, "mps", 3, 23, HALF_LAPS),
    (FIBONACCI, "defect", 4, 23, HALF_LAPS),
    ("double-s3", "mps", 3, 101, GATES),
    ("double-s3", "defect", 3, 29, GATES),
    ("ising-anyons", "mps", 3, 29, GATES),
]
"""The model, the state, the cells, the last layer and the method."""

every_case = pytest.mark.parametrize(("name", "kind", "cells", "last", "method"), CASES)


@functools.cache
def on_ring(name, kind, cells):
    """A state, and its vector on a ring. A junction's two sides share the remaining sites."""
    left, middle, right = inputs.STATES[kind](inputs.circuit(name).model)
    sites = 2 * cells
    seam = sites - (sites - len(middle)) // 2
    tensors = [*middle, *(right[site % len(right)] for site in range(len(middle), seam))]
    tensors += [left[site % len(left)] for site in range(seam - sites, 0)]
    return inputs.state(name, kind)[0], ring.state_vector(tensors)


@every_case
def test_one_and_two_point_functions(name, kind, cells, last, method):
    (model, algebra, _), (state, vector) = inputs.circuit(name), on_ring(name, kind, cells)
    options, origin, site = {"cells": cells, "t_max": last / 2}, 1, 4
    op = randoms.random_operator(model, 1, site + last)
    ops = {s: randoms.random_allowed_operator(model, 2 + s, s + last) for s in (origin, site)}
    single = hz.ring_expectation(model, state, op, sites=[site], **options)
    pair = hz.ring_correlation(
        model, state, *ops.values(), origin=origin, sites=[site], connected=False, **options
    )
    assert single.attrs["method"] == pair.attrs["method"] == method
    layers = (last - 1, last) if model.dims[0] == model.dims[1] else (last,)
    for result, factors in [(single, {site: op}), (pair, ops)]:
        assert_follows(result[:, 0], {n: ring.n_point(algebra, vector, factors, n) for n in layers})


@pytest.mark.parametrize(("name", "method"), [("d3", HALF_LAPS), ("double-s3", GATES)])
def test_a_two_site_operator_across_the_seam(name, method):
    (model, algebra, _), (state, vector) = inputs.circuit(name), on_ring(name, "mps", 3)
    a, b = (randoms.random_operator(model, seed) for seed in (3, 4))
    result = hz.ring_expectation(model, state, np.kron(a, b), cells=3, t_max=12, sites=[5])
    assert result.attrs["method"] == method
    expected = {n: ring.n_point(algebra, vector, {5: a, 0: b}, n) for n in (22, 23, 24)}
    assert_follows(result[:, 0], expected)


@every_case
def test_fidelity_and_entropies_at_the_half_laps(name, kind, cells, last, method):
    (model, algebra, _), (state, vector) = inputs.circuit(name), on_ring(name, kind, cells)
    options, alphas = {"cells": cells, "t_max": last / 2}, [1, 2, np.inf]
    fidelity = hz.ring_fidelity(model, state, **options)
    entropies = hz.ring_renyi(model, state, alpha=alphas, block=2, **options)
    assert fidelity.attrs["method"] == entropies.attrs["method"] == method
    for laps in range(last // cells - 2, last // cells + 1):
        evolved, start = ring.after_half_laps(algebra, vector, laps), laps * cells % 2
        spectrum = ring.block_spectrum(evolved, range(start, start + 4))
        expected = [entanglement.entropy(spectrum, alpha) for alpha in alphas]
        assert entropies.values[:, laps] == pytest.approx(expected, rel=0, abs=1e-11)
        expected = abs(np.vdot(vector, evolved)) ** 2
        assert fidelity.values[laps] == pytest.approx(expected, rel=0, abs=1e-12)
    assert np.ptp(entropies.values[0, -3:]) > 1e-6
    assert np.ptp(fidelity.values[-3:]) > 1e-6


@pytest.mark.parametrize(("name", "cells", "layers"), [(SLOW, 21, (20,)), (FIBONACCI, 22, (21,))])
def test_a_long_ring_starts_as_the_infinite_chain_and_does_so_again(name, cells, layers):
    """No state vector holds this ring, but it revives, and its light cones have not yet closed."""
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, "product")
    op, revival = randoms.random_operator(model, 5), 2 * model.exponent * cells
    result = hz.ring_expectation(model, state, op, cells=cells, t_max=(revival + cells) / 2)
    for site in (0, 1):
        early = {n: quench.expectation(circuit, plain, op, site, n) for n in layers}
        again = {revival + n: value for n, value in early.items()}
        assert_follows(result.sel(site=site), early | again, 1e-11)
