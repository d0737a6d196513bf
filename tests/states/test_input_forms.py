"""The forms in which arguments, states and operators arrive; nothing small is lost on the way."""

import io
import warnings

import numpy as np
import pytest
from scipy import sparse

import hopfviz as hz
from hopfviz.models.registry import from_spec
from hopfviz.notation.matrices_reader import read_npy
from hopfviz.states.operators import resolve_operator
from hopfviz.states.resolve import resolve_state

D3, FIBONACCI = hz.Dihedral(), hz.Fibonacci()
A, B = np.array([3, 4j]), np.array([1, 2 - 1j])
OP = np.array([[1, 2j], [0.5, -3]])
HUGE = 10**5000


def values(state, op=OP, model=D3):
    return hz.expectation(model, state, op, t_max=2, sites=range(-2, 3)).values


def test_a_results_coordinates_and_numpy_scalars_are_numbers():
    result = hz.correlation(D3, "+", "X", "Z", t_max=2, origin=0, sites=range(3))
    again = hz.correlation(
        D3, "+", "X", "Z", t_max=result.t[-1], origin=result.site[0], sites=list(result.site)
    )
    assert again.identical(result)
    entropy = hz.renyi(D3, "+1", t_max=np.float32(2), alpha=result.t[-1], cells=result.site[1])
    assert entropy.identical(hz.renyi(D3, "+1", t_max=2, alpha=2, cells=1))
    assert hz.Dihedral(n=result.site[2] + 2).n == 4


@pytest.mark.parametrize("form", [np.array, np.ndarray.tolist, sparse.csc_matrix, sparse.coo_array])
def test_columns_and_sparse_matrices(form):
    a, b, both = (form(vector[:, None]) for vector in (A, B, np.kron(A, B)))
    wanted = values(hz.product_state(A, B))
    assert values(hz.product_state(a, b), form(OP)) == pytest.approx(wanted, abs=1e-13)
    assert values(both) == pytest.approx(wanted, abs=1e-13)
    wall = hz.joined_state(hz.product_state(A), hz.product_state(B), [A])
    assert values(hz.joined_state(a, b, [a])) == pytest.approx(values(wall), abs=1e-13)
    assert hz.from_gate(form(D3.gate)).gate == pytest.approx(D3.gate, abs=1e-13)


def test_pairs_are_complex_entries_of_a_matrix_but_sites_in_a_row():
    assert resolve_operator(D3, "(1,0) (0,2)\n(0.5,0) (-3,0)").on(0) == pytest.approx(OP)
    assert values("(1,0) (0,1)") == pytest.approx(values("01"))
    with pytest.raises(hz.InputError, match=r"or one amplitude as \(re,im\)"):
        values("(1,0)\n(0,1)")


@pytest.mark.parametrize("op", ["diag(1, 1e-20)", "|0><0| + 1e-20|1><1|", np.diag([1, 1e-20])])
def test_a_small_entry_of_an_operator_is_kept(op):
    assert resolve_operator(D3, op).on(0)[1, 1] == 1e-20


@pytest.mark.parametrize("op", ["cos(pi/2) X", "exp(i pi) X + X", "(0.1 + 0.2) X - 0.3 X"])
def test_what_cancels_is_exactly_zero(op):
    assert not resolve_operator(D3, op).on(0).any()


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("(1, 1e-20) |0>", (1, 0)),
        ("|00> + |01> + |10> + 1e-20|11>", (1, 1)),
        ("|00> + 1e-20|11>", (1, 1)),
        ({"kind": "bloch", "polar": 2e-20}, (1, 0)),
    ],
)
def test_a_small_amplitude_is_kept(text, place):
    cell = resolve_state(D3, text).given.left
    amplitudes = np.einsum("xay,ybx->ab", cell[0], cell[-1])
    assert amplitudes[place] / amplitudes[0, 0] == pytest.approx(1e-20, rel=1e-10, abs=0)


def test_a_small_imaginary_part_is_kept():
    found = hz.expectation(D3, "0", "Z + 1e-14i", t_max=0)
    assert found.values.imag == pytest.approx(1e-14, rel=1e-6, abs=0)


def test_a_small_breach_of_the_constraint_is_refused():
    with pytest.raises(hz.InputError, match="forbids"):
        resolve_state(FIBONACCI, "(1e-10, 0, 1)")
    with pytest.raises(hz.InputError, match="breaks the model's constraint"):
        hz.correlation(FIBONACCI, "3", "|3><3| + 1e-11|1><3|", "|3><3|", t_max=1)


@pytest.mark.parametrize(
    "call",
    [
        lambda: values("²"),
        lambda: values("٣"),
        lambda: values("9" * 3000),
        lambda: values([HUGE, 1]),
        lambda: values({"kind": HUGE}),
        lambda: values({"kind": "random_mps", "seed": HUGE}),
        lambda: values([range(10**7)] * 1000),
        lambda: values("+", sparse.eye_array(10**5)),
        lambda: hz.expectation(D3, "+", "X", t_max=HUGE),
        lambda: hz.expectation(D3, "+", "X", t_max=1, sites=range(HUGE)),
        lambda: hz.from_gate([[0] * 10**5] * 10**5),
        lambda: hz.from_gate(np.broadcast_to(0.0, (10**5, 10**5))),
        lambda: hz.RegularGroup(group="Z²"),
        lambda: hz.RegularGroup(group={HUGE: 1}),
        lambda: hz.RegularGroup(group=[[[[0] * 300] * 300] * 300] * 300),
        lambda: hz.Dihedral(elements=["s", "r^" + "9" * 5000]),
        lambda: hz.Dihedral(elements="s, r²"),
        lambda: from_spec({"family": HUGE}),
        lambda: from_spec({"family": "Dihedral", HUGE: 1}),
    ],
)
def test_odd_digits_and_huge_inputs_are_refused(call):
    with pytest.raises(hz.InputError):
        call()


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
@pytest.mark.parametrize("array", [OP, OP.T, OP.real.astype(">f4"), np.eye(2, dtype=bool)])
def test_npy_files_are_read_without_touching_the_warning_filters(array, version, monkeypatch):
    stream = io.BytesIO()
    np.lib.format.write_array(stream, array, version)
    with monkeypatch.context() as patch:
        patch.delattr(warnings, "catch_warnings")
        assert (read_npy(stream.getvalue()) == array).all()
