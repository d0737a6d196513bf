"""The transfer spectrum of slow states and long unit cells, against whole matrices."""

import numpy as np
import pytest

import hopfviz as hz
from tests import randoms

FIB, D3 = hz.Fibonacci(), hz.Dihedral()


def cell_matrices(model, vectors):
    """Each cell's transfer matrix for a product state, in the algebra's own basis."""
    legs = (model.tensors.R, model.tensors.V)
    rows = [legs[site % 2] @ vector for site, vector in enumerate(vectors)]
    sites = [np.einsum("lro,mso->lmrs", k, k.conj()).reshape(len(k) ** 2, -1) for k in rows]
    return [rho @ v for rho, v in zip(sites[::2], sites[1::2], strict=True)]


def slowest(model, state):
    return hz.transfer_spectrum(model, state).attrs["lambda_1"]


@pytest.mark.parametrize(("n", "right"), [(27, 0.993238), (30, 0.978148), (40, 0.987688)])
def test_a_large_group_relaxes_slowly(n, right):
    """Each step turns the qubit by 2π/n, so the slowest mode is a cosine of that or of half."""
    assert right == pytest.approx(np.cos(2 * np.pi / n / (1 + n % 2)), abs=1e-6)
    assert slowest(hz.Dihedral(n=n), "+1") == pytest.approx(right, abs=1e-6)


@pytest.mark.parametrize("repeats", [2, 13, 104, 500])
def test_repeating_the_unit_cell_changes_nothing(repeats):
    assert slowest(FIB, "3" * repeats) == pytest.approx((5**0.5 - 1) / 2, abs=1e-10)


def test_copies_of_a_cell_that_differ_in_scale_change_nothing():
    vectors = randoms.random_vectors(D3, 1)
    copies = [vector * (2 + 1j * k) for k in range(40) for vector in vectors]
    one = slowest(D3, hz.product_state(*vectors))
    assert slowest(D3, hz.product_state(*copies)) == pytest.approx(one, abs=1e-10)


@pytest.mark.parametrize("cells", [3, 20])
def test_a_long_cell_agrees_with_its_block_cyclic_matrix(cells):
    """That matrix has the roots of the product's eigenvalues, and never forms the product."""
    vectors = randoms.random_vectors(D3, 2, sites=2 * cells)
    size = D3.bond_dimension**2
    cyclic = np.zeros((cells, size, cells, size), complex)
    for cell, matrix in enumerate(cell_matrices(D3, vectors)):
        cyclic[cell, :, (cell + 1) % cells] = matrix
    sizes = np.abs(np.linalg.eigvals(cyclic.reshape(cells * size, -1)))
    right = sizes[sizes < 1 - 1e-9].max()
    assert slowest(D3, hz.product_state(*vectors)) == pytest.approx(right, abs=1e-8)


@pytest.mark.parametrize("faint", [1e-3, 1e-4, 1e-5])
def test_a_faint_amplitude_gives_a_long_relaxation_time(faint):
    spectrum = hz.transfer_spectrum(D3, hz.product_state([1, 1], [faint, 1]))
    assert spectrum.attrs["relaxation_time"] == pytest.approx(0.5 / faint**2, rel=1e-3)


@pytest.mark.parametrize("faint", [1e-7, 1e-9, 1e-12, 3e-13, 1e-14])
def test_a_time_too_long_to_resolve_is_refused(faint):
    with pytest.raises(hz.InputError, match="relaxes too slowly"):
        hz.transfer_spectrum(D3, hz.product_state([1, 1], [faint, 1]))


def test_a_row_too_large_to_write_down_is_refused():
    with pytest.raises(hz.InputError, match="GB"):
        hz.transfer_spectrum(hz.AnyonChain(level=4), {"kind": "random_mps", "bond": 64, "seed": 1})
