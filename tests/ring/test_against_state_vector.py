"""Every ring quantity against the whole state vector, on seeded inputs with no symmetry."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.contraction.finite import occupied
from hopfviz.core import cache
from hopfviz.ring import initial
from hopfviz.states.resolve import resolve_state
from tests.randoms import gaussian, random_vectors
from tests.ring.oracle import history, mean, traced_history
from tests.zoo import MODELS

EXACT = {"rtol": 0, "atol": 1e-10}


def random_ring(model, cells, layers, cell=None):
    """A state whose unit cell has `cell` sites, or fills the ring, and its state vectors."""
    vectors = random_vectors(model, seed=cells, sites=cell or 2 * cells)
    states = history(model, vectors * (2 * cells // len(vectors)), layers)
    return hz.product_state(*vectors), states


def constrained_operator(model, rng):
    """A random matrix that fits a ρ-leg. For a weak algebra it is diagonal, to keep the rule."""
    size = model.dims[0]
    return np.diag(gaussian(rng, size)) if model.tensors.is_weak else gaussian(rng, size, size)


def check_expectations(model, state, states, cells):
    rng, (d_rho, d_v) = np.random.default_rng(1), model.dims
    for size, width in {(d_rho, 1), (d_v, 1), (d_rho * d_v, 2)}:
        op = gaussian(rng, size, size)
        t_max = (len(states) - 1) / 2
        found = hz.ring_expectation(model, state, op, cells=cells, t_max=t_max, sites=None)
        wanted = [
            [mean(psi, (op, range(site, site + width))) for site in range(2 * cells)]
            for psi in states
        ]
        np.testing.assert_allclose(found, wanted, **EXACT)


def check_correlations(model, state, states, cells, origin):
    rng = np.random.default_rng(2)
    a, b = constrained_operator(model, rng), constrained_operator(model, rng)
    t_max = (len(states) - 1) / 2
    found = hz.ring_correlation(model, state, a, b, cells=cells, t_max=t_max, origin=origin)
    wanted = [
        [
            mean(psi, (a, [origin]), (b, [site]))
            - mean(psi, (a, [origin])) * mean(psi, (b, [site]))
            for site in range(2 * cells)
        ]
        for psi in states
    ]
    np.testing.assert_allclose(found, wanted, **EXACT)


def check_half_laps(model, state, states, cells):
    t_max, at_laps = (len(states) - 1) / 2, states[::cells]
    start = states[0]
    wanted = [
        abs(np.vdot(start, psi)) ** 2 if psi.shape == start.shape else np.nan for psi in at_laps
    ]
    found = hz.ring_fidelity(model, state, cells=cells, t_max=t_max)
    np.testing.assert_allclose(found, wanted, **EXACT)
    for block in {1, cells // 2} if cells > 1 else ():
        wanted = []
        for lap, psi in enumerate(at_laps):
            psi = np.moveaxis(psi, 0, -1) if lap * cells % 2 else psi
            matrix = psi.reshape(np.prod(psi.shape[: 2 * block]), -1)
            weights = np.linalg.svd(matrix, compute_uv=False) ** 2
            weights = weights[weights > 1e-24]
            wanted.append(
                [-weights @ np.log(weights), -np.log(weights @ weights), -np.log(weights[0])]
            )
        alpha = [1, 2, np.inf]
        found = hz.ring_renyi(model, state, cells=cells, t_max=t_max, alpha=alpha, block=block)
        np.testing.assert_allclose(found.T, wanted, **EXACT)


@pytest.mark.parametrize("cells", range(1, 9))
def test_qubits_through_a_whole_period(cells):
    model = hz.Dihedral()
    state, states = random_ring(model, cells, 2 * model.exponent * cells, 2 if cells > 4 else None)
    if cells < 7:
        check_expectations(model, state, states, cells)
    else:  # the unit cell makes the other sites copies of these
        op = gaussian(np.random.default_rng(1), 4, 4)
        found = hz.ring_expectation(model, state, op, cells=cells, t_max=6 * cells, sites=[-1, 0])
        wanted = [[mean(psi, (op, [site, site + 1])) for site in (-1, 0)] for psi in states]
        np.testing.assert_allclose(found, wanted, **EXACT)
    check_half_laps(model, state, states, cells)


@pytest.mark.parametrize("cells", range(1, 6))
def test_fibonacci_through_a_whole_period(cells):
    model = hz.Fibonacci()
    state, states = random_ring(model, cells, 10 * cells)
    check_expectations(model, state, states, cells)
    check_half_laps(model, state, states, cells)


@pytest.mark.parametrize("cells", [6, 7, 8])
def test_longer_fibonacci_rings_through_a_whole_period(cells):
    """3¹⁶ amplitudes are too many, so only those that are not zero are kept."""
    model, sites = hz.Fibonacci(), 2 * cells
    psi, wanted = {(2,) * sites: 1.0}, []
    for layer in range(10 * cells + 1):
        wanted.append([sum(a**2 for word, a in psi.items() if word[s] == 1) for s in (0, 1)])
        for site in range(layer % 2, sites, 2):
            psi = sparse_gate(model.gate, psi, site, (site + 1) % sites)
    found = hz.ring_expectation(model, "3", "|2><2|", cells=cells, t_max=5 * cells)
    np.testing.assert_allclose(found, wanted, **EXACT)


def sparse_gate(gate, psi, left, right):
    """A gate on two qutrits of a state that is kept as {labels: amplitude}."""
    columns = [[(*divmod(r, 3), x) for r, x in enumerate(c) if x] for c in gate.T.tolist()]
    image = {}
    for word, amplitude in psi.items():
        changed = list(word)
        for first, second, entry in columns[3 * word[left] + word[right]]:
            changed[left], changed[right] = first, second
            image[tuple(changed)] = image.get(tuple(changed), 0.0) + entry * amplitude
    return image


@pytest.mark.parametrize(
    ("name", "cells", "cell", "origin"),
    [
        ("d3", 1, None, 1),
        ("d3", 2, None, 3),
        ("d3", 4, None, 1),
        ("d3", 5, None, 6),
        ("d3", 6, 4, -1),
        ("d3", 7, 2, 0),
        ("fibonacci", 1, None, 0),
        ("fibonacci", 4, None, 2),
        ("fibonacci", 5, None, 9),
        ("d4-unequal-legs", 4, None, 1),
    ],
)
def test_two_point_functions_also_when_the_cones_wrap_the_ring(name, cells, cell, origin):
    model = MODELS[name]()
    state, states = random_ring(model, cells, 3 * cells, cell)
    check_correlations(model, state, states, cells, origin)


@pytest.mark.parametrize("name", MODELS)
def test_every_model_by_half_laps(name, monkeypatch):
    monkeypatch.setattr(initial, "_WIDE_ROW", np.inf)
    check_everything(MODELS[name](), "half laps")


@pytest.mark.parametrize("name", ["double-s3", "fibonacci"])
def test_half_laps_factored_block_by_block(name, monkeypatch):
    """Rings that a state vector can check are too short to be factored so by themselves."""
    blocks, found = occupied.Occupied._blocks, []
    monkeypatch.setattr(initial, "_WIDE_ROW", np.inf)
    monkeypatch.setattr(occupied, "SMALL_MATRIX", 0)
    monkeypatch.setattr(
        occupied.Occupied, "_blocks", lambda matrix: found.append(blocks(matrix)) or found[-1]
    )
    check_everything(MODELS[name](), "half laps")
    assert max(map(len, found)) > 1


@pytest.mark.parametrize("name", ["d4-unequal-legs", "fibonacci"])
def test_small_rings_by_their_state_vector(name, monkeypatch):
    monkeypatch.setattr(initial, "_WIDE_ROW", 0)
    check_everything(MODELS[name](), "state vector")


def test_a_large_algebra_goes_through_its_whole_period():
    model = hz.Deterministic(group="S3")
    fidelity = hz.ring_fidelity(model, model.default_state, cells=3, t_max=3 * model.exponent)
    assert abs(fidelity[-1] - 1) < 1e-10 < 1 - fidelity[2]


def check_everything(model, method):
    cache.clear()
    cells = 3 if np.prod(model.dims) <= 16 else 2
    state, states = random_ring(model, cells, 2 * cells + 2)
    check_expectations(model, state, states, cells)
    check_correlations(model, state, states, cells, origin=1)
    assert method in hz.ring_fidelity(model, state, cells=cells, t_max=0).attrs["method"]
    check_half_laps(model, state, states, cells)


@pytest.mark.parametrize("name", ["d3", "fibonacci"])
def test_an_mps_is_closed_by_its_trace(name):
    model, cells = MODELS[name](), 3
    state = resolve_state(model, {"kind": "random_mps", "bond": 2, "seed": 5})
    states = traced_history(model, state.given.right * cells, 8)
    check_expectations(model, state, states, cells)
    check_correlations(model, state, states, cells, origin=2)
    check_half_laps(model, state, states, cells)


def test_a_joined_state_has_its_junction_at_site_zero():
    model, cells, rng = hz.Dihedral(), 4, np.random.default_rng(3)
    left, right, first, second = gaussian(rng, 4, 2)
    state = hz.joined_state(hz.product_state(left), hz.product_state(right), [first, second])
    vectors = [first, second, right, right, right, left, left, left]
    check_expectations(model, state, history(model, vectors, 10), cells)


@pytest.mark.parametrize("small", [1e-3, 1e-5, 1e-7])
def test_faint_branches_of_a_state_are_not_dropped(small):
    model, cells = hz.Dihedral(), 4
    vectors = [np.array([0.6, 0.8j]), np.array([1, small * 1j])]
    states = history(model, vectors * cells, 12 * cells)
    check_expectations(model, hz.product_state(*vectors), states, cells)
