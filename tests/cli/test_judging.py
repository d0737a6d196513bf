"""The round trips of the command: circuits out and counts in, and a table in."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from qiskit import qasm3
from qiskit_aer import AerSimulator

import hopfviz as hz

ASSETS = Path(__file__).parents[2] / "assets"
TEST = hz.DeviceTest(hz.Dihedral(), "(3, 2) (3, i)", "X", 6, [1, 0.5])


def test_circuits_out_and_counts_in(command):
    TEST.save("mine.toml")
    status, out, err = command("circuits", "mine.toml", "job")
    assert (status, err) == (0, "") and "12 two-qubit gates" in out
    Path("mine.toml").unlink()
    circuits = [qasm3.load(path) for path in sorted(Path("job").glob("*.qasm"))]
    counts = AerSimulator().run(circuits, shots=3000, seed_simulator=1).result().get_counts()
    for name, content in {"all": counts, "a": counts[0], "b": counts[1]}.items():
        Path(f"{name}.json").write_text(json.dumps(content))

    status, out, err = command("score", "job/test.toml", "all.json", "-o", "score.csv")
    assert (status, err) == (0, "") and "agree with 12 exact values" in out
    table, score = pd.read_csv("score.csv"), TEST.score(counts)
    assert list(table) == ["t", "site", "measured", "exact", "error"]
    np.testing.assert_allclose(table["measured"], score.measured.values.ravel())
    assert command("score", "job/test.toml", "a.json", "b.json", "-o", "s.pdf") == (0, out, "")
    assert Path("s.pdf").read_bytes().startswith(b"%PDF")
    assert "differ from" in command("score", "job/test.toml", "b.json", "a.json")[1]
    assert "counts of 1 circuit" in command("score", "job/test.toml", "a.json")[2]
    assert "stays within" in command("compare", "job/test.toml", "job/exact.csv")[1]


def test_a_folder_keeps_the_test_that_its_counts_need(command):
    TEST.save("one.toml")
    hz.DeviceTest.rydberg("t", 4).save("other.toml")
    assert command("circuits", "one.toml", "job")[0] == 0
    assert command("circuits", "job/test.toml", "job")[0] == 0
    status, _, err = command("circuits", "other.toml", "job")
    assert status == 1 and "holds another test" in err
    assert hz.DeviceTest.load("job/test.toml").exact().equals(TEST.exact())


@pytest.mark.parametrize("output", ["errors.csv", "errors.svg"])
def test_compare_gives_the_first_time_of_each_run(command, output):
    files = [ASSETS / "comparisons" / f"tebd.{suffix}" for suffix in ("toml", "csv")]
    status, out, err = command("compare", *files, "--tolerance", "0.01", "-o", output)
    expected = hz.compare(hz.Experiment.load(files[0]).run(), files[1], tolerance=0.01)
    assert (status, err) == (0, "") and expected.summary in out
    assert Path(output).stat().st_size > 1000


def test_no_input_is_overwritten(command):
    TEST.save("test.toml")
    Path("mine.csv").write_text("t,site,value\n1,0,0.5\n7,0,0.5\n")
    assert "would overwrite" in command("compare", "test.toml", "mine.csv", "-o", "mine.csv")[2]
    assert "1 point matched nothing" in command("compare", "test.toml", "mine.csv")[1]
