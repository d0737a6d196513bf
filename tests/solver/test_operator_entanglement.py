"""The entanglement of an operator: the state vector judges early times, and a plain MPS late."""

import numpy as np
import pytest

import hopfviz as hz
from tests.randoms import gaussian
from tests.zoo import INFINITE, MODELS

ALPHAS = [0.5, 1, 2, np.inf]


def test_the_values_that_fix_the_conventions():
    found = hz.operator_entanglement(hz.Dihedral(), "X", t_max=2, origin=1)
    assert float(found[-1]) == pytest.approx(0.88173835, abs=5e-9)
    found = hz.operator_entanglement(hz.Fibonacci(), "|1><1| - |2><2|", t_max=2)
    assert float(found[-1]) == pytest.approx(1.46417145, abs=5e-9)


@pytest.mark.parametrize(("origin", "cut"), [(0, 1), (1, 1), (1, 0), (0, 2), (-3, -1)])
@pytest.mark.parametrize(
    "name", ["d3", "d4-unequal-legs", "kac-paljutkin", "fibonacci", "deterministic-z3", *INFINITE]
)
def test_early_times(name, origin, cut):
    model = (MODELS | INFINITE)[name]()
    d, size, is_free = model.dims[origin % 2], len(model.gate), model.growth_rate == len(model.gate)
    operators = (
        [gaussian(1, d, d), gaussian(2, size, size)] if is_free else [np.diag(gaussian(1, d))]
    )
    for op in operators:
        t_max = 1.5 if size == 4 or (size <= 9 and len(op) == d) else 1
        found, expected = (
            hz.operator_entanglement(m, op, t_max=t_max, origin=origin, cut=cut, alpha=ALPHAS)
            for m in (model, hz.detuned(model, 0))
        )
        assert found.method.startswith("exact") and expected.method.startswith("state vector")
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-10)


def by_singular_values(gate, op, layers):
    """Those of O(t) right of site 1, after an even number of layers of exact TEBD."""
    adjoint = np.einsum(
        "abij,cdkl->ikjlacbd", *(g.reshape(2, 2, 2, 2) for g in (gate.conj(), gate))
    )
    sites = [np.eye(2).reshape(1, 4, 1) / 2**0.5 for _ in range(2 * layers + 4)]
    sites[layers + 1] = op.reshape(1, 4, 1)

    def split(k, matrix=None, rightwards=True):
        pair = np.tensordot(sites[k], sites[k + 1], 1)
        if matrix is not None:
            pair = np.einsum("pqst,lstr->lpqr", matrix.reshape(4, 4, 4, 4), pair)
        u, s, v = np.linalg.svd(pair.reshape(4 * len(pair), -1), full_matrices=False)
        u, v, s = u[:, s > 1e-13 * s[0]], v[s > 1e-13 * s[0]], s[s > 1e-13 * s[0]]
        u, v = (u, s[:, None] * v) if rightwards else (u * s, v)
        sites[k], sites[k + 1] = u.reshape(-1, 4, len(s)), v.reshape(len(s), 4, -1)
        return s

    for layer in reversed(range(layers)):
        for k in range(len(sites) - 1):
            split(k, adjoint if k % 2 == layer % 2 else None)
        found = {k: split(k, rightwards=False) for k in reversed(range(len(sites) - 1))}
    return found[layers + 1]


@pytest.mark.parametrize(
    ("family", "t"),
    [
        (hz.Dihedral, 15),
        (hz.KacPaljutkin, 15),
        (hz.XXZ, 15),
        (hz.InfiniteDihedral, 10),
        (hz.Soliton, 5),
    ],
)
def test_late_times(family, t):
    op = gaussian(3, 2, 2)
    weights = by_singular_values(family().gate, op, 2 * t) ** 2
    weights /= weights.sum()
    found = hz.operator_entanglement(family(), op, t_max=t, origin=1, cut=2, alpha=[1, 3])
    expected = [-weights @ np.log(weights), -np.log(np.sum(weights**3)) / 2]
    assert min(expected) > 0.01
    np.testing.assert_allclose(found[:, -1], expected, rtol=0, atol=1e-10)


def test_it_levels_off_for_a_finite_algebra_and_grows_for_a_detuned_gate():
    model, options = hz.Dihedral(), {"origin": 1, "alpha": 1}
    exact = hz.operator_entanglement(model, "X", t_max=200, **options)
    assert exact.ceiling == pytest.approx(2 * np.log(6))
    assert 1 < exact.max() < exact.ceiling
    assert exact.sel(t=200) == pytest.approx(float(exact.sel(t=100)), abs=1e-9)
    other = hz.operator_entanglement(hz.detuned(model, 0.7), "X", t_max=4, **options)
    assert (other[::2].diff("t") > 0.3).all() and other[-1] > exact.max()
    assert "ceiling" not in other.attrs


@pytest.mark.parametrize(
    ("op", "options", "cause"),
    [
        ("0*I", {}, "zero on every allowed state"),
        ("|1><2|", {}, "constraint"),
        ("I", {"alpha": 0}, "alpha|α"),
        ("I", {"cut": 0.5}, "cut"),
    ],
)
def test_refusals(op, options, cause):
    with pytest.raises(hz.InputError, match=cause):
        hz.operator_entanglement(hz.Fibonacci(), op, t_max=1, **options)
