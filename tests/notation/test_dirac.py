"""Typed states and operators against matrices written out with NumPy."""

import numpy as np
import pytest
import scipy.linalg
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hopfviz.core import limits
from hopfviz.core.errors import InputError
from hopfviz.notation.dirac import read_ket, read_operator
from hopfviz.notation.legs import Legs
from hopfviz.notation.values import Ket
from tests.fuzzing import fuzz


def legs(first, second=None):
    return Legs(tuple(map(str, range(first))), tuple(map(str, range(second or first))))


QUBITS, UNEQUAL, TWELVE = legs(2), legs(2, 3), legs(12)
FIBONACCI = Legs(("1", "2", "3"), ("1", "2", "3"))
ONE, X, Y, Z = map(
    np.array, ([[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])
)
HALF = np.sqrt(0.5)


def unit(size, row, column):
    return np.outer(np.eye(size)[row], np.eye(size)[column])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X + 0.5*Y", X + 0.5 * Y),
        ("-X - 2Z + 1e-3 Y", -X - 2 * Z + 1e-3 * Y),
        ("ZY", np.kron(Z, Y)),
        (" “Z” ", Z),
        ("Z Y", np.kron(Z, Y)),
        ("XI + IY", np.kron(X, ONE) + np.kron(ONE, Y)),
        ("X ⊗ (Y + Z)", np.kron(X, Y + Z)),
        ("X (x) Y", np.kron(X, Y)),
        ("np.kron(X, Y)", np.kron(X, Y)),
        ("X*Y", 1j * Z),
        ("X @ Y - Y @ X", 2j * Z),
        ("(X + iY)/2", unit(2, 0, 1)),
        ("(X + iY)†/2i", -1j * unit(2, 1, 0)),
        ("(1 + Z)/2", unit(2, 0, 0)),
        ("I - 2*|0><0|", -Z),
        ("1/2 X", X / 2),
        ("2^-1 * X * -4", -2 * X),
        ("-2**2 X", -4 * X),
        ("(X + Z)^2", 2 * ONE),
        ("sqrt(-1) X", 1j * X),
        ("(X + Z)/√2", HALF * (X + Z)),
        ("cos(pi/3) X + sin(π/2) Z", X / 2 + Z),
        ("exp(-i pi/8 Y)", scipy.linalg.expm(-1j * np.pi / 8 * Y)),
        ("e^(0.3i ZZ)", scipy.linalg.expm(0.3j * np.kron(Z, Z))),
        ("σ_x + σᶻ − sigma_y", X + Z - Y),
        ("2 Sy", Y),
        ("-i|0><1| + h.c.", Y),
        ("|0⟩⟨1| - H.c.", 1j * Y),
        ("|+><+| - |-><-|", X),
        ("|+i><+i| - |-i><-i|", Y),
        ("|↑><↑| - |↓><↓|", Z),
        ("(|0> + i|1>)(<0| - i<1|)", ONE + Y),
        ("|0>|1><1|<0|", unit(4, 1, 2)),
        ("[[1, 2j], [3, 4]]", [[1, 2j], [3, 4]]),
        ("[1, 2i; 3, 4]", [[1, 2j], [3, 4]]),
        ("[1 -2; 3 -4i]", [[1, -2], [3, -4j]]),
        ("np.array([[0, -1j], [1j, 0]])", Y),
        ("{{0, -I}, {I, 0}}", Y),
        ("{{0, -i}, {i, 0}}", Y),
        ("diag([1, 2, 3, 4])", np.diag([1, 2, 3, 4])),
    ],
)
def test_qubit_operators(text, expected):
    matrix, sites = read_operator(text, QUBITS)
    assert_allclose(matrix, expected, atol=1e-15)
    assert 2**sites == len(matrix)


@pytest.mark.parametrize(
    ("text", "where", "expected"),
    [
        ("|3><3|", FIBONACCI, unit(3, 2, 2)),
        ("|33><21| + h.c.", FIBONACCI, unit(9, 8, 3) + unit(9, 3, 8)),
        ("diag(1, i, −1)", FIBONACCI, np.diag([1, 1j, -1])),
        ("Sx*Sy - Sy*Sx", FIBONACCI, np.diag([1j, 0, -1j])),
        ("|10><11|", TWELVE, unit(12, 10, 11)),
        ("|1,0><1 11|", TWELVE, unit(144, 12, 23)),
        ("|12><00|", UNEQUAL, unit(6, 5, 0)),
        ("X ⊗ |2><0|", UNEQUAL, np.kron(X, unit(3, 2, 0))),
        ("(|1>)(|2>) * ((<0|)(<2|))", UNEQUAL, unit(6, 5, 2)),
    ],
)
def test_operators_in_other_labels(text, where, expected):
    assert_allclose(read_operator(text, where)[0], expected, atol=1e-15)


