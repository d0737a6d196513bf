"""The appendices' tools, against the gates and projectors written out."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.direct.circuit import apply
from tests.randoms import gaussian
from tests.zoo import MODELS


def through_mpo(mpo, state):
    state = state[None]
    for tensor in mpo:  # each turn takes the first site, and puts its output last
        state = np.moveaxis(np.tensordot(tensor, state, ([0, 3], [0, 1])), 1, -1)
    return state[0]


def through_gates(W, state, crossings):
    """Cross ρ-lines with v-lines in turn; every line keeps its own axis."""
    for rho_axis, v_axis in crossings:
        state = np.tensordot(W, state, ([2, 3], [rho_axis, v_axis]))
        state = np.moveaxis(state, [1, 0], [rho_axis, v_axis])
    return state


@pytest.mark.parametrize("name", ["fibonacci", "d4-unequal-legs", "own-gate", "permuted"])
def test_the_three_shapes(name):
    model, cells = MODELS[name](), 3
    # The ρ-line k from the right meets the v-line m from the left at time k + m.
    meetings = sorted(np.ndindex(cells, cells), key=sum)
    shapes = {
        "triangle": [(2 * (cells - 1 - k), 2 * m + 1) for k, m in meetings if k + m >= cells - 1],
        "diamond": [(cells - 1 - k, cells + m) for k, m in meetings],
        "inverted triangle": [
            (2 * (cells - 1 - k) + 1, 2 * m) for k, m in meetings if k + m <= cells - 1
        ],
    }
    for shape, crossings in shapes.items():
        mpo = hz.circuit_mpo(model, shape, cells)
        state = gaussian(0, *(tensor.shape[3] for tensor in mpo))
        expected = through_gates(model.tensors.W, state, crossings)
        assert through_mpo(mpo, state) == pytest.approx(expected, abs=1e-12), shape


@pytest.mark.parametrize("name", ["fibonacci", "ising-anyons", "d4-unequal-legs"])
@pytest.mark.parametrize(("sites", "periodic"), [(2, False), (5, False), (2, True), (4, True)])
def test_the_allowed_dimension_is_the_trace_of_the_projectors(name, sites, periodic):
    t = MODELS[name]().tensors
    shape = [t.dims[site % 2] for site in range(sites)]
    projector = np.eye(np.prod(shape)).reshape(*shape, -1)
    for site in range(sites - 1 + periodic):
        projector = apply((t.P, t.Q)[site % 2], projector, (site, (site + 1) % sites))
    expected = np.trace(projector.reshape(np.prod(shape), -1))
    assert hz.allowed_dimension(MODELS[name](), sites, periodic) == pytest.approx(expected)


def test_long_chains_are_counted_exactly():
    assert hz.allowed_dimension(hz.Fibonacci(), 97) == 354224848179261915075  # F₁₀₀


def test_the_canonical_element_of_fibonacci():
    """The paper finds η = 5 and ν = 2."""
    c = [None, *(hz.canonical_element(hz.Fibonacci(), power) for power in range(1, 8))]
    assert c[1] == pytest.approx(np.eye(13))
    assert c[7] == pytest.approx(c[2]) and c[6] != pytest.approx(c[1])
    assert hz.canonical_element(hz.Fibonacci(), 10**12 + 3) == pytest.approx(c[3])


def test_powers_of_the_canonical_element_are_powers_of_the_gate():
    model = MODELS["own-gate"]()
    parts, c = model.ingredients, hz.canonical_element(model, 3)
    cubed = np.einsum("xy,xab,ijy->aibj", c, parts.rho, parts.v).reshape(4, 4)
    unswapped = model.tensors.W.swapaxes(0, 1).reshape(4, 4)
    assert cubed == pytest.approx(np.linalg.matrix_power(unswapped, 3))


def test_the_regular_gate_reduces_to_the_irreducible_one():
    regular = hz.KacPaljutkin(rho="regular", v="regular")
    rho, v = (hz.invariant_subspaces(regular, leg)[-1] for leg in ("rho", "v"))
    small = hz.reduced(regular, rho, v)
    assert (small.dims, small.exponent) == ((2, 2), 8)
    assert np.kron(v, rho) @ small.gate == pytest.approx(regular.gate @ np.kron(rho, v))


def test_a_subspace_that_only_the_gate_keeps():
    model = hz.DrinfeldDouble(rho=6, v=[0, 1])
    bases = hz.invariant_subspaces(model)
    assert len(bases) > 1  # though ρ is irreducible
    small = hz.reduced(model, rho=np.hstack(bases)[:, : 2 if bases[1].shape[1] == 1 else 1])
    assert small.bond_dimension < 36 and max(small.check().values()) < 1e-13


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda model: hz.reduced(model, rho=[[1], [0]]), "leads out"),
        (lambda model: hz.reduced(model, v=[[1], [1]]), "orthonormal"),
        (lambda model: hz.circuit_mpo(model, "dimond", 2), "Did you mean 'diamond'"),
        (lambda model: hz.allowed_dimension(model, 3, periodic=True), "even number"),
        (lambda model: hz.invariant_subspaces(model, "left"), "'rho' or 'v'"),
        (lambda model: hz.from_algebra(model), "model.algebra"),
        (lambda model: hz.canonical_element(type(model)), "must be a model"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(hz.InputError, match=cause):
        call(hz.Dihedral())
