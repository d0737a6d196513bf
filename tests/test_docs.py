"""The manual's code and commands run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import hopfviz as hz
from hopfviz.cli import main
from hopfviz.experiment import running, workers
from tests.dashboard.pages import opened, problems, shown

ROOT = Path(__file__).parent.parent
PAGES = {
    path: path.read_text("utf-8") for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
}
LINKS = [link for text in PAGES.values() for link in re.findall(r"\?(?:v|tab)=[^\s`)]+", text)]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


def commands(page):
    """Serving, clusters and the paper's figures are slow, and have tests of their own."""
    lines = re.findall(
        r"^hopfviz (?!serve|figures|.*--scheduler).*", "".join(blocks(page, "sh")), re.M
    )
    return [shlex.split(line, comments=True)[1:] for line in lines]


def pages(having):
    return pytest.mark.parametrize("page", list(filter(having, PAGES)), ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def _beside_the_examples_on_one_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(running, "local_pool", lambda _: workers.local_pool(1))
    assert main(["examples", "assets"]) == 0


@pages(lambda page: blocks(page, "python"))
def test_the_code_on_a_page_runs(page):
    code = "\n".join(blocks(page, "python"))
    if not re.search(r"^class ", code, re.MULTILINE):
        exec(code, {})
        return
    # A family would stay in this process's registry.
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


@pages(commands)
def test_the_commands_on_a_page_run(page):
    for command in commands(page):
        assert main(command) == 0, command


def test_the_files_on_the_pages_say_what_the_code_beside_them_does():
    page, names = ROOT / "docs" / "experiments.md", {}
    exec("\n".join(blocks(page, "python")), names)
    single, scan = map(hz.Experiment.from_toml, blocks(page, "toml"))
    assert single.replace({"model.n": 4}).run().sel(alpha=3, drop=True).equals(names["result"])
    assert scan.run().equals(names["rates"])
    Path("test.toml").write_text(*blocks(ROOT / "docs" / "benchmarking.md", "toml"))
    shipped = hz.DeviceTest.load("assets/device-tests/d3-ring.toml")
    assert hz.DeviceTest.load("test.toml").exact().equals(shipped.exact())


@pytest.mark.parametrize("link", LINKS)
def test_a_link_to_the_dashboard_draws_something(link):
    page = opened(link)
    assert not problems(page) and not page.store.notice
    pictures = (figure.canvas.picture for figure in shown(page).figures.values())
    assert any(picture is not None for picture in pictures)


@pages(lambda page: page.parent == ROOT)
def test_links_outside_the_site_lead_to_files(page):
    """``scripts/docs`` checks those of the site, with their anchors."""
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", PAGES[page])
    assert targets and [target for target in targets if not (ROOT / target).exists()] == []


def test_the_examples_are_listed_and_a_changed_copy_is_kept(capsys):
    Path("assets/gates/fibonacci.csv").write_text("mine")
    assert main(["examples"]) == main(["examples", "assets"]) == 0
    out, err = capsys.readouterr()
    assert "experiments/dihedral-entropy.toml" in out and "Rényi entropies of a block" in out
    assert "fibonacci.csv" in err and Path("assets/gates/fibonacci.csv").read_text() == "mine"
