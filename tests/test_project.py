"""The files at the top of the project, and the docs, keep in step with the code."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

import hopfviz as hz

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TESTED_APART = ("experiments", "notebook", "scans")
WITH_CODE = [p for p in PAGES if p.stem not in TESTED_APART and b"```python" in p.read_bytes()]


def test_environment_yml_lists_what_pyproject_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    *from_conda, from_pip = listed
    expected = ["python" + project["requires-python"], *project["dependencies"], "pip"]
    assert sorted([*from_conda, *from_pip["pip"]]) == sorted([*expected, "--editable ."])


def test_the_version_is_the_same_everywhere():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == hz.__version__
    newest = re.search(r"## To (\S+)", (ROOT / "docs" / "upgrading.md").read_text("utf-8"))[1]
    assert newest == hz.__version__.removesuffix(".0")


def test_importing_the_library_loads_no_dashboard():
    heavy = {"panel", "holoviews", "bokeh", "matplotlib", "distributed"}
    code = f"import sys, hopfviz; print(sorted({heavy} & set(sys.modules)))"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert result.stdout.strip() == "[]", result.stderr


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in hz.__all__ if not re.search(rf"`{name}\b", page)] == []


@pytest.mark.parametrize("page", WITH_CODE, ids=lambda page: page.name)
def test_the_code_on_a_page_runs(page, tmp_path):
    """In a process of its own, since one example adds a family to the registry."""
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "page.py").write_text("\n".join(blocks), encoding="utf-8")
    result = subprocess.run([sys.executable, "page.py"], capture_output=True, cwd=tmp_path)
    assert result.returncode == 0, result.stderr.decode()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
