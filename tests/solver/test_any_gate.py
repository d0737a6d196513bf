"""A gate with no algebra, against dense matrices on a ring longer than the light cones."""

import functools
import re

import numpy as np
import pytest
from scipy.stats import unitary_group

import hopfviz as hz
from hopfviz.core import limits
from hopfviz.core.errors import OutOfReach
from hopfviz.direct import thermal
from hopfviz.models.registry import from_spec
from tests.randoms import gaussian, random_mps
from tests.zoo import MODELS

HAAR = unitary_group.rvs(4, random_state=1)
A, B = gaussian(2, 2, 2) / 3, gaussian(3, 2, 2) / 3
VECTORS = [v / np.linalg.norm(v) for v in gaussian(4, 4, 2)]
STATE = hz.product_state(*VECTORS)


def acted(matrix, vectors, *sites):
    """On an array with one axis for each site of the ring, and a last one that counts vectors."""
    axes = [site % (vectors.ndim - 1) for site in sites]
    moved = np.moveaxis(vectors, axes, range(len(axes)))
    result = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape)
    return np.moveaxis(result, range(len(axes)), axes)


def evolved(gate, vectors, layers):
    for layer in range(layers):
        for site in range(layer % 2, vectors.ndim - 1, 2):
            vectors = acted(gate, vectors, site, site + 1)
    return vectors


def on_ring(vectors, sites):
    return functools.reduce(np.multiply.outer, (vectors * sites)[:sites])[..., None]


def heisenberg(gate, matrix, site, layers, sites=8):
    U = evolved(gate, np.eye(2**sites).reshape(*[2] * sites, -1), layers)
    return U.reshape(2**sites, -1).conj().T @ acted(matrix, U, site).reshape(2**sites, -1)


@pytest.mark.parametrize("layers", [1, 2, 3])
def test_a_quench(layers):
    model, t = hz.AnyGate(gate=HAAR), layers / 2
    psi = evolved(HAAR, on_ring(VECTORS, 20), layers)

    def average(*placed):
        return np.vdot(psi, functools.reduce(lambda v, op: acted(op[0], v, *op[1:]), placed, psi))

    found = hz.expectation(model, STATE, A, t_max=t, sites=range(4))
    assert found.method == "state vector of the light cone"
    np.testing.assert_allclose(found[-1], [average((A, s)) for s in range(4)], atol=1e-13)
    pair = hz.expectation(model, STATE, np.kron(A, B), t_max=t, sites=1)
    assert pair[-1, 0] == pytest.approx(average((A, 1), (B, 2)), abs=1e-13)
    found = hz.correlation(model, STATE, A, B, t_max=t, origin=1, connected=False)
    expected = [average((B, s), (A, 1)) for s in found.site.values]
    np.testing.assert_allclose(found[-1], expected, atol=1e-13)
    found = hz.n_point(model, STATE, {-1: A, 0: B, 8: A}, t_max=t)
    assert found.values[-1] == pytest.approx(average((A, -1), (B, 0), (A, 8)), abs=1e-13)

    for cells in (1, 2, 4):
        block = np.moveaxis(psi, 0, -1) if layers % 2 else psi
        weights = np.linalg.svdvals(block.reshape(4**cells, -1)) ** 2
        found = hz.renyi(model, STATE, t_max=t, cells=cells, alpha=1.5)
        assert found.values[-1] == pytest.approx(-2 * np.log(np.sum(weights**1.5)), abs=1e-12)
        levels = hz.entanglement_spectrum(model, STATE, t_max=t, cells=cells, levels=3)
        np.testing.assert_allclose(levels[-1], weights[:3], atol=1e-13)
    # The state repeats every two cells, so the two ends of four cells are alike.
    assert hz.renyi(model, STATE, t_max=t, alpha=1.5)[-1] == pytest.approx(
        found.values[-1] / 2, abs=1e-12
    )


@pytest.mark.parametrize("origin", [0, 1])
def test_infinite_temperature(origin):
    model, b = hz.AnyGate(gate=HAAR), heisenberg(HAAR, B, origin, 0)
    options = {"t_max": 1.5, "origin": origin}
    two = hz.spatiotemporal(model, A, B, connected=False, **options)
    four = hz.otoc(model, A, B, **options)
    for (n, column), value in np.ndenumerate(two.values):
        a = heisenberg(HAAR, A, int(two.site[column]), n)
        assert value == pytest.approx(np.trace(a @ b) / 256, abs=1e-13)
        expected = np.trace(b.conj().T @ a.conj().T @ b @ a) / 256
        assert four.values[n, column] == pytest.approx(expected, abs=1e-12)
    for cut in (origin - 1, origin + 1):
        found = hz.operator_entanglement(model, A, cut=cut, alpha=3, **options)
        tensor = heisenberg(HAAR, A, origin + 4, 3, sites=10).reshape(
            [2 ** (cut + 4), 2 ** (6 - cut)] * 2
        )
        weights = np.linalg.svdvals(tensor.swapaxes(1, 2).reshape(4 ** (cut + 4), -1)) ** 2
        assert found.values[-1] == pytest.approx(
            -np.log(np.sum((weights / weights.sum()) ** 3)) / 2
        )


