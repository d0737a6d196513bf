"""Every figure can be shared, and a diagram's file is the diagram."""

from xml.etree import ElementTree

import numpy as np
import pytest
from holoviews import render
from matplotlib.figure import Figure

import hopfviz as hz
from hopfviz.dashboard import tabs
from hopfviz.dashboard.tabs.learn.course import load_course
from hopfviz.plots import plot
from hopfviz.plots.export import FORMATS, PICTURES
from hopfviz.plots.export_diagram import draw_diagram
from tests.dashboard.pages import opened, shown

PAGES = [f"tab={name}&t_max=3" for name in tabs.names() if name not in ("scan", "learn")]
PAGES += [f"tab=learn&learn.lesson={name}" for name in list(load_course().pages)[:8]]


def labels_in(svg):
    return [node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize("address", PAGES)
def test_every_figure_has_a_share_menu_that_works(address):
    for name, figure in shown(opened(address)).figures.items():
        assert figure.frame.formats == (FORMATS if figure.experiment else PICTURES), name
        text = " ".join(labels_in(figure.shared("svg")()))
        assert f"hopfviz {hz.__version__}" in text
        assert "$" not in text  # as in a tick label that was meant to be typeset
        if figure.experiment:
            assert hz.Experiment.from_toml(figure.shared("toml")().decode()) == figure.experiment


def test_the_pentagon_is_shared_at_the_move_on_show():
    view = shown(opened("tab=learn&learn.lesson=03-pentagon"))
    for move in (0, 2, 6):
        view.tried = {"Move": move}
        assert labels_in(view.plot.shared("svg")()).count("W") == 6 - move
    assert b"Bokeh.embed" in view.plot.shared("html")()


def test_the_paper_form_of_a_diagram_has_its_numbers():
    model, state = hz.Dihedral(), "(0.6, 0.8i) (1, 2)"
    spectrum, gate = hz.transfer_spectrum(model, state), hz.gate_entries(model)
    disc, squares = Figure().subplots(2)
    draw_diagram(disc, render(plot(spectrum)))
    assert disc.collections[-1].get_offsets().data @ [1, 1j] == pytest.approx(spectrum.values)
    draw_diagram(squares, render(plot(gate)))
    sides = [np.ptp(path.vertices[:, 0]) for path in squares.collections[0].get_paths()]
    assert sides == pytest.approx(0.94 * np.abs(model.gate[np.abs(model.gate) > 1e-12]))
