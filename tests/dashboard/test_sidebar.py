"""The sidebar: models from their parameters, every kind of state, and the time span."""

import io

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.dashboard.session.store import ModelSummary
from hopfviz.dashboard.sidebar import state_kinds
from hopfviz.models.registry import families
from hopfviz.states.resolve import resolve_state
from tests.dashboard.pages import opened, problems, shown


def test_a_refused_parameter_can_be_mended_by_changing_another():
    dashboard = opened("model=Dihedral&t_max=2")
    controls = dashboard.sidebar.model.parameters
    controls["k"].widget.value = 4
    assert controls["k"].message and dashboard.store.model.k == 1
    assert len(problems(dashboard)) == 2
    controls["n"].widget.value = 5
    assert (dashboard.store.model.n, dashboard.store.model.k) == (5, 4)
    assert not controls["k"].message and not problems(dashboard)


def test_typed_settings_outlive_a_parameter_but_not_a_family():
    dashboard = opened("model=Dihedral&state=01&t_max=2&observables.op=X+-+Z")
    dashboard.sidebar.model.parameters["n"].widget.value = 4
    assert (dashboard.store.state, shown(dashboard).op) == ("01", "X - Z")
    dashboard.sidebar.model.family.widget.value = "Fibonacci"
    assert (dashboard.store.state, shown(dashboard).op) == ("3", "|3><3|")


def test_a_sweep_keeps_its_operator_and_the_link_says_so():
    dashboard = opened("model=Dihedral&t_max=2")
    dashboard.sidebar.model.parameters["n"].widget.value = 4
    assert dashboard.store.model.default_operators[0] != "X"
    assert shown(dashboard).op == shown(opened(dashboard.navigation.address)).op == "X"


def test_editing_the_opening_defect_keeps_its_operator():
    dashboard = opened("t_max=2")
    before = shown(dashboard).settings()
    dashboard.sidebar.state.widgets["defect"].value = "213"
    assert shown(dashboard).settings() == before


@pytest.mark.parametrize("family", families())
def test_every_kind_of_state_starts_valid(family):
    model = families()[family]()
    for kind in state_kinds.TABLES.keys() & state_kinds.kinds_for(ModelSummary(model)).values():
        state = resolve_state(model, state_kinds.example(model, kind))
        assert state.is_periodic == (kind in ("bloch", "random_mps"))


def test_bloch_sliders_turn_the_spins():
    dashboard = opened("model=Dihedral&t_max=1&observables.op=Y")
    editor = dashboard.sidebar.state
    editor.kind.value = "bloch"
    editor.widgets["polar"].value, editor.widgets["azimuth"].value = 1.0, 0.5
    assert shown(dashboard).lines.result[0, 0] == pytest.approx(np.sin(1.0) * np.sin(0.5))


def test_a_state_that_breaks_the_constraint_is_refused_in_the_sidebar():
    dashboard = opened("t_max=1")
    editor = dashboard.sidebar.state
    editor.kind.value = "typed"
    editor.widgets["typed"].value = "22"
    assert "forbids" in editor.control.message and problems(dashboard)
    editor.widgets["typed"].value = "21"
    assert editor.kind.value == "typed" and not editor.control.message and not problems(dashboard)


def test_an_uploaded_mps_drives_the_plots_and_a_bad_file_loses_nothing():
    rng = np.random.default_rng(5)
    tensor, file = rng.normal(size=(3, 2, 3)) + 1j * rng.normal(size=(3, 2, 3)), io.BytesIO()
    np.savez(file, tensor)
    dashboard = opened("model=Dihedral&t_max=2&observables.op=Y")
    editor = dashboard.sidebar.state
    editor.kind.value = "file"
    editor.widgets["file"].on_file(file.getvalue(), "state.npz")
    editor.widgets["file"].on_file(b"not an archive", "other.npz")
    assert editor.control.message and not problems(dashboard)
    wanted = hz.expectation(hz.Dihedral(), hz.mps_state(tensor), "Y", t_max=2)
    for page in (dashboard, opened(dashboard.navigation.address)):
        np.testing.assert_allclose(shown(page).lines.result, wanted, atol=1e-12)


@pytest.mark.parametrize("text", ["-1", "0.3", "nan", "1e9", "soon", ""])
def test_a_bad_time_span_is_refused_beside_its_box(text):
    dashboard = opened("t_max=2")
    editor = dashboard.sidebar.time
    editor.box.value = text
    assert editor.control.message and problems(dashboard) and dashboard.store.t_max == 2
    editor.slider.value = 3
    assert editor.box.value == "3" and not editor.control.message and not problems(dashboard)