def test_a_dual_unitary_gate_has_correlations_at_any_time():
    local = [unitary_group.rvs(2, random_state=seed) for seed in range(4)]
    gate = np.kron(*local[:2]) @ hz.XXZ(coupling=0.75).gate @ np.kron(*local[2:])
    for origin in (0, 1):
        found = hz.spatiotemporal(
            hz.AnyGate(gate=gate), A, B, t_max=100, origin=origin, connected=True
        )
        assert found.method == "exact: one-site channel of a dual-unitary gate"
        assert np.count_nonzero(np.abs(found[-1]) > 1e-12) == 1
        b = heisenberg(gate, B, origin, 0)
        for site in range(origin - 3, origin + 4):
            expected = np.trace(heisenberg(gate, A, site, 3) @ b) / 256 - A.trace() * B.trace() / 4
            assert found.sel(t=1.5, site=site) == pytest.approx(expected, abs=1e-13)
    nearly = hz.detuned(hz.AnyGate(gate=gate), 1e-9)
    assert hz.spatiotemporal(nearly, A, B, t_max=1).method.startswith("state vector")


@pytest.mark.parametrize("name", ["fibonacci", "d3", "d4-unequal-legs", "deterministic-z3"])
def test_detuning_has_the_stated_size_and_keeps_the_constraint(name):
    model = MODELS[name]()
    other = hz.detuned(model, 0.3, seed=2)
    turns = np.angle(np.linalg.eigvals(model.gate.conj().T @ other.gate))
    assert np.abs(turns).max() == pytest.approx(0.3)
    assert max(other.check().values()) < 1e-13
    np.testing.assert_allclose(other.projector, model.projector, atol=1e-13)
    assert (other.leg_labels, other.dims) == (model.leg_labels, model.dims)
    for preset in ("state_presets", "default_state", "default_operators", "default_unitaries"):
        assert getattr(from_spec(other.to_spec()), preset) == getattr(model, preset)
    assert not np.allclose(other.gate, hz.detuned(model, 0.3).gate)
    assert np.array_equal(from_spec(other.to_spec()).gate, other.gate)


def test_a_perturbation_that_breaks_the_constraint_is_refused(monkeypatch):
    monkeypatch.setattr(hz.algebra.detuning, "_MOST_ROUNDS", 0)
    with pytest.raises(hz.InputError, match="does not keep this constraint"):
        hz.detuned(hz.Fibonacci(), 0.3, seed=123)


def test_with_a_constraint_and_no_detuning_it_is_the_solvable_model():
    model = hz.Fibonacci()
    state, (a, b) = random_mps(model, 1), (np.diag(gaussian(seed, 3)) for seed in (1, 2))
    for same in (hz.detuned(model, 0), hz.AnyGate(gate=model.gate @ model.projector)):
        for function, *arguments in [
            (hz.expectation, state, a),
            (hz.correlation, state, a, b),
            (hz.renyi, state),
            (hz.spatiotemporal, a, b),
            (hz.otoc, a, b),
            (hz.operator_entanglement, a),
        ]:
            found, expected = (function(m, *arguments, t_max=1.5) for m in (same, model))
            np.testing.assert_allclose(found, expected, rtol=0, atol=1e-11)


def test_a_detuned_constrained_gate(monkeypatch):
    model, three = hz.detuned(hz.Fibonacci(), 0.7), np.eye(3)[2]
    a, b = (np.diag(gaussian(seed, 3)) for seed in (1, 2))
    psi = evolved(model.gate, on_ring([three], 10), 4)
    found = hz.expectation(model, "3", a, t_max=2, sites=0)[-1, 0]
    assert found == pytest.approx(np.vdot(psi, acted(a, psi, 0)), abs=1e-13)
    assert abs(found - hz.expectation(hz.Fibonacci(), "3", a, t_max=2, sites=0)[-1, 0]) > 0.01
    for site in range(10):
        np.testing.assert_allclose(acted(model.projector, psi, site, site + 1), psi, atol=1e-13)

    between = hz.otoc(model, a, b, t_max=1.5)
    monkeypatch.setattr(thermal, "_keeps_each_bond", lambda *_: False)  # so, with every gate
    hz.core.cache.clear()
    np.testing.assert_allclose(between, hz.otoc(model, a, b, t_max=1.5), rtol=0, atol=1e-12)


