"""The dashboard's parts depend on each other one way, and the manual's tab works."""

import ast
import re
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import hopfviz as hz
from hopfviz.dashboard import tabs
from tests.dashboard.pages import opened, problems, shown

ROOT = Path(hz.__file__).parents[1]
LAYERS = ["theme", "workarounds", "glossary", "names", "session", "controls", "figure", "view"]
LAYERS += ["sidebar", "tabs", "links", "navigation", "waiting", "shell", "arrival", "notebook"]


def imports():
    """Each module, with those that it imports anywhere, if only for a type."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for part in ("dashboard", "plots", "cli")
        for path in (ROOT / "hopfviz" / part).rglob("*.py")
    }
    return {
        module: {
            whole if (whole := f"{node.module}.{alias.name}") in paths else node.module
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.ImportFrom)
            for alias in node.names
        }
        for module, path in paths.items()
    }


def test_no_import_goes_in_a_circle():
    assert "hopfviz.dashboard.tabs.scan.toolbars" in TopologicalSorter(imports()).static_order()


def test_each_part_imports_only_from_those_before_it():
    inside = "hopfviz.dashboard."
    backwards = [
        (module, other)
        for module, imported in imports().items()
        for other in imported
        if module.startswith(inside) and other.startswith(inside)
        if LAYERS.index(other.split(".")[2]) > LAYERS.index(module.split(".")[2])
    ]
    assert not backwards


@pytest.fixture
def manuals_tab(tmp_path, monkeypatch):
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    source = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)[-1]
    (tmp_path / "growth.py").write_text(source, encoding="utf-8")
    monkeypatch.setattr(tabs, "__path__", [*tabs.__path__, str(tmp_path)])
    yield
    sys.modules.pop("hopfviz.dashboard.tabs.growth", None)


def test_the_tab_in_the_manual_works(manuals_tab):
    dashboard = opened("tab=growth&state=3&t_max=2&growth.alpha=3")
    assert dashboard.navigation.tabs[-1] == "growth" and not problems(dashboard)
    assert shown(dashboard).curve.result.equals(hz.renyi(hz.Fibonacci(), "3", t_max=2, alpha=3))
