"""The ``hopfviz`` command as a user meets it: stdout, stderr, files and the status."""

import errno
import io
import os
import re
import signal
import socket
import subprocess
import sys
import urllib.request
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

import hopfviz as hz
from hopfviz.experiment import running
from hopfviz.experiment.presets import paper_figures
from hopfviz.models.registry import families
from tests.experiment.waiting import PATIENCE

ASSETS = Path(__file__).parents[2] / "assets" / "experiments"
ENTROPY = ASSETS / "dihedral-entropy.toml"
SCAN = ENTROPY.read_text("utf-8") + '[scan]\n"model.n" = [3, 1, 4]\n'


def test_run_prints_tidy_csv_and_nothing_else(command):
    status, out, err = command("run", ENTROPY)
    table = pd.read_csv(io.StringIO(out))
    assert (status, err, list(table)) == (0, "", ["alpha", "t", "value"])
    expected = hz.renyi(hz.Dihedral(), "+", t_max=10, alpha=[2, 3], cells=5)
    np.testing.assert_allclose(table["value"], expected.values.ravel(), atol=1e-14)


def test_check_says_what_a_bialgebra_is_and_is_not(command):
    file = Path(__file__).parents[2] / "assets" / "algebras" / "maps-of-a-bit.json"
    status, out, _ = command("check", file)
    assert status == 0 and out.startswith("Solvable as a network, not as a circuit")
    assert "is a bialgebra" in out and "No antipode was found" in out and "pentagon" in out
    Path("wrong.json").write_bytes(
        file.read_bytes().replace(b'"flip", "keep", 1', b'"flip", "one", 1')
    )
    status, _, err = command("check", "wrong.json")
    assert status == 1 and "associativity" in err


def test_the_suffix_picks_the_format(command):
    assert command("run", ENTROPY, "-o", "entropy.NC") == (0, "", "")
    assert [path.read_bytes()[:3] for path in Path().iterdir()] == [b"CDF"]


def test_a_stopped_scan_resumes_on_its_way_to_the_output(command, monkeypatch):
    Path("scan.toml").write_text(SCAN, "utf-8")
    arguments = ("run", "scan.toml", "-o", "out.csv", "--workers", "1")

    def press_ctrl_c(done):
        if done > 0:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(running, "checkpoint", press_ctrl_c)
        assert command(*arguments) == (130, "", "hopfviz: Stopped.\n")
    kept = Path("out.csv.partial")
    kept.write_text(kept.read_text().replace('"real": [[0.0', '"real": [[42.0', 1))  # a tracer

    Path("other.toml").write_text(SCAN.replace("cells = 5", "cells = 4"), "utf-8")
    assert "different experiment" in command("run", "other.toml", *arguments[2:])[2]
    Path("other.toml").write_text(SCAN.replace("model.n", "model.m"), "utf-8")
    assert "no key 'model.m'" in command("run", "other.toml", *arguments[2:])[2]
    status, _, err = command(*arguments)
    assert status == 0
    assert err.startswith("hopfviz: 1 of 3 points refused. The first: n must be")
    assert pd.read_csv("out.csv", comment="#")["value"][0] == 42
    assert not kept.exists()


SCAN_TO_FILE = ("run", "scan.toml", "-o", "out.csv", "--workers", "1")


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data.replace(b"nats", b"n\xe4ts", 1), "Line 2 .* not UTF-8"),
        (lambda data: data.replace(b"nats", b"#\xe4", 1), "Line 2 .* not UTF-8"),
        (lambda data: data.replace(b"format", b"f\xf6rmat", 1), "Line 1 .* not UTF-8"),
        (lambda data: data.replace(b"Dihedral", b"Di\xe8dral", 1), "Line 1 .* not UTF-8"),
        (lambda data: data.replace(b'"format": 1', b'"format": 2', 1), "format 2"),
        (lambda data: data.replace(b'"format": 1', b'"format": "x"', 1), "format 'x'"),
        (lambda data: data + b"a note to myself", "Line 5 .* damaged"),
        (lambda data: b"\x89PNG\xff" * 999, "not a scan file"),
    ],
)
def test_a_refused_file_is_left_as_it_is_and_so_are_its_neighbours(command, spoil, message):
    Path("scan.toml").write_text(SCAN, "utf-8")
    assert command(*SCAN_TO_FILE, "--journal", "kept")[0] == 0
    head, *points = Path("kept").read_bytes().splitlines(keepends=True)
    points.sort(key=lambda line: b"nats" not in line)  # the refused one may have finished first
    Path("out.csv.partial").write_bytes(spoil(b"".join([head, *points])))
    before = folder()
    status, _, err = command(*SCAN_TO_FILE)
    assert (status, folder()) == (1, before)
    assert re.search(message, err)


