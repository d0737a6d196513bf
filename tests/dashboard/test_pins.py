"""Pinned results stay while the settings change: on the plot, in the link and in every file."""

import io
import json
from urllib.parse import quote

import numpy as np
import pytest
import xarray as xr

import hopfviz as hz
from tests.dashboard.pages import legend, opened, problems, shared_table, shown, snippet_result

STATE = "(0.6, 0.8i) (1, 2)"
LINK = f"model=Dihedral&state={STATE}&t_max=3&observables.op=Y&observables.sites=1"


def exact(n=3, op="Y", state=STATE, t_max=3, sites=(1,)):
    return hz.expectation(hz.Dihedral(n=n), state, op, t_max=t_max, sites=sites)


def set_sides(dashboard, n):
    dashboard.sidebar.model.parameters.controls["n"].widget.value = n


def heights(figure):
    return [part.dimension_values(1) for part in figure.canvas.picture]


@pytest.fixture
def compared():
    dashboard = opened(LINK)
    shown(dashboard).lines.receive("pin")
    set_sides(dashboard, 5)
    return dashboard


def test_both_curves_are_drawn_over_the_present_span_and_kept_in_the_link(compared):
    compared.store.t_max = 4
    for page in (compared, opened(compared.navigation.address)):
        figure = shown(page).lines
        assert legend(figure) == ["n = 5", "n = 3"]
        wanted = [exact(n, t_max=4)[:, 0] for n in (5, 3)]
        np.testing.assert_allclose(heights(figure), wanted, atol=1e-13)


def test_the_labels_say_what_differs_and_follow_a_redraw_in_place(compared):
    view = shown(compared)
    [pane] = view.lines.canvas.pane
    set_sides(compared, 4)
    assert legend(view.lines) == ["n = 4", "n = 3"] and list(view.lines.canvas.pane) == [pane]
    set_sides(compared, 3)
    assert legend(view.lines) == ["now", "pinned"]
    view.op, compared.store.state = "Z", "01"
    assert legend(view.lines) == ["|01⟩, Z", f"{STATE}, Y"]
    compared.sidebar.model.family.widget.value = "Fibonacci"
    assert [entry.partition(",")[0] for entry in legend(view.lines)][-1] == "Dihedral D3"


def test_every_file_holds_both(compared):
    figure = shown(compared).lines
    table, computed = shared_table(figure), snippet_result(figure)
    stored = xr.load_dataset(io.BytesIO(figure.shared("nc")()))
    for n, variable in zip((5, 3), stored.values(), strict=True):
        label, wanted = f"n = {n}", exact(n).values
        np.testing.assert_allclose(table[table.experiment == label].value, wanted[:, 0], atol=1e-13)
        np.testing.assert_allclose(computed[label], wanted, atol=1e-13)
        np.testing.assert_allclose(variable, wanted, atol=1e-13)
        assert variable.attrs["label"] == label
        assert all(label in figure.shared(suffix)().decode() for suffix in ("svg", "html"))


def test_six_pins_fit_and_each_can_be_removed():
    dashboard = opened(LINK)
    figure = shown(dashboard).lines
    for n in (3, 3, 4, 5, 6, 7, 8, 9):
        set_sides(dashboard, n)
        figure.receive("pin")
    assert [pin["label"] for pin in figure.frame.pins] == [f"n = {n}" for n in range(3, 9)]
    assert figure.frame.pin_room == 0
    figure.receive({"unpin": 1})
    assert legend(figure) == [f"n = {n}" for n in (9, 3, 5, 6, 7, 8)]
    for _ in range(5):
        figure.receive({"unpin": 0})
    assert "pins" not in dashboard.navigation.address and len(heights(figure)) == 1


def test_a_map_and_its_cuts_show_the_difference_from_a_pin():
    dashboard = opened(f"{LINK}&tab=correlations&correlations.cut_site=2")
    view = shown(dashboard)
    view.cone.receive("pin")
    set_sides(dashboard, 5)
    view.cone.receive({"subtract": 0})
    five, three = (hz.correlation(hz.Dihedral(n=n), STATE, "X", "X", t_max=3) for n in (5, 3))
    wanted = (five - three).real
    assert np.abs(wanted).max() > 0.01
    for page in (view, shown(opened(dashboard.navigation.address))):
        drawn = page.cone.canvas.picture.dimension_values("value", flat=False)
        np.testing.assert_allclose(drawn, wanted, atol=1e-12)
        np.testing.assert_allclose(heights(page.cuts["t"])[0], wanted.sel(site=2), atol=1e-12)
    table = shared_table(view.cone)
    rows = table[table.experiment == "difference"]
    np.testing.assert_allclose(rows.value, wanted.values.ravel(), atol=1e-12)
    np.testing.assert_allclose(snippet_result(view.cone)["difference"].real, wanted, atol=1e-12)
    view.cone.receive({"subtract": 0})
    np.testing.assert_allclose(heights(view.cuts["t"])[0], five.sel(site=2).real, atol=1e-12)


