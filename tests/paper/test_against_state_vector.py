"""paper/ against gates applied one by one, on complex inputs with no symmetry."""

import itertools

import numpy as np
import pytest

from hopfviz.direct import chain, thermal
from hopfviz.direct.circuit import apply
from hopfviz.paper import (
    entanglement,
    heisenberg,
    infinite_temperature,
    quench,
    ring,
    tensors,
    triangle,
)
from hopfviz.states.random_mps import random_cell
from tests import randoms, zoo
from tests.paper import inputs

EXACT = {"rel": 0, "abs": 1e-12}
HOPF_AND_WEAK = ["d3", "d4-unequal-legs", "kac-paljutkin", "fibonacci", "own-algebra"]


def joined_mps(model, bond=2):
    """Two random MPS with three more tensors between them."""
    rng = np.random.default_rng(1)
    left, middle, right = (random_cell(model, bond, rng, sites) for sites in (2, 4, 4))
    return inputs.both_forms(left, middle[:3], right)


@pytest.mark.parametrize("name", zoo.MODELS)
def test_the_pentagon_holds_and_a_triangle_of_gates_is_a_row(name):
    model, _, circuit = inputs.circuit(name)
    without_gate, with_gate = tensors.pentagon(circuit)
    assert np.abs(without_gate).max() > 0.01
    assert np.abs(without_gate - with_gate).max() < 1e-12
    assert tensors.gate(circuit) == pytest.approx(model.gate @ model.projector, **EXACT)

    vector = randoms.gaussian(2, *model.dims * 3)
    by_gates = triangle.apply_gates(circuit, vector, range(6))
    assert np.abs(by_gates).max() > 0.1
    assert np.abs(triangle.apply_row(circuit, vector, range(6)) - by_gates).max() < 1e-11


def test_a_group_of_matrices_gives_the_controlled_gate():
    X, Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])
    paulis = [phase * P for phase in (1, 1j, -1, -1j) for P in (np.eye(2), X, Z, X @ Z)]
    controlled = [1j * X, X @ Z, Z]
    circuit = tensors.from_algebra(tensors.group_algebra(paulis, controlled))
    expected = np.einsum("ij,jab->iabj", np.eye(3), controlled)
    assert np.abs(circuit.W - expected).max() == 0
    assert np.abs(np.subtract(*tensors.pentagon(circuit))).max() < 1e-14


@pytest.mark.parametrize("name", HOPF_AND_WEAK)
def test_expectation_values(name):
    model, _, circuit = inputs.circuit(name)
    state, plain = joined_mps(model)
    for layers, site in itertools.product((1, 2, 3), (0, 3)):
        for width, function in enumerate((quench.expectation, quench.two_site_expectation), 1):
            op = randoms.random_operator(model, 3, site + layers, width)  # it breaks a constraint
            expected = chain.n_point(model.gate, model.dims, state, {site: op}, layers)
            assert function(circuit, plain, op, site, layers) == pytest.approx(expected, **EXACT)


@pytest.mark.parametrize("name", ["d3", "d4-unequal-legs", "fibonacci"])
def test_two_point_functions_on_all_four_pairs_of_legs(name):
    model, _, circuit = inputs.circuit(name)
    state, plain = joined_mps(model)
    for layers, sites in [
        (1, (0, 1)),
        (1, (0, 5)),
        (2, (1, 4)),
        (2, (0, 1)),
        (2, (0, 2)),
        (1, (0, 2)),
    ]:
        ops = {s: randoms.random_allowed_operator(model, 4 + s, s + layers) for s in sites}
        expected = pytest.approx(chain.n_point(model.gate, model.dims, state, ops, layers), **EXACT)
        assert heisenberg.n_point(circuit, plain, ops, layers) == expected
        if [triangle.is_rho_leg(site, layers) for site in sites] == [False, True]:
            assert quench.correlation(circuit, plain, *ops.values(), sites, layers) == expected
        else:
            with pytest.raises(ValueError, match="a v-leg and a ρ-leg"):
                quench.correlation(circuit, plain, *ops.values(), sites, layers)


def test_a_three_point_function():
    model, _, circuit = inputs.circuit("d3")
    state, plain = joined_mps(model)
    ops = {site: randoms.random_operator(model, 5 + site) for site in (3, -1, 0)}
    expected = chain.n_point(model.gate, model.dims, state, ops, 2)
    assert heisenberg.n_point(circuit, plain, ops, 2) == pytest.approx(expected, **EXACT)


