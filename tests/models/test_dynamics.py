"""Every kind of model against the state-vector simulator, and with its own defaults."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.core.entropy import entropy
from hopfviz.direct import chain, thermal
from hopfviz.models.registry import families
from hopfviz.states.operators import resolve_operator
from hopfviz.states.resolve import resolve_state
from tests import randoms
from tests.zoo import MODELS, in_random_basis

EXACT = {"rel": 0, "abs": 1e-10}


@pytest.fixture(params=MODELS)
def model(request):
    return MODELS[request.param]()


def test_observables(model):
    state, layers = randoms.random_mps(model, 1), 3
    op = randoms.random_operator(model, 2, width=2)
    result = hz.expectation(model, state, op, t_max=1, sites=[0, 1])
    for n, site in np.ndindex(result.shape):
        expected = chain.n_point(model.gate, model.dims, state, {site: op}, n)
        assert result.values[n, site] == pytest.approx(expected, **EXACT)
    for site in (0, 1):
        op = randoms.random_operator(model, 3, site + layers)
        value = hz.expectation(model, state, op, t_max=layers / 2, sites=[site]).values[-1, 0]
        expected = chain.n_point(model.gate, model.dims, state, {site: op}, layers)
        assert value == pytest.approx(expected, **EXACT)


@pytest.mark.parametrize(
    "make",
    [
        hz.RegularGroup,
        hz.Deterministic,
        lambda: hz.RegularGroup(group="Q8"),
        lambda: hz.ControlledUnitaries(unitaries="X, Z, Y", permutation=[1, 2, 0]),
        lambda: hz.KacPaljutkin(rho=[0, 4], v="regular"),
        lambda: hz.AnyonChain(level=3),
        lambda: hz.AnyonChain(level=4, twice_spin=2),
        lambda: hz.AnyonChain(level=4),
        lambda: hz.from_algebra(hz.AnyonChain().algebra, rho=2, v=1),  # P differs from Q
    ],
)
def test_larger_models(make):
    model = make()
    op = randoms.random_operator(model, 2, width=2)
    for state in (
        randoms.random_product(model, 1, sites=4),
        resolve_state(model, model.default_state),
    ):
        result = hz.expectation(model, state, op, t_max=1, sites=[0, 1])
        for n, site in np.ndindex(result.shape):
            expected = chain.n_point(model.gate, model.dims, state, {site: op}, n)
            assert result.values[n, site] == pytest.approx(expected, **EXACT)


@pytest.mark.parametrize("cells", [None, 1])
def test_entropies(model, cells):
    state = randoms.random_product(model, 4, sites=4)
    result = hz.renyi(model, state, t_max=1.5, cells=cells)
    for n, value in enumerate(result.values):
        weights = chain.schmidt_weights(model.gate, model.dims, state, n, cells)
        assert value == pytest.approx(entropy(weights[weights > 1e-20], 2), **EXACT)


def test_scrambling(model):
    t, layers = model.tensors, 2
    v, w = (randoms.random_allowed_unitary(model, seed) for seed in (5, 6))
    result = hz.otoc(model, v, w, t_max=layers / 2, sites=[0, 2])
    for value, site in zip(result.values[-1], (0, 2), strict=True):
        expected = thermal.otoc(t.gate, t.dims, t.P, t.Q, v, w, site, 0, layers)
        assert value == pytest.approx(expected, **EXACT)


def test_the_presets_and_operators_are_valid(model):
    for state in model.state_presets.values():
        assert hz.expectation(model, state, "I", t_max=1).values == pytest.approx(1)
    for text in model.default_operators + model.default_unitaries:
        operator = resolve_operator(model, text)
        for parity in (0, 1):
            operator.require_constraint(parity)
            matrix = operator.on(parity)
            if text in model.default_unitaries:
                assert matrix @ matrix.T.conj() == pytest.approx(np.eye(len(matrix)))
            else:
                assert matrix == pytest.approx(matrix.T.conj())


@pytest.mark.parametrize("family", families().values())
def test_the_defaults_give_pictures_with_something_in_them(family):
    model = family()
    state, op = model.default_state, model.default_operators[0]
    assert np.ptp(hz.expectation(model, state, op, t_max=2).values[1:], axis=0).max() > 0.02
    assert np.abs(hz.correlation(model, state, op, op, t_max=2, sites=range(2, 9))).max() > 1e-3
    assert hz.renyi(model, state, t_max=1)[-1] > 0.1
    scrambling = np.abs(hz.otoc(model, *model.default_unitaries, t_max=1) - 1).max()
    # Rule 150 permutes basis states, and only diagonal operators keep its constraint.
    assert scrambling < 1e-12 if family is hz.ThreeSiteRule else scrambling > 0.1


def test_a_weak_algebra_whose_constraint_is_not_diagonal():
    parts = hz.Fibonacci().ingredients
    turn = np.linalg.qr(randoms.gaussian(7, 3, 3))[0]
    model = hz.from_algebra(parts.algebra, turn @ parts.rho @ turn.T.conj(), parts.v)
    assert max(model.check().values()) < 1e-13
    assert [hz.allowed_dimension(model, sites) for sites in range(1, 7)] == [3, 5, 8, 13, 21, 34]
    assert hz.allowed_dimension(model, 6, periodic=True) == 18
    assert hz.expectation(model, model.default_state, "I", t_max=1).values == pytest.approx(1)
    turned = hz.renyi(model, hz.product_state(turn[:, 2], [0, 0, 1]), t_max=5)
    assert turned.values == pytest.approx(hz.renyi(hz.Fibonacci(), "3", t_max=5).values, **EXACT)


def test_a_found_algebra_revives_the_ring():
    model = hz.from_gate(in_random_basis(hz.KacPaljutkin()))
    state, cells = randoms.random_product(model, 8), 3
    values = hz.ring_expectation(model, state, "X", cells=cells, t_max=model.exponent * cells)
    assert values[-1].values == pytest.approx(values[0].values, **EXACT)
    assert np.abs(values[2 * cells] - values[0]).max() > 0.01


@pytest.mark.parametrize("choice", [{"rho": 0}, {"v": 1}, {"rho": 0, "v": 0}, {"v": "regular"}])
def test_the_defaults_suit_legs_of_any_size(choice):
    model = hz.KacPaljutkin(**choice)
    for state in model.state_presets.values():
        assert np.isfinite(hz.renyi(model, state, t_max=1)).all()
    for op in model.default_operators + model.default_unitaries:
        assert np.isfinite(hz.expectation(model, model.default_state, op, t_max=1)).all()
