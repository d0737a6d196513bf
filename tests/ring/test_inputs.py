"""What the ring's functions refuse, and what their results say about themselves."""

import re

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.contraction import minimal
from hopfviz.core import cache, work
from hopfviz.ring import evolution, products

FIBONACCI, EXCITED = hz.Fibonacci(), "|2><2|"
WALL = {"kind": "domain_wall", "left": "3", "right": "21"}


@pytest.mark.parametrize(
    ("state", "cells", "field", "words"),
    [
        ("3", 0, "cells", "from 1 to"),
        ("3", 2.5, "cells", "whole number"),
        ("213", 4, "cells", "multiple of 3, such as 6"),
        ("2133", 5, "cells", "multiple of 2, such as 6"),
        ("213332", 3, "state", "seam"),
        (WALL, 5, "state", "across the ring's seam"),
        ({"kind": "defect", "background": "3", "defect": "212121"}, 2, "cells", "at least 3"),
        ("22", 4, "state", "forbids"),
        ("3", 50_000, "cells", "limit is"),
    ],
)
def test_a_ring_that_cannot_be_made_is_refused(state, cells, field, words):
    with pytest.raises(hz.InputError, match=words) as refusal:
        hz.ring_expectation(FIBONACCI, state, EXCITED, cells=cells, t_max=250_000)
    assert refusal.value.field == field


def test_an_mps_that_cannot_be_closed_is_refused():
    # The three Pauli matrices, which make the AKLT state, and then the identity: no trace is left.
    paulis = np.stack([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]], axis=1)
    cell = [paulis, np.einsum("lr,p->lpr", np.eye(2), [1, 0, 0])]
    model = hz.RegularGroup(group="Z3")
    with pytest.raises(hz.InputError, match="vanishes"):
        hz.ring_fidelity(model, hz.mps_state(*cell), cells=1, t_max=1)
    joined = hz.joined_state(hz.mps_state(*cell), hz.mps_state(*cell[::-1]))
    with pytest.raises(hz.InputError, match="how their MPS bonds connect"):
        hz.ring_fidelity(model, joined, cells=4, t_max=1)


@pytest.mark.parametrize(
    ("function", "arguments", "field"),
    [
        (hz.ring_correlation, {"a": "|1><3|", "b": EXCITED}, "a"),
        (hz.ring_correlation, {"a": EXCITED, "b": "|33><33|"}, "b"),
        (hz.ring_correlation, {"a": EXCITED, "b": EXCITED, "connected": "no"}, "connected"),
        (hz.ring_correlation, {"a": EXCITED, "b": EXCITED, "cells": 900, "t_max": 900}, "cells"),
        (hz.ring_renyi, {"alpha": 0}, "alpha"),
        (hz.ring_renyi, {"block": 4}, "block"),
        (hz.ring_renyi, {"cells": 1}, "cells"),
        (hz.ring_fidelity, {"t_max": -1}, "t_max"),
        (hz.ring_fidelity, {"model": hz.Fibonacci}, "model"),
    ],
)
def test_bad_arguments_name_their_field(function, arguments, field):
    with pytest.raises(hz.InputError) as refusal:
        function(**{"model": FIBONACCI, "state": "3", "cells": 4, "t_max": 4} | arguments)
    assert refusal.value.field == field


def test_the_operator_of_a_large_ring_is_refused():
    with pytest.raises(hz.InputError, match="ring_fidelity"):
        hz.ring_revival(FIBONACCI, cells=9, t_max=45)


def test_a_ring_that_is_too_dear_is_refused_after_a_few_steps():
    """Its steps would fit the limit if they were all cheap; only the ranks show otherwise."""
    steps = []
    with work.watching(steps.append), pytest.raises(hz.InputError, match="minutes"):
        hz.ring_fidelity(FIBONACCI, "3", cells=20_000, t_max=100_000)
    assert len(steps) < 200


def test_a_run_can_be_cancelled():
    def cancel(fraction):
        if fraction:
            raise work.Cancelled

    cache.clear()
    with work.watching(cancel), pytest.raises(work.Cancelled):
        hz.ring_expectation(FIBONACCI, "3", EXCITED, cells=6, t_max=30)


def test_an_operator_that_never_fits_is_refused():
    model = hz.Dihedral(n=4, elements=["sr", "r", "s"])
    state, on_rho = model.default_state, np.diag([1, -1])
    with pytest.raises(hz.InputError, match="v-leg"):
        hz.ring_expectation(model, state, on_rho, cells=2, t_max=0, sites=[1])
    with pytest.raises(hz.InputError, match="Move one of them"):
        hz.ring_correlation(model, state, on_rho, on_rho, cells=2, t_max=2, sites=[1])