def test_a_triangle_of_no_layers_is_refused():
    """An empty row would give ε(1), which is not 1 for a weak algebra."""
    _, plain = inputs.state("fibonacci", "product")
    with pytest.raises(ValueError, match="at least one layer"):
        quench.expectation(inputs.circuit("fibonacci").tensors, plain, np.eye(3), 0, 0)


@pytest.mark.parametrize(
    ("name", "layers", "cells"),
    [
        *(
            (name, *size)
            for name in ("d3", "d4-unequal-legs")
            for size in [(1, 2), (2, 1), (3, None)]
        ),
        ("fibonacci", 1, 1),
        ("fibonacci", 2, None),
    ],
)
def test_entropies(name, layers, cells):
    model, _, circuit = inputs.circuit(name)
    state, plain = joined_mps(model)
    weights = chain.schmidt_weights(model.gate, model.dims, state, layers, cells)
    expected = pytest.approx(-np.log(np.sum(weights**2)), **EXACT)
    if cells is None:
        assert entanglement.half_chain_renyi(circuit, plain, 2, layers) == expected
        return
    assert entanglement.block_renyi(circuit, plain, 2, cells, layers) == expected
    spectrum = entanglement.block_spectrum(circuit, plain, cells, layers)
    assert spectrum[: len(weights)] == pytest.approx(weights, **EXACT)


@pytest.mark.parametrize(("name", "bond", "alpha"), [("d3", 1, 3), ("regular-z3", 2, 3)])
def test_more_than_two_replicas(name, bond, alpha):
    model, _, circuit = inputs.circuit(name)
    state, plain = joined_mps(model, bond)
    block = entanglement.block_renyi(circuit, plain, alpha, 2, 2)
    half = entanglement.half_chain_renyi(circuit, plain, alpha, 2)
    for cells, value in [(2, block), (None, half)]:
        weights = chain.schmidt_weights(model.gate, model.dims, state, 2, cells)
        assert value == pytest.approx(np.log(np.sum(weights**alpha)) / (1 - alpha), **EXACT)


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        *itertools.product(["d3", "d4-unequal-legs", "fibonacci"], ["spatiotemporal", "otoc"]),
        ("own-algebra", "spatiotemporal"),
        ("ising-anyons", "spatiotemporal"),  # its allowed states fall into two sectors
    ],
)
def test_infinite_temperature(name, quantity):
    model, _, circuit = inputs.circuit(name)
    gates = model.gate, model.dims, model.tensors.P, model.tensors.Q
    for layers, site, origin in [(1, 1, 0), (1, 0, 1), (2, 2, 0), (2, 1, 2), (2, 0, 0), (1, 2, 0)]:
        a = randoms.random_allowed_operator(model, 6, site + layers)
        b = randoms.random_allowed_operator(model, 7, origin)
        value = getattr(infinite_temperature, quantity)(circuit, a, b, site, origin, layers)
        expected = getattr(thermal, quantity)(*gates, a, b, site, origin, layers)
        assert value == pytest.approx(expected, **EXACT), (layers, site, origin)


@pytest.mark.parametrize("name", HOPF_AND_WEAK)
@pytest.mark.parametrize("cells", [1, 2, 3])
def test_the_ring(name, cells):
    model, algebra, _ = inputs.circuit(name)
    start = ring.state_vector(random_cell(model, 2, np.random.default_rng(8), 2 * cells))
    for layers, vector in enumerate(by_gates(model, start, 4 * cells)):
        if layers % cells == 0:
            assert (
                np.abs(ring.after_half_laps(algebra, start, layers // cells) - vector).max() < 1e-12
            )
        sites = (0, 2 * cells - 1)
        ops = {s: randoms.random_allowed_operator(model, 9 + s, s + layers) for s in sites}
        ket = apply(ops[sites[0]], apply(ops[sites[1]], vector, sites[1:]), sites[:1])
        assert ring.n_point(algebra, start, ops, layers) == pytest.approx(
            np.vdot(vector, ket), **EXACT
        )


def by_gates(model, vector, layers):
    yield vector
    for layer in range(layers):
        for site in range(layer % 2, vector.ndim, 2):
            vector = apply(model.gate, vector, (site, (site + 1) % vector.ndim), swap=True)
        yield vector
