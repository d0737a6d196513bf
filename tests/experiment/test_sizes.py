"""Small texts and values that stand for huge ones are refused before they are expanded."""

import functools
import tracemalloc

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.core import limits
from hopfviz.core.results import labelled
from hopfviz.experiment.grid import assemble
from hopfviz.experiment.tables import netcdf, tidy_csv
from hopfviz.experiment.text import toml_table

HEAD = 'quantity = "renyi"\nmodel = "Dihedral"\nstate = "+"\n'
SCAN = HEAD + "t_max = 1\n[scan]\n"
ENTROPY = hz.Experiment("renyi", "Dihedral", {"state": "+", "t_max": 1})
SPAN = "{start = 0, stop = 1, points = 100000}"
LONG_KEY = ".".join(["a"] * 30_000)


def axes(count, values):
    return SCAN + "".join(f'"state.k{index}" = {values}\n' for index in range(count))


TEXTS = {
    "100 spans": (axes(100, SPAN), "more than 28 parameters"),
    "20 spans": (axes(20, SPAN), "about 1e100 points"),
    "70 axes": (axes(70, "[1]"), "more than 28 parameters"),
    "one axis twice": (SCAN + '"model.n" = [3]\nmodel.n = [4]', "'model.n' twice"),
    "dotted key": (f"{HEAD}{LONG_KEY} = 1", "Line 4 .* dotted parts"),
    "dotted header": (f"{HEAD}[{LONG_KEY}]", "Line 4 .* dotted parts"),
    "dotted inline key": (f"{HEAD}t_max = {{{LONG_KEY} = 1}}", "dotted parts"),
    "quoted parts": (HEAD + " . ".join(['"#"', "'\"'"] * 9000) + " = 1", "dotted parts"),
    "after long text": (f'a = """\n\'#""""\n{LONG_KEY} = 1', "Line 3 .* dotted parts"),
    "many keys": ("".join(f"k{n}{'.a' * 15} = 1\n" for n in range(26_000)), "400,000 keys"),
    "lists": (HEAD + "t_max = " + "[" * 5000, "too many brackets"),
    "tables": (HEAD + "t_max = " + "{a = " * 5000, "too many brackets"),
    "decimal": (HEAD + "t_max = " + "9" * 5000, "Line 4 .* too long a number"),
    "hexadecimal": (HEAD + "t_max = 0x" + "f" * 900, "t_max has too long a number"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_file_is_refused_in_little_memory(name):
    text, cause = TEXTS[name]
    tracemalloc.start()
    try:
        with pytest.raises(hz.InputError, match=cause):
            hz.Experiment.from_toml(text)
        assert tracemalloc.get_traced_memory()[1] < 4 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_dots_and_digits_in_text_and_comments_are_no_keys():
    text = f'a = \'{LONG_KEY}\' # {"." * 80}\nb = "\\"{"1" * 5000}"\nc = {[0.5] * 99}'
    assert toml_table(text) == {"a": LONG_KEY, "b": '"' + "1" * 5000, "c": [0.5] * 99}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: functools.reduce(lambda rows, _: [rows] * 50, range(9), 1), "entries in all"),
        (lambda: [range(200_000)] * 1000, "entries in all"),
        (lambda: np.broadcast_to(1.0, (10**6, 10**6)), "entries in all"),
        (lambda: [10**5000], "too long a number"),
        (lambda: {1: "X", "1": "Z"}, "both as a number and as text"),
    ],
)
def test_a_value_is_counted_before_it_is_copied(make, cause):
    with pytest.raises(hz.InputError, match=cause):
        ENTROPY.replace({"cells": make()})


def point(sites):
    names = {"quantity": "q", "long_name": "q", "method": "m"}
    return labelled(
        np.full((1, 1, len(sites)), 1j),
        {"op": ["X"], "t": [0], "site": sites},
        model="none",
        state="none",
        noise_floor=0,
        **names,
    )


def test_points_that_share_no_site_are_counted_as_one_table():
    outcomes = {n: point(np.arange(3000) + 3000 * n) for n in range(100)}
    with pytest.raises(hz.InputError, match="100 points of 300,000 numbers"):
        assemble({"origin": list(range(100))}, outcomes)


def test_the_most_axes_can_be_exported():
    experiment = hz.Experiment.from_toml(axes(limits.SCAN_AXES, "[1]"))
    result = assemble(experiment.scan, {0: point([0])})
    assert tidy_csv(result).splitlines()[1] == "1," * limits.SCAN_AXES + "X,0,0,0.0,1.0"
    assert netcdf(experiment, result).startswith(b"CDF")
