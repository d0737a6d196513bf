"""The Learn tab, without a browser."""

import html
import importlib
import inspect
import re

import pytest

from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.shell import Dashboard
from hopfviz.dashboard.tabs.learn import Learn
from hopfviz.dashboard.tabs.learn.course import load_course
from hopfviz.dashboard.tabs.learn.lesson import Menu
from hopfviz.dashboard.tabs.learn.moves import absorb_triangle
from tests.dashboard.pages import opened, problems, shown
from tests.zoo import MODELS

LESSONS = [*list(load_course().pages)[:8], "11-vertex-models"]


def learn_tab(**settings):
    view = Learn(Store(tab="learn"), **settings)
    view.__panel__()
    return view


@pytest.mark.parametrize("name", LESSONS)
def test_every_choice_in_a_lesson_draws_something_new(name):
    view = learn_tab(lesson=name)
    for control in view.course.pages[name].controls:
        others = list(control.choices)[1:] if isinstance(control, Menu) else [control.high]
        for value in others:
            revision = view.plot.frame.revision
            view.tried = {control.label: value}
            assert (view.plot.frame.problem, view.plot.frame.revision) == ("", revision + 1)


def test_arrows_step_through_the_pentagon_and_then_turn_the_page():
    view = learn_tab(lesson="02-the-wall", tried={"Time": 3})
    assert view.plot.shared("csv")().count(b"\n") > 7
    seen = []
    for _ in range(8):
        assert view.on_arrow(1)
        seen.append((view.lesson, view.tried.get("Move")))
    moves = [("03-pentagon", move) for move in (None, 1, 2, 3, 4, 5, 6)]
    assert seen == [*moves, ("04-groups", None)]


@pytest.mark.parametrize("name", MODELS)
def test_the_pentagon_holds_at_every_move_and_fails_for_another_gate(name):
    tensors = MODELS[name]().tensors
    stages = absorb_triangle(tensors, 3, 0)
    assert [len(stage.gates) for stage in stages] == [6, 5, 4, 3, 2, 1, 0]
    assert max(stage.residual for stage in stages) < 1e-12
    assert min(stage.residual for stage in absorb_triangle(tensors, 3, 0.01)[1:]) > 1e-4


def test_the_pentagon_follows_the_sidebar():
    view = learn_tab(lesson="03-pentagon")
    view.store.choose_model({"family": "Dihedral", "n": 4})
    assert view.plot.frame.heading.endswith("bond 8")


def test_a_link_with_bad_values_still_opens():
    view = learn_tab(lesson="04-groups", tried={"Corners n": "many", "other": 1})
    assert view.plot.experiment.model["n"] == 5
    view.lesson = "04-group"
    assert "Did you mean '04-groups'?" in view.store.refusal_of("lesson")


@pytest.mark.parametrize(
    ("name", "tab"), [("08-revivals", "ring"), ("fibonacci-w13", "correlations")]
)
def test_a_page_opens_in_its_own_tab(name, tab):
    page = Dashboard({"tab": "learn", "learn.lesson": name})
    page.view("learn").open_in_tab()
    assert (page.store.tab, page.store.state) == (tab, "3")


@pytest.mark.parametrize("name", LESSONS)
def test_every_lesson_opens_in_a_tab_with_controls(name):
    page = Dashboard({"tab": "learn", "learn.lesson": name})
    page.view("learn").open_in_tab()
    assert page.store.tab not in ("learn", "result")
    assert not problems(page)


def test_the_first_lessons_qubits_can_be_clicked():
    dashboard = opened("tab=learn")
    view = shown(dashboard)
    view._click(-3.2, 0.1)
    view._click(4, 2)  # not the bottom row
    for page in (view, shown(opened(dashboard.navigation.address))):
        discs = list(page.plot.canvas.picture)[-1].dframe().query("t == 0")
        assert list(discs.site[discs.value > 0]) == [-3, 1] and discs.site.min() == -7


def test_every_lesson_shows_a_function_of_the_papers_code():
    for lesson in list(shown(opened("tab=learn")).course.pages.values())[:11]:
        module, name = re.search(r'code = "(\w+)\.(\w+)"', lesson.source).groups()
        function = getattr(importlib.import_module(f"hopfviz.paper.{module}"), name)
        assert html.escape(inspect.getsource(function).strip()) in lesson.html


def test_page_down_always_moves_on():
    dashboard = opened("tab=rydberg&t_max=1&ring.cells=2&present=true")
    dashboard.press_arrow(1, is_page_key=True)
    assert dashboard.store.tab == "ring"
    dashboard.store.tab = "learn"
    dashboard.press_arrow(-1, is_page_key=True)
    assert dashboard.store.tab == "circuit"
    dashboard.store.tab = "learn"
    shown(dashboard).lesson = list(shown(dashboard).course.pages)[-1]
    dashboard.press_arrow(1, is_page_key=True)
    assert dashboard.store.tab == "observables"
