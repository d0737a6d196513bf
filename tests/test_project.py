"""The files at the top of the project keep in step with the code."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

import hopfviz as hz

ROOT = Path(__file__).parent.parent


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
    assert [name for name in hz.__all__ if f"`{name}`" not in page] == []
