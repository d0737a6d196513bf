"""A saved test is the same test days later."""

from pathlib import Path

import numpy as np
import pytest

import hopfviz as hz
from tests import zoo
from tests.randoms import random_operator, random_product

ROOT = Path(__file__).parent.parent.parent
FIXTURES = ROOT / "tests" / "fixtures" / "device-test-1"


def own_gate():
    model = zoo.MODELS["own-gate"]()
    op = random_operator(model, 1, hermitian=True)
    return hz.DeviceTest(model, random_product(model, 2), op, 9, [1.5, 0.5], ring=False)


@pytest.mark.parametrize(
    "make",
    [
        own_gate,
        lambda: hz.DeviceTest(hz.XXZ(), "default", "default", 6),
        lambda: hz.DeviceTest.rydberg("It|t", 8),
        lambda: hz.DeviceTest.rydberg("t", 9, theta=0.3, ring=False),
    ],
)
def test_a_saved_test_has_the_same_circuits_and_values(make, tmp_path):
    test = make()
    test.save(tmp_path / "test.toml")
    loaded = hz.DeviceTest.load(tmp_path / "test.toml")
    assert loaded.qasm() == test.qasm() and loaded.exact().equals(test.exact())
    assert "default" not in (tmp_path / "test.toml").read_text()


@pytest.mark.parametrize("name", ["atoms", "qubits"])
def test_files_of_format_1_keep_their_values(name):
    exact = hz.DeviceTest.load(FIXTURES / f"{name}.toml").exact()
    np.testing.assert_allclose(exact, np.loadtxt(FIXTURES / f"{name}.txt"), atol=1e-11)


@pytest.mark.parametrize("path", sorted((ROOT / "assets" / "device-tests").glob("*.toml")))
def test_the_examples_are_exact_everywhere(path):
    assert hz.DeviceTest.load(path).exact().notnull().all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 2", "newer than this hopfviz reads"),
        ('pattern = "t"\natoms = 4\ntime = [1]', "Did you mean 'times'"),
        ('pattern = "t"\ntimes = [1]', "'atoms' is missing"),
        ('pattern = "t"\natoms = 4\ntimes = [1]\nop = "Z"', "no key 'op'"),
        ('quantity = "renyi"', "an experiment, not a device test"),
    ],
)
def test_refusals(text, cause, tmp_path):
    (tmp_path / "test.toml").write_text(text)
    with pytest.raises(hz.InputError, match=cause):
        hz.DeviceTest.load(tmp_path / "test.toml")
