"""Every quantity against the state-vector simulator, on complex inputs with no symmetry."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.contraction import engine, sparse, walk, windows
from hopfviz.core import cache
from hopfviz.core.entropy import entropy
from hopfviz.direct import chain, thermal
from hopfviz.solver.replica_entropies import replica_entropies
from tests import randoms
from tests.zoo import MODELS

EXACT = {"rel": 0, "abs": 1e-10}
STATES = {
    "product": lambda model: randoms.random_product(model, 1),
    "long cell": lambda model: randoms.random_product(model, 2, sites=6),
    "mps": lambda model: randoms.random_mps(model, 3, sites=4),
    "joined": lambda model: randoms.random_joined(model, 4, middle=3),
}
# Layers that the simulator reaches quickly. Other models are covered in tests/models.
REACH = {"fibonacci": 3, "d3": 4, "d4-unequal-legs": 3}


@pytest.fixture(params=REACH)
def circuit(request):
    return MODELS[request.param](), REACH[request.param]


@pytest.fixture(params=STATES)
def state(request, circuit):
    return STATES[request.param](circuit[0])


@pytest.fixture(params=["as chosen", "sparse", "walk"])
def _any_method(request, monkeypatch):
    """Force each way to contract in turn, and fail if it then gave no value."""
    cache.clear()
    if request.param == "as chosen":
        yield
        return
    if request.param == "walk":
        monkeypatch.setattr(windows, "_FEW_NETWORKS", 0)
        monkeypatch.setattr(windows, "_is_better_walked", lambda stack, networks: True)
        owner, name = walk, "evaluate"
    else:
        monkeypatch.setattr(windows, "_FEW_NETWORKS", np.inf)
        monkeypatch.setattr(engine, "_room", lambda plan: 10**7)
        owner, name = sparse, "compiled"
    method, results = getattr(owner, name), []
    monkeypatch.setattr(owner, name, lambda *given: results.append(method(*given)) or results[-1])
    yield
    assert results
    assert all(result is not None for result in results)


def fitting(model, matrix, site, layers):
    return len(matrix) == model.dims[(site + layers) % 2]


@pytest.mark.parametrize(("width", "parity"), [(1, 0), (1, 1), (2, 0)])
def test_expectation(circuit, state, width, parity):
    model, reach = circuit
    op = randoms.random_operator(model, 5, parity, width)  # it need not keep the constraint
    sites = range(-4, 8)
    result = hz.expectation(model, state, op, t_max=reach / 2, sites=sites)
    for n in range(reach + 1):
        for site in sites:
            value = result.values[n, site + 4]
            if width == 2 or fitting(model, op, site, n):
                expected = chain.n_point(model.gate, model.dims, state, {site: op}, n)
                assert value == pytest.approx(expected, **EXACT), (n, site)
            else:
                assert np.isnan(value)


@pytest.mark.usefixtures("_any_method")
@pytest.mark.parametrize("origin", [0, 3])
def test_correlation_on_all_four_pairs_of_legs(circuit, state, origin):
    model, reach = circuit
    a, b = (randoms.random_allowed_operator(model, seed, seed) for seed in (6, 7))
    sites = range(origin - 4, origin + 5)
    options = {"t_max": (reach - 1) / 2, "origin": origin, "sites": sites}
    plain = hz.correlation(model, state, a, b, connected=False, **options)
    connected = hz.correlation(model, state, a, b, **options)
    checked = 0
    for n in range(reach):

        def mean(ops, n=n):
            return chain.n_point(model.gate, model.dims, state, ops, n)

        for column, site in enumerate(sites):
            if fitting(model, a, origin, n) and fitting(model, b, site, n):
                both = mean({origin: a @ b} if site == origin else {origin: a, site: b})
                assert plain.values[n, column] == pytest.approx(both, **EXACT), (n, site)
                expected = both - mean({origin: a}) * mean({site: b})
                assert connected.values[n, column] == pytest.approx(expected, **EXACT), (n, site)
                checked += 1
    assert checked >= 4


@pytest.mark.parametrize(
    "build", [lambda: hz.Deterministic(group="S3"), lambda: hz.AnyonChain(level=4)]
)
def test_correlation_in_a_large_algebra(build):
    """Its operators' MPOs shrink only from the edge without the operator."""
    model, sites = build(), (-1, 1, 2)
    state = randoms.random_product(model, 1)
    a, b = (randoms.gaussian(seed, *model.dims) for seed in (6, 7))
    a, b = (np.diag(np.diag(m)) if model.tensors.is_weak else m / 4 for m in (a, b))
    found = hz.correlation(model, state, a, b, t_max=1, sites=sites, connected=False)
    for n in (1, 2):
        pairs = ({0: a, site: b} for site in sites)
        expected = [chain.n_point(model.gate, model.dims, state, pair, n) for pair in pairs]
        assert found.values[n] == pytest.approx(expected, **EXACT), n


