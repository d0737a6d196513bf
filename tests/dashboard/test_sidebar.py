"""The sidebar: models from their parameters, every kind of state, and the time span."""

import io

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.dashboard.links.address import write_address
from hopfviz.dashboard.links.settings import link_fields
from hopfviz.dashboard.names import family_groups
from hopfviz.dashboard.session.store import ModelSummary
from hopfviz.dashboard.shell import Dashboard
from hopfviz.dashboard.sidebar import state_kinds
from hopfviz.dashboard.tabs.scan.options import axes
from hopfviz.models.files import model_from_bytes
from hopfviz.models.registry import families
from hopfviz.states.operators import resolve_operator
from hopfviz.states.resolve import resolve_state
from tests import categories
from tests.dashboard.pages import opened, problems, shown


@pytest.mark.parametrize(
    ("family", "upper", "lower"), [("Dihedral", "n", "k"), ("AnyonChain", "level", "twice_spin")]
)
def test_no_slider_offers_a_refused_value(family, upper, lower):
    dashboard = opened(f"tab=learn&model={family}")
    controls = dashboard.sidebar.model.parameters.controls
    first, second = controls[upper].widget, controls[lower].widget
    for value in reversed(range(first.start, min(first.end, 6) + 1)):  # downwards, past the second
        first.value = value
        for other in range(second.start, second.end + 1) if controls[lower].visible else [1]:
            second.value = other
            assert not dashboard.store.refusals
            assert (
                dashboard.store.model_spec[upper] == value
                and dashboard.store.model_spec[lower] == other
            )


@pytest.mark.parametrize(
    ("link", "parts"),
    [
        ("tab=observables", {"model", "state", "time"}),
        ("tab=scrambling", {"model", "time"}),
        ("tab=correlations&correlations.kind=spatiotemporal", {"model", "time"}),
        ("tab=ring&ring.cells=2", {"model", "state"}),
        ("tab=rydberg", set()),
        ("tab=learn", set()),
        ("tab=learn&learn.lesson=03-pentagon", {"model"}),
    ],
)
def test_only_what_applies_is_shown(link, parts):
    dashboard = opened(f"t_max=1&{link}")
    assert {name for name, part in dashboard.sidebar.parts.items() if part.visible} == parts
    assert dashboard.page.sidebar_open == bool(parts)


def test_a_refused_model_does_not_block_a_tab_that_has_no_use_for_it():
    dashboard = opened("model=Dihedral&t_max=1")
    control = dashboard.sidebar.model.parameters.controls["elements"]
    control.widget.value = "s, q"
    assert "not a word" in control.message and problems(dashboard)
    dashboard.store.tab = "rydberg"
    assert not problems(dashboard)


@pytest.mark.parametrize("family", families())
def test_every_named_choice_is_accepted_and_has_a_plain_name(family):
    model = families()[family]()
    choices = ModelSummary(model).choices
    assert family in [name for group in family_groups().values() for name in group.values()]
    for name, text in (choices.observables | choices.unitaries).items():
        assert name[0].isalpha() and "|" not in name.partition(" · ")[0]
        resolve_operator(model, text)
    for text in choices.sides.values():
        resolve_state(model, text)


def test_an_operator_is_picked_by_name_or_typed():
    view = shown(opened("state=3&t_max=1"))
    choice = next(control.widget for control, fields in view.controls if "op" in fields)
    choice.menu.value = "Rydberg density · |2⟩⟨2|"
    assert view.op == "|2><2|" and not choice.box.visible
    choice.menu.value = "Custom…"
    assert choice.box.visible and choice.box.value == view.op == "|2><2|"
    choice.box.value = "|1><1| + |2><2|"
    assert view.map.experiment.arguments["op"] == "|1><1| + |2><2|"


def test_typed_settings_outlive_a_parameter_but_not_a_family():
    dashboard = opened("model=Dihedral&state=01&t_max=2&observables.op=X+-+Z")
    dashboard.sidebar.model.parameters.controls["n"].widget.value = 4
    assert (dashboard.store.state, shown(dashboard).op) == ("01", "X - Z")
    dashboard.sidebar.model.family.widget.value = "Fibonacci"
    assert (dashboard.store.state, shown(dashboard).op) == ("3", "|3><3|")


def test_a_sweep_keeps_its_operator_and_the_link_says_so():
    dashboard = opened("model=Dihedral&t_max=2")
    dashboard.sidebar.model.parameters.controls["n"].widget.value = 4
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
    assert editor.sphere.angles == [1.0, 0.5]
    editor.sphere.angles = [2.0, 4.0]
    assert shown(dashboard).lines.result[0, 0] == pytest.approx(np.sin(2.0) * np.sin(4.0))
    assert editor.widgets["azimuth"].value == 4.0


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
    assert "t_max" not in editor.control.message + "".join(problems(dashboard).values())
    editor.slider.value = 3
    assert editor.box.value == "3" and not editor.control.message and not problems(dashboard)


def test_a_typed_operator_gets_no_name_that_is_not_its_own():
    name_of = ModelSummary(hz.Dihedral()).choices.name_of
    assert [name_of(text) for text in ("|0><1|", "0.6*X")] == ["|0⟩⟨1|", "0.6X"]


def test_a_narrow_window_keeps_it_closed_and_it_then_opens_up_to_date():
    dashboard = Dashboard({"v": "2", "tab": "observables", "model": "Fibonacci"}, narrow=True)
    store, [drawer] = dashboard.store, dashboard.page.sidebar
    store.param.update(state="22", t_max=3)
    assert not dashboard.page.sidebar_open and not drawer.objects
    dashboard.navigation.narrow = False
    assert dashboard.page.sidebar_open and drawer.objects == [dashboard.sidebar.layout]
    assert dashboard.sidebar.time.box.value == "3"
    assert dashboard.sidebar.state.control.message == problems(dashboard)["map"]


def test_the_menu_of_anyons_follows_the_table_and_the_link_keeps_both():
    dashboard = opened("tab=learn&model=OwnCategory")
    store, menu = dashboard.store, dashboard.sidebar.model.parameters.controls["anyon"].widget
    assert (list(menu.options.values()), menu.value) == ([1, 2], 1)
    table = categories.written(categories.gauged(categories.su2(5)))
    store.choose_model(lambda: model_from_bytes(table.encode(), "F.txt"))
    assert (list(menu.options.values()), menu.value) == ([3, 5, 6], 5)  # 2 and 4 are too large
    scanned = axes("renyi", store.summary)["model.anyon"]
    assert scanned.read(scanned.suggestion) == [3, 5, 6]
    menu.value = 6
    assert store.model.dims == (2, 2) and not store.refusals
    again = opened(write_address(link_fields(store, {})))
    assert again.store.model_spec == store.model_spec and not again.store.notice
    assert again.sidebar.model.parameters.controls["anyon"].widget.value == 6
