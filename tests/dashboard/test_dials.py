"""Gates with a dial, and simulated gates, in the sidebar and in every tab."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.core import limits
from hopfviz.experiment.description import Experiment
from tests.dashboard.pages import messages, opened, problems, shown


@pytest.fixture(autouse=True)
def short_reach(monkeypatch):
    monkeypatch.setattr(limits, "REACH_SECONDS", 0.3)
    yield
    hz.core.cache.clear()


def test_an_angle_goes_from_the_slider_to_the_plot_and_the_link():
    dashboard = opened("model=InfiniteDihedral&t_max=6")
    slider = dashboard.sidebar.model.parameters.controls["angle"].widget
    slider.value = next(mark["value"] for mark in slider.marks if mark["label"] == "D₃")
    expected = hz.expectation(hz.Dihedral(), dashboard.store.state, shown(dashboard).op, t_max=6)
    for page in (dashboard, opened(dashboard.navigation.address)):
        assert page.store.model.angle == pytest.approx(2 * np.pi / 3, abs=1e-15)
        np.testing.assert_allclose(shown(page).lines.result, expected, atol=1e-13)


def test_detuning_keeps_the_state_and_the_operator():
    dashboard = opened("t_max=2")
    before = dashboard.store.state, shown(dashboard).op, shown(dashboard).map.result
    dashboard.sidebar.model.detune.clicks += 1
    assert not dashboard.sidebar.model.detune.visible
    assert np.abs(shown(dashboard).map.result - before[2]).max() > 0.01
    dashboard.sidebar.model.parameters.controls["strength"].widget.value = 0
    for page in (dashboard, opened(dashboard.navigation.address)):
        assert (page.store.state, shown(page).op) == before[:2]
        assert shown(page).map.frame.note.startswith("Simulated.")
        np.testing.assert_allclose(shown(page).map.result, before[2], atol=1e-13)


@pytest.mark.parametrize("family", ["XXZ", "InfiniteDihedral", "Soliton", "AnyGate"])
@pytest.mark.parametrize(
    "tab", ["observables", "correlations", "entanglement", "scrambling", "ring", "algebra", "learn"]
)
def test_every_tab_shows_what_can_be_had(family, tab):
    assert not problems(opened(f"model={family}&tab={tab}"))


def test_a_plot_that_stops_short_says_so_and_shares_what_it_shows():
    view = shown(opened("model=AnyGate&t_max=50"))
    for figure, mark in [(view.map, "HLine"), (view.lines, "VLine")]:
        end = float(figure.result.t[-1])
        assert 1 < end < 7 and figure.experiment.arguments["t_max"] == end
        assert f"Shown to t = {end:g}" in figure.frame.note
        (edge,) = (part for part in figure.canvas.picture if type(part).__name__ == mark)
        assert edge.data == pytest.approx(end, abs=0.25)
        assert figure.shared("png")().startswith(b"\x89PNG")


def test_a_scan_of_a_simulated_gate_goes_as_far_as_it_can():
    dashboard = opened("model=AnyGate&tab=scan&scan.first=cells&scan.first_values=1,2")
    assert not problems(dashboard)
    plot = shown(dashboard).plot
    assert f"Shown to t = {float(plot.result.t[-1]):g}" in plot.frame.note


def test_operator_entanglement_is_drawn_beside_that_of_a_detuned_gate():
    dashboard = opened("model=Dihedral&tab=scrambling")
    arguments = {"op": "X", "t_max": 8, "origin": 1, "cut": 2, "alpha": 1}
    dashboard.store.open_experiment(Experiment("operator_entanglement", hz.Dihedral(), arguments))
    view = shown(dashboard)
    curves = {part.label: part.dimension_values(1) for part in view.growth.canvas.picture}
    expected = hz.operator_entanglement(hz.Dihedral(), **arguments)
    np.testing.assert_allclose(curves["this gate"], expected, atol=1e-13)
    assert curves["detuned"][-1] > curves["this gate"].max()
    assert curves["ceiling"] == pytest.approx(2 * np.log(6))
    view.alpha = "-1"
    assert list(messages(dashboard)) == ["Index α"] and list(problems(dashboard)) == [
        "entanglement"
    ]
