"""Times that no state vector reaches: against a plain contraction, and against exact limits."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.contraction import krylov, windows
from hopfviz.core import cache
from hopfviz.solver.replica_entropies import replica_entropies
from tests import randoms

FIB, D3 = hz.Fibonacci(), hz.Dihedral()


def one_triangle(model, state, first, last, operators):
    """The triangle on sites first … last, contracted site by site with nothing clever."""
    tensors = model.tensors
    edge = np.kron(np.outer(tensors.counit, tensors.counit.conj()), state.left_environment(first))
    for site in range(first, last + 1):
        row = np.einsum("lrop,apb->olarb", (tensors.R, tensors.V)[site % 2], state.tensor(site))
        row = row.reshape(len(row), len(edge), -1)
        op = operators.get(site, np.eye(len(row)))
        edge = np.einsum("qp,pry,qys->rs", op, row.swapaxes(1, 2) @ edge, row.conj(), optimize=True)
    unit = np.outer(tensors.unit, tensors.unit.conj())
    return np.sum(edge * np.kron(unit, state.right_environment(last + 1)))


@pytest.fixture(params=["whole basis", "restarted basis"])
def _any_basis(request, monkeypatch):
    cache.clear()
    monkeypatch.setattr(windows, "_FEW_NETWORKS", np.inf)  # by powers, and not by walking
    if request.param == "restarted basis":
        monkeypatch.setattr(krylov, "_MOST_VECTORS", 7)


@pytest.mark.usefixtures("_any_basis")
@pytest.mark.parametrize("model", [FIB, D3], ids=["fibonacci", "d3"])
@pytest.mark.parametrize("make", [randoms.random_mps, randoms.random_joined])
def test_a_map_equals_the_plain_contraction(model, make):
    state = make(model, 21)
    a, b = (randoms.random_allowed_operator(model, seed) for seed in (22, 23))
    sites = [0, 2, 10, 24, 46, 90]
    pairs = hz.correlation(model, state, a, b, t_max=12, origin=-3, sites=sites, connected=False)
    single = hz.expectation(model, state, b, t_max=12, sites=sites)
    for n in (6, 20, 24):  # site −3 is then a v-leg, and the even sites are ρ-legs
        for site in sites:
            where = {"t": n / 2, "site": site}
            both = one_triangle(model, state, -2 - n, site + n - 1, {n - 3: a, site - n: b})
            assert pairs.sel(where).item() == pytest.approx(both, rel=0, abs=1e-11)
            one = one_triangle(model, state, site - n, site + n - 1, {site - n: b})
            assert single.sel(where).item() == pytest.approx(one, rel=0, abs=1e-11)


@pytest.mark.usefixtures("_any_basis")
@pytest.mark.parametrize("model", [FIB, D3], ids=["fibonacci", "d3"])
@pytest.mark.parametrize("make", [randoms.random_product, randoms.random_joined])
def test_replicas_agree_with_the_spectrum(model, make):
    state = make(model, 24)
    by_spectrum = hz.renyi(model, state, t_max=15, alpha=[1, 2], cells=2)
    assert by_spectrum.attrs["method"] == "exact: spectrum"
    by_replicas = replica_entropies(model.tensors, state, 2, 2, 30)
    assert by_replicas == pytest.approx(by_spectrum.sel(alpha=2).values, rel=0, abs=1e-10)


def test_rounding_does_not_build_up_by_t_100_000():
    thermal = hz.expectation(FIB, "3", "|3><3|", t_max=100_000).sel(t=slice(100, None))
    assert np.abs(thermal - 5**-0.5).max() < 1e-12
    norm = hz.expectation(FIB, randoms.random_mps(FIB, 1), "I", t_max=100_000)
    assert np.abs(norm - 1).max() < 1e-9
    block = hz.renyi(FIB, "3", t_max=100_000, alpha=1, cells=2).sel(t=slice(100, None))
    assert np.ptp(block.values) < 1e-11


def test_a_million_cells_grow_as_two_half_chains():
    block = hz.renyi(FIB, "3", t_max=100_000, cells=10**6)
    half = hz.renyi(FIB, "3", t_max=100_000)
    assert block.values[0] == 0
    assert block.values[1:] == pytest.approx(2 * half.values[1:], rel=1e-12)
    slope = np.diff(half.values[200::2])  # constant, once the transient has gone
    assert np.ptp(slope) < 1e-9


def test_a_purity_that_underflows_still_has_an_entropy():
    curve = hz.renyi(FIB, "3", t_max=1000, alpha=3)
    slope = curve.values[200] - curve.values[198]
    assert 2 * curve.values[-1] > 745  # e^−745 is below the smallest float
    assert curve.values[-1] == pytest.approx(curve.values[200] + 900 * slope, rel=0, abs=1e-8)


def test_a_long_unit_cell_of_one_vector_is_the_uniform_state():
    vector = randoms.gaussian(25, 2)
    short, long = (
        hz.product_state(vector),
        hz.joined_state(*[hz.product_state(*[vector] * 6)] * 2, [vector] * 5),
    )
    for quantity in (
        lambda state: hz.renyi(D3, state, t_max=40, alpha=3, cells=30),
        lambda state: hz.n_point(D3, state, {-7: "X", 0: "Y", 4: "X"}, t_max=20),
    ):
        assert quantity(long).values == pytest.approx(quantity(short).values, rel=0, abs=1e-10)