@pytest.mark.parametrize("model", [hz.AnyGate(gate=HAAR), hz.Soliton(), hz.XXZ()], ids=str)
def test_a_ring_is_a_state_vector(model):
    psi = evolved(model.gate, on_ring(VECTORS, 8), 13)
    found = hz.ring_expectation(model, STATE, A, cells=4, t_max=6.5, sites=[3])
    assert found[-1, 0] == pytest.approx(np.vdot(psi, acted(A, psi, 3)), abs=1e-12)
    assert (found.method, "revival_time" in found.attrs) == ("exact: state vector", False)
    start = on_ring(VECTORS, 8)
    overlap = abs(np.vdot(start, evolved(model.gate, start, 12))) ** 2
    assert hz.ring_fidelity(model, STATE, cells=4, t_max=6)[-1] == pytest.approx(overlap)
    with pytest.raises(hz.InputError, match="largest that works has cells = 10"):
        hz.ring_fidelity(model, STATE, cells=12, t_max=6)


CALLS = {
    "expectation": lambda m, t: hz.expectation(m, "+", "X", t_max=t),
    "correlation": lambda m, t: hz.correlation(m, "+", "X", "Y", t_max=t),
    "n_point": lambda m, t: hz.n_point(m, "+", {0: "X", 1: "Y", 2: "X"}, t_max=t),
    "half chain": lambda m, t: hz.renyi(m, "+", t_max=t),
    "blocks": lambda m, t: hz.renyi(m, "+", t_max=t, alpha=[2, 3], cells=[1, 30]),
    "spectrum": lambda m, t: hz.entanglement_spectrum(m, "+", t_max=t, cells=2),
    "otoc": lambda m, t: hz.otoc(m, "X", "Y", t_max=t),
    "ring": lambda m, t: hz.ring_expectation(m, "+", "X", cells=7, t_max=t),
    "operator": lambda m, t: hz.operator_entanglement(m, "X", t_max=t),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
@pytest.mark.parametrize("family", [hz.AnyGate, hz.Soliton, hz.InfiniteDihedral])
def test_a_refusal_names_the_largest_time_that_works(family, call, monkeypatch):
    monkeypatch.setattr(limits, "REACH_SECONDS", 0.15)
    with pytest.raises(OutOfReach) as refusal:
        call(family(), 700)
    reach = float(re.search(r"t_max = ([\d.]+)\.$", str(refusal.value))[1])
    assert call(family(), reach).t[-1] == reach == refusal.value.reach > 0
    assert call(family(), 0).sizes["t"] == 1
    with pytest.raises(OutOfReach):
        call(family(), reach + 0.5)


def test_a_gate_file_is_simulated_on_request(tmp_path):
    hz.save_model(hz.AnyGate(gate=HAAR), tmp_path / "gate.txt")
    with pytest.raises(hz.InputError, match="AnyGate"):
        hz.load_model(tmp_path / "gate.txt")
    assert np.array_equal(hz.load_model(tmp_path / "gate.txt", simulated=True).gate, HAAR)
    (tmp_path / "run.toml").write_text(
        'quantity = "renyi"\nstate = "+"\nt_max = 1\n'
        '[model]\nfamily = "AnyGate"\nfile = "gate.txt"\nstrength = 0.2\n'
    )
    expected = hz.renyi(hz.AnyGate(gate=HAAR, strength=0.2), "+", t_max=1)
    np.testing.assert_allclose(
        hz.Experiment.load(tmp_path / "run.toml").run(), expected, atol=1e-14
    )


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"gate": np.ones((4, 4))}, "not unitary"),
        ({"gate": np.zeros((4, 4))}, "not unitary"),
        ({"gate": np.eye(5)}, "not a gate on two sites"),
        ({"constraint": np.eye(3)}, "4×4 projector"),
        ({"constraint": 0.5 * np.eye(4)}, "4×4 projector"),
        ({"constraint": np.diag([1, 1, 1, 0])}, "does not keep this constraint"),
        ({"constraint": np.zeros((4, 4))}, "allows no state"),
        ({"presets": "{"}, "table of texts"),
        ({"presets": {"states": {}, "operators": [1], "unitaries": ["X", "Z"]}}, "table of texts"),
        ({"strength": "much"}, "strength"),
        ({"strength": np.nan}, "strength"),
    ],
)
def test_bad_input_is_refused_by_its_cause(values, cause):
    with pytest.raises(hz.InputError, match=cause):
        hz.AnyGate(**values)
