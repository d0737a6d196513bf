"""The half chain's α = 2 from an evolved swap, against the state vector and against paper/."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.contraction.engine import contract
from hopfviz.core.entropy import entropy
from hopfviz.direct import chain
from hopfviz.paper import entanglement
from hopfviz.solver.swap import SwapReplicas, evolved_swap
from tests import randoms
from tests.paper import inputs
from tests.paper.comparison import FIBONACCI, SLOW
from tests.zoo import MODELS


def by_swap(model, state, layers, is_sparse):
    networks = SwapReplicas(evolved_swap(model.tensors), state).networks(np.array(layers), None)
    values, shifts = contract(networks, len(layers), is_sparse=is_sparse)
    return -np.log(values) - shifts * np.log(2)


def simulated(model, state, layers):
    weights = (chain.schmidt_weights(model.gate, model.dims, state, n, None) for n in layers)
    return [entropy(each[each > 1e-20], 2) for each in weights]


@pytest.mark.parametrize("is_sparse", [False, True])
@pytest.mark.parametrize(
    "name", ["fibonacci", "d4-unequal-legs", "permuted", "kac-paljutkin", "own-gate", "own-algebra"]
)
def test_early_times(name, is_sparse):
    model, layers = MODELS[name](), [1, 2, 3]
    state = randoms.random_joined(model, 4, middle=3)
    found = by_swap(model, state, layers, is_sparse)
    assert found == pytest.approx(simulated(model, state, layers), rel=0, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "kind", "layers"),
    [(SLOW, "joined mps", 101), (SLOW, "nearly a cat", 40), (FIBONACCI, "dimers", 20)],
)
def test_late_times(name, kind, layers):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    found = by_swap(model, state, range(1, layers + 1), is_sparse=True)[-1]
    expected = entanglement.half_chain_renyi(circuit, plain, 2, layers)
    assert found == pytest.approx(expected, rel=0, abs=1e-11)


def test_a_wide_mps_is_in_reach():
    model = hz.Fibonacci()
    state = randoms.random_mps(model, 1, bond=10)
    curve = hz.renyi(model, state, t_max=10)
    assert curve.attrs["method"] == "exact: replicas"
    assert curve.values[:4] == pytest.approx(simulated(model, state, range(4)), rel=0, abs=1e-10)


def test_a_wider_one_is_refused_before_any_step(monkeypatch):
    model = hz.Fibonacci()
    monkeypatch.setattr(SwapReplicas, "networks", None)
    with pytest.raises(hz.InputError, match="not even α = 2 fits"):
        hz.renyi(model, randoms.random_mps(model, 1, bond=24), t_max=10)
