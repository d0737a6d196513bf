"""What must hold for every state and operator, on seeded random ones."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopfviz as hz
from hopfviz.states.random_mps import random_cell
from tests import randoms
from tests.zoo import MODELS

models = st.sampled_from([MODELS[name]() for name in ("fibonacci", "d3", "kac-paljutkin")])
seeds = st.integers(0, 2**32 - 1)
seeded = settings(derandomize=True, max_examples=12, deadline=None, database=None)


def same(one, other):
    assert one.values == pytest.approx(other.values, rel=0, abs=1e-10)


def cell_of(model, seed, sites=2):
    return random_cell(model, 2, np.random.default_rng(seed), sites)


@seeded
@given(models, seeds, st.floats(-30, 30))
def test_gauge_and_norm_change_nothing(model, seed, log_norm):
    first, second = cell = cell_of(model, seed)
    x, y = (
        randoms.gaussian(seed + k, len(a), len(a)) + 3 * np.eye(len(a)) for k, a in enumerate(cell)
    )
    gauged = hz.mps_state(
        np.einsum("al,lpr,rb->apb", x, first, np.linalg.inv(y)) * np.exp(log_norm + 1j),
        np.einsum("al,lpr,rb->apb", y, second, np.linalg.inv(x)),
    )
    op = randoms.random_allowed_operator(model, seed)
    for quantity in (
        lambda state: hz.expectation(model, state, op, t_max=12),
        lambda state: hz.correlation(model, state, op, op, t_max=2),
        lambda state: hz.renyi(model, state, t_max=5),
    ):
        same(quantity(gauged), quantity(hz.mps_state(*cell)))


@pytest.mark.parametrize("scale", [1e-40, 1e-9, 1e9, 1e40])
@pytest.mark.parametrize("name", ["fibonacci", "d3"])
def test_an_operators_units_only_scale_the_result(name, scale):
    model = MODELS[name]()
    state, ring = randoms.random_mps(model, 1), {"cells": 9, "t_max": 6}
    a, b = (randoms.random_allowed_operator(model, seed) for seed in (2, 3))
    for power, quantity in (
        (1, lambda x, y: hz.expectation(model, state, x, t_max=20)),
        (1, lambda x, y: hz.expectation(model, state, np.kron(x, b), t_max=20)),
        (2, lambda x, y: hz.correlation(model, state, x, y, t_max=10)),
        (3, lambda x, y: hz.n_point(model, state, {0: x, 1: y, 4: x}, t_max=5)),
        (2, lambda x, y: hz.spatiotemporal(model, x, y, t_max=10, connected=True)),
        (4, lambda x, y: hz.otoc(model, x, y, t_max=10)),
        (1, lambda x, y: hz.ring_expectation(model, model.default_state, x, **ring)),
        (2, lambda x, y: hz.ring_correlation(model, model.default_state, x, y, **ring)),
    ):
        same(quantity(scale * a, scale * b) / scale**power, quantity(a, b))


def test_a_product_too_large_for_a_float_is_refused():
    with pytest.raises(hz.InputError, match="scale them down"):
        hz.n_point(hz.Dihedral(), "0", {9 * k: "1e50*Z" for k in range(7)}, t_max=1)


@seeded
@given(models, seeds, st.integers(-5, 5))
def test_translation_by_a_cell(model, seed, site):
    cell = list(cell_of(model, seed, sites=6))
    state, moved = hz.mps_state(*cell), hz.mps_state(*cell[-2:], *cell[:-2])
    a, b = (randoms.random_allowed_operator(model, seed + k) for k in (0, 1))
    same(
        hz.n_point(model, state, {site: a, 6: b}, t_max=6),
        hz.n_point(model, moved, {site + 2: a, 8: b}, t_max=6),
    )
    same(hz.otoc(model, a, b, t_max=3, origin=site), hz.otoc(model, a, b, t_max=3, origin=site + 2))


@seeded
@given(models, seeds)
def test_hermitian_operators_give_real_values(model, seed):
    """The dtype is real, and nothing was lost: i·O is not Hermitian, and gives i times that."""
    state = randoms.random_mps(model, seed)
    a, b = (randoms.random_allowed_operator(model, seed + k, hermitian=True) for k in (0, 1))
    for quantity in (
        lambda op: hz.expectation(model, state, op, t_max=10),
        lambda op: hz.correlation(model, state, op, b, t_max=3, sites=[-2, 1, 4]),
        lambda op: hz.spatiotemporal(model, op, b, t_max=3, connected=True),
    ):
        assert quantity(a).dtype == float
        same(quantity(1j * a), 1j * quantity(a))


@seeded
@given(models, seeds, st.integers(1, 3))
def test_entropies_fall_with_alpha_and_keep_under_the_ceiling(model, seed, cells):
    alphas = [0.1, 0.5, 1 - 1e-9, 1, 2, 7, 1e6, np.inf]
    curves = hz.renyi(model, randoms.random_mps(model, seed), t_max=4, alpha=alphas, cells=cells)
    assert (np.diff(curves.values, axis=0) <= 1e-12).all()
    assert 0 <= curves.min() <= curves.max() <= curves.attrs["ceiling"] + 1e-12
    assert curves.values[2] == pytest.approx(curves.values[3], rel=0, abs=1e-8)


@seeded
@given(models, seeds, st.sampled_from([None, 1, 3, 10**6]))
def test_a_product_state_has_no_entropy(model, seed, cells):
    state = randoms.random_product(model, seed)
    for alpha in (1e-3, 0.5, 1, 2, 3, 50, np.inf):
        value = hz.renyi(model, state, t_max=0, alpha=alpha, cells=cells).item()
        assert value == 0
        assert not np.signbit(value)