def test_a_pinned_cut_stays_where_it_was():
    view = shown(opened(f"{LINK}&tab=correlations&correlations.cut_t=1"))
    view.cuts["site"].receive("pin")
    view.player.t = 2.5
    assert legend(view.cuts["site"]) == ["t = 2.5", "t = 1"]
    np.testing.assert_array_equal(heights(view.cuts["site"])[1], view.cone.result.sel(t=1))


@pytest.mark.parametrize("tab", ["entanglement", "scrambling", "ring", "rydberg", "observables"])
def test_any_figure_can_be_pinned_and_compared_with_another_model(tab):
    dashboard = opened(f"tab={tab}&t_max=2&model=Dihedral&ring.cells=2&rydberg.atoms=6")
    view = shown(dashboard)
    counts = {name: len(figure.canvas.picture) for name, figure in view.figures.items()}
    for figure in view.figures.values():
        figure.receive("pin")
    dashboard.sidebar.model.family.widget.value = "KacPaljutkin"
    assert not problems(dashboard)
    for name, figure in view.figures.items():
        [pin] = figure.frame.pins
        assert "left out" not in figure.frame.note
        if pin["subtract"] is None:
            assert len(figure.canvas.picture) > counts[name]
            assert pin["label"] in set(shared_table(figure).experiment)
            assert pin["label"].partition(",")[0] in figure.shared("svg")().decode()


def test_the_half_chain_is_pinned_with_the_blocks():
    dashboard = opened(f"{LINK}&tab=entanglement")
    growth = shown(dashboard).growth
    growth.receive("pin")
    set_sides(dashboard, 5)
    assert legend(growth)[-2:] == ["n = 5", "n = 3"]
    np.testing.assert_allclose(heights(growth)[-1], hz.renyi(hz.Dihedral(), STATE, t_max=3))


def test_a_scan_compares_families_and_can_be_pinned():
    dashboard = opened("tab=scan&t_max=2&scan.first=model&scan.first_values=Fibonacci;xxz spins")
    view = shown(dashboard)
    models = [hz.Fibonacci(), hz.XXZ()]
    wanted = [[hz.renyi(m, m.default_state, t_max=2, alpha=a) for m in models] for a in (3, 2)]
    view.plot.receive("pin")
    view.arguments = {"alpha": "3"}
    drawn = [row for row in heights(view.plot) if np.isfinite(row).all()]
    np.testing.assert_allclose(drawn, np.concatenate(wanted), atol=1e-12)


GOOD = {"quantity": "expectation", "model": {"family": "XXZ"}, "state": "+", "op": "X", "t_max": 1}


@pytest.mark.parametrize(
    "pin",
    [
        7,
        {},
        {"experiments": {"": 3}},
        {"experiments": {"": GOOD | {"op": "Q"}}},
        {"experiments": {"": GOOD | {"quantity": "renyi"}}},
        {"experiments": {"": GOOD | {"scan": {"op": ["X", "Z"]}}}},
        {"experiments": {"": GOOD}, "where": {"along": "t", "at": "x"}},
        {"experiments": {"": GOOD}, "where": {"along": "site"}},
        {"experiments": {"": GOOD | {"sites": list(range(50))}}},
        {"experiments": {"": GOOD | {"op": ["X", "Z"]}}, "subtract": True},
    ],
)
def test_a_bad_pin_in_a_link_is_left_out_and_can_be_removed(pin):
    dashboard = opened(f"{LINK}&observables.pins={quote(json.dumps({'curves': [pin]}))}")
    figure = shown(dashboard).lines
    assert not problems(dashboard) and "Pin 1 is left out" in figure.frame.note
    np.testing.assert_allclose(heights(figure), [exact()[:, 0]], atol=1e-13)
    figure.receive({"unpin": 0})
    assert not figure.frame.note


def test_pinned_atoms_are_labelled_by_their_chain_and_angle():
    view = shown(opened("tab=rydberg&t_max=1&rydberg.atoms=6&rydberg.pattern=All ground"))
    view.second.receive("pin")
    view.theta = 0.2
    assert view.second.frame.pins[0]["label"] == "infinite chain, θ = 0.666"


def test_a_difference_of_two_operators_names_both():
    view = shown(opened(LINK))
    view.map.receive("pin")
    view.op = "Z"
    view.map.receive({"subtract": 0})
    assert "⟨Z⟩ − pinned ⟨Y⟩" in view.map.shared("svg")().decode()