@pytest.mark.parametrize(
    ("text", "where", "expected"),
    [
        ("21", FIBONACCI, np.eye(9)[3]),
        ("|2⟩|1⟩", FIBONACCI, np.eye(9)[3]),
        ("+", FIBONACCI, np.ones(3) / np.sqrt(3)),
        ("1-", QUBITS, [0, 0, HALF, -HALF]),
        ("(0.6, 0.8i)", QUBITS, [0.6, 0.8j]),
        ("(|00> - i|11>)/sqrt(2)", QUBITS, [HALF, 0, 0, -1j * HALF]),
        ("[1 -1]", QUBITS, [1, -1]),
        ("Y|0>", QUBITS, [0, 1j]),
        ("(1, 2i) (1, 0, 3)", UNEQUAL, [1, 0, 3, 2j, 0, 6j]),
        ("10 3", TWELVE, np.eye(144)[123]),
    ],
)
def test_states(text, where, expected):
    assert_allclose(Ket(tuple(read_ket(text, where))).dense().ravel(), expected, atol=1e-15)


def test_a_long_word_is_never_multiplied_out():
    assert len(read_ket("|" + "3" * 900 + ">", FIBONACCI)) == 900


def test_real_text_gives_real_arrays_with_exact_zeros():
    matrix, _ = read_operator("i exp(-i pi/2 X)", QUBITS)
    assert matrix.dtype == float
    assert np.count_nonzero(matrix) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("X +", "ends too soon"),
        ("z", "Did you mean 'Z'"),
        ("__import__('os')", "not a known name"),
        ("|2><2|", "not a label"),
        ("|0>", "is a ket"),
        ("3", "is a number"),
        ("XXX", "one site or two"),
        ("ZZ + X", "Cannot add"),
        ("(X + Y)(X - Y)", "side by side"),
        ("2 3 X", "not expected at character 3"),
        ("diag(1, I)", "small i"),
        ("diag(1, 2, 3)", "dimension 3"),
        ("diag(0,5, 1,5)", "decimal commas"),
        ("[1, 2; 3, 4]'", "not expected"),
        ("X/0", "finite"),
        ("1e999 X", "finite"),
        ("9^(9^9) X", "finite"),
        ("exp(1e300 X)", "finite"),
        ("X^0.5", "whole powers"),
        pytest.param("(" * 51 + "X" + ")" * 51, "nested", id="deep"),
        pytest.param("X+" * limits.TEXT_LENGTH + "X", "characters", id="long"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_operator(text, QUBITS)


def test_text_at_the_limits_is_read():
    deep = "1*-exp(0+" * limits.TEXT_NESTING + "X" + ")^1" * limits.TEXT_NESTING
    assert read_operator(deep, QUBITS)[0].shape == (2, 2)
    assert_allclose(read_operator("X+" * 4999 + "X", QUBITS)[0], 5000 * X)


def test_slow_text_is_refused():
    with pytest.raises(InputError, match="too long"):
        read_operator("exp(SxSx)", legs(40))


PIECES = [
    *"XYZI+-*/^()[]{},;⊗†√ ie0123|<>",
    *["|0>", "<1|", "|01>", "<2|", "h.c.", "Sz", "pi", "1e308", "0.5", "(1,2)", "(1,2,3)"],
    *["sqrt(", "exp(", "cos(", "diag(", "kron("],
]
ATOMS = ["X", "I", "ZY", "Sx", "0", "2", "1e308", "i", "|0>", "|12>", "<1|", "<00|", "(1,i)"]
FORMS = ["{}+{}", "{} {}", "{}*{}", "{}/{}", "{}⊗{}", "({})^({})", "({},{})", "[{};{}]"]
FORMS += ["exp({})-{}", "diag({},{})", "kron({},{})", "({})†{}", "({}+h.c.)*-{}", "√({}){}"]
TEXTS = st.one_of(
    st.text(max_size=30),
    st.lists(st.sampled_from(PIECES), max_size=12).map("".join),
    st.recursive(
        st.sampled_from(ATOMS),
        lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
        max_leaves=6,
    ),
)


@pytest.mark.parametrize(
    "read", [read_ket, lambda text, legs: read_operator(text, legs)[:1]], ids=["ket", "operator"]
)
def test_any_text_gives_a_result_or_an_input_error(read):
    def check(arrays):
        assert all(np.isfinite(array).all() for array in arrays)

    legs = st.sampled_from([QUBITS, UNEQUAL, FIBONACCI])
    fuzz(read, check, TEXTS, legs, examples=500, least_read=5)
