"""Files and links that version 0.1.0 wrote open whole. Never write the fixtures again."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hopfviz as hz
from hopfviz.cli import main
from hopfviz.models.files import load_model
from tests.dashboard.pages import opened, problems, shown

OLD = Path(__file__).parent / "fixtures" / "0.1.0"


def assert_same_table(new, old):
    tables = (pd.read_csv(path, comment="#") for path in (new, old))
    pd.testing.assert_frame_equal(*tables, rtol=0, atol=1e-12)


@pytest.mark.parametrize("name", ["entropy", "own-gate", "n-point", "scan"])
def test_an_experiment_keeps_every_key_and_gives_the_same_numbers(name, tmp_path):
    file = OLD / f"{name}.toml"
    assert hz.Experiment.load(file).to_dict() == tomllib.loads(file.read_text("utf-8"))
    assert main(["run", str(file), "-o", str(tmp_path / "new.csv")]) == 0
    assert_same_table(tmp_path / "new.csv", OLD / f"{name}.csv")


def test_a_scan_resumes_and_says_that_it_mixes_versions(tmp_path, capsys):
    kept = b"".join((OLD / "scan.jsonl").read_bytes().splitlines(True)[:4])
    (journal := tmp_path / "new.csv.partial").write_bytes(kept)
    with pytest.warns(UserWarning, match=r"2 points from hopfviz 0\.1\.0"):
        result = hz.scan(hz.Experiment.load(OLD / "scan.toml"), journal=journal, workers=1)
    assert result.attrs["hopfviz_version"] == f"0.1.0 and {hz.__version__}"
    added = journal.read_bytes().removeprefix(kept).splitlines()
    assert sorted(json.loads(line)["point"] for line in added) == [1, 3]  # 1 had been refused

    assert main(["run", str(OLD / "scan.toml"), "-o", str(tmp_path / "new.csv")]) == 0
    assert "2 points from hopfviz 0.1.0" in capsys.readouterr().err
    assert_same_table(tmp_path / "new.csv", OLD / "scan.csv")


@pytest.mark.parametrize(("name", "dimension"), [("fibonacci", 13), ("kac-paljutkin", 8)])
def test_an_algebra_opens(name, dimension):
    model = load_model(OLD / f"{name}.json")
    assert model.bond_dimension == dimension
    assert max(model.check().values()) < 1e-10
    if name == "fibonacci":
        np.testing.assert_allclose(model.gate, hz.Fibonacci().gate, atol=1e-12)


@pytest.mark.parametrize("link", json.loads((OLD / "links.json").read_text("utf-8")))
def test_a_link_restores_every_setting(link):
    page = opened(link["address"])
    store = page.store
    assert not store.notice
    assert not problems(page)
    assert store.model_spec == link["model"]
    for name in ("tab", "state", "t_max", "dark"):
        assert getattr(store, name) == link[name]
    assert {name: page.view(name).changed_settings() for name in link["settings"]} == link[
        "settings"
    ]


@pytest.mark.parametrize(
    "link",
    [
        link
        for path in sorted(OLD.parent.glob("links-*.json"))
        for link in json.loads(path.read_text("utf-8"))
    ],
    ids=lambda link: link["address"][:60],
)
def test_a_link_that_leaves_out_its_defaults_shows_what_it_showed(link):
    """If this fails for a changed default, the links need a new version."""
    page = opened(link["address"])
    view = shown(page)
    assert page.store.tab == link["tab"] and not page.store.notice and not problems(page)
    assert {name: view.settings()[name] for name in link["settings"]} == link["settings"]
    assert {name: view.figures[name].experiment.to_dict() for name in link["figures"]} == link[
        "figures"
    ]


def test_a_link_of_an_unknown_version_says_so():
    assert "version" in opened("v=3&tab=learn").store.notice
