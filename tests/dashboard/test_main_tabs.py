"""The Observables, Correlations, Entanglement and Scrambling tabs show the library's numbers."""

import math
import re

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.experiment.description import Experiment
from hopfviz.experiment.presets import paper_figures
from hopfviz.models.registry import families
from tests.dashboard.pages import messages, opened, problems, shown

TABS = ("observables", "correlations", "entanglement", "scrambling")


def drawn_lines(figure):
    return {part.label: part.dimension_values(1) for part in figure.canvas.picture}


def test_one_excited_atom_fills_its_light_cone():
    dashboard = opened("tab=observables")
    assert not problems(dashboard)
    picture = shown(dashboard).map.canvas.picture
    site, t, value = (picture.dimension_values(name) for name in ("site", "t", "value"))
    assert not value[abs(site) > 2 * t + 2].any()
    assert (value[abs(site) < 2 * t] != 0).mean() > 0.9


def test_the_state_vector_overlay_gives_the_largest_difference():
    dashboard = opened("model=Dihedral&state=(3,4i)(1,1)&t_max=2&observables.curves=Y;ZY")
    view = shown(dashboard)
    view.check = True
    reach, difference = re.findall(r"\d[\d.e+-]*\d|\d", view.lines.frame.note)
    assert (float(reach), float(difference)) == (2, pytest.approx(0, abs=1e-12))
    lines = drawn_lines(view.lines)
    points = lines.pop("state vector")
    np.testing.assert_allclose(points, np.concatenate(list(lines.values())), atol=1e-12)
    assert lines["Y, site 1"][3] == pytest.approx(-0.18)


def test_blocks_are_drawn_with_their_ceilings_and_the_half_chain():
    dashboard = opened("tab=entanglement&model=Dihedral&state=%2B&t_max=6&entanglement.cells=2,5")
    lines = drawn_lines(shown(dashboard).growth)
    np.testing.assert_allclose(lines["5 cells"], hz.renyi(hz.Dihedral(), "+", t_max=6, cells=5))
    np.testing.assert_allclose(lines["half chain"], hz.renyi(hz.Dihedral(), "+", t_max=6))
    assert lines["ceiling"] == pytest.approx([4 * math.log(2), 10 * math.log(2)])
    parts = {part.label: part for part in shown(dashboard).growth.canvas.picture}
    colours = [
        parts[label].opts.get(backend="bokeh").kwargs["color"] for label in ("2 cells", "5 cells")
    ]
    assert list(parts["ceiling"].dimension_values("colour")) == colours


def test_a_half_chain_out_of_reach_is_left_out_and_said_to_be():
    dashboard = opened("tab=entanglement&state=3&entanglement.alpha=1.5&entanglement.cells=2")
    growth = shown(dashboard).growth
    assert not problems(dashboard)
    assert "No half chain" in growth.frame.note and "half chain" not in drawn_lines(growth)


def test_a_map_out_of_reach_is_shortened_while_the_curves_go_on():
    view = shown(opened("tab=observables&state=3&t_max=1000000&observables.sites=0"))
    assert view.lines.result.t[-1] == 1_000_000
    assert view.map.result.t[-1] == 500 and "t = 500" in view.map.frame.note


def test_every_family_opens_in_every_tab():
    dashboard = opened("t_max=2")
    for tab in TABS:
        dashboard.store.tab = tab
        for family in families():
            dashboard.sidebar.model.family.widget.value = family
            assert type(dashboard.store.model).__name__ == family
            assert not problems(dashboard), (family, tab)


@pytest.mark.parametrize(
    ("tab", "setting", "value", "label", "cause"),
    [
        ("observables", "op", "|7><7|", "Operator", "7"),
        ("observables", "curves", "|1><1|; Q", "Curves", "Q"),
        ("observables", "sites", "0, one", "At sites", "one"),
        ("correlations", "b", "|1><2|", "B", "constraint"),
        ("entanglement", "alpha", "-1", "Rényi index α", "-1"),
        ("entanglement", "alpha", "40", "Rényi index α", "40"),
        ("entanglement", "cells", "2.5", "Blocks (cells)", "whole"),
        ("scrambling", "w", "nan", "W (at the origin)", "nan"),
    ],
)
def test_a_refusal_sits_beside_its_control_and_the_old_plot_stays(
    tab, setting, value, label, cause
):
    dashboard = opened(f"tab={tab}&state=3&t_max=20")
    view = shown(dashboard)
    good, pictures = getattr(view, setting), [f.canvas.picture for f in view.figures.values()]
    setattr(view, setting, value)
    assert list(messages(dashboard)) == [label] and cause in messages(dashboard)[label]
    assert problems(dashboard)
    assert [figure.canvas.picture for figure in view.figures.values()] == pictures
    setattr(view, setting, good)
    assert not messages(dashboard) and not problems(dashboard)


def test_a_redraw_in_place_moves_the_axes_too():
    dashboard = opened("tab=entanglement&state=3&t_max=4&entanglement.cells=")
    [pane] = shown(dashboard).growth.canvas.pane
    dashboard.store.t_max = 40
    assert list(shown(dashboard).growth.canvas.pane) == [pane]
    assert pane.object.x_range.end == 40
    assert pane.object.y_range.end > hz.renyi(hz.Fibonacci(), "3", t_max=40).max()


@pytest.mark.parametrize("slug", ["fibonacci-observables", "fibonacci-w13", "d3-entropy-3-cells"])
def test_an_opened_experiment_is_what_its_tab_shows(slug):
    dashboard, preset = opened("t_max=1"), paper_figures()[slug]
    dashboard.store.open_experiment(preset.experiment, **preset.look)
    assert dashboard.store.tab in TABS
    wanted = preset.experiment.run().squeeze(drop=True)
    results = [figure.result.squeeze(drop=True) for figure in shown(dashboard).figures.values()]
    assert any(wanted.equals(result) for result in results)


def test_an_experiment_that_no_tab_takes_gets_one_of_its_own():
    dashboard = opened("t_max=1")
    arguments = {"state": "+", "ops": {"0": "X", "3": "X"}, "t_max": 3}
    experiment = Experiment("n_point", {"family": "Dihedral"}, arguments)
    dashboard.store.open_experiment(experiment)
    assert dashboard.navigation.tabs[-1] == dashboard.store.tab == "result"
    assert shown(opened(dashboard.navigation.address)).plot.result.equals(experiment.run())


@pytest.mark.parametrize(
    ("quantity", "arguments"),
    [
        ("expectation", {"state": "+", "op": "Y"}),
        ("correlation", {"state": "+", "a": "Y", "b": "X"}),
        ("spatiotemporal", {"a": "|0><0|", "b": "|0><0|"}),
        ("otoc", {"v": "Y", "w": "X"}),
        ("renyi", {"state": "+"}),
        ("ring_correlation", {"state": "+", "a": "X", "b": "X", "cells": 2, "sites": range(-2, 2)}),
    ],
)
def test_an_argument_left_out_opens_at_the_librarys_default(quantity, arguments):
    dashboard = opened("t_max=1&correlations.origin=3&entanglement.alpha=3&observables.sites=4")
    experiment = Experiment(quantity, {"family": "Dihedral"}, arguments | {"t_max": 2})
    dashboard.store.open_experiment(experiment)
    assert dashboard.store.tab != "result"
    results = [figure.result.squeeze(drop=True) for figure in shown(dashboard).figures.values()]
    assert any(experiment.run().equals(result) for result in results)
