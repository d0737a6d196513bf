"""Gates with an infinite group: the state vector judges early times, and a second method late."""

import dataclasses
import functools

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.models.base import Design, Model, gate_of
from hopfviz.solver.controlled import polynomials
from hopfviz.solver.replica_entropies import ratio_entropies, replica_entropies
from tests.randoms import gaussian, random_joined, random_mps, random_product
from tests.zoo import INFINITE, MODELS, MONOMIAL, QUBIT, disguised

STATES = {
    "product": lambda model: random_product(model, 1, sites=4),
    "mps": lambda model: random_mps(model, 2),
    "joined": lambda model: random_joined(model, 3, middle=3),
    "defect": lambda model: random_joined(model, 4, bond=1, middle=1),
}
every_state = pytest.mark.parametrize("kind", STATES)


@functools.cache
def built(name):
    return INFINITE[name]()


def operators(model, seed, width=1):
    """One matrix if it fits both kinds of leg, and else one for each."""
    sizes = {len(model.gate)} if width == 2 else set(model.dims)
    return [gaussian(seed, size, size) / size for size in sorted(sizes)]


def agree(function, model, *arguments, exact="exact", judge=None, atol=1e-12, **options):
    """A quantity against the same gate with no algebra, or against another ``judge``."""
    found = function(model, *arguments, **options)
    expected = function(judge or hz.detuned(model, 0), *arguments, **options)
    assert found.method.startswith(exact)
    assert judge or expected.method.startswith("state vector")
    assert np.nanmax(np.abs(expected)) > 1e-3
    np.testing.assert_allclose(found, expected, rtol=0, atol=atol)
    return found


@pytest.mark.parametrize(
    ("family", "observable", "entropy"),
    [
        (hz.XXZ, [0.00234019, 0.0000043070], [1.78951705, 23.87251491]),
        (hz.InfiniteDihedral, [0.07031551, -0.0000211296], [1.66818960, 24.40803229]),
        (hz.Soliton, [0.09263773, -0.0007752292], [1.26226665, 24.18378426]),
    ],
)
def test_the_values_that_fix_the_conventions(family, observable, entropy):
    model, psi = family(), hz.product_state([3, 4j], [1, 1])
    curve = hz.expectation(model, psi, "X", t_max=10).sel(site=1)
    assert float(curve.sel(t=2)) == pytest.approx(observable[0], abs=5e-9)
    assert float(curve.sel(t=10)) == pytest.approx(observable[1], abs=5e-11)
    found = hz.renyi(model, psi, t_max=25).sel(t=[2, 25])
    np.testing.assert_allclose(found, entropy, rtol=0, atol=5e-9)


# Early times


@every_state
@pytest.mark.parametrize("name", INFINITE)
def test_expectation_values(name, kind):
    model = built(name)
    for op in operators(model, 5) + operators(model, 6, width=2):
        agree(hz.expectation, model, STATES[kind](model), op, t_max=2, sites=range(-5, 7))


@pytest.mark.parametrize("kind", ["mps", "joined"])
@pytest.mark.parametrize("name", INFINITE)
def test_equal_time_products(name, kind):
    model = built(name)
    state, t_max = STATES[kind](model), 1.5 if model.dims == (2, 2) else 1
    for a in operators(model, 7):
        for b in operators(model, 8):
            agree(hz.correlation, model, state, a, b, t_max=t_max, origin=1, connected=False)
    a, b = (3 * operators(model, seed)[-1] for seed in (9, 10))
    third = {} if name == "three-haar" else {2: a}  # three of its MPOs at once are out of reach
    agree(hz.n_point, model, state, {-2: a, 0: b, 40: b} | third, t_max=t_max)


@pytest.mark.parametrize("name", INFINITE)
def test_infinite_temperature(name):
    model = built(name)
    gate, t_max = gate_of(model), 2.5 if model.dims == (2, 2) else 2
    simulator = hz.solver.simulated.circuit_of(gate)
    for origin, b in enumerate(gaussian(11, d, d) for d in model.dims):
        for a in operators(model, 12):
            agree(hz.otoc, model, 2 * a, b, t_max=t_max, origin=origin)
            found = hz.spatiotemporal(model, a, b, t_max=t_max, origin=origin)
            assert "dual-unitary" in found.method
            for (n, column), value in np.ndenumerate(found.values):
                site = int(found.site[column])
                if model.dims[(site + n) % 2] == len(a):
                    expected = hz.direct.thermal.spatiotemporal(*simulator, a, b, site, origin, n)
                    assert value == pytest.approx(expected, abs=1e-12)


