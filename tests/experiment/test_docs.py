"""The pages on experiments, scans and notebooks give the results that they describe."""

import re
from pathlib import Path

import holoviews as hv
import pytest

import hopfviz as hz
from hopfviz.experiment import running, workers

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def _in_a_scratch_folder_on_one_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(running, "local_pool", lambda _: workers.local_pool(1))


def test_the_notebook_runs_and_its_plots_render():
    names, shown = {}, []
    for cell in blocks("notebook.md", "python"):
        *body, last = cell.splitlines()
        if last.startswith(("plot(", "float(")):  # a notebook displays a cell's last expression
            exec("\n".join(body), names)
            shown.append(eval(last, names))
        else:
            exec(cell, names)
    curves, number, cone, rates = shown
    assert number == pytest.approx(1.2778330379235199)  # from Zhiyuan Wang's own plot
    glyphs = [type(hv.render(one).renderers[0].glyph).__name__ for one in (curves, cone, rates)]
    assert glyphs == ["Line", "Image", "Line"]
    assert hz.Experiment.load("rates.toml") == names["sweep"]


def test_the_scan_in_python_is_the_scan_in_the_file():
    names = {}
    exec(*blocks("scans.md", "python"), names)
    experiment = hz.Experiment.from_toml(*blocks("scans.md", "toml"))
    assert experiment.run().equals(names["rates"])
    exec(experiment.snippet(), names)
    assert names["result"].equals(names["rates"])


def test_the_experiment_page_describes_one_experiment():
    names = {}
    exec(*blocks("experiments.md", "python"), names)
    from_file = hz.Experiment.from_toml(*blocks("experiments.md", "toml"))
    assert from_file.replace({"model.n": 4}).run().sel(alpha=3).values == pytest.approx(
        names["result"].values
    )
