"""A tab for a notebook starts from what it is given, and shows that tab alone."""

from urllib.parse import urlsplit

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.dashboard import tab, tabs
from hopfviz.dashboard.links.address import read_address
from hopfviz.dashboard.shell import Dashboard
from tests.dashboard.pages import problems


def page_of(live, **options):
    url = urlsplit(live.url)
    return Dashboard(read_address(f"{url.query}#{url.fragment}"), only=url.path[1:], **options)


@pytest.mark.parametrize(
    "state",
    [
        None,
        "(0.6, 0.8i) (1, 0)",
        {"kind": "bloch", "polar": 1.2},
        np.array([[0.6], [0.8j]]),
        hz.joined_state(hz.product_state([1, 1]), hz.product_state([1, 2j])),
        hz.mps_state(np.random.default_rng(0).normal(size=(8, 2, 8))),  # too long for a query
    ],
)
def test_a_tab_starts_from_the_model_the_state_and_the_time_span(state):
    model = hz.from_gate(hz.Dihedral().gate)
    page = page_of(tab("Observables", model, state, t_max=1.5))
    store = page.store
    assert not problems(page) and (store.tab, store.t_max) == ("observables", 1.5)
    given = model.default_state if state is None else state
    assert np.allclose(
        hz.expectation(store.model, store.state, "X + Y", t_max=1.5),
        hz.expectation(model, given, "X + Y", t_max=1.5),
    )


def test_the_bar_holds_one_tab_and_any_that_it_opens():
    page = page_of(tab("scrambling", t_max=1), narrow=True)
    assert page.navigation.tabs == ["scrambling"]
    assert page.store.sidebar_open and page.store.sidebar == {"model", "time"}
    page.store.visit("algebra")
    assert page.navigation.tabs == ["scrambling", "algebra"]


def test_all_tabs_share_one_server_on_this_machine_and_are_in_the_docstring():
    (host,) = {urlsplit(tab(name).url).netloc for name in tabs.names()}
    assert host.startswith("127.0.0.1:")
    assert all(f'"{name}"' in tab.__doc__ for name in tabs.names())


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        ({"name": "entangelment"}, "name", "entanglement"),
        ({"model": "Fibonacci"}, "model", "Fibonacci"),
        ({"model": hz.Fibonacci(), "state": "22"}, "state", "forbids"),
        ({"t_max": -1}, "t_max", "t_max"),
        ({"height": "tall"}, "height", "height"),
    ],
)
def test_bad_input_is_refused_in_the_cell(given, field, words):
    with pytest.raises(hz.InputError, match=words) as refusal:
        tab(**{"name": "ring"} | given)
    assert refusal.value.field == field
