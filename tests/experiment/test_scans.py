"""Scans on local processes, and their files."""

import json
import math
import os
import subprocess
import sys
from concurrent.futures import Future

import cloudpickle
import numpy as np
import psutil
import pytest
import xarray as xr
from hypothesis import strategies as st

import hopfviz as hz
from hopfviz.core import work
from hopfviz.experiment.grid import Refusal, assemble
from hopfviz.experiment.journal import open_journal
from hopfviz.experiment.running import points
from hopfviz.experiment.user_families import families_from
from hopfviz.experiment.workers import Workers
from hopfviz.models.registry import families
from tests.experiment.waiting import PATIENCE, has_ended, wait_until
from tests.fuzzing import fuzz

ENTROPY = hz.Experiment("renyi", hz.Dihedral(), {"state": "+", "t_max": 3, "cells": 2})
SMALL = ENTROPY.replace({"scan": {"model.n": [3, 1, 4], "alpha": [2, math.inf]}})


def scan(*arguments, **options):
    """One pool serves all these tests, so its process starts once."""
    return hz.scan(*arguments, workers=1, **options)


def test_each_point_is_the_direct_call_and_a_refused_one_has_its_reason():
    result = scan(SMALL)
    assert result.dims == ("model.n", "alpha", "t")
    for n in (3, 4):
        expected = hz.renyi(hz.Dihedral(n=n), "+", t_max=3, cells=2, alpha=[2, math.inf])
        np.testing.assert_allclose(result.sel({"model.n": n}), expected, atol=1e-12)
    refused = result.sel({"model.n": 1})
    assert refused.isnull().all()
    assert "n must be from 2" in refused["refused"].values[0]
    assert (result["refused"] != "").sum() == 2
    assert (result.attrs["long_name"], result.attrs["units"]) == ("Rényi entropy", "nats")


def test_a_scan_over_bloch_angles_keeps_one_number_from_each_curve():
    angles = np.linspace(0.3, 2, 3)
    experiment = ENTROPY.replace({"state": {"kind": "bloch", "azimuth": 0.7}})
    result = scan(experiment, {"state.polar": angles}, reduce="late_value")
    for polar, value in zip(angles, result.values, strict=True):
        state = hz.product_state([np.cos(polar / 2), np.exp(0.7j) * np.sin(polar / 2)])
        assert value == pytest.approx(hz.renyi(hz.Dihedral(), state, t_max=3, cells=2)[-2:].mean())


def test_points_of_different_shapes_and_kinds_share_one_table():
    result = scan(ENTROPY, {"t_max": [1, 2], "cells": [1, None]})
    assert result["cells"].values.tolist() == ["1", "none"]
    half_chain = hz.renyi(hz.Dihedral(), "+", t_max=2).values
    np.testing.assert_allclose(
        result.sel(cells="none"), [[*half_chain[:3], np.nan, np.nan], half_chain]
    )
    models = scan(ENTROPY, {"model": [hz.Dihedral(n=5), hz.PhaseSwap()]})
    np.testing.assert_allclose(
        models[1], hz.renyi(hz.PhaseSwap(), "+", t_max=3, cells=2), atol=1e-12
    )


def test_a_scan_with_no_good_point_is_refused_with_the_reason():
    with pytest.raises(hz.InputError, match=r"Every point was refused.*Did you mean 'polar'"):
        scan(ENTROPY.replace({"state": {"kind": "bloch"}}), {"state.polr": [1, 2]})


def at_once(task):
    future = Future()
    future.set_result(task())
    return future


def test_a_scan_too_large_to_hold_stops_at_its_first_point():
    with pytest.raises(hz.InputError, match="6 points of 7 numbers"):
        list(points(SMALL, Workers(at_once, 1), most_values=40))


def test_a_point_whose_worker_fails_is_tried_again_and_then_recorded():
    tasks = []

    def submit(task):
        tasks.append(task)
        if len(tasks) not in (1, 3, 4):
            return at_once(task)
        future = Future()
        future.set_exception(MemoryError("none left"))
        return future

    outcomes = dict(points(SMALL, Workers(submit, 1)))
    xr.testing.assert_identical(outcomes[0], SMALL.point(0).run())
    assert outcomes[1] == Refusal("It failed with MemoryError: none left", final=False)
    assert len(outcomes) == 6


def recorded(path):
    return [json.loads(line)["point"] for line in path.read_text().splitlines()[1:]]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """A finished scan of complex numbers: its experiment, its result and its file's content."""
    experiment = hz.Experiment(
        "expectation",
        hz.Dihedral(),
        {"state": "(0.6, 0.8i)", "op": "|0><1|", "t_max": 1},
        {"model.n": [3, 1, 4, 5]},
    )
    path = tmp_path_factory.mktemp("scan") / "whole.jsonl"
    return experiment, scan(experiment, journal=path), path.read_bytes()


def test_a_cancelled_scan_keeps_its_points(tmp_path):
    def cancel_half_way(done):
        if done >= 0.5:
            raise work.Cancelled

    with pytest.raises(work.Cancelled), work.watching(cancel_half_way):
        scan(SMALL, journal=tmp_path / "scan")
    assert 3 <= len(recorded(tmp_path / "scan")) < 6
    xr.testing.assert_identical(scan(SMALL, journal=tmp_path / "scan"), scan(SMALL))
    assert sorted(recorded(tmp_path / "scan")) == list(range(6))