def test_results_are_real_when_they_must_be():
    model, ring = hz.Dihedral(), {"cells": 3, "t_max": 2}
    assert hz.ring_expectation(model, "+", "Y", **ring).dtype == float
    assert hz.ring_expectation(model, "+", "|0><1|", **ring).dtype == complex
    assert hz.ring_correlation(model, "+", "Y", "Y", **ring).dtype == float
    assert hz.ring_correlation(model, "+", "X", "Y", sites=[1], **ring).dtype == float
    assert hz.ring_correlation(model, "+", "X", "Y", sites=[6], **ring).dtype == complex


def test_sites_count_round_the_ring():
    found = hz.ring_expectation(FIBONACCI, WALL, EXCITED, cells=4, t_max=6, sites=[-3, 5, 21])
    assert found.dims == ("t", "site")
    assert found.attrs["cells"] == 4
    np.testing.assert_allclose(found[:, 1:], found[:, :2], rtol=0, atol=1e-14)


def test_a_list_of_operators_adds_a_dimension():
    texts, ring = [EXCITED, "|33><33|", "|3><1|"], {"cells": 4, "t_max": 5, "sites": None}
    found = hz.ring_expectation(FIBONACCI, WALL, texts, **ring)
    chain = hz.expectation(FIBONACCI, WALL, texts, t_max=1)
    assert found.dims == chain.dims
    assert list(found.operator) == list(chain.operator)
    for curve, text in zip(found, texts, strict=True):
        np.testing.assert_array_equal(curve, hz.ring_expectation(FIBONACCI, WALL, text, **ring))


@pytest.mark.parametrize(
    ("model", "bond"), [(lambda: hz.AnyonChain(level=4), 2), (hz.Fibonacci, 8), (hz.Dihedral, 8)]
)
def test_a_dear_mps_is_refused_before_the_ring_is_evolved(model, bond, monkeypatch):
    lengths, half_lap = [], evolution.half_lap

    def noted(circuit, state):
        lengths.append(state.cells)
        return half_lap(circuit, state)

    monkeypatch.setattr(evolution, "half_lap", noted)
    state = {"kind": "random_mps", "bond": bond, "seed": 1}
    for _ in range(2):  # what the first call leaves in the cache must not hide the price
        with pytest.raises(hz.InputError, match="smaller bond"):
            hz.ring_fidelity(model(), state, cells=20, t_max=40)
    assert max(lengths) <= 10


@pytest.mark.parametrize(("state", "cells"), [("213", 4), ("2133" * 3, 5), (WALL, 5)])
def test_the_length_that_a_refusal_names_works(state, cells):
    with pytest.raises(hz.InputError) as refusal:
        hz.ring_fidelity(FIBONACCI, state, cells=cells, t_max=0)
    named = int(re.search(r"(?:such as|Try) (\d+)", str(refusal.value))[1])
    assert hz.ring_fidelity(FIBONACCI, state, cells=named, t_max=0)[0] == pytest.approx(1)


def test_a_cone_is_sought_within_the_algebra(monkeypatch):
    """From the operator's own edge the search would span 432 dimensions, and take 60× as long."""
    model, bonds, search = hz.Deterministic(group="S3"), [], minimal._reachable_part

    def recorded(layers, most):
        bonds.append((mpo := search(layers, most)).bond)
        return mpo

    monkeypatch.setattr(minimal, "_reachable_part", recorded)
    op = np.random.default_rng(0).normal(size=(6, 6))
    hz.ring_correlation(model, model.default_state, op, op, cells=10, t_max=0.5)
    assert 0 < max(bonds) <= model.bond_dimension + 2


@pytest.mark.parametrize("angle", [1e-3, 1e-6, 1e-9])
def test_an_operator_near_the_identity_has_as_small_a_cone_as_any(angle):
    def bond(angle):
        return max(map(len, products._cone(FIBONACCI.tensors, np.diag(np.exp(angle)), 0, False)))

    assert bond(1j * angle * np.arange(3)) == bond(1j * np.arange(3))


@pytest.mark.parametrize("bond", [1, 2])
def test_trials_on_shorter_rings_suit_legs_of_two_sizes(bond):
    model = hz.Dihedral(n=4, elements=["sr", "r", "s"])
    state = {"kind": "random_mps", "bond": bond, "seed": 1}
    op = np.random.default_rng(0).normal(size=(2, 2, 2)) @ [1, 1j]
    ring = hz.ring_expectation(model, state, op, cells=40 if bond > 1 else 9, t_max=1)
    chain = hz.simulated_expectation(model, state, op, t_max=1)
    assert ring.values == pytest.approx(chain.values, abs=1e-10, nan_ok=True)


def test_operators_that_all_but_commute_give_a_complex_result():
    z, x = np.diag([1.0, -1.0]), np.array([[0.0, 1.0], [1.0, 0.0]])
    results = (
        hz.ring_correlation(hz.Dihedral(), "+", z, z + tilt * x, cells=2, t_max=0)
        for tilt in (0, 5e-14)
    )
    assert [result.dtype.kind for result in results] == ["f", "c"]
