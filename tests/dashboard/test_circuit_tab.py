"""The first screen: its examples, its row of sites, its counts and its detuning."""

import math
import re

import numpy as np
import pytest
from bokeh.document import Document
from panel.io.state import set_curdoc

import hopfviz as hz
from hopfviz.core import limits
from hopfviz.dashboard.tabs._row import Row
from hopfviz.dashboard.tabs.circuit.examples import EXAMPLES
from hopfviz.dashboard.tabs.circuit.scene import counts
from hopfviz.models.base import gate_of
from hopfviz.models.registry import families
from hopfviz.solver.controlled.operators import window_mpo
from hopfviz.states.resolve import resolve_state
from tests.dashboard.pages import opened, problems, shared_table, shown, snippet_result


@pytest.fixture(autouse=True)
def short_reach(monkeypatch):
    monkeypatch.setattr(limits, "REACH_SECONDS", 0.3)
    yield
    hz.core.cache.clear()


def example(name):
    dashboard = opened()
    shown(dashboard).open_example(name)
    return dashboard


def row_of(view):
    return {entry["site"]: entry["text"] for entry in view.stage.row}


def test_the_bare_address_opens_on_the_first_example():
    dashboard = opened()
    view = shown(dashboard)
    assert dashboard.store.tab == "circuit" and not dashboard.page.sidebar_open
    assert view.strip.chosen == next(iter(EXAMPLES)) and len(EXAMPLES) >= 8
    assert len(set(view.strip.thumbnails.values())) == len(EXAMPLES)
    simulated = hz.simulated_expectation(
        dashboard.store.model, dashboard.store.state, "X", t_max=2, sites=range(-5, 5)
    )
    np.testing.assert_allclose(view.map.result.sel(simulated.coords), simulated, atol=1e-12)


def test_each_example_follows_any_other_and_survives_a_link():
    dashboard = opened()
    view = shown(dashboard)
    for name in reversed(EXAMPLES):
        view.open_example(name)
        assert view.strip.chosen == name and not problems(dashboard)
        assert np.ptp(view.map.result.real.values) > 0.5
        again = shown(opened(dashboard.navigation.address))
        assert again.strip.chosen == name and again.map.result.equals(view.map.result)


def test_what_the_captions_claim():
    ring = shown(example("Revival")).map.result
    np.testing.assert_allclose(ring.sel(t=[15, 30]), [ring.site == -6, ring.site == 0], atol=1e-12)
    assert float(ring.sel(t=slice(3, 12)).max()) < 0.6
    late = shown(example("Blockade")).map.experiment.replace({"t_max": 20}).run()[-1]
    np.testing.assert_allclose(late, 0.276, atol=5e-4)
    beams = shown(example("Two beams")).map.result
    assert float(abs(beams.sel(t=14, site=slice(0, 15))).max()) < 1e-12


@pytest.mark.parametrize("family", families())
def test_every_family_is_shown_and_can_be_clicked(family):
    dashboard = opened(f"v=2&model={family}&t_max=1")
    view = shown(dashboard)
    if not Row(dashboard.store.model, dashboard.store.state).is_product:
        view.click(0)
        assert "entangled" in view.map.frame.caption
        dashboard.store.state = list(dashboard.store.model.state_presets.values())[1]
    for site in (3, -2):
        before = row_of(view)
        view.click(site)
        assert row_of(view)[site] != before[site] and not problems(dashboard)


def test_a_click_changes_one_site_and_the_sites_keep_their_numbers():
    dashboard = opened("v=2&model=Dihedral&state=(0.6,0.8i)(1,2)(2,i)&t_max=2&circuit.op=Y")
    view = shown(dashboard)
    sites = {site: [[0.6, 0.8j], [1, 2], [2, 1j]][site % 3] for site in range(-18, 18)}
    for site in (2, -3, -6):
        view.click(site)
        sites[site] = [1, 0]
    wanted = hz.expectation(
        hz.Dihedral(), hz.product_state(*sites.values()), "Y", t_max=2, sites=range(10, 26)
    )
    for page in (view, shown(opened(dashboard.navigation.address))):
        assert list(row_of(page)) == list(range(-8, 8))
        drawn = page.map.canvas.picture.dimension_values("value", flat=False)
        np.testing.assert_allclose(drawn, wanted, atol=1e-12)
    assert list(shared_table(view.map).site.unique()) == list(range(-8, 8))
    assert list(snippet_result(view.map).site) == list(range(-8, 8))


