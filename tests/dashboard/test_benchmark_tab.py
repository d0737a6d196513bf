"""The Benchmark tab: its example, a visitor's files, and what it saves."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.dashboard.tabs.benchmark import numbers
from hopfviz.device.benchmark import to_table, to_toml
from hopfviz.device.imitation import imitated_counts
from hopfviz.experiment.tables import tidy_csv
from hopfviz.plots import plot
from hopfviz.plots.export import rendered
from tests.dashboard.pages import legend, messages, opened, problems, shown

D3 = "v=2&tab=benchmark&model=Dihedral&state=(3, 2) (3, i)&benchmark.op=Z"


def test_it_opens_on_an_example_that_says_it_is_simulated():
    view = shown(page := opened("v=2&tab=benchmark"))
    assert not problems(page)
    assert "simulated, not measured" in view.verdict.text
    for figure in view.figures.values():
        assert "simulated" in legend(figure) and "Simulated" in figure.frame.heading
        assert figure.shared("svg")().startswith(b"<?xml")
    score = view.values.result
    assert abs(score.decay_per_layer - view.decay) < 3 * score.decay_error < 0.02
    view.decay = 0
    assert "agree with" in view.verdict.text


def test_a_model_that_is_not_of_qubits_opens_on_atoms():
    view = shown(page := opened("v=2&tab=benchmark&model=Fibonacci&benchmark.decay=0"))
    assert not problems(page) and "0% of the shots break" in view.verdict.text
    assert "agree with" in view.verdict.text
    view.system = "model"
    assert set(problems(page)) == {"values", "errors"} and not view.verdict.text
    assert "model of qubits" in messages(page)["Circuit"]
    view.system = "atoms"
    assert not problems(page)


@pytest.mark.parametrize(
    "test",
    [
        hz.DeviceTest(
            hz.Dihedral(n=5), hz.product_state([1, 2j]), [[1, 2j], [-2j, 0]], 8, [2, 0.5]
        ),
        hz.DeviceTest.rydberg("Itt", 9, [1, 1.5], theta=0.3, ring=False),
    ],
)
def test_a_saved_test_scores_its_counts_later(test):
    view = shown(page := opened("v=2&tab=benchmark"))
    counts = imitated_counts(test, 0.1)
    view.use_file(json.dumps(counts).encode(), "counts.json")
    assert "counts of 2 circuits" in problems(page)["values"]
    view.use_file(to_toml(test).encode(), "test.toml")
    assert not problems(page) and "simulated" not in view.verdict.text
    assert view.values.result.equals(test.score(counts))
    assert "measured" in legend(view.values)


def test_a_table_is_compared_at_its_own_times_and_sites():
    view, state = shown(page := opened(D3)), "(3, 2) (3, i)"
    exact = hz.expectation(hz.Dihedral(), state, "Z", t_max=30, sites=[-3, 0])
    view.use_file(tidy_csv(exact + 0.01 * (exact.t > 7)).encode(), "mine.csv")
    assert not problems(page) and "at t = 7.5" in view.verdict.text
    assert "the infinite chain, site -3" in view.values.frame.heading
    view.param.update(infinite=False, qubits=8)
    assert "61 points matched nothing" in view.verdict.text and view.remarks.text
    ring = hz.ring_expectation(hz.Dihedral(), state, "Z", cells=4, t_max=30, sites=0)
    np.testing.assert_allclose(view.values.result.exact, ring, atol=1e-12)
    view.use_file(b"just words", "words.txt")
    assert problems(page)
    view.forget.param.trigger("clicks")
    assert not problems(page) and "simulated" in view.verdict.text


def test_the_example_depends_on_the_gate():
    pages = (opened(f"v=2&tab=benchmark&model=XXZ&model.coupling={j}") for j in (0.62, 0.7))
    one, other = (shown(page).values.result.exact for page in pages)
    assert abs(one - other).max() > 0.2


def test_a_test_and_its_counts_come_together_in_any_order():
    test, view = hz.DeviceTest.rydberg("It", 6, [1, 10, 2]), shown(opened("v=2&tab=benchmark"))
    counts = imitated_counts(test, 0)
    files = [
        (json.dumps(c).encode(), f"t{t:g}.json") for t, c in zip(test.times, counts, strict=True)
    ]
    view.use_file(to_toml(test).encode(), "test.toml", *files)
    assert view.values.result.equals(test.score(counts))


def test_a_table_is_compared_with_an_experiment_file():
    view, folder = shown(opened("v=2&tab=benchmark")), Path(__file__).parents[2] / "assets"
    for name in "tebd.csv", "tebd.toml":
        view.use_file((folder / "comparisons" / name).read_bytes(), name)
    assert "t = 4.5 for chi = 64" in view.verdict.text and not view.store.sidebar
    assert "tebd.csv against tebd.toml" in view.values.frame.heading


def test_the_zip_holds_the_circuits_and_their_test():
    test = hz.DeviceTest.rydberg("t", 6, [2, 0.5])
    content, sentence = numbers.zipped_circuits(to_table(test))
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert [archive.read(name).decode() for name in archive.namelist()[:2]] == test.qasm()
    assert archive.read("test.toml").decode() == to_toml(test) and "36 two-qubit" in sentence


def test_plot_draws_a_score_and_a_comparison():
    test = hz.DeviceTest.rydberg("It", 6, [1, 2])
    score = test.score(imitated_counts(test, 0.05))
    values, signal = plot(score, cut="t = 2")
    (points,) = (layer for layer in values if layer.label == "measured")
    np.testing.assert_array_equal(points["value"], score.measured.sel(t=2))
    assert rendered(signal).yaxis[0].axis_label == "surviving signal"
    with pytest.raises(hz.InputError, match="no cut 't = 3'"):
        plot(score, cut="t = 3")
    entropy = hz.renyi(hz.Dihedral(), "+", t_max=3)
    errors = plot(hz.compare(entropy, entropy.where(entropy.t < 3, np.inf)))[1]
    assert type(rendered(errors).y_scale).__name__ == "LogScale"