@every_state
@pytest.mark.parametrize("name", MONOMIAL)
def test_entropies_of_monomial_gates(name, kind):
    model = built(name)
    state, t_max = STATES[kind](model), 2 if model.dims == (2, 2) else 1.5
    agree(hz.renyi, model, state, t_max=t_max, alpha=[2, 3], atol=1e-11)
    agree(hz.renyi, model, state, t_max=t_max, alpha=[0.7, 1], cells=[1, 2], atol=1e-10)
    for alpha, cells in [(2, 1), (3, 2), (2, 3)][: 3 if model.dims == (2, 2) else 2]:
        found = ratio_entropies(gate_of(model), state, alpha, cells, round(2 * t_max))
        expected = hz.renyi(hz.detuned(model, 0), state, t_max=t_max, alpha=alpha, cells=cells)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-11)


@every_state
@pytest.mark.parametrize("name", QUBIT)
def test_the_purity_of_qubit_gates(name, kind):
    model = built(name)
    agree(hz.renyi, model, STATES[kind](model), t_max=2.5, exact="exact: replicas of spins")


# Late times

RATIONAL = {
    "d5": lambda: (hz.InfiniteDihedral(angle=2 * np.pi / 5), hz.Dihedral(n=5)),
    "xxz": lambda: (hz.XXZ(coupling=np.pi / 12), hz.PhaseSwap(order=6, exponents=[[0, 5], [5, 0]])),
}


def slow_state(kind):
    """Nearly a basis state, so that curves are still moving after many layers."""
    rng = np.random.default_rng(1)

    def cell(bond):
        return [gaussian(rng, bond, 2, bond) * [[s], [1]] for s in (0.2, 0.15)]

    if kind == "defect":
        one, other = (hz.mps_state(*cell(1)) for _ in range(2))
        return hz.joined_state(one, other, cell(1)[:1])
    return hz.mps_state(*cell(2 if kind == "mps" else 1))


@pytest.mark.parametrize("kind", ["product", "mps", "defect"])
@pytest.mark.parametrize("name", RATIONAL)
def test_a_rational_angle_gives_the_finite_model(name, kind):
    (model, finite), state = RATIONAL[name](), slow_state(kind)
    assert (model.bond_dimension, finite.bond_dimension < 100) == (np.inf, True)
    (a,), (b,), (pair,) = operators(model, 1), operators(model, 2), operators(model, 3, width=2)
    same = functools.partial(agree, judge=finite, atol=1e-10)
    curves = same(hz.expectation, model, state, a, t_max=20, sites=None)
    assert np.abs(curves[-1] - curves[-3]).max() > 1e-4
    same(hz.expectation, model, state, pair, t_max=20)
    same(hz.correlation, model, state, a, b, t_max=8, connected=False)
    same(hz.n_point, model, state, {0: a, 3: b, 4: a}, t_max=5)
    same(hz.renyi, model, state, t_max=20)
    same(hz.renyi, model, state, t_max=10, cells=[3, 1000])
    same(hz.entanglement_spectrum, model, state, t_max=15, cells=2)


@pytest.mark.parametrize("name", RATIONAL)
def test_and_so_it_does_at_infinite_temperature(name):
    model, finite = RATIONAL[name]()
    (a,), (b,) = operators(model, 1), operators(model, 2)
    for function in (hz.otoc, hz.spatiotemporal):
        agree(function, model, 2 * a, 2 * b, t_max=20, origin=1, judge=finite)
    agree(hz.operator_entanglement, model, a, t_max=15, alpha=[1, 2], judge=finite, atol=1e-10)


@pytest.mark.parametrize("kind", ["product", "mps", "defect"])
def test_a_soliton_with_a_finite_group_gives_the_finite_model(kind):
    """Two turns by a quarter generate the symmetries of a cube, which are not monomial."""
    model, state = hz.Soliton(angle0=np.pi / 4, angle1=np.pi / 4, tilt=np.pi / 2), slow_state(kind)
    finite, (a,) = hz.ControlledUnitaries(unitaries=gate_of(model).unitaries), operators(model, 1)
    assert (gate_of(model).is_monomial, finite.bond_dimension) == (False, 48)
    agree(hz.expectation, model, state, a, t_max=15, sites=None, judge=finite)
    agree(hz.correlation, model, state, a, a, t_max=3.5, judge=finite)
    if kind != "mps":
        agree(hz.renyi, model, state, t_max=12, judge=finite, atol=1e-10)