@pytest.mark.parametrize("name", ["Blockade", "Revival"])
def test_the_blockade_is_kept_for_the_visitor(name):
    dashboard = example(name)
    dashboard.store.t_max, view = 0.5, shown(dashboard)

    def excited():
        return [site for site, text in row_of(view).items() if text == "2"]

    for site, wanted in [(-3, [-3, 0]), (1, [-3, 1]), (-3, [1]), (5, [1, 5]), (-6, None)]:
        view.click(site)
        assert excited() == (wanted or ([-6, 1] if name == "Revival" else [-6, 1, 5]))
        assert ("constraint" in view.map.frame.caption) == (
            site == 1 or (site, name) == (-6, "Revival")
        )
        resolve_state(dashboard.store.model, dashboard.store.state)
    assert not problems(dashboard)


def test_the_counts_are_those_of_the_state_vector_and_of_the_row():
    model = hz.Fibonacci()
    found, tensors = counts(model, "|2><2|", 10), model.tensors
    assert 10 ** found["amplitudes"][10] == pytest.approx(hz.allowed_dimension(model, 20))
    assert found["numbers"][10] == 10 * (tensors.R.size + tensors.V.size)
    assert counts(hz.AnyGate(), "X", 3) == {
        "amplitudes": pytest.approx(np.arange(4) * math.log10(4))
    }


@pytest.mark.parametrize("model", [hz.XXZ(), hz.InfiniteDihedral()], ids=repr)
def test_an_infinite_groups_count_is_no_less_than_the_bond_that_is_used(model):
    flip, one = np.array([[0, 1], [1, 0]]), np.eye(2)
    for layers in (3, 16, 40):
        terms = [(flip, one)], [(one, flip)]
        mpos = [window_mpo(gate_of(model), term, np.array([layers]))[0] for term in terms]
        used = max(mpo.bond for mpo in mpos)
        assert used <= counts(model, "X", layers)["bonds"][layers] <= 4 * used


def test_detuning_leaves_a_ghost_and_stops_at_its_wall():
    dashboard = opened("v=2&t_max=8")
    view, store = shown(dashboard), dashboard.store
    before = view.map.result
    view.strength = 0.2
    ghost, simulated, wall = view.map.canvas.picture
    end = float(wall.data) - 0.25
    detuned = hz.detuned(store.model, 0.2)
    wanted = hz.expectation(detuned, store.state, "X", t_max=end, sites=range(-16, 16))
    assert 1 <= end < 6 and f"stops at t = {end:g}" in view.map.frame.note
    np.testing.assert_allclose(ghost.dimension_values("value", flat=False), before, atol=1e-12)
    np.testing.assert_allclose(simulated.dimension_values("value", flat=False), wanted, atol=1e-12)
    assert "numbers" not in view.counts.counts and not view.stage.collapses
    assert b"Simulation stops here" in view.map.shared("svg")()
    assert "detuned gate" in set(shared_table(view.map).experiment)


def test_a_detuned_pictures_files_say_that_it_is_simulated():
    figure = shown(opened("v=2&t_max=1&circuit.strength=0.3")).map
    text = " ".join(re.findall(">([^<]*)</text>", figure.shared("svg")().decode()))
    assert "state vector of the light cone" in text and "detuned by 0.3" in text


def test_the_title_says_what_was_drawn_and_there_is_a_way_back_to_the_chain():
    dashboard = example("Scrambling")
    view = shown(dashboard)
    view.strength = 0.3
    assert view.stage.heading.endswith("exact") and not view.stage.note
    view.strength = 0
    view._back.clicks += 1
    assert view.map.experiment.quantity == "expectation" and view.op == "|2><2|"


def test_a_click_does_not_drop_those_still_being_worked_on():
    view, waiting = shown(opened("v=2&t_max=1")), []
    session = view.store.session
    session.spawn = waiting.append
    for site in (3, -5, 7):
        view.click(site)
    del session.spawn
    for task in waiting:
        task()
    assert [site for site, text in row_of(view).items() if text == "0"] == [3, 7]
    assert [row_of(view)[site] for site in (-6, -5, -4)] == ["(3, 1)", "(1, 3)", "(3, 1)"]


def test_first_lesson_opens_the_first_whichever_was_last():
    dashboard = opened("v=2&t_max=1&learn.lesson=09-the-dial")
    shown(dashboard)._start_lessons()
    assert "brickwork" in shown(dashboard).text.object


def test_a_dial_that_follows_another_ignores_its_own_echo():
    dashboard = opened("v=2&t_max=1")
    dial = shown(dashboard).dial.controls["coupling"].widget
    twin = dashboard.sidebar.model.parameters.controls["coupling"].widget
    with set_curdoc(Document()):
        dial.value, dial.value = 0.2, 0.3
        twin.value = 0.2
        assert dashboard.store.model.coupling == twin.value == dial.value == 0.3
        twin.value = 0.4
        assert dashboard.store.model.coupling == dial.value == 0.4
