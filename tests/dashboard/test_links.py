"""The URL holds the whole state, and no URL breaks the page."""

import base64
import contextlib
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import unitary_group

import hopfviz as hz
from hopfviz.dashboard.controls.lists import read_numbers
from hopfviz.dashboard.links.address import read_address, read_value, write_address, write_value
from tests.dashboard.pages import opened, problems, shown

TEXT = st.text() | st.text('[]{}",:\\ 0123456789.e-+∞infaN')
DATA = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | TEXT,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXT, inner, max_size=3),
    max_leaves=6,
)
seeded = settings(derandomize=True, deadline=None, database=None)


def test_a_link_restores_the_same_picture():
    first = opened("model=Dihedral&model.n=5&t_max=3")
    first.store.param.update(
        state={"kind": "domain_wall", "left": "01", "right": "+"}, dark=True, presenting=True
    )
    first.view("entanglement").alpha = "2, 3"
    first.store.tab = "correlations"
    shown(first).param.update(a="X + 0.5*Y", symlog=False, sublattice="odd", cut_site=-3)
    second = opened(first.navigation.address)
    assert not second.store.notice
    assert (second.store.dark, second.store.presenting) == (True, True)
    for name in ("correlations", "entanglement"):
        assert second.view(name).settings() == first.view(name).settings()
    assert shown(second).cone.result.identical(shown(first).cone.result)


def test_a_link_keeps_a_constraint():
    rule, first = hz.ThreeSiteRule(rule=105), opened("t_max=2")
    first.store.choose_model(lambda: hz.from_gate(rule.gate, constraint="00 01 12 13 20 21 32 33"))
    second = opened(first.navigation.address)
    assert second.store.summary.bond_dimension == 32 and not problems(second)
    np.testing.assert_allclose(second.store.model.tensors.W, rule.tensors.W, atol=1e-12)


def test_a_pasted_gate_goes_into_the_fragment():
    gate, basis = hz.RegularGroup(group="Z3").gate, unitary_group.rvs(3, random_state=1)
    gate = np.kron(basis, basis) @ gate @ np.kron(basis, basis).conj().T
    first = opened("t_max=2")
    first.store.choose_model(lambda: hz.from_gate(gate))
    assert first.navigation.address.startswith("#")
    np.testing.assert_allclose(opened(first.navigation.address).store.model.gate, gate, atol=1e-12)


@pytest.mark.parametrize(
    "bad",
    [
        "model.k=99",
        "model.m=1",
        "state=222",
        "state=²",
        "state.tensors=[" + "[]," * 300_000 + "[]]",
        "model.k=" + "9" * 5000,
        "scrambling.origin=" + "9" * 400,
        "scrambling.v=" + "X" * 200_000,
        "present=true&present=false",
        "state.kind=bloch&state.polar=NaN",
        "theme=pink",
        "tab=scramble",
        "tmax=4",
        "present=maybe",
        "scrambling.origin=x",
        "scrambling.cut_t=Infinity",
        "scrambling.store=1",
        "observables.sublattice=both",
        "result.experiment=" + "[" * 5000,
    ],
    ids=lambda bad: bad[:30],
)
def test_a_bad_field_is_reported_and_the_others_apply(bad):
    dashboard = opened(f"model=dihedral&model.n=4&t_max=1.5&observables.op=Y&{bad}")
    store = dashboard.store
    assert bad.partition("=")[0].removesuffix(".kind") in store.notice
    assert (store.model.n, store.t_max, shown(dashboard).op) == (4, 1.5, "Y")
    assert not problems(dashboard)


def test_a_fragment_cannot_unpack_into_more_than_a_file_may_hold():
    bomb = base64.urlsafe_b64encode(zlib.compress(b"a=" + b"0" * 2**25)).decode()
    with pytest.raises(hz.InputError, match="too large"):
        read_address(f"#packed={bomb}")


@seeded
@given(DATA)
def test_any_value_survives_a_link(value):
    assert read_value(write_value(value)) == value


@seeded
@given(st.dictionaries(st.text(min_size=1), st.text(), max_size=4))
def test_any_fields_survive_the_fragment(fields):
    fields["padding"] = "x" * 3000
    assert read_address(write_address(fields)) == fields


@seeded
@given(TEXT)
def test_the_parsers_give_a_result_or_a_refusal(text):
    for parse in (
        read_value,
        lambda t: read_address(f"#packed={t}"),
        lambda t: read_numbers(t, ""),
    ):
        with contextlib.suppress(hz.InputError):
            parse(text)


FIELDS = ["model", "model.n", "model.elements", "state", "state.kind", "state.left", "t_max", "tab"]
FIELDS += [f"scrambling.{name}" for name in ("v", "origin", "cut_site", "cut_t", "part", "symlog")]


@settings(seeded, max_examples=15)
@given(st.dictionaries(st.sampled_from(FIELDS), TEXT | DATA.map(write_value), min_size=4))
def test_no_link_breaks_the_page(fields):
    usual = {"tab": "scrambling", "model": "Dihedral", "t_max": "1"}
    dashboard = opened(write_address(usual | fields))
    assert not dashboard.store.loading
    assert not any("hopfviz failed" in problem for problem in problems(dashboard).values())


@pytest.mark.parametrize(("version", "cells"), [("", [4, 8, 16]), ("v=2&", None)])
def test_only_a_new_link_leaves_out_the_blocks_of_a_large_algebra(version, cells):
    link = f"{version}tab=entanglement&model=Deterministic&t_max=0"
    dashboard = opened(link)
    dashboard.store.presenting = True  # any change has the address written anew
    for page in (dashboard, opened(dashboard.navigation.address)):
        assert shown(page).growth.experiment.arguments.get("cells") == cells
