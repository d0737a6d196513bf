"""Operators read for a model: which legs they fit, and whether they keep the constraint."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from hopfviz.core.errors import InputError
from hopfviz.core.plain import to_plain
from hopfviz.models import Dihedral, Fibonacci
from hopfviz.states.operators import resolve_operator
from tests.randoms import gaussian

FIB, D3, UNEQUAL = Fibonacci(), Dihedral(), Dihedral(n=4, elements=["sr", "r", "s"])


def test_text_array_and_plain_form_agree():
    matrix = np.array([[0, -1j], [1j, 0]])
    forms = [resolve_operator(D3, op) for op in ("Y", matrix, to_plain(matrix))]
    assert len({operator.key for operator in forms}) == 1
    assert forms[0].key != resolve_operator(D3, "-Y").key
    assert matrix.flags.writeable


@pytest.mark.parametrize(("op", "hermitian"), [("Y", True), ("1e-20 iX", False), ("0 X", True)])
def test_hermitian(op, hermitian):
    assert resolve_operator(D3, op).is_hermitian is hermitian


@pytest.mark.parametrize(
    ("op", "width", "fits"),
    [
        ("Z", 1, [True, False]),
        ("|2><2|", 1, [False, True]),
        ("|1><0|", 1, [True, True]),
        (np.eye(3), 1, [False, True]),
        ("ZI", 2, [True, False]),
        (np.eye(6), 2, [True, True]),
    ],
)
def test_legs_of_different_dimension(op, width, fits):
    operator = resolve_operator(UNEQUAL, op)
    assert (operator.width, [operator.fits(0), operator.fits(1)]) == (width, fits)


def test_text_is_read_in_each_legs_own_labels():
    assert_array_equal(resolve_operator(UNEQUAL, "|1><1|").on(1), np.diag([0, 1, 0]))
    with pytest.raises(InputError, match=r"v-leg.*dimension 3"):
        resolve_operator(UNEQUAL, "Z").on(1)


@pytest.mark.parametrize("parity", [0, 1])
def test_the_constraint(parity):
    for op in ("diag(1, i, -1)", "|33><21| + h.c."):
        resolve_operator(FIB, op).require_constraint(parity)
    # These break it on the left bond alone, on the right, on the middle, and only slightly.
    for op in ("|1><3|", "|2><3|", "|23><33|", "|13><33|", "|32><33|", "I + 1e-6|1><2|"):
        with pytest.raises(InputError, match="breaks") as refusal:
            resolve_operator(FIB, op, "b").require_constraint(parity)
        assert refusal.value.field == "b"


@pytest.mark.parametrize(
    ("op", "cause"),
    [
        ("Z", "dimension 3"),
        (np.eye(2), "dimension 2"),
        (gaussian(0, 3, 2), "square"),
        (np.full((3, 3), np.nan), "NaN"),
        (None, "numbers"),
        ("1e200 I", "scale it down"),
    ],
)
def test_refusals_name_the_cause(op, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        resolve_operator(FIB, op, "a")
    assert refusal.value.field == "a"
