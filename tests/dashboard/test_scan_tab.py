"""The Scan tab without a browser."""

import math
from concurrent.futures import Future
from contextlib import contextmanager

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hopfviz as hz
from hopfviz.dashboard.session.store import ModelSummary, Store
from hopfviz.dashboard.shell import Dashboard
from hopfviz.dashboard.tabs.scan import Scan, points
from hopfviz.dashboard.tabs.scan.form import Form
from hopfviz.dashboard.tabs.scan.options import axes, quantity_titles
from hopfviz.dashboard.tabs.scan.typed import read_placed, read_texts, read_values
from hopfviz.experiment.workers import Workers
from hopfviz.models.registry import families, from_spec


class PoolInThisProcess:
    """Stands in for the server's pool, counts the points, and can act between two of them."""

    def __init__(self):
        self.count, self.before_point = 0, lambda: None

    @contextmanager
    def borrow(self):
        yield Workers(self.submit, 1)

    def submit(self, compute):
        self.before_point()
        future = Future()
        future.set_result(compute())
        self.count += 1
        return future


@pytest.fixture(autouse=True)
def pool(monkeypatch):
    monkeypatch.setattr(points, "server_pool", stand_in := PoolInThisProcess())
    monkeypatch.setattr(points, "_REDRAW_SECONDS", math.inf)  # only the first point, and the last
    return stand_in


def open_tab(**settings):
    fields = {"tab": "scan", "model": "Dihedral", "state": "+", "t_max": "3"}
    page = Dashboard(fields | {f"scan.{name}": text for name, text in settings.items()})
    return page, page.view("scan")


def test_another_number_from_each_curve_computes_nothing_again(pool):
    _, view = open_tab(first="model.n", first_values="3 to 5")
    curves = [hz.renyi(hz.Dihedral(n=n), "+", t_max=3) for n in (3, 4, 5)]
    np.testing.assert_allclose(view.plot.result, curves, atol=1e-12)
    view.show = "late_value"
    np.testing.assert_allclose(view.plot.result, [curve[-2:].mean() for curve in curves])
    assert (pool.count, view.plot.experiment.reduce) == (3, "late_value")


def test_cancel_keeps_the_finished_points_and_resume_adds_the_rest(pool):
    _, view = open_tab(first_values="1")
    seen = []

    def cancel_at_the_second():
        if pool.count == 2 and not seen:
            seen.append((view.plot.frame.note, view.plot.frame.progress))
            view.cancel()

    pool.before_point = cancel_at_the_second
    view.first_values = "1 to 4"
    assert seen == [("1 of 4 points…", 0.25)]
    assert view.plot.frame.note == "1 of 4 points; cancelled."
    assert view.plot.result.notnull().all("t").values.tolist() == [True, False, False, False]
    assert (view.toolbars.button.label, view.plot.experiment) == ("Resume", None)
    view.resume()
    assert (view.plot.frame.note, view.plot.frame.status, pool.count) == ("4 points.", "ready", 5)


@pytest.mark.parametrize(
    ("settings", "click", "wanted"),
    [
        ({"first_values": "3, 1, 2"}, (3, 2.7), {"cells": 2}),
        ({"first_values": "1 to 20"}, (6.8, 1), {"cells": 7}),
        (
            {"first": "alpha", "first_values": "inf, 1, 2", "show": "late_value"}
            | {"arguments": '{"cells": "1"}'},
            (2, 1.2),
            {"alpha": math.inf},
        ),
        (
            {"first": "state.polar", "first_values": "0 to 2 in 5", "show": "growth_rate"}
            | {"second": "state.azimuth", "second_values": "0 to 5"},
            (1.4, 4.2),
            {"state": {"kind": "bloch", "polar": 1.5, "azimuth": 4}},
        ),
    ],
    ids=["curves", "map in time", "labels", "map"],
)
def test_a_click_opens_that_point_and_the_scan_is_still_there(pool, settings, click, wanted):
    page, view = open_tab(**settings)
    computed = pool.count
    view.open_point(*click)
    assert page.store.tab == "entanglement"
    assert wanted.items() <= page.store.opened[0].arguments.items()
    page.store.tab = "scan"
    assert (pool.count, view.plot.frame.status) == (computed, "ready")


def test_along_a_parameter_that_changes_the_sites_each_model_brings_its_own_state():
    fields = {"tab": "scan", "model": "RegularGroup", "t_max": "1", "scan.quantity": "expectation"}
    page = Dashboard(fields | {"scan.first": "model.group", "scan.first_values": "Z2, Z3"})
    view, model = page.view("scan"), hz.RegularGroup(group="Z3")
    expected = hz.expectation(model, model.default_state, model.default_operators[0], t_max=1)
    np.testing.assert_allclose(view.plot.result[1], expected.sel(site=[0]), atol=1e-12)
    view.open_point(0, 0)
    assert page.store.state == page.store.model.default_state


def test_a_refused_point_is_named_and_bad_values_go_beside_their_box():
    page, view = open_tab(first="model.n", first_values="3, 1")
    assert "1 refused, such as model.n=1: n must be" in view.plot.frame.note
    for text, message in [("3, x", "'x' is not a real number"), ("1 to 9999", "at most 2,500")]:
        view.first_values = text
        assert view.plot.frame.status == "stale"
        assert message in str(error := page.store.refusals["scan.plot"])
        assert error.field == "first_values"


def test_typed_values_stay_with_their_parameter_when_the_quantity_changes():
    _, view = open_tab(quantity="rydberg_fidelity")
    view.toolbars.over[1].widget.value = "0.1, 0.2"
    assert view.plot.result["theta"].values.tolist() == [0.1, 0.2]
    view.quantity = "ring_fidelity"
    assert (view.plot.frame.status, view.plot.result.dims) == ("ready", ("cells", "t"))


def test_too_many_curves_fall_back_on_their_late_values():
    _, view = open_tab(first_values="1 to 8", second="model.n", second_values="3 to 7")
    assert view.plot.result.dims == ("cells", "model.n")
    assert "too many curves" in view.plot.frame.note


def first_point(model, **settings):
    store = Store(model=model, model_spec=model.to_spec(), state=model.default_state, t_max=1)
    return Form(Scan(store, **settings).settings(), store).experiment().point(0)


@pytest.mark.parametrize("quantity", quantity_titles().values())
def test_every_quantity_starts_from_settings_that_work(quantity):
    assert first_point(hz.Fibonacci(), quantity=quantity).run().notnull().any()


@pytest.mark.parametrize("family", families())
def test_every_parameter_of_a_model_or_state_starts_from_values_that_work(family):
    model = from_spec({"family": family})
    for name in axes("expectation", ModelSummary(model)):
        assert first_point(model, quantity="expectation", first=name).run().notnull().any(), name


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.lists(
        st.sampled_from([*"019,;:()-./^i ", " to ", " in ", "pi", "inf", "none", "1e308", "Z"]),
        max_size=8,
    )
)
def test_any_typed_text_gives_values_or_a_refusal(pieces):
    for read in (read_values, read_texts, read_placed):
        try:
            values = read("".join(pieces))
        except hz.InputError:
            continue
        assert 0 < len(values) <= 2500
