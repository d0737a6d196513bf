"""The Algebra tab, without a browser."""

import json
from pathlib import Path

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.tabs.algebra import Algebra
from hopfviz.dashboard.tabs.algebra.own_model import EXAMPLES
from hopfviz.direct.circuit import past_cone
from hopfviz.models.files import model_to_bytes
from hopfviz.plots import algebra as pictures


@pytest.fixture
def view():
    tab = Algebra(Store(tab="algebra"))
    tab.__panel__()
    return tab


def test_the_examples_do_what_their_names_say(view):
    for name, dimension in zip(EXAMPLES, (16, 16, 10, np.inf, np.inf), strict=True):
        view.own.use_example(name)
        assert view.store.model.bond_dimension == dimension
        assert bool(view.own.control.message) == view.own.simulate.visible == ("no algebra" in name)
        assert {figure.frame.status for figure in view.figures.values()} == {"ready"}


def test_a_refused_gate_is_simulated_in_one_click(view):
    view.own.use_file(b"[1 0 0 0; 0 2 0 0; 0 0 0 1; 0 0 1 0]", "The box")
    assert "not unitary" in view.own.control.message and not view.own.simulate.visible
    view.own.use_example("CNOT (no algebra)")
    view.own.simulate.clicks += 1
    assert isinstance(view.store.model, hz.AnyGate)
    np.testing.assert_array_equal(view.store.model.gate, np.eye(4)[[0, 1, 3, 2]])
    assert not (view.own.control.message or view.own.simulate.visible)
    assert "none known" in view.facts.summary.object and "Exponent" not in view.facts.summary.object
    assert not view.spectrum.frame.visible
    view.own.use_example("iSWAP (Mathematica)")
    assert view.spectrum.frame.visible


def test_a_network_is_described_and_the_model_stays(view):
    file, before = Path(__file__).parents[2] / "assets/algebras/sweedler.json", view.store.model
    view.own.use_file(file.read_bytes().replace(b"Sweedler's", b"<b>"), file.name)
    page = view.own.network.summary.object
    assert view.own.card.visible and view.store.model is before and not view.own.control.message
    assert "is a Hopf algebra" in page and "not semisimple" in page and "<b>" not in page
    view.own.use_file(file.read_bytes().replace(b'"gx", -1]', b'"gx", 1]'), file.name)
    assert "fails the axiom" in view.own.control.message and not view.own.card.visible


def test_an_algebras_name_stays_text(view):
    table = json.loads(model_to_bytes(hz.Dihedral(), ".json")) | {"name": "<img src=x>"}
    view.own.use_file(json.dumps(table).encode(), "algebra.json")
    assert "&lt;img src=x&gt;" in view.facts.summary.object
    assert "<img" not in view.facts.summary.object + view.own.outcome.object


def test_the_squares_spell_out_the_gate():
    model = hz.Dihedral(n=5, elements="s, r, sr")
    squares = pictures.gate_picture(hz.gate_entries(model)).dframe()
    column, height = ((squares[f"{axis}0"] + squares[f"{axis}1"]) / 2 for axis in "xy")
    drawn = np.zeros((6, 6), complex)
    values = squares["modulus"] * np.exp(1j * np.pi * squares["phase"])
    drawn[5 - height.round().astype(int), column.round().astype(int)] = values
    assert drawn == pytest.approx(model.gate)
    assert "|12⟩ → |20⟩" in set(squares["entry"])  # the control 2 moves left; sr flips the qubit


@pytest.mark.parametrize(("site", "layers"), [(0, 1), (1, 1), (0, 4), (1, 4), (-1, 3)])
def test_the_light_cone_is_the_simulators(site, layers):
    boxes = pictures.brickwork((site, layers)).get(3).dframe()
    inside = boxes[boxes["colour"] == pictures.ink(False)]
    cone = past_cone(site, site, layers)
    assert len(inside) == len(cone.gates)
    assert (inside["x"].min() - 0.5, inside["x"].max() + 0.5) == (cone.sites[0], cone.sites[-1])
