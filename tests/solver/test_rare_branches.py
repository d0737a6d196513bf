"""States with a faint part that decides late entropies, against plain stepping in long doubles."""

import numpy as np
import pytest

import hopfviz as hz
from tests import randoms

D3, Z2 = hz.Dihedral(), hz.RegularGroup(group="Z2")


def leaking(leak):
    tensor = np.zeros((2, 2, 2))
    tensor[0, :, 0], tensor[1, 1, 1] = 2**-0.5, 0.99
    tensor[0, 0, 1] = tensor[1, 0, 0] = leak
    return tensor


def stepped_entropy(model, tensor, layers):
    """S₂ of the half chain, from two copies of the row. It shares no code with the solver."""
    a, tensors = tensor.astype(np.clongdouble), model.tensors
    transfer = np.einsum("apb,cpd->acbd", a, a.conj()).reshape(len(a) ** 2, -1)
    for _ in range(40):
        transfer = transfer @ transfer
        transfer /= np.abs(transfer).max()
    left, right = (m @ np.eye(len(a)).ravel() for m in (transfer.T, transfer))
    edges = [
        np.kron(np.outer(edge, edge.conj()), environment.reshape(len(a), -1))
        for edge, environment in ((tensors.counit, left), (tensors.unit, right))
    ]
    rho, v = (
        np.einsum("lrop,apb->olarb", leg, a).reshape(len(leg[0, 0]), len(edges[0]), -1)
        for leg in (tensors.R, tensors.V)
    )

    def traced(environment, row, ket, bra):
        moved = np.moveaxis(environment, (ket, bra), (-2, -1))
        return np.moveaxis(sum(k.T @ moved @ k.conj() for k in row), (-2, -1), (ket, bra))

    one, two = edges[0], np.multiply.outer(edges[0], edges[0])
    for _ in range(layers):
        one = traced(traced(one, rho, 0, 1), v, 0, 1)
        two = traced(traced(traced(traced(two, rho, 2, 1), rho, 0, 3), v, 0, 1), v, 2, 3)
    purity = np.einsum("abcd,cb,ad->", two, edges[1], edges[1]) / np.sum(one * edges[1]) ** 2
    return -float(np.log(purity.real))


def test_a_rare_branch_decides_the_half_chain():
    curve = hz.renyi(D3, hz.mps_state(leaking(1e-6)), t_max=100)
    assert curve.values[-1] == pytest.approx(110.824297, rel=0, abs=1e-6)


def test_a_rare_branch_decides_a_block():
    tensor = np.zeros((2, 2, 2))
    tensor[0, :, 0], tensor[1, 0, 1] = np.array([2, 1]) / 5**0.5, 0.99
    tensor[0, 0, 1] = tensor[1, 0, 0] = 1e-5
    curve = hz.renyi(Z2, hz.mps_state(tensor), t_max=250, alpha=3, cells=500)
    assert curve.values[-1] == pytest.approx(108.10, rel=0, abs=5e-3)


@pytest.mark.parametrize("leak", [3e-2, 1e-2, 1e-3, 1e-8, 1e-12, 1e-25])
def test_any_leak_agrees_with_plain_stepping(leak):
    tensor = leaking(leak) * np.exp(1j * randoms.gaussian(1, 2, 2, 2).real)
    found = hz.renyi(Z2, hz.mps_state(tensor), t_max=200).values[-1]
    assert found == pytest.approx(stepped_entropy(Z2, tensor, 400), rel=0, abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_entries_over_twelve_decades_agree_with_plain_stepping(seed):
    tensor = randoms.over_decades(seed, 2, 2, 2)
    found = hz.renyi(D3, hz.mps_state(tensor), t_max=30).values[-1]
    assert found == pytest.approx(stepped_entropy(D3, tensor, 60), rel=0, abs=1e-9)


@pytest.mark.parametrize("cells", [None, 150])
def test_a_value_does_not_depend_on_t_max(cells):
    state = hz.mps_state(leaking(1e-6))
    long = hz.renyi(D3, state, t_max=100, cells=cells).values
    for t_max in (5, 41.5, 90):
        short = hz.renyi(D3, state, t_max=t_max, cells=cells).values
        assert short == pytest.approx(long[: len(short)], rel=0, abs=1e-9)


def test_a_small_alpha_is_refused_where_hidden_eigenvalues_would_count():
    """Amplitudes of 1e-9 give eigenvalues of 1e-18, whose tenth roots are 0.016."""
    state = hz.product_state([1, 0], [1e-9, 1])
    with pytest.raises(hz.InputError, match=r"Take α from 0\.5 up"):
        hz.renyi(D3, state, t_max=2, alpha=0.1, cells=1)
    assert hz.renyi(D3, state, t_max=2, alpha=0.5, cells=1).max() < 1e-7


@pytest.mark.parametrize("alpha", [1, 2])
def test_advice_never_offers_a_time_span_of_0(alpha):
    state = {"kind": "random_mps", "bond": 5, "seed": 1}
    with pytest.raises(hz.InputError, match="take a smaller model or a state with a smaller bond"):
        hz.renyi(hz.Dihedral(n=100), state, t_max=50, alpha=alpha, cells=20)


@pytest.mark.parametrize("n", [4, 16, 64, 256])
def test_a_rare_branch_that_the_gauge_blurs_is_refused(n):
    """The gauge is exact here, but rounding of its entries would move the entropy by whole nats."""
    tensor = leaking(2.0**-33)
    tensor[0, :, 0], tensor[1, 1, 1] = 0.75, 1.046875
    gauge, inverse = [[n + 1, n], [n, n - 1]], [[1 - n, n], [n, -n - 1]]
    state = hz.mps_state(np.einsum("al,lpr,rb->apb", gauge, tensor, inverse))
    with pytest.raises(hz.InputError, match="in the gauge given"):
        hz.renyi(D3, state, t_max=200)