def test_a_refused_scan_removes_only_an_empty_file_of_its_own_making(command):
    Path("scan.toml").write_text(SCAN.replace("[3, 1, 4]", "[0, 1]"), "utf-8")
    assert "Every point was refused" in command(*SCAN_TO_FILE)[2]
    assert list(folder()) == ["scan.toml"]

    Path("scan.toml").write_text(SCAN + "alpha = [2, [2, 3]]", "utf-8")
    for _ in range(2):
        assert "do not fit in one table" in command(*SCAN_TO_FILE)[2]
        assert Path("out.csv.partial").read_text().count('"real"') == 4


def test_the_output_replaces_no_other_file(command):
    np.savetxt("gate.csv", np.eye(4)[[0, 2, 1, 3]], delimiter=",")
    Path("own.toml").write_text('quantity = "gate_entries"\nmodel.file = "gate.csv"')
    Path("out.csv.writing").write_text("mine")
    before = folder()
    assert "would overwrite" in command("run", "own.toml", "-o", "gate.csv")[2]
    assert command("run", "own.toml", "-o", "out.csv")[0] == 0
    Path("out.csv").unlink()
    assert folder() == before


@pytest.mark.skipif(os.name != "posix", reason="It needs links and permissions.")
def test_the_output_keeps_its_link_and_permissions_and_survives_a_full_disk(command, monkeypatch):
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    assert command("run", ENTROPY, "-o", "link.csv")[0] == 0
    assert Path("link.csv").is_symlink()
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600

    def fail(_):
        raise OSError(errno.ENOSPC, "No space left")

    Path("real.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert "No space left" in command("run", ENTROPY, "-o", "link.csv")[2]
    assert folder() == {"real.csv": b"old", "link.csv": b"old"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rum"], 'Did you mean "run"'),
        (["run"], "FILE"),
        (["run", "missing.toml"], "Cannot read 'missing.toml'"),
        (["run", "."], "Cannot read"),
        (["run", "typo.toml"], "'alpah'. Did you mean 'alpha'"),
        (["run", ENTROPY, "-o", "out.xls"], "no file format '.xls'"),
        (["run", ENTROPY, "-o", "nowhere/out.csv"], "no folder nowhere"),
        (["run", "good.toml", "-o", "good.toml"], "would overwrite"),
        (["run", ENTROPY, "--workers", "2"], r"need a \[scan\]"),
        (["check", "cnot.txt"], "not dual-unitary"),
        (["figures", "good.toml"], "good.toml"),
        (["serve", "--lessons", "nowhere"], "no folder nowhere"),
        (["serve", "--port", "70000"], "--port must be"),
    ],
)
def test_an_error_is_one_line_and_a_failing_status(command, arguments, message):
    Path("good.toml").write_bytes(ENTROPY.read_bytes())
    Path("typo.toml").write_bytes(ENTROPY.read_bytes().replace(b"alpha =", b"alpah ="))
    np.savetxt("cnot.txt", np.eye(4)[[0, 1, 3, 2]])
    status, out, err = command(*arguments)
    assert status != 0
    assert out == ""
    assert re.fullmatch(f"hopfviz: .*{message}.*\n", err)


def test_check_certifies_iswap(command):
    status, out, _ = command("check", ASSETS / "own-gate.txt")
    assert status == 0
    assert re.search(r"^Solvable.*\n.*C\*-Hopf\n +dimension +16\n", out)
    assert float(re.search(r"pentagon +(\S+)", out)[1]) < 1e-12


def test_models_lists_every_family_with_its_parameters(command):
    status, out, _ = command("models")
    assert status == 0
    assert re.findall(r"^(\w+):", out, re.MULTILINE) == list(families())
    assert "    n (3): " in out


def test_figures_makes_them_all(command):
    assert command("figures", "new/folder", "--formats", "svg,toml")[0] == 0
    for name, figure in paper_figures().items():
        assert "time t (periods)" in Path(f"new/folder/{name}.svg").read_text("utf-8")
        assert hz.Experiment.load(f"new/folder/{name}.toml") == figure.experiment


def test_a_port_in_use_is_named(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = command("serve", "--port", taken.getsockname()[1])
    assert status == 1
    assert "Choose another --port" in err


@pytest.mark.skipif(os.name != "posix", reason="It sends SIGINT.")
def test_serve_listens_on_loopback_alone_and_stops_at_ctrl_c(tmp_path):
    arguments = [sys.executable, "-m", "hopfviz.cli", "serve", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, cwd=tmp_path, **pipes) as server:
        try:
            url = re.search(r"http\S+", server.stdout.readline())[0]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"<title>hopfviz</title>" in direct.open(url, timeout=PATIENCE).read()
            sockets = psutil.Process(server.pid).net_connections()
            assert {one.laddr.ip for one in sockets if one.status == "LISTEN"} == {"127.0.0.1"}
            server.send_signal(signal.SIGINT)
            assert server.wait(PATIENCE) == 0
            assert "Traceback" not in server.stderr.read()
        finally:
            server.kill()
