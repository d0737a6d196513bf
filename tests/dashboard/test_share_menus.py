"""Every figure can be shared, and a diagram's file is the diagram."""

import io
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray as xr
from holoviews import render
from matplotlib.figure import Figure
from PIL import Image, ImageSequence

import hopfviz as hz
from hopfviz.dashboard import tabs
from hopfviz.dashboard.figure import sharing
from hopfviz.dashboard.tabs.learn.course import load_course
from hopfviz.plots import plot
from hopfviz.plots.export_diagram import draw_diagram
from tests.dashboard.pages import opened, shared_table, shown, snippet_result

PAGES = [f"tab={name}&t_max=3" for name in tabs.names() if name not in ("scan", "learn")]
PAGES += [f"tab=learn&learn.lesson={name}" for name in list(load_course().pages)[:10]]


def labels_in(svg):
    return [node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")]


@pytest.mark.parametrize("address", PAGES)
def test_every_figure_has_a_share_menu_that_works(address):
    for name, figure in shown(opened(address)).figures.items():
        assert {"svg", "pdf", "png", "html"} <= figure.frame.formats.keys(), name
        assert ({"csv", "nc", "py"} <= figure.frame.formats.keys()) == bool(figure.experiment)
        text = " ".join(labels_in(figure.shared("svg")()))
        assert f"hopfviz {hz.__version__}" in text
        assert "$" not in text  # as in a tick label that was meant to be typeset
        if "toml" in figure.frame.formats:
            assert hz.Experiment.from_toml(figure.shared("toml")().decode()) == figure.experiment


def test_the_pentagon_is_shared_at_the_move_on_show():
    view = shown(opened("tab=learn&learn.lesson=03-pentagon"))
    for move in (0, 2, 6):
        view.tried = {"Move": move}
        assert (
            labels_in(view.plot.shared("svg")()).count("W") == 1 + 6 - move
        )  # one is in the equation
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


STATE = "(0.6, 0.8i) (1, 2)"


def test_a_cut_is_shared_with_its_place_and_its_sublattice():
    link = f"tab=correlations&model=Dihedral&state={STATE}&t_max=3&correlations.sublattice=odd"
    view = shown(opened(f"{link}&correlations.cut_site=-3&correlations.cut_t=2"))
    whole = hz.correlation(hz.Dihedral(), STATE, view.a, view.b, t_max=3)
    cuts = {
        "t": whole.sel(site=[-3], t=[0, 1, 2, 3]),
        "site": whole.sel(t=[2], site=whole.site % 2 == 1),
    }
    for (along, cut), place in zip(cuts.items(), ["site -3", "t = 2"], strict=True):
        figure = view.cuts[along]
        table = shared_table(figure).set_index(["t", "site"])
        assert list(table.index) == list(cut.to_series().index)
        np.testing.assert_allclose(table["value"], cut.real.values.ravel(), atol=1e-13)
        xr.testing.assert_allclose(snippet_result(figure), cut, atol=1e-13)
        assert f"at {place}" in " ".join(labels_in(figure.shared("svg")()))


def test_every_file_has_a_name_of_its_own():
    names = []
    for tab in ("correlations", "scrambling", "entanglement"):
        for figure in shown(opened(f"tab={tab}&t_max=2")).figures.values():
            figure.download = lambda name, _: names.append(name)
            for entry in figure.frame.formats:
                figure.receive({"share": entry})
    assert len(set(names)) == len(names) > 60
    assert "correlations-across-t-1-fibonacci.csv" in names


def test_the_entropies_are_shared_with_the_half_chain():
    growth = shown(opened(f"tab=entanglement&model=Dihedral&state={STATE}&t_max=3")).growth
    half = hz.renyi(hz.Dihedral(), STATE, t_max=3)
    table = shared_table(growth)
    np.testing.assert_allclose(table[table.experiment == "half chain"].value, half, atol=1e-13)
    assert set(table[table.experiment != "half chain"].cells) == {4, 8, 16}
    np.testing.assert_allclose(snippet_result(growth)["half chain"][0], half, atol=1e-13)
    with zipfile.ZipFile(io.BytesIO(growth.shared("zip")())) as archive:
        text = archive.read("2-half-chain.toml").decode()
    np.testing.assert_allclose(hz.Experiment.from_toml(text).run()[0], half, atol=1e-13)


def test_per_cell_the_file_has_the_drawn_ceilings():
    view = shown(opened("tab=entanglement&state=3&t_max=2&entanglement.per_cell=true"))
    wanted = [np.log(hz.allowed_dimension(hz.Fibonacci(), 2 * n)) / n for n in (4, 8, 16)]
    drawn = next(part for part in view.growth.canvas.picture if part.label == "ceiling")
    assert drawn.dimension_values(1) == pytest.approx(wanted)
    assert shared_table(view.growth).ceiling.unique() == pytest.approx(wanted)
    assert b"# ceiling" not in view.growth.shared("csv")()
    assert not next(control for control, fields in view.controls if "half_chain" in fields).visible
    assert "/l=" in view.growth.frame.formula.object


@pytest.mark.parametrize(
    ("link", "name", "entry", "count"),
    [
        ("v=2&t_max=2", "map", "t.gif", 5),
        ("v=2&t_max=2", "map", "coupling.gif", 4),
        ("tab=correlations&t_max=1.5", "across", "t.gif", 4),
        ("v=2&tab=entanglement&t_max=1&model=InfiniteDihedral", "growth", "angle.gif", 4),
        ("tab=rydberg&t_max=1&rydberg.ring=true&rydberg.atoms=6", "density", "theta.gif", 4),
    ],
)
def test_a_sweep_is_saved_as_a_gif_whose_plot_changes(link, name, entry, count, monkeypatch):
    monkeypatch.setattr(sharing, "_DIAL_STEPS", 4)
    figure = shown(opened(link)).figures[name]
    assert entry in figure.frame.formats
    film = Image.open(io.BytesIO(figure.shared(entry)()))
    frames = [np.array(one.convert("L"), int)[80:350] for one in ImageSequence.Iterator(film)]
    assert len(frames) == count  # without their titles
    assert (np.abs(frames[1] - frames[0]) > 20).sum() > 300