def test_a_file_torn_anywhere_loses_no_finished_point_and_repeats_none(tmp_path, whole):
    experiment, result, content = whole
    ends = [place for place, byte in enumerate(content) if byte == ord("\n")]
    for length in [0, 9, *(end + shift for end in ends for shift in (-20, 0, 1))]:
        (path := tmp_path / f"{length}.jsonl").write_bytes(content[:length])
        with open_journal(path, experiment) as journal:
            assert len(journal.finished) == sum(end <= length for end in ends[1:])
        xr.testing.assert_identical(scan(experiment, journal=path), result)
        assert sorted(recorded(path)) == [0, 1, 2, 3]


def test_each_point_is_synced_to_the_disk(tmp_path, whole, monkeypatch):
    path, lines = tmp_path / "scan", set()
    monkeypatch.setattr(os, "fsync", lambda _: lines.add(path.read_text().count("\n")))
    scan(whole[0], journal=path)
    assert lines == {1, 2, 3, 4, 5}


def test_a_worker_computes_with_the_family_that_it_was_sent():
    def pickled(mark):
        family = type("Marked", (hz.Dihedral,), {"mark": mark, "__module__": "__main__"})
        return cloudpickle.dumps([family])

    first, second = pickled(1), pickled(2)
    for pickled, mark in [(first, 1), (second, 2), (first, 1)]:
        with families_from(pickled):
            assert families()["Marked"].mark == mark
    with families_from(b""):
        assert "Marked" not in families()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_on_windows_resumes(tmp_path, whole, encoding):
    experiment, result, content = whole
    path = tmp_path / "scan.jsonl"
    path.write_bytes("\r\n".join(content.decode().split("\n")[:3]).encode(encoding))
    xr.testing.assert_identical(scan(experiment, journal=path), result)
    assert sorted(recorded(path)) == [0, 1, 2, 3]


def test_a_file_that_is_not_this_scans_is_refused_and_left_alone(tmp_path, whole):
    experiment, _, content = whole
    other = experiment.replace({"op": "Z"})
    scan(other, journal=tmp_path / "other")
    foreign = (tmp_path / "other").read_bytes()
    for data, message in [
        (foreign, "different experiment"),
        (content + foreign.splitlines(True)[1], "Line 6 .* belongs to another scan"),
        (content.replace(b'"real"', b'"rael"', 1), "Line 2 .* is damaged"),
        (content.replace(b'"format": 1', b'"format": 2', 1), "format 2, which is newer"),
        (b"my thesis", "not a scan file"),
    ]:
        (tmp_path / "scan").write_bytes(data)
        with pytest.raises(hz.InputError, match=message):
            scan(experiment, journal=tmp_path / "scan")
        assert (tmp_path / "scan").read_bytes() == data


@pytest.mark.skipif(sys.platform == "win32", reason="The lock is POSIX's.")
def test_two_scans_cannot_write_one_file(tmp_path):
    with open_journal(tmp_path / "scan", SMALL), pytest.raises(hz.InputError, match="Another scan"):
        scan(SMALL, journal=tmp_path / "scan")


def test_any_damage_gives_points_or_a_refusal(tmp_path, whole):
    experiment, _, content = whole

    def read(place, cut, insert):
        (tmp_path / "scan").write_bytes(content[:place] + insert.encode() + content[place + cut :])
        with open_journal(tmp_path / "scan", experiment) as journal:
            return assemble(experiment.scan, journal.finished)

    def check(result):
        assert result.sizes["model.n"] == 4

    places, inserts = st.integers(0, len(content)), st.text('[]{}":,\n\0-.0e', max_size=3)
    fuzz(read, check, places, st.integers(0, 8), inserts, examples=200, least_read=10)


# A user's script, with a family of its own and no `if __name__ == "__main__"`.
SCRIPT = """
import pathlib, time
import hopfviz as hz

class Logged(hz.Dihedral):
    def design(self):
        while self.n > 5 and not pathlib.Path("go").exists():
            time.sleep(0.02)
        with open("computed", "a") as log:
            print(self.n, file=log)
        return super().design()

entropy = hz.Experiment("renyi", {"family": "Logged"}, {"state": "+", "t_max": 3, "cells": 2})
print(hz.scan(entropy, {"model.n": range(3, 9)}, journal="scan", workers=1).values.tolist())
"""


def test_a_script_that_is_killed_resumes_and_leaves_no_process(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    command, journal = [sys.executable, "script.py"], tmp_path / "scan"
    first = subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL)
    try:
        wait_until(lambda: journal.exists() and journal.read_text().count("\n") == 4)
        children = psutil.Process(first.pid).children()
    finally:
        first.kill()
        first.wait()
    assert children
    wait_until(lambda: all(has_ended(child.pid) for child in children))

    (tmp_path / "go").touch()
    second = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE)
    assert (second.returncode, second.stderr) == (0, "")
    assert (tmp_path / "computed").read_text().split() == list("345678")
    expected = [ENTROPY.replace({"model.n": n}).run() for n in range(3, 9)]
    np.testing.assert_allclose(json.loads(second.stdout), expected, atol=1e-12)
