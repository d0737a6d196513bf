"""Entropies of the infinite chain at t = 10 to 100: the public functions against paper/."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.paper import entanglement
from tests import randoms
from tests.paper import inputs
from tests.paper.comparison import FIBONACCI, LAYERS, SLOW, TOLERANCE, assert_follows

IN_NATS = 1e-11
"""An entropy grows to 100 and more, and its rounding with it."""


@pytest.mark.parametrize(
    ("name", "kind", "alpha", "layers"),
    [
        *((SLOW, kind, 2, (20 + k % 2,)) for k, kind in enumerate(inputs.STATES)),
        (SLOW, "long cell", 2, (200,)),
        (SLOW, "long cell", 3, (21,)),
        ("regular-z3", "joined mps", 3, (20,)),
        ("regular-z3", "domain wall", 4, (101,)),
        (FIBONACCI, "product", 2, (101,)),
        (FIBONACCI, "domain wall", 2, (20, 21)),
        (FIBONACCI, "dimers", 2, (20,)),
    ],
)
def test_half_chain(name, kind, alpha, layers):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    expected = {n: entanglement.half_chain_renyi(circuit, plain, alpha, n) for n in layers}
    assert_follows(hz.renyi(model, state, t_max=layers[-1] / 2, alpha=alpha), expected, IN_NATS)


@pytest.mark.parametrize(
    ("name", "kind", "alpha", "cells", "layers"),
    [
        *((SLOW, kind, 2, 6, (21,)) for kind in inputs.STATES),
        (SLOW, "joined mps", 2, 22, (20, 25)),  # its two ends meet after 22 layers
        (SLOW, "domain wall", 2, 40, (200,)),
        (SLOW, "defect", 3, 12, (21,)),
        (FIBONACCI, "long cell", 2, 30, (20,)),
        (FIBONACCI, "defect", 2, 15, (21,)),
    ],
)
def test_large_block(name, kind, alpha, cells, layers):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    expected = {n: entanglement.block_renyi(circuit, plain, alpha, cells, n) for n in layers}
    curve = hz.renyi(model, state, t_max=layers[-1] / 2, alpha=alpha, cells=cells)
    assert_follows(curve, expected, IN_NATS)


@pytest.mark.parametrize("name", LAYERS)
@pytest.mark.parametrize("kind", inputs.STATES)
def test_spectrum_of_a_small_block(name, kind):
    (model, _, circuit), (state, plain) = inputs.circuit(name), inputs.state(name, kind)
    # A slowed state has eigenvalues at the level of rounding, and below α = 1 those would count.
    cells, alphas = (2, [1, 2.5, np.inf]) if name == SLOW else (1, [0.4, 1, 2.5, np.inf])
    spectra = {n: entanglement.block_spectrum(circuit, plain, cells, n) for n in LAYERS[name]}
    options = {"t_max": max(spectra) / 2, "cells": cells}

    levels = hz.entanglement_spectrum(model, state, levels=9, **options)
    for n, spectrum in spectra.items():
        assert levels.values[n] == pytest.approx(spectrum[:9], rel=0, abs=TOLERANCE)

    curves = hz.renyi(model, state, alpha=alphas, **options)
    assert curves.attrs["method"] == "exact: spectrum"
    for curve, alpha in zip(curves, alphas, strict=True):
        assert_follows(curve, {n: entanglement.entropy(each, alpha) for n, each in spectra.items()})


@pytest.mark.parametrize(("cells", "layers"), [(None, 140), (70, 81)])
def test_a_rare_branch_that_entangles_slowly_ends_up_as_the_answer(cells, layers):
    """Its share of Tr ρ² starts below rounding, but shrinks less quickly than that of the rest."""
    model, _, circuit = inputs.circuit("d3")
    common = [1 + 0.1 * randoms.gaussian(seed, 1, 2, 1) for seed in (1, 2)]
    rare = inputs.matrix_product(model, 3, bond=1)
    state, plain = inputs.both_forms(*inputs.repeated(inputs.branches(common, rare, 0.995, 1e-4)))
    if cells is None:
        expected = entanglement.half_chain_renyi(circuit, plain, 2, layers)
    else:
        expected = entanglement.block_renyi(circuit, plain, 2, cells, layers)
    options = {"t_max": layers / 2, "cells": cells}
    assert hz.renyi(model, hz.mps_state(*common), **options).values[-1] > expected + 5
    assert_follows(hz.renyi(model, state, **options), {layers: expected}, IN_NATS)