@pytest.mark.parametrize("sites", [(0, 1, 2), (3, -1, 2, 0), (1,)])
def test_n_point(circuit, state, sites):
    model, reach = circuit
    ops = {s: randoms.random_allowed_operator(model, 10 + s, s) for s in sites}
    result = hz.n_point(model, state, ops, t_max=reach / 2)
    for n in range(0, reach + 1, 1 if model.dims[0] == model.dims[1] else 2):
        expected = chain.n_point(model.gate, model.dims, state, ops, n)
        assert result.values[n] == pytest.approx(expected, **EXACT), n


@pytest.mark.parametrize("cells", [None, 1, 2, 3])
def test_entropies_by_either_method(circuit, state, cells):
    model, reach = circuit
    reach = min(reach, reach + 1 - (cells or 0))
    weights = [
        chain.schmidt_weights(model.gate, model.dims, state, n, cells) for n in range(reach + 1)
    ]

    def expected(alpha):
        return [entropy(w[w > 1e-20], alpha) for w in weights]

    alphas = [0.7, 1, 2, 3.5, np.inf]
    by_spectrum = hz.renyi(model, state, t_max=reach / 2, alpha=alphas, cells=cells)
    for row, alpha in zip(by_spectrum.values, alphas, strict=True):
        assert row == pytest.approx(expected(alpha), **EXACT), alpha
    for alpha in (2, 3) if state.bond == 1 else (2,):
        by_replicas = replica_entropies(model.tensors, state, alpha, cells, reach)
        assert by_replicas == pytest.approx(expected(alpha), **EXACT), alpha


def test_entanglement_spectrum(circuit, state):
    model, _ = circuit
    result = hz.entanglement_spectrum(model, state, t_max=1, cells=2, levels=12)
    for n in range(3):
        weights = chain.schmidt_weights(model.gate, model.dims, state, n, 2)
        assert result.values[n] == pytest.approx(np.pad(weights, (0, 12))[:12], **EXACT)


@pytest.mark.usefixtures("_any_method")
@pytest.mark.parametrize("origin", [0, -1])
@pytest.mark.parametrize("quantity", ["spatiotemporal", "otoc"])
def test_infinite_temperature(circuit, quantity, origin):
    model, reach = circuit
    a = randoms.random_allowed_operator(model, 8, 0)
    b = randoms.random_allowed_operator(model, 9, origin)
    sites = range(origin - 3, origin + 4)
    result = getattr(hz, quantity)(model, a, b, t_max=(reach - 1) / 2, origin=origin, sites=sites)
    arguments = model.gate, model.dims, model.tensors.P, model.tensors.Q, a, b
    for n in range(reach):
        for column, site in enumerate(sites):
            if fitting(model, a, site, n):
                expected = getattr(thermal, quantity)(*arguments, site, origin, n)
                assert result.values[n, column] == pytest.approx(expected, **EXACT), (n, site)
