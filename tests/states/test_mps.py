"""Normalised states against long finite chains of the tensors as they were given."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hopfviz as hz
from hopfviz.core.errors import InputError
from hopfviz.states import joined_state, mps_state, product_state
from hopfviz.states.random_mps import random_cell
from hopfviz.states.transfer import through
from tests.randoms import gaussian
from tests.states.densities import WINDOW, density, finite_density
from tests.zoo import MODELS


def cell(seed, *bonds):
    rng = np.random.default_rng(seed)
    return [gaussian(rng, a, 2, b) for a, b in zip(bonds, (*bonds[1:], bonds[0]), strict=True)]


def sandwiched(left, tensor, right):
    return np.einsum("ab,bpc,cd->apd", left, tensor, np.linalg.inv(right), optimize=True)


def regauged(tensors, gauges):
    return list(map(sandwiched, gauges, tensors, [*gauges[1:], gauges[0]]))


def dense_gauge(seed, size, condition):
    u, _, v = np.linalg.svd(gaussian(seed, size, size))
    return (u * np.geomspace(1, condition, size)) @ v


def blocks(a, b, corner=0):
    """The tensor [[a, corner], [0, b]]."""
    tensor = np.zeros((len(a) + len(b), 2, len(a) + len(b)), complex)
    tensor[: len(a), :, : len(a)], tensor[len(a) :, :, len(a) :] = a, b
    tensor[: len(a), :, len(a) :] = corner
    return tensor


[A], [B] = cell(1, 2), cell(2, 2)
UP, DOWN = np.eye(2).reshape(2, 1, 2, 1)


@pytest.mark.parametrize("bonds", [(2,), (3, 3), (1, 2), (2, 3, 4), (7, 1, 5), (12,)])
def test_a_random_mps_is_the_limit_of_long_chains(bonds):
    tensors = cell(3, *bonds)
    assert_allclose(density(mps_state(*tensors)), finite_density(tensors), atol=1e-13)


@pytest.mark.parametrize("norm", [1e-300, 1e-30, -1j, 1e30, 1e300])
def test_the_norm_does_not_matter(norm):
    assert_allclose(density(mps_state(norm * A, B)), finite_density([A, B]), atol=1e-13)
    found = density(product_state([3 * norm, 4j * norm]), range(1))
    assert_allclose(found, [[0.36, -0.48j], [0.48j, 0.64]], atol=1e-15)


@pytest.mark.parametrize("bonds", [(3,), (2, 4, 3)])
@pytest.mark.parametrize("condition", [1, 10, 1e3, 1e5])
def test_a_dense_gauge_costs_no_more_than_the_rounding_of_its_input(bonds, condition):
    tensors = cell(4, *bonds)
    gauges = [dense_gauge(seed, size, condition) for seed, size in enumerate(bonds)]
    found = density(mps_state(*regauged(tensors, gauges)))
    assert_allclose(found, finite_density(tensors), atol=1e-13 + 1e-16 * condition**2)


@pytest.mark.parametrize("bonds", [(3,), (2, 4, 3)])
@pytest.mark.parametrize("condition", [1e8, 1e140])
def test_a_diagonal_gauge_costs_nothing(bonds, condition):
    tensors = cell(4, *bonds)
    gauges = [np.diag(np.geomspace(1, condition, size)) for size in bonds]
    found = density(mps_state(*regauged(tensors, gauges)))
    assert_allclose(found, finite_density(tensors), atol=1e-13)


@pytest.mark.parametrize("condition", [None, 1, 10])
@pytest.mark.parametrize(
    ("tensor", "bond"),
    [
        pytest.param(blocks(A, 0 * B), 2, id="padded"),
        pytest.param(blocks(A, 0 * B, corner=B), 2, id="dead end"),
        pytest.param(blocks(0 * B, A, corner=B), 2, id="dead start"),
        pytest.param(blocks(A, 0.99 * A[:, ::-1]), 2, id="lighter branch"),
        pytest.param(blocks(0.3 * B, A, corner=B), 2, id="lighter branch that feeds in"),
        pytest.param(blocks(A, A), 4, id="doubled"),
    ],
)
def test_spare_bond_directions_change_nothing(tensor, bond, condition):
    if condition:
        [tensor] = regauged([tensor], [dense_gauge(0, 4, condition)])
    state = mps_state(tensor)
    assert_allclose(density(state), finite_density([A]), atol=1e-12)
    assert state.bond <= bond


def test_a_spare_direction_that_is_nearly_an_axis():
    tilt = np.eye(4) + 1e-8 * gaussian(0, 4, 4)
    state = mps_state(*regauged([blocks(A, 0 * B)], [tilt]))
    assert_allclose(density(state), finite_density([A]), atol=1e-13)
    state = mps_state(*regauged([blocks(A, 0 * B, corner=B)], [tilt]))
    assert_allclose(density(state), finite_density([A]), atol=1e-13)


def test_a_long_correlation_length():
    # A classical chain that flips with probability 1e-4 one way and 3e-4 the other.
    moves = np.sqrt([[1 - 1e-4, 1e-4], [3e-4, 1 - 3e-4]])
    state = mps_state(np.einsum("ap,pb->apb", moves, np.eye(2)))
    assert_allclose(np.diag(density(state, range(1))), [0.75, 0.25], atol=1e-11)


def test_a_long_cell_neither_overflows_nor_drifts():
    tensors = [1e5 * tensor for tensor in cell(5, *[2] * 400)]
    assert_allclose(density(mps_state(*tensors)), finite_density(tensors), atol=1e-13)


def test_real_tensors_stay_real_and_zeros_stay_zero():
    aklt = np.array([[[0, 2**0.5], [0, 0]], [[-1, 0], [0, 1]], [[0, 0], [-(2**0.5), 0]]])
    state = mps_state(aklt.transpose(1, 0, 2))
    assert state.tensor(0).dtype == state.left_environment(0).dtype == float
    assert np.count_nonzero(state.tensor(0)) == 4
    assert np.count_nonzero(state.right_environment(0)) == 2


@pytest.mark.parametrize("condition", [None, 1, 30])
@pytest.mark.parametrize(
    "tensor",
    [
        pytest.param(blocks(UP, DOWN), id="GHZ"),
        pytest.param(blocks(A, A.conj()), id="two entangled branches"),
        pytest.param(blocks(UP, DOWN)[::-1], id="two Néel states"),
        pytest.param(np.roll(blocks(blocks(UP, UP), DOWN), 1, axis=0), id="period three"),
        pytest.param(blocks(UP, DOWN, corner=DOWN), id="a wall anywhere"),
    ],
)
def test_an_ambiguous_limit_is_refused(tensor, condition):
    if condition:
        [tensor] = regauged([tensor], [dense_gauge(0, len(tensor), condition)])
    with pytest.raises(InputError, match="ambiguous") as refusal:
        mps_state(tensor)
    assert refusal.value.field == "state"


@pytest.mark.parametrize("middle", [0, 1, 4])
@pytest.mark.parametrize("sites", [WINDOW, range(-9, -6), range(11, 14)])
def test_a_junction_is_read_in_the_gauge_given(middle, sites):
    left, right, inside = cell(6, 3, 2), cell(7, 3, 3, 3), cell(8, 3, 3, 3, 3)[:middle]
    state = joined_state(mps_state(*left), mps_state(*right), inside)
    assert_allclose(density(state, sites), finite_density(left, inside, right, sites), atol=1e-13)


@pytest.mark.parametrize("gauge", [dense_gauge(1, 2, 30), np.diag([1e-40, 1e40])])
def test_a_gauge_that_runs_through_the_junction_changes_nothing(gauge):
    middle = cell(9, 2, 2, 2)
    left, right, *inside = (sandwiched(gauge, tensor, gauge) for tensor in (A, B, *middle))
    state = joined_state(mps_state(left), mps_state(right), inside)
    assert_allclose(density(state), finite_density([A], middle, [B]), atol=1e-12)


def test_a_lighter_branch_counts_near_a_junction():
    left, right = [blocks(A, 0.3 * B, corner=B)], cell(10, 4)
    state = joined_state(mps_state(*left), mps_state(*right))
    assert_allclose(density(state), finite_density(left, (), right), atol=1e-13)


def test_far_from_a_junction_each_side_is_its_own_state():
    state = joined_state(mps_state(A, B), mps_state(B))
    assert_allclose(density(state, range(10**9, 10**9 + 5)), finite_density([B]), atol=1e-13)
    assert_allclose(density(state, range(-(10**9), 5 - 10**9)), finite_density([A, B]), atol=1e-13)


@pytest.mark.parametrize("site", [10, 6000, 10**9])
def test_a_junction_is_remembered_for_a_correlation_length(site):
    moves = np.sqrt([[1 - 1e-4, 1e-4], [1e-4, 1 - 1e-4]])
    chain = np.einsum("ap,pb->apb", moves, np.eye(2))
    state = joined_state(mps_state(chain), mps_state(chain), [chain * [[1], [0]]])
    spin = np.diag(density(state, range(site, site + 1))) @ [1, -1]
    assert_allclose(spin, (1 - 2e-4) ** site, atol=1e-10)


def test_every_window_has_norm_one():
    state = joined_state(mps_state(*cell(6, 3, 2)), mps_state(*cell(7, 3)), cell(8, 3, 5))
    for start, stop in [(-300, 300), (-7, -7), (0, 1), (1, 2), (2, 2), (5, 40)]:
        swept = through(state.left_environment(start), [*map(state.tensor, range(start, stop))])
        assert_allclose(np.sum(swept * state.right_environment(stop)), 1, atol=1e-12)


def test_cells_stay_anchored_at_site_zero():
    state = joined_state(product_state(*np.eye(3)), product_state(*np.eye(3)[:2]), [[0, 0, 1]])
    assert [state.tensor(site).argmax() for site in range(-4, 4)] == [2, 0, 1, 2, 2, 1, 0, 1]
    assert joined_state(mps_state(A), mps_state(A)).is_periodic


def test_a_state_is_immutable_and_survives_pickling():
    tensor = A.copy()
    state = joined_state(mps_state(tensor), mps_state(B))
    before = density(state)
    tensor[:] = 1
    assert not state.tensor(-1).flags.writeable
    copy = pickle.loads(pickle.dumps(state))
    assert copy == state != mps_state(A)
    assert_allclose(density(copy), before, atol=0)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (product_state, "at least one site"),
        (lambda: product_state([1, 0], [0, 0]), "Site 1 .* zero vector"),
        (lambda: product_state([1, np.nan]), "NaN"),
        (lambda: product_state(1, 0), "one vector for each site"),
        (lambda: product_state(*[[1, 0]] * 1001), "limit"),
        (lambda: mps_state(np.eye(2)), r"shape \(2, 2\)"),
        (lambda: mps_state(np.ones((2, 2, 3))), "bonds do not match"),
        (lambda: mps_state(np.ones((65, 2, 65))), "limits"),
        (lambda: mps_state(blocks(0 * UP, 0 * UP, corner=UP)), "multiply to zero"),
        (lambda: mps_state(blocks(UP, 0 * UP), blocks(0 * UP, UP)), "multiply to zero"),
        (lambda: mps_state(*regauged([A], [dense_gauge(0, 2, 1e9)])), "better gauge"),
        (lambda: joined_state(mps_state(A), product_state([1, 0])), "bonds do not match"),
        (lambda: joined_state([blocks(UP, 0 * UP)], [blocks(0 * UP, UP)]), "junction"),
        (lambda: joined_state([blocks(A, A)], [blocks(A, A)], cell(0, 4)), "ambiguous"),
        (lambda: joined_state(joined_state([UP], [DOWN]), [UP]), "joined again"),
    ],
)
def test_refusals_name_the_cause(make, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        make()
    assert refusal.value.field == "state"


@pytest.mark.parametrize("name", ["fibonacci", "d3"])
def test_the_largest_bond_gives_the_density_of_its_plain_fixed_points(name):
    model = MODELS[name]()
    cell = random_cell(model, 64, np.random.default_rng(1), 2)
    left = right = np.eye(len(cell[0]))
    for _ in range(150):
        for a, b in zip(cell, cell[::-1], strict=True):
            left = sum(m.T @ left @ m.conj() for m in a.swapaxes(0, 1)) / np.trace(left)
            right = sum(m @ right @ m.conj().T for m in b.swapaxes(0, 1)) / np.trace(right)
    right = sum(m @ right @ m.conj().T for m in cell[1].swapaxes(0, 1))
    weights = np.array([np.sum(m.T @ left @ m.conj() * right).real for m in cell[0].swapaxes(0, 1)])
    found = hz.expectation(model, hz.mps_state(*cell), np.diag(np.eye(len(weights))[0]), t_max=0)
    assert found.values[0, 0] == pytest.approx(weights[0] / weights.sum(), rel=0, abs=1e-12)


@pytest.mark.parametrize("joined", [False, True])
@pytest.mark.parametrize("copies", [2, 3])
def test_copies_of_a_state_in_any_gauge_have_its_entropy(copies, joined):
    def copied(tensors, seed):
        x = gaussian(seed, 2 * copies, 2 * copies) + 3 * np.eye(2 * copies)
        wide = [np.kron(np.eye(copies)[:, None], tensor) for tensor in tensors]
        return [np.tensordot(x, tensor, 1) @ np.linalg.inv(x) for tensor in wide]

    def entropy(left, right):
        state = mps_state(*left)
        state = joined_state(state, mps_state(*right)) if joined else state
        return hz.renyi(hz.Dihedral(), state, t_max=3).values

    sides = cell(1, 2, 2), cell(2, 2, 2)
    assert_allclose(entropy(*(copied(side, 3) for side in sides)), entropy(*sides), atol=1e-11)


@pytest.mark.parametrize("gap", [1e-3, 1e-4, 1e-5])
@pytest.mark.parametrize("weaker", [0, 1])
def test_of_a_triangular_tensor_the_heavier_block_is_left(weaker, gap):
    tensor = np.zeros((2, 2, 2))
    tensor[0, 0, 0] = tensor[1, 1, 1] = tensor[0, 1, 1] = 1
    tensor[weaker, weaker, weaker] -= gap
    found = hz.expectation(hz.Dihedral(), mps_state(tensor), "Z", t_max=0)
    assert_allclose(found, 2 * weaker - 1, atol=1e-12)


@pytest.mark.parametrize(("bond", "seed"), [(24, 0), (32, 0), (48, 1)])
def test_positive_tensors_whose_weights_run_down_into_rounding(bond, seed):
    matrices = np.random.default_rng(seed).random((bond, 2, bond)).swapaxes(0, 1)
    left = right = np.eye(bond)
    for _ in range(60):
        left = sum(m.T @ left @ m for m in matrices) / np.trace(left)
        right = sum(m @ right @ m.T for m in matrices) / np.trace(right)
    up, down = (np.sum(m.T @ left @ m * right) for m in matrices)
    found = hz.expectation(hz.Dihedral(), mps_state(matrices.swapaxes(0, 1)), "Z", t_max=0)
    assert_allclose(found, (up - down) / (up + down), rtol=0, atol=found.attrs["noise_floor"])
    assert found.attrs["noise_floor"] < 1e-10
