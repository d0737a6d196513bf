"""One figure draws and shares several labelled experiments."""

import io
import re
import tomllib

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hopfviz as hz
from hopfviz.dashboard.figure.live import LiveFigure
from hopfviz.dashboard.session.store import Store
from hopfviz.plots.export import FORMATS

STATE = "(0.6, 0.8i) (1, 2)"
ARGUMENTS = {
    "D3": {"op": "Y", "t_max": 2, "sites": [0]},
    'D5, "longer"': {"op": "|0><1|", "t_max": 3, "sites": [1]},
}
MODELS = dict(zip(ARGUMENTS, [hz.Dihedral(n=3), hz.Dihedral(n=5)], strict=True))
EXPERIMENTS = {
    label: hz.Experiment("expectation", MODELS[label], {"state": STATE, **arguments})
    for label, arguments in ARGUMENTS.items()
}


def exact(label):
    return hz.expectation(MODELS[label], STATE, **ARGUMENTS[label])


@pytest.fixture(scope="module")
def figure():
    figure = LiveFigure(Store(), "pair")
    figure.show([(label, one.to_dict()) for label, one in EXPERIMENTS.items()])
    return figure


def test_each_experiment_is_drawn_under_its_label_for_its_own_span(figure):
    first, second = (exact(label).values.ravel() for label in EXPERIMENTS)
    wanted = {
        "D3, site 0": first.real,
        'Re D5, "longer", site 1': second.real,
        'Im D5, "longer", site 1': second.imag,
    }
    drawn = {curve.label: curve.dimension_values(1) for curve in figure.canvas.picture}
    assert list(drawn) == list(wanted)
    for label, values in wanted.items():
        np.testing.assert_allclose(drawn[label], values, atol=1e-12)


def test_the_data_files_and_the_snippet_hold_both(figure):
    text, names = figure.shared("csv")().decode(), {}
    table = pd.read_csv(io.StringIO(text), comment="#").dropna(subset="value")
    header = tomllib.loads("\n".join(re.findall("^# (.*)", text, re.MULTILINE)))
    stored = xr.load_dataarray(io.BytesIO(figure.shared("nc")()))
    exec(figure.shared("py")(), names)
    for label, experiment in EXPERIMENTS.items():
        rows, wanted = table[table["experiment"] == label], exact(label)
        np.testing.assert_allclose(rows.value + 1j * rows.value_imag, wanted[:, 0], atol=1e-12)
        own = stored.sel(experiment=label, t=wanted.t, site=wanted.site)
        np.testing.assert_array_equal(own.values @ [1, 1j], wanted)
        assert hz.Experiment.from_dict(header["experiments"][label]) == experiment
        assert names["result"][label].equals(wanted)


def test_the_pictures_name_both_and_only_the_experiment_file_is_left_out(figure):
    assert FORMATS.keys() - figure.frame.formats.keys() == {"toml"}
    for suffix in ("svg", "html"):
        content = figure.shared(suffix)().decode()
        assert all(text in content for text in ("D3, site 0", "Im D5", "n=3", "n=5"))
    with pytest.raises(hz.InputError, match="holds one experiment"):
        figure.shared("toml")()


@pytest.mark.parametrize(
    ("label", "changes", "cause"),
    [("one", {}, "label of its own"), ("two", {"op": "Q"}, "Q"), ("two", {"op": ["X"]}, "axes")],
)
def test_a_refusal_keeps_the_last_picture(label, changes, cause):
    figure, one = LiveFigure(Store(), "pair"), EXPERIMENTS["D3"]
    figure.show(one)
    figure.show([("one", one), (label, one.replace(changes))])
    assert figure.frame.status == "stale" and cause in figure.frame.problem
    assert figure.experiment == one
