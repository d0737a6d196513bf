"""Matrices as other programs write them."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies as st

from hopfviz.core.errors import InputError
from hopfviz.notation.matrices_reader import read_array
from tests.fuzzing import fuzz

H, W = 0.5**0.5, np.exp(2j * np.pi / 3)
MATRIX = np.array([[H, -H, 0], [0, -1j, W], [1, 0, 0.5 - 0.25j]])
TEXTS = {
    "Python": "U = np.array([[1/np.sqrt(2), -2**-0.5, 0],\n"
    "  [0, -1j, np.exp(2j*np.pi/3)],  # a root of unity\n  [1, 0, complex(0.5, -0.25)],])",
    "MATLAB": ">> U = [1/sqrt(2) -1/sqrt(2) 0; 0 -1i ...\n exp(2*pi*1i/3); 1 0 0.5 - 0.25i];",
    "MATLAB with commas": "[0.70711, -0.70711, 0\n0, -i, -0.5+0.86603i % a comment\n1, 0, .5-.25i]",
    "MATLAB's display": "U =\n\n  Columns 1 through 2\n\n"
    "   0.7071 + 0.0000i  -0.7071 + 0.0000i\n   0.0000 + 0.0000i   0.0000 - 1.0000i\n"
    "   1.0000 + 0.0000i   0.0000 + 0.0000i\n\n  Column 3\n\n"
    "   0.0000 + 0.0000i\n  -0.5000 + 0.8660i\n   0.5000 - 0.2500i\n",
    "Mathematica": "Out[3]= {{1/Sqrt[2], -(1/Sqrt[2]), 0}, {0, -I, E^((2 I \\[Pi])/3)},\n"
    "{1, 0, 1/2 - I/4}} // MatrixForm",
    "Mathematica's decimals": "(* U *) {{0.70711`, -7.0711*^-1, 0.}, {0., 0. - 1. I, (-1)^(2/3)},"
    "{1., 0, Complex[0.5, -0.25]}}",
    "Mathematica's table": "1/Sqrt[2]\t-1/Sqrt[2]\t0\n0\t-I\tExp[2*Pi*I/3]\n1\t0\t0.5 - 0.25*I",
    "a factor": "My gate\n1/2 *\n[sqrt(2) -sqrt(2) 0; 0 -2i -1+sqrt(3)*i; 2 0 1-0.5i]",
    "decimal commas": "sep=;\nMein Gatter;;;\n;;;\n;0,7071;−0,7071;0\n;0;-i;-0,5+0,866i\n"
    ";1;0;0,5-0,25i\n;;;\n",
    "quoted decimal commas": '"0,7071","-0,7071",0,\n0,-i,"-0,5+0,866i",\n1,0,"0,5-0,25i",',
    "spaced decimal commas": "0,7071 -0,7071 0\n0 -i -0,5+0,866i\n1 0 0,5-0,25i",
    "labels": "state,a,b,c\na,0.7071,-0.7071,0\nb,0,-i,-0.5+0.866i\nc,1,0,0.5-0.25i\nthe end",
    "one line": "0.7071 -0.7071 0; 0 -i -0.5+0.866i; 1 0 0.5-0.25i",
}


@pytest.mark.parametrize("kind", TEXTS)
def test_as_people_write_it(kind):
    assert read_array(TEXTS[kind], labelled=True) == pytest.approx(MATRIX, abs=1e-4)


def saved(matrix, **options):
    stream = io.StringIO()
    np.savetxt(stream, matrix, **options)
    return stream.getvalue()


@pytest.mark.parametrize(
    "write",
    [
        str,
        repr,
        saved,
        lambda matrix: str(matrix.tolist()),
        lambda matrix: repr(matrix.astype(np.complex64)),
        lambda matrix: saved(matrix, delimiter=",", header="a gate"),
        lambda matrix: pd.DataFrame(matrix).to_csv(),
        lambda matrix: pd.DataFrame(matrix).to_csv(sep=";", decimal=",", index=False),
    ],
)
def test_as_numpy_and_pandas_write_it(write):
    random = np.random.default_rng(0).normal(size=(2, 9, 9))  # wide enough for rows to wrap
    for matrix in (
        MATRIX,
        MATRIX.real,
        random[0],
        random[0] + 1e-9j * random[1],
        np.eye(4, dtype=int),
    ):
        assert read_array(write(matrix), labelled=True) == pytest.approx(matrix, abs=1e-6)


def test_a_space_before_a_sign_starts_a_new_entry():
    assert read_array("[[0 -1j]\n [1j 0]]").tolist() == [[0, -1j], [1j, 0]]
    assert read_array("[1 -1i; 1 - 1i 2]").tolist() == [[1, -1j], [1 - 1j, 2]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hello", "Cannot find a matrix"),
        ("[[1, 0], [0, 1]", "never closed"),
        ("[[1, 0], [0]]", "Row 2 has 1 entries"),
        ("1 0 0\n0 1\n0 0 1", "Line 2 has 2 entries"),
        ("1,0,0\n0,,0\n0,0,1", "Entry 2 on line 2 is empty"),
        ("#N/A,0,0\n0,1,0\n0,0,1", "Entry 1 on line 1 is '#N/A'"),
        ("1,0\n0,(1)", "may mean as negative"),
        ("[[1, 0],\n [0, 1/0]]", "line 2 is '1/0'"),
        ("[[1, 0], [0, __import__('os')]]", "not a finite number"),
        ("[1 0; 0 1]'", "only a factor"),
        ("1 + [1 0; 0 1]", "only a factor"),
        ("exp([1 0; 0 1])", "only a factor"),
        ("[[1, 0], [0, 1]] @ [[1, 0], [0, 1]]", "only a factor"),
        (str(np.eye(40)), "numpy.save"),
        ("[" * 100 + "1, 0" + "]" * 100, "nested"),
        ("1," * 200_000, "too long"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read_array(text)


PIECES = [
    *"[]{}(),;\n\t \"'+-*/^.=#%|`\\",
    "1",
    "0",
    "0.5",
    "9e999",
    "i",
    "I",
    "Sqrt[2]",
    "X",
    "...",
]


def test_any_text_gives_numbers_or_a_refusal():
    def read(text, place, pieces):
        return read_array(text[:place] + "".join(pieces) + text[place:], labelled=True)

    def check(array):
        assert np.isfinite(array).all()

    texts = st.sampled_from(["", *TEXTS.values()])
    pieces = st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=12)
    fuzz(read, check, texts, st.integers(0, 150), pieces, examples=400, least_read=30)
