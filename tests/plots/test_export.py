"""Exported files hold the plotted numbers, say what they are, and keep users' text as text."""

import csv
import io
import json
import math
import re
import tomllib
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from PIL import Image

import hopfviz as hz
from hopfviz import plots
from hopfviz.experiment.grid import Refusal, assemble, point_count
from hopfviz.experiment.presets import paper_figures
from hopfviz.plots import plot
from hopfviz.plots.export import FORMATS, export
from hopfviz.plots.export_figure import draw_result

D3 = hz.Dihedral()
ENTROPY = hz.Experiment("renyi", D3, {"state": "+", "t_max": 2, "alpha": [1, math.inf], "cells": 2})
COMPLEX = hz.Experiment(
    "expectation", D3, {"state": "(0.6, 0.8i)", "op": "|0><1|", "t_max": 2, "sites": range(12)}
)
AWKWARD = ["=1+1", "a;@b", '",=1+1', "-X\n+Y", r"$$\x$ </script><b>", "coding: utf-7"]


def on_paper(result, **look):
    axes = Figure().add_subplot()
    draw_result(axes, result, **look)
    return axes


def scanned(experiment):
    """A scan's result, computed in this process."""
    outcomes = {}
    for index in range(point_count(experiment.scan)):
        try:
            outcomes[index] = experiment.point(index).run()
        except hz.InputError as error:
            outcomes[index] = Refusal(str(error))
    return assemble(experiment.scan, outcomes)


def test_the_snippet_and_the_experiment_file_give_the_plotted_numbers(tmp_path):
    result = ENTROPY.run()
    plotted = [curve.dimension_values(1) for curve in plot(result)]
    names = {}
    exec(export(ENTROPY, result, "py"), names)
    (tmp_path / "shared.toml").write_bytes(export(ENTROPY, result, "toml"))
    for again in (names["result"], hz.Experiment.load(tmp_path / "shared.toml").run()):
        np.testing.assert_array_equal(again, plotted)
    drawn = on_paper(result).lines[:2]
    np.testing.assert_array_equal([line.get_ydata() for line in drawn], plotted)


@pytest.mark.parametrize("experiment", [ENTROPY, COMPLEX], ids=["real", "complex"])
def test_the_data_files_hold_every_digit_and_the_experiment(experiment):
    result = experiment.run()
    text = export(experiment, result, "csv").decode()
    table = pd.read_csv(io.StringIO(text), comment="#", dtype=str).map(float)
    values = table.set_index(list(result.dims)).to_xarray()
    np.testing.assert_array_equal(values["value"] + 1j * values.get("value_imag", 0), result)
    header = tomllib.loads("\n".join(re.findall("^# (.*)", text, re.MULTILINE)))
    about = header.pop("result")
    assert hz.Experiment.from_dict(header) == experiment
    assert (about["units"], about["axis_units"]["t"]) == (result.attrs["units"], "periods")

    stored = xr.load_dataarray(io.BytesIO(export(experiment, result, "nc")))
    assert hz.Experiment.from_toml(stored.attrs.pop("experiment")) == experiment
    assert stored.attrs == result.attrs
    if "complex" in stored.dims:
        stored = stored[..., 0] + 1j * stored[..., 1]
    xr.testing.assert_equal(stored, result)


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format_carries_the_parameters_units_and_version(suffix):
    content = export(ENTROPY, ENTROPY.run(), f".{suffix.upper()}")
    if suffix == "png":
        content = json.dumps(Image.open(io.BytesIO(content)).text).encode()
    for text in (b"Dihedral", b"t_max", b"nats", hz.__version__.encode()):
        assert text in content.replace(b"\0", b"")  # a PDF's title is UTF-16
    if suffix == "pdf":
        assert b"/FontFile2" in content
        assert b"/Type3" not in content


@pytest.fixture(scope="module")
def awkward():
    experiment = ENTROPY.replace({"alpha": 2, "scan": {"state": ["+", *AWKWARD]}})
    return experiment, scanned(experiment).assign_attrs(long_name=" ".join(AWKWARD))


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_cell_is_a_formula_whichever_separator_a_spreadsheet_expects(awkward, separator):
    text = export(*awkward, "csv").decode()
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]
    table = pd.read_csv(io.StringIO(text), comment="#")
    assert list(table) == ["state", "t", "value", "refused"]
    assert table["state"].unique()[:2].tolist() == ["'+", "'=1+1"]


def test_text_stays_text_in_figures_pages_and_snippets(awkward):
    drawing = ElementTree.fromstring(export(*awkward, "svg"))
    assert AWKWARD[4] in [node.text for node in drawing.iterfind(".//{*}text")]
    page = export(*awkward, "html").decode()
    assert "</script><b>" not in page
    assert "&lt;/script&gt;&lt;b&gt;" in page
    assert b"coding" not in b"".join(export(*awkward, "py").splitlines()[:2])
    assert hz.Experiment.from_toml(export(*awkward, "toml").decode()) == awkward[0]
    stored = xr.load_dataarray(io.BytesIO(export(*awkward, "nc")))
    assert stored["refused"].values.tolist() == awkward[1]["refused"].values.tolist()


def test_rounding_noise_is_not_drawn():
    figure = paper_figures()["fibonacci-w11"]
    result = figure.experiment.run()
    noise = (
        0.9 * result.attrs["noise_floor"] * np.random.default_rng(0).uniform(-1, 1, result.shape)
    )
    noisy = result.where(result != 0, noise)
    assert (noisy != 0).all()
    shades = on_paper(noisy, **figure.look).collections[0].get_array()
    np.testing.assert_array_equal(shades != 0, result != 0)


@pytest.mark.parametrize(
    "scan",
    [
        {"alpha": [1, math.inf, 2]},
        {"alpha": [2], "cells": [1, None]},
        {"alpha": [0.5, 1, 2, 3, 9], "t_max": [0.5, 1, 1.5, 2, 2.5]},
    ],
)
def test_scans_of_any_axes_have_a_figure(scan):
    experiment = ENTROPY.replace({"scan": scan, "reduce": "late_value"})
    result = scanned(experiment)
    axes = on_paper(result)
    drawn = axes.lines[0].get_ydata() if axes.lines else axes.collections[0].get_array()
    np.testing.assert_array_equal(np.sort(drawn, axis=None), np.sort(result, axis=None))


def test_a_single_number_is_data_and_no_picture():
    experiment = ENTROPY.replace({"alpha": 2, "reduce": "late_value"})
    result = experiment.run()
    assert export(experiment, result, "csv").decode().endswith(f"\nvalue\n{result.item()!r}\n")
    for suffix in ("svg", "html"):
        with pytest.raises(hz.InputError):
            export(experiment, result, suffix)


@pytest.mark.parametrize(("suffix", "start"), [("PDF", b"%PDF"), ("html", b"<!DOCTYPE")])
def test_a_plot_is_saved_with_no_experiment(suffix, start, tmp_path):
    curves = hz.expectation(hz.Dihedral(), "+", "X", t_max=2)
    plots.save(plots.plot(curves), path := tmp_path / f"curves.{suffix}")
    assert path.read_bytes().startswith(start) and b"<script src" not in path.read_bytes()
    with pytest.raises(hz.InputError, match="one plot"):
        plots.save(curves, path)
