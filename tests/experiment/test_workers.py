"""The shared pool of processes, and a real Dask cluster on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, wait
from contextlib import ExitStack

import distributed
import numpy as np
import psutil
import pytest

import hopfviz as hz
from hopfviz.core import limits, work
from hopfviz.experiment import workers
from tests.experiment.waiting import PATIENCE, has_ended, wait_until

ENTROPY = hz.Experiment("renyi", hz.Dihedral(), {"state": "+", "t_max": 3})


def test_the_pool_outlives_a_scan_that_stops_and_a_process_that_dies(tmp_path):
    pool, started = workers.Pool(1, shared=True), tmp_path / "started"
    with pool.borrow() as staying:
        with pool.borrow() as leaving:
            first = leaving.submit(os.getpid).result(PATIENCE)
            assert staying.submit(os.getpid).result(PATIENCE) == first  # one process serves both
            leaving.submit(lambda: (started.touch(), time.sleep(3600)))
            queued = leaving.submit((tmp_path / "never").touch)
            wait_until(started.exists)
        wait_until(lambda: has_ended(first))
        assert isinstance(queued.exception(PATIENCE), work.Cancelled)
        assert not (tmp_path / "never").exists()

        dying, after = staying.submit(lambda: os._exit(1)), staying.submit(os.getpid)
        assert isinstance(dying.exception(PATIENCE), BrokenExecutor)
        assert after.result(PATIENCE) != first

        # A heavy point holds its share of this process's memory budget while it runs.
        def heavy():
            with work.reserve(limits.COMPUTATION_BYTES, what="", advice=""):
                while not (tmp_path / "finish").exists():
                    time.sleep(0.02)
                return "done"

        future = staying.submit(heavy)
        wait_until(lambda: work.budget.used == limits.COMPUTATION_BYTES)
        (tmp_path / "finish").touch()
        assert (future.result(PATIENCE), work.budget.used) == ("done", 0)


def test_pools_that_share_a_budget_run_no_more_points_than_it_holds(tmp_path):
    running, pools = work.Budget(1), [workers.Pool(2, shared=True) for _ in range(2)]
    for pool in pools:
        pool.share(running, len(pools))
    with pools[0].borrow() as first, pools[1].borrow() as second:
        assert second.submit(os.getpid).result(PATIENCE)  # so that its process is ready
        with running.hold(1):
            futures = [team.submit((tmp_path / "run").touch) for team in (first, second)]
            assert not wait(futures, 0.5).done
        assert not wait(futures, PATIENCE).not_done and (tmp_path / "run").exists()


def test_one_scan_cannot_fill_a_shared_pool():
    with workers.Pool(4, shared=True).borrow() as team:
        assert team.in_flight == 3


@pytest.fixture
def dask(tmp_path):
    """A scheduler and two workers, each a process of its own."""
    file = tmp_path / "scheduler.json"
    common = ["--host", "127.0.0.1", "--scheduler-file", file]
    common += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(role, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *common, *options]
            process = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        team = [start("worker", "--no-nanny", "--nthreads", "1") for _ in range(2)]
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
        yield address, scheduler, team


def test_a_cluster_scan_survives_the_death_of_a_worker_but_not_of_the_scheduler(dask, tmp_path):
    address, scheduler, (doomed, _) = dask
    sizes = list(range(1, 13))
    # A frozen worker takes its points and finishes none, so they are lost when it dies.
    psutil.Process(doomed.pid).suspend()
    killed_at = []

    def kill_midway(done):
        if done > 0.2 and not killed_at:
            killed_at.append(done)
            doomed.kill()

    with work.watching(kill_midway):
        result = hz.scan(ENTROPY, {"cells": [*sizes, -1]}, scheduler=address)
    assert killed_at[0] < 1
    expected = hz.renyi(hz.Dihedral(), "+", t_max=3, cells=sizes)
    np.testing.assert_allclose(result[:-1], expected, atol=1e-12)
    assert "cells must be" in result["refused"].values[-1]

    journal = tmp_path / "scan.jsonl"
    lose_scheduler = work.watching(lambda done: scheduler.kill() if done else None)
    with lose_scheduler, pytest.raises(hz.InputError, match="scheduler was lost"):
        hz.scan(ENTROPY, {"cells": range(1, 500)}, scheduler=address, journal=journal)
    assert '"real"' in journal.read_text()
    assert '"refused"' not in journal.read_text()


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(hz.InputError, match=f"No Dask scheduler answers at '{address}'"):
            hz.scan(ENTROPY, {"cells": [1]}, scheduler=address)
