"""Other ways to write one state change nothing, though its entries span twelve decades."""

import numpy as np
import pytest

import hopfviz as hz
from tests import randoms
from tests.zoo import MODELS


def repeated(cell, seed):
    return cell * 3


def scaled(cell, seed):
    return [tensor * factor for tensor, factor in zip(cell, (1e-30j, 3e20), strict=True)]


def regauged(cell, seed):
    """A diagonal gauge and a permutation: any other would round the faint entries away."""
    gauges = [
        np.diag(randoms.over_decades(seed + k, len(a)))[::-1] for k, a in enumerate(cell, start=9)
    ]
    return [
        np.einsum("al,lpr,rb->apb", gauges[k], tensor, np.linalg.inv(gauges[1 - k]))
        for k, tensor in enumerate(cell)
    ]


def quantities(model, state, seed, t_max, shift=0):
    op = randoms.random_allowed_operator(model, seed)
    sites = np.array([0, 1, 7, 500]) + shift
    return [
        hz.expectation(model, state, op, t_max=t_max, sites=sites),
        hz.correlation(model, state, op, op, t_max=t_max, sites=sites, origin=shift),
        hz.renyi(model, state, t_max=t_max),
        hz.renyi(model, state, t_max=t_max, alpha=1, cells=1),
    ]


def assert_same(found, expected):
    for one, other in zip(found, expected, strict=True):
        assert one.values == pytest.approx(other.values[: len(one)], rel=0, abs=1e-9)


@pytest.fixture(params=[(name, seed) for name in ("d3", "fibonacci") for seed in range(4)], ids=str)
def case(request):
    model, seed = MODELS[request.param[0]](), request.param[1]
    cell = randoms.faint_cell(model, seed)
    return model, seed, cell, quantities(model, hz.mps_state(*cell), seed, 20)


@pytest.mark.parametrize("rewritten", [repeated, scaled, regauged])
def test_rewriting_the_state(case, rewritten):
    model, seed, cell, expected = case
    assert_same(quantities(model, hz.mps_state(*rewritten(cell, seed)), seed, 20), expected)


def test_a_shift_by_cells_and_a_shorter_time_span(case):
    model, seed, cell, expected = case
    assert_same(quantities(model, hz.mps_state(*cell), seed, 7.5, shift=-2 * 10**6), expected)
