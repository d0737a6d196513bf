"""Patterns of atoms, and the mapping to qutrits and back."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hopfviz.core.errors import InputError
from hopfviz.models import Fibonacci
from hopfviz.rydberg import atoms_to_qutrits, qutrits_to_atoms
from hopfviz.rydberg.mapping import qutrit_state
from hopfviz.rydberg.pattern import read_pattern
from hopfviz.states.resolve import resolve_state


def test_the_papers_example():
    # Wang, arXiv:2409.17215. Its twelfth link is printed as τ, but those sites hold 21.
    assert qutrits_to_atoms("212133212132133") == "ItItttItIttItt"
    assert atoms_to_qutrits("IτIτττIτIττIττ") == "212133212132133"


@pytest.mark.parametrize(("ring", "allowed"), [(False, 21), (True, 18)])
def test_the_mapping_is_one_to_one(ring, allowed):
    rows = map("".join, itertools.product("It", repeat=6))
    rows = [row for row in rows if "II" not in row + row[0] * ring]
    assert len(rows) == allowed
    assert [qutrits_to_atoms(atoms_to_qutrits(row, ring=ring), ring=ring) for row in rows] == rows


@pytest.mark.parametrize(
    ("text", "chain", "ring"),
    [
        ("1 0", "ItItItIt", "ItItIt"),
        ("Itt", "tIttIttI", "IttItt"),
        ("It|t", "ItIttttt", "ttttIt"),
        ("t|I|t", "ttttIttt", "Ittttt"),
        ("gr|g|rg", "tItIttIt", "ttIttI"),
    ],
)
def test_patterns(text, chain, ring):
    pattern = read_pattern(text)
    assert (pattern.row(-4, 4), pattern.on_ring(6)) == (chain, ring)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: read_pattern("I"), "Atoms 0 and 1 .* blockade"),
        (lambda: read_pattern("ItI"), "Atoms 2 and 3"),
        (lambda: read_pattern("tI|It"), "Atoms -1 and 0"),
        (lambda: read_pattern("t|tI|It"), "Atoms 1 and 2"),
        (lambda: read_pattern("ItI|t"), "Atoms -4 and -3"),
        (lambda: read_pattern("Ix"), "'x' is not"),
        (lambda: read_pattern("|t"), "one cell"),
        (lambda: read_pattern(None), "is text"),
        (lambda: read_pattern("t" * 1000), "999 atoms"),
        (lambda: read_pattern("t|IttI|t").on_ring(4), "seam"),
        (lambda: read_pattern("Itt").on_ring(8), "multiple of 3"),
        (lambda: read_pattern("t|ttItt|t").on_ring(4), "the ring only 4"),
        (lambda: atoms_to_qutrits("ItI", ring=True), "seam"),
        (lambda: qutrits_to_atoms("3321 1"), "sites 3 and 4"),
        (lambda: qutrits_to_atoms("32", ring=True), "sites 1 and 0"),
        (lambda: qutrits_to_atoms("303"), "labels 1, 2 and 3"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.one_of(st.text(max_size=9), st.text("Ittt|", max_size=9), st.text("1233 ", max_size=6)))
def test_any_text_gives_a_result_or_an_input_error(text):
    for read in (atoms_to_qutrits, qutrits_to_atoms, read_pattern):
        try:
            result = read(text)
        except InputError:
            continue
        if read is read_pattern:
            state = resolve_state(Fibonacci(), qutrit_state(result))
            word = "".join(str(state.tensor(site).argmax() + 1) for site in range(-12, 13))
            assert qutrits_to_atoms(word) == result.row(-12, 12)
            assert read_pattern(str(result)) == result