class _OnSphere(Model):
    """The infinite dihedral gate in a basis that hides its monomial form."""

    def design(self):
        gate, basis = gate_of(hz.InfiniteDihedral()), np.array([[0.6, 0.8], [-0.8, 0.6]])
        turned = {"unitaries": basis.T @ gate.unitaries @ basis, "target_basis": basis}
        return Design(dataclasses.replace(gate, **turned), "On the sphere")


@pytest.mark.parametrize("kind", ["product", "mps", "defect"])
def test_the_dihedral_gate_is_solved_both_ways(kind):
    model, judge, state = _OnSphere(), hz.InfiniteDihedral(), slow_state(kind)
    assert isinstance(gate_of(model), ControlledGate) and not gate_of(model).is_monomial
    (a,), (pair,) = operators(model, 1), operators(model, 3, width=2)
    curves = agree(hz.expectation, model, state, a, t_max=25, sites=range(-9, 9), judge=judge)
    assert np.abs(curves[-1] - curves[-3]).max() > 1e-4
    agree(hz.expectation, model, state, pair, t_max=8, judge=judge)
    agree(hz.renyi, model, state, t_max=7 if kind == "mps" else 20, judge=judge, atol=1e-10)


def test_and_so_is_its_scrambling():
    model, judge = _OnSphere(), hz.InfiniteDihedral()
    (a,), (b,) = operators(model, 1), operators(model, 2)
    agree(hz.otoc, model, 2 * a, 2 * b, t_max=4, origin=1, judge=judge)
    agree(hz.operator_entanglement, model, a, t_max=6, alpha=1, judge=judge, atol=1e-10)


def test_polynomials_and_spherical_harmonics_agree_for_a_dense_group(monkeypatch):
    model, state = disguised(hz.Soliton()), slow_state("mps")
    found = hz.expectation(model, state, "X + 0.5i*Y", t_max=12)
    monkeypatch.setattr(polynomials, "apply_to", lambda *_: False)
    hz.core.cache.clear()
    expected = hz.expectation(model, state, "X + 0.5i*Y", t_max=12)
    assert 0 < np.abs(found - expected).max() < 1e-12


@pytest.mark.parametrize("family", [hz.XXZ, hz.InfiniteDihedral])
@pytest.mark.parametrize("step", [1e-6, 1e-10])
def test_no_angle_is_snapped(family, step):
    """Next to a special angle the result moves at the slope that it has further off."""
    (name,) = family.parameter_names()

    def entropy(offset):
        model = family(**{name: 2 * np.pi / 5 + offset})
        return float(hz.renyi(model, random_product(model, 1), t_max=10)[-1])

    slope = (entropy(1e-5) - entropy(-1e-5)) / 2e-5
    assert abs(slope) > 0.01
    assert (entropy(step) - entropy(0)) / step == pytest.approx(slope, rel=0.02)


# Ratios for a finite group


@pytest.mark.parametrize("name", ["d3", "d4-unequal-legs", "regular-z3", "phase-swap"])
@every_state
def test_ratios_give_the_entropies_of_a_finite_group(name, kind):
    model = MODELS[name]()
    state = STATES[kind](model)
    for alpha, cells in [(3, None), (2, 4)] if state.bond == 1 else [(2, None), (2, 2)]:
        found = ratio_entropies(model.tensors, state, alpha, cells, 12)
        expected = replica_entropies(model.tensors, state, alpha, cells, 12)
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-11)


@pytest.mark.parametrize(("n", "alpha", "cells"), [(100, 3, None), (100, 2, 20), (12, 3, 5)])
def test_a_large_dihedral_group_is_in_reach(n, alpha, cells):
    model, state = hz.Dihedral(n=n), random_product(hz.Dihedral(), 1)
    judge, options = hz.InfiniteDihedral(angle=2 * np.pi / n), {"alpha": alpha, "cells": cells}
    t_max = 40 if n == 100 else 5
    agree(hz.renyi, model, state, t_max=t_max, judge=judge, atol=1e-10, **options)


@pytest.mark.parametrize("name", ["fibonacci", "permuted", "deterministic-z3", "kac-paljutkin"])
def test_other_algebras_have_no_ratios(name):
    assert hz.solver.controlled.ratio_replicas.ratios_of(MODELS[name]().tensors, 3) is None
