"""A scan's workers compute the circuit that a user's family has in the scan's own process."""

import gc
import importlib
import sys

import cloudpickle
import distributed
import numpy as np
import pytest

import hopfviz as hz

ARGUMENTS = {"state": "(0.6, 0.8i) (1, 2)", "op": "X + Z", "t_max": 2}
SOURCE = """
import functools, threading
import hopfviz as hz

LOCK = threading.Lock()

@functools.cache
def zero():
    return 0

def sides():
    return {sides}

class Imported(hz.Model):
    def design(self):
        return hz.Dihedral(n=sides()).design()
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write the module ``own_family``, whose circuit is that of a polygon."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield lambda sides: (tmp_path / "own_family.py").write_text(SOURCE.format(sides=sides))
    sys.modules.pop("own_family", None)
    gc.collect()


def assert_scans_as(sides, model, **where):
    experiment = hz.Experiment("expectation", model, ARGUMENTS)
    [scanned] = hz.scan(experiment, {"op": [ARGUMENTS["op"]]}, **where)
    for n in (3, 5):
        expected = hz.expectation(hz.Dihedral(n=n), **ARGUMENTS)
        assert np.allclose(scanned, expected, rtol=0, atol=1e-12) == (n == sides)


def test_a_cluster_follows_a_family_that_is_defined_again_and_back(write):
    write(3)
    module = importlib.import_module("own_family")
    quiet = {"dashboard_address": None, "worker_dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", **quiet) as cluster:
        for sides in (3, 5, 3):
            write(f"{sides} + zero()")  # which makes the worker import the module too
            importlib.reload(module)
            assert_scans_as(sides, module.Imported(), scheduler=cluster.scheduler_address)
        for sides in (5, 3, 5):
            cell = {"__name__": "__main__"}
            exec(SOURCE.format(sides=sides), cell)
            assert_scans_as(sides, cell["Imported"](), scheduler=cluster.scheduler_address)


def test_an_edit_that_was_not_loaded_does_not_reach_the_workers(write):
    write(3)
    module = importlib.import_module("own_family")
    write(5)
    assert_scans_as(3, module.Imported(), workers=1)
    assert "own_family" not in cloudpickle.list_registry_pickle_by_value()


def test_a_family_that_cannot_be_pickled_is_imported_by_the_workers(write):
    write("3 + LOCK.locked()")
    assert_scans_as(3, importlib.import_module("own_family").Imported(), workers=1)
