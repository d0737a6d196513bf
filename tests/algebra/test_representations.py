import numpy as np
import pytest

import hopfviz as hz
from hopfviz.algebra import axioms
from hopfviz.algebra.decomposition import restricted, tidy_basis
from hopfviz.algebra.structure import Ingredients
from tests.randoms import gaussian


@pytest.mark.parametrize(
    ("family", "representations", "corepresentations"),
    [
        (hz.KacPaljutkin, [1, 1, 1, 1, 2], [1, 1, 1, 1, 2]),
        (hz.DrinfeldDouble, [1, 1, 2, 2, 2, 2, 3, 3], [1] * 12 + [2] * 6),  # the anyons of D(S3)
        (hz.Fibonacci, [2, 3], [2, 3]),
        (hz.AnyonChain, [3, 3, 4], [3, 3, 4]),
    ],
)
def test_all_are_found_and_each_is_valid(family, representations, corepresentations):
    algebra = family().algebra
    rhos, vs = hz.irreducible_representations(algebra), hz.unitary_corepresentations(algebra)
    assert [rho.shape[1] for rho in rhos] == representations
    assert [len(v) for v in vs] == corepresentations
    entries = np.concatenate([rho.reshape(algebra.dimension, -1) for rho in rhos], axis=1)
    assert np.linalg.matrix_rank(entries) == algebra.dimension  # so no two are equivalent
    for n, v in enumerate(vs):
        parts = Ingredients(algebra, rhos[n % len(rhos)], v)
        assert max(axioms.residuals(parts).values()) < 1e-13


def test_number_zero_is_trivial():
    algebra = hz.DrinfeldDouble().algebra
    assert hz.irreducible_representations(algebra)[0].ravel() == pytest.approx(algebra.counit)
    assert hz.unitary_corepresentations(algebra)[0].ravel() == pytest.approx(algebra.unit)


def test_kac_paljutkin_comes_from_no_group():
    algebra = hz.KacPaljutkin().algebra
    mul, co = algebra.mul.dense(), algebra.co.dense()
    assert (mul != mul.swapaxes(0, 1)).any() and (co != co.swapaxes(1, 2)).any()


def test_the_basis_is_reproducible():
    """A saved state or operator must mean the same wherever the eigensolver rounds otherwise."""
    for rho in hz.irreducible_representations(hz.RegularGroup(group="S4").algebra):
        turned = restricted(rho, np.linalg.qr(gaussian(2, *rho.shape[1:]))[0])
        assert restricted(turned, tidy_basis(turned)) == pytest.approx(rho, abs=1e-12)


def test_an_algebra_in_a_skewed_complex_basis_gives_an_equivalent_circuit():
    parts = hz.Fibonacci().ingredients
    skewed = parts.rebased(np.eye(13) + 0.1 * gaussian(0, 13, 13), parts.algebra.basis)
    model = hz.from_algebra(skewed.algebra)
    assert max(model.check().values()) < 1e-12
    assert (model.dims, model.exponent) == ((3, 3), 5)
    assert model.growth_rate == pytest.approx(hz.Fibonacci().growth_rate)
    assert isinstance(model.default_state, str)  # its constraint is still a list of neighbours


def test_the_regular_gate():
    model = hz.from_algebra(hz.RegularGroup().algebra, rho="regular", v="regular")
    assert model.gate == pytest.approx(hz.RegularGroup().gate)
    algebra = hz.KacPaljutkin().algebra  # whose basis is orthonormal
    expected = np.einsum("jix,xba->iabj", algebra.co.dense(), algebra.mul.dense())
    assert pytest.approx(expected) == hz.KacPaljutkin(rho="regular", v="Regular").tensors.W
