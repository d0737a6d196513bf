"""Observables of the infinite chain at t = 10 to 100: the public functions against paper/."""

from itertools import cycle

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.paper import heisenberg, quench
from tests import randoms
from tests.paper import inputs
from tests.paper.comparison import FIBONACCI, LAYERS, SLOW, TOLERANCE, assert_follows

every_state = pytest.mark.parametrize("kind", inputs.STATES)
hopf_and_weak = pytest.mark.parametrize("name", LAYERS)


@hopf_and_weak
@every_state
def test_expectation(name, kind):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    op = randoms.random_operator(model, 1)
    result = hz.expectation(model, state, op, t_max=LAYERS[name][-1] / 2, sites=[-3, 4])
    for site in (-3, 4):
        expected = {n: quench.expectation(circuit, plain, op, site, n) for n in LAYERS[name]}
        assert_follows(result.sel(site=site), expected)


@hopf_and_weak
@every_state
def test_two_site_expectation(name, kind):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    op = randoms.random_operator(model, 1, width=2)
    expected = {n: quench.two_site_expectation(circuit, plain, op, 2, n) for n in (20, 21)}
    assert_follows(hz.expectation(model, state, op, t_max=10.5, sites=[2])[:, 0], expected)


@pytest.mark.parametrize(
    ("name", "kind", "legs"),
    [
        ("d4-flips-unequal-legs", "joined mps", (0, 1)),
        ("d3-in-random-basis", "joined mps", (0, 1)),
        ("phase-swap", "joined mps", (0, 1)),
        ("permuted", "joined mps", (0, 1)),
        ("kac-paljutkin", "mps", (1,)),  # its ρ-legs settle at once
        ("double-s3", "product", (0, 1)),
        ("ising-anyons", "mps", (1,)),
        ("su2-3-spin-1", "joined mps", (0, 1)),
        ("own-algebra", "mps", (0, 1)),
    ],
)
def test_expectation_in_other_models(name, kind, legs):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    for leg in legs:
        op = randoms.random_operator(model, 2, leg)
        result = hz.expectation(model, state, op, t_max=10.5, sites=[leg, leg + 1])
        for site, n in [(leg, 20), (leg + 1, 21)]:
            expected = quench.expectation(circuit, plain, op, site, n)
            assert_follows(result.sel(site=site), {n: expected})


@hopf_and_weak
@every_state
def test_correlation_in_one_triangle(name, kind):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    a, b = (randoms.random_allowed_operator(model, seed) for seed in (3, 4))
    n = 61 if name == SLOW else 20
    origin = -3 - n % 2  # a v-leg
    sites = [origin + 3, origin + 2 * n - 1]  # the second light cone only just meets the origin's
    options = {"t_max": n / 2, "origin": origin, "sites": sites}
    whole = hz.correlation(model, state, a, b, connected=False, **options)
    connected = hz.correlation(model, state, a, b, **options)
    mean = quench.expectation(circuit, plain, a, origin, n)
    for site in sites:
        expected = quench.correlation(circuit, plain, a, b, (origin, site), n)
        assert_follows(whole.sel(site=site), {n: expected})
        expected -= mean * quench.expectation(circuit, plain, b, site, n)
        assert connected.sel(site=site)[n].item() == pytest.approx(expected, rel=0, abs=TOLERANCE)


OTHER_PAIRS = {"ρ ρ": (0, 4), "ρ v": (0, 3), "v v": (1, -5)}
"""The origin and the other site, at a whole time."""


@pytest.mark.parametrize(
    ("name", "kind", "n", "pairs"),
    [
        *((SLOW, kind, 21, [pair]) for kind, pair in zip(inputs.STATES, cycle(OTHER_PAIRS))),
        (SLOW, "joined mps", 20, OTHER_PAIRS),
        (SLOW, "long cell", 200, ["ρ ρ"]),
        (FIBONACCI, "defect", 20, ["ρ ρ", "v v"]),
        (FIBONACCI, "joined mps", 21, ["ρ v"]),
    ],
)
def test_correlation_on_the_other_pairs_of_legs(name, kind, n, pairs):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    a, b = (randoms.random_allowed_operator(model, seed) for seed in (5, 6))
    for pair in pairs:
        origin, site = (each + n % 2 for each in OTHER_PAIRS[pair])
        options = {"t_max": n / 2, "origin": origin, "sites": [site], "connected": False}
        expected = heisenberg.n_point(circuit, plain, {origin: a, site: b}, n)
        assert_follows(hz.correlation(model, state, a, b, **options)[:, 0], {n: expected})


@pytest.mark.parametrize(
    ("name", "kind", "n"),
    [(SLOW, "long cell", 20), (SLOW, "defect", 21), ("regular-z3", "joined mps", 61)],
)
def test_three_point_function(name, kind, n):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    ops = {site: randoms.random_operator(model, 9 + site) for site in (4, -1, 2)}
    expected = heisenberg.n_point(circuit, plain, ops, n)
    assert_follows(hz.n_point(model, state, ops, t_max=n / 2), {n: expected})


REDUNDANT = ("dying branch", "two copies")
"""These hold more modes than their state needs, so no one spectrum is the right one."""


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *((SLOW, kind) for kind in inputs.STATES if kind not in REDUNDANT),
        *((FIBONACCI, kind) for kind in ("product", "long cell", "domain wall")),
    ],
)
def test_transfer_spectrum(name, kind):
    """Rounding scatters the eigenvalues of a Jordan block, but not the sums of their powers."""
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    left, middle, right = inputs.STATES[kind](model)
    sides = [range(120, 120 + len(right))]
    sides += [range(-len(left), 0)] if middle or left is not right else []
    matrices = [(quench.transfer_matrix(circuit, plain, side), len(side) // 2) for side in sides]
    result = hz.transfer_spectrum(model, state)
    for cells in (12, 24, 120):
        trace = sum(np.trace(np.linalg.matrix_power(T, cells // each)) for T, each in matrices)
        assert np.sum(result.values**cells) == pytest.approx(trace, rel=1e-10), cells
    sizes = np.concatenate([np.abs(np.linalg.eigvals(T)) ** (1 / each) for T, each in matrices])
    assert result.attrs["lambda_1"] == pytest.approx(sizes[sizes < 1 - 1e-6].max(), rel=1e-6)
