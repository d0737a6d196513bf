"""The event loop leaves a visitor's input to threads, and a page holds no large result."""

import json

import pytest

from hopfviz.dashboard import tabs
from hopfviz.dashboard.figure import content
from hopfviz.dashboard.session.lifetime import Session
from hopfviz.experiment import fields
from hopfviz.models.base import Model
from tests.dashboard.pages import opened, problems, shown


@pytest.mark.parametrize("tab", [name for name in tabs.names() if name not in ("learn", "rydberg")])
def test_opening_a_tab_walks_through_neither_the_model_nor_the_state(tab, monkeypatch):
    dashboard, tasks, walks = opened("tab=result&model=Dihedral&t_max=1"), [], []
    monkeypatch.setattr(Session, "spawn", lambda _, task: tasks.append(task))
    monkeypatch.setattr(Model, "_current", lambda model: walks.append(model))
    monkeypatch.setattr(fields, "argument_table", lambda *given: walks.append(given))
    dashboard.store.tab = tab
    assert not walks
    assert set(problems(dashboard).values()) == {""}  # all are waiting, and none has failed
    assert tasks


def test_a_scan_in_a_link_is_refused_unexpanded(monkeypatch):
    monkeypatch.setattr(fields, "scan_table", lambda *_: pytest.fail("It was expanded."))
    spans = {f"a{index}": {"from": 0, "to": 1, "points": 100_000} for index in range(100)}
    experiment = json.dumps({"quantity": "renyi", "scan": spans})
    assert "is a scan" in problems(opened(f"tab=result&result.experiment={experiment}"))["plot"]


def test_a_large_result_is_left_to_the_cache_and_can_still_be_shared(monkeypatch):
    kept = shown(opened("t_max=2")).map
    monkeypatch.setattr(content, "_KEPT_BYTES", 0)
    left = shown(opened("t_max=2")).map
    assert left._data.result is None
    assert left.shared("csv")() == kept.shared("csv")()
