"""The library leaves its host's settings as it found them. Each test has a process of its own."""

import os
import subprocess
import sys

START = """
import os, warnings
from concurrent.futures import ThreadPoolExecutor
import threadpoolctl
import hopfviz as hz

def threads():
    return [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]

entropy = hz.Experiment("renyi", "Dihedral", {"state": "+", "t_max": 3})
"""


def run(code):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2", "OMP_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", START + code], env=environment, check=True, timeout=300)


def test_blas_gets_its_threads_back_when_another_thread_leaves_last():
    run("""
from hopfviz.core.threads import SCIPY_HOME, serial_blas, serial_scipy

before, first, second = threads(), serial_blas(), serial_scipy()
with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
    one.submit(first.__enter__).result(), other.submit(second.__enter__).result()
    one.submit(first.__exit__, None, None, None).result()
    for pool in threadpoolctl.threadpool_info():
        assert pool["num_threads"] == 1 or not pool["filepath"].startswith(SCIPY_HOME)
    other.submit(second.__exit__, None, None, None).result()
    assert threads() == before
""")


def test_a_dask_worker_gets_its_threads_back():
    run("""
import distributed

before = threads()
local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
with distributed.LocalCluster(n_workers=1, threads_per_worker=2, processes=False, **local) as dask:
    result = hz.scan(entropy, {"cells": range(1, 9)}, scheduler=dask.scheduler_address)
    assert result.notnull().all() and threads() == before
""")


def test_scans_and_exports_on_threads_change_no_setting():
    run("""
import holoviews as hv, matplotlib as mpl, numpy as np
import scipy.special  # which adds a filter of its own when it is first imported
from hopfviz.plots import export, export_caption, export_figure

hv.extension("matplotlib")

def settings():
    shared = warnings.filters, mpl.rcParams.items(), os.environ.items(), np.geterr().items()
    return [*map(list, shared), hv.Store.current_backend, threads()]

before = settings()
result = hz.scan(entropy, {"alpha": [2, 3]}, workers=1)
with ThreadPoolExecutor(4) as pool:
    list(pool.map(lambda suffix: export.export(entropy, result, suffix), export.FORMATS))
assert settings() == before, [pair for pair in zip(before, settings()) if pair[0] != pair[1]]

def meanwhile(axes):
    mpl.rcParams.update({"font.size": 17, "grid.alpha": 0.25})
    warnings.filterwarnings("error", "mine")

export_figure.figure_file(meanwhile, export_caption.Caption("", ""), "svg")
assert (mpl.rcParams["font.size"], mpl.rcParams["grid.alpha"]) == (17, 0.25)
assert warnings.filters[0][1].pattern == "mine"
""")
