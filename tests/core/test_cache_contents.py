"""What the cache counts, what it lets callers change, and which arguments share a key."""

import gc
import tracemalloc
import weakref
from functools import cached_property
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import sparse

import hopfviz as hz
from hopfviz.core import cache, limits

N = 500_000
BYTES = 8 * N


class Slotted:
    __slots__ = ("content",)

    def __init__(self, content=None):
        self.content = content


class Lazy:
    @cached_property
    def form(self):
        return np.empty(limits.CACHE_BYTES // 8 // 3)


def closure(array):
    return lambda: array


def axis():
    return np.arange(N) / 2


@pytest.fixture(autouse=True)
def _empty():
    cache.clear()
    yield
    cache.clear()


@pytest.mark.parametrize(
    "make",
    [
        lambda: xr.DataArray(np.ones(N), {"t": axis()}),
        lambda: xr.Dataset({"a": ("t", np.ones(N)), "b": ("t", np.ones(N))}, {"t": axis()}),
        lambda: pd.DataFrame({"a": np.ones(N), "b": np.ones(N)}, axis()),
        lambda: sparse.eye_array(N, format="csr"),
        lambda: Slotted(np.ones(N)),
        lambda: closure(np.ones(N)),
        lambda: np.ones(N)[:3],
        lambda: list(np.ones(N).reshape(10, -1)),
        lambda: np.broadcast_to(np.ones(N), (50, N)),
        lambda: np.frombuffer(bytes(BYTES))[:3],
        lambda: np.array([np.ones(N), None], dtype=object),
    ],
)
def test_the_bytes_counted_are_those_that_the_allocator_sees(make):
    make()  # whatever it imports is no part of the result
    tracemalloc.start()
    try:
        cache.cached(make)()
        gc.collect()
        allocated = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert allocated >= BYTES
    assert cache.bytes_held() == pytest.approx(allocated, rel=0.02)


def test_forms_made_after_storing_are_counted_and_become_read_only():
    slotted = cache.cached(Slotted)()
    before = cache.bytes_held()
    slotted.content = np.ones(N)
    assert cache.bytes_held() - before == pytest.approx(BYTES, rel=0.02)
    assert not slotted.content.flags.writeable


def test_results_that_grow_push_older_ones_out():
    lazy = cache.cached(lambda index: Lazy())
    forms = [weakref.ref(lazy(index).form) for index in range(12)]
    assert sum(form() is not None for form in forms) <= 3


def test_no_edit_of_a_labelled_result_reaches_the_next_caller():
    def make():
        return xr.DataArray([1.0, 2.0], {"t": [0, 0.5], "why": ("t", [3, 4])}, "t", "a", {"b": 1})

    result = (shared := cache.cached(make))()
    for array in (result.values, result["t"].values, result["why"].values):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 7
    result.attrs["b"], result["t"], result.name, result.values = 2, [5, 6], "c", np.zeros(2)
    xr.testing.assert_identical(shared(), make())
    assert not cache.cached(lambda: np.ones(4)[:2])().base.flags.writeable


def test_no_edit_inside_a_container_reaches_the_next_caller():
    shared = cache.cached(lambda: ({"a": [xr.DataArray([1.0], name="a")]},))
    shared()[0]["a"][0].name = "b"
    shared()[0]["a"].append(None)
    assert [array.name for array in shared()[0]["a"]] == ["a"]


def test_a_callers_own_arrays_are_neither_frozen_nor_kept():
    gate, op = np.array(hz.PhaseSwap().gate), np.diag([1.0 + 0j, -1.0])
    tensor = np.random.default_rng(0).normal(size=(2, 2, 2)) + 0j

    def compute(gate, tensor, op):
        return hz.expectation(hz.from_gate(gate), hz.mps_state(tensor), op, t_max=2)

    copies = [array.copy() for array in (gate, tensor, op)]
    first = compute(gate, tensor, op)
    expected = first.copy(deep=True)
    for array in (gate, tensor, op, first.values):
        array[...] = 7
    xr.testing.assert_identical(compute(*copies), expected)


def test_unlike_values_have_unlike_keys():
    class Rounded(float):
        def __repr__(self):
            return f"{self:.1f}"

    class Keyed:
        key = "k"

    different = [1, 1.0, True, 1 + 0j, "1", b"1", 10**5000, range(2), [0, 1], np.float64(1)]
    different += [Rounded(0.11), Rounded(0.12), Keyed(), SimpleNamespace(key="k")]
    different += [[Keyed(), Keyed()], [SimpleNamespace(key="k><k")], {1: 0}, {"1": 0}]
    different += [np.zeros(1, [("a", "f8")]), np.zeros(1, [("a", "i8")])]
    different += [np.ma.array([5], mask=[hidden], fill_value=5) for hidden in (True, False)]
    assert len({cache.digest(value) for value in different}) == len(different)

    boxed = np.array([[1], None], dtype=object)
    before = cache.digest(boxed)
    assert before == cache.digest(np.array([[1], None], dtype=object))
    boxed[0].append(2)
    assert cache.digest(boxed) != before


@pytest.mark.parametrize("value", [xr.DataArray(1, attrs={"key": "k"}), SimpleNamespace(key=len)])
def test_an_attribute_that_happens_to_be_called_key_is_no_key(value):
    with pytest.raises(TypeError, match="cannot be part of a cache key"):
        cache.digest(value)


def test_functions_of_one_name_keep_their_own_results():
    assert [cache.cached(closure(number))() for number in (1, 2)] == [1, 2]
