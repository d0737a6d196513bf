"""Gates and algebras in files, and the algebra format."""

import errno
import io
import json
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import hopfviz as hz
from hopfviz.models.files import model_from_bytes
from hopfviz.models.registry import families, from_spec
from tests.fuzzing import fuzz
from tests.zoo import MODELS

ASSETS = Path(__file__).parents[2] / "assets"
Z2 = json.loads((ASSETS / "algebras" / "z2.json").read_text())
EXAMPLES = {
    "gates/d3-numpy.txt": 6,
    "gates/d3-random-basis.npy": 6,
    "gates/fibonacci.csv": 13,
    "gates/hadamard-matlab.txt": 16,
    "gates/iswap-mathematica.txt": 16,
    "algebras/fibonacci.json": 13,
    "algebras/kac-paljutkin.json": 8,
    "algebras/z2.json": 2,
}
JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-1, 4)
    | st.integers()
    | st.floats()
    | st.sampled_from(["e", "g", "regular", "Z2", "X, Z", "1 0", "[]", "i", ""])
    | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(["dimension", "entries", "real", "imag"]), inner)
    ),
    max_leaves=10,
)


def npy(array, **options):
    stream = io.BytesIO()
    np.save(stream, array, **options)
    return stream.getvalue()


def z2_with(**changes):
    return json.dumps(Z2 | changes).encode()


@pytest.mark.parametrize(("name", "dimension"), EXAMPLES.items())
def test_the_examples(name, dimension):
    assert hz.load_model(ASSETS / name).bond_dimension == dimension


@pytest.mark.parametrize("name", ["fibonacci", "d4-unequal-legs", "own-gate", "ising-anyons"])
@pytest.mark.parametrize("suffix", [".json", ".npy", ".csv", ".TXT"])
def test_saving_and_loading(name, suffix, tmp_path):
    model, path = MODELS[name](), tmp_path / f"model{suffix}"
    hz.save_model(model, path)
    loaded = hz.load_model(str(path))
    assert loaded.gate == pytest.approx(model.gate, abs=1e-14)
    assert (loaded.leg_labels, loaded.bond_dimension) == (model.leg_labels, model.bond_dimension)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
@pytest.mark.parametrize("name", ["gates/hadamard-matlab.txt", "algebras/z2.json"])
def test_encodings_and_line_ends(name, encoding, line_end):
    text = (ASSETS / name).read_text().replace("swap", "échange").replace("\n", line_end)
    model = model_from_bytes(text.encode(encoding), "file")
    assert model.tensors.key == hz.load_model(ASSETS / name).tensors.key


def test_npy_in_any_layout():
    gate = hz.Dihedral().gate
    for array in (np.asfortranarray(gate), gate.astype(">c16"), gate.reshape(2, 2, 2, 2)):
        assert model_from_bytes(npy(array), "file").gate == pytest.approx(gate)


def test_a_choice_overrides_the_one_in_the_file():
    assert hz.OwnAlgebra(structure=Z2, rho=[0, 1, 1]).dims == (3, 2)


def test_values_may_be_pairs_or_formulas():
    rho = [["e", 0, 0, 1], ["e", 1, 1, "2/2"], ["g", 0, 1, [0, -1]], ["g", 1, 0, "exp(i*pi/2)"]]
    model = model_from_bytes(z2_with(rho={"dimension": 2, "entries": rho}), "file")
    assert model.ingredients.rho[1] == pytest.approx(np.array([[0, -1j], [1j, 0]]))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b" " * 11 * 2**20, "limit of 10 MB"),
        (pickle.dumps(np.eye(4)), "pickle"),
        (b"PK\x03\x04...", "Save the gate as"),
        (npy(np.array([{}]), allow_pickle=True), "never loaded"),
        (npy(np.eye(4))[:-8], "cut short"),
        (npy(np.eye(4)).replace(b"(4, 4), }          ", b"(400000, 400000), }"), "cut short"),
        (z2_with(format=3), "upgrade hopfviz"),
        (z2_with(count=1), "Did you mean 'counit'"),
        (b'{"format": 1}', "lacks basis"),
        (b'{"format": 1, "format": 1}', "twice"),
        (b'{"format": 1,}', "line 1, column 1[34]"),
        (z2_with(basis=["e", "e"]), "'e' twice"),
        (z2_with(basis=list(map(str, range(1000)))), "limit is 288"),
        (z2_with(unit=[["f", 1]]), "not in basis"),
        (z2_with(unit=[[2, 1]]), "from 0 to 1"),
        (z2_with(unit=[[0, 1], ["e", 1]]), "repeats"),
        (z2_with(unit=[[0, float("nan")]]), "finite"),
        (z2_with(unit=[[0, 1]] * 200_000), "more than 200,000 entries"),
        (z2_with(counit=[["e", 1], ["g", 3]]), "'counit' with residual 0.67, at the .* 'g'"),
        (z2_with(counit=[["e", 1], ["g", 0.99999]]), "suggests rounding"),
        (z2_with(v={"dimension": 1, "entries": [[0, 0, "g", 2]]}), "v is a corepresentation"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, cause):
    with pytest.raises(hz.InputError, match=cause):
        model_from_bytes(data, "file")


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (file := tmp_path / "model.json").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(hz.InputError, match="No space left"):
        hz.save_model(hz.Dihedral(), file)
    assert [one.read_text() for one in tmp_path.iterdir()] == ["old"]


def test_paths_that_will_not_do(tmp_path):
    for name in ("a\0.json", "a" * 400 + ".json"):
        with pytest.raises(hz.InputError, match="Cannot write"):
            hz.save_model(hz.Dihedral(), tmp_path / name)
    with pytest.raises(hz.InputError, match="Cannot read"):
        hz.load_model(tmp_path / "missing.json")
    with pytest.raises(hz.InputError, match="no folder"):
        hz.save_model(hz.Dihedral(), tmp_path / "missing" / "model.json")
    with pytest.raises(hz.InputError, match=r"use \.json"):
        hz.save_model(hz.Dihedral(), tmp_path / "model.xlsx")


def assert_solvable(model):
    assert max(model.check().values()) < 1e-9


def test_any_algebra_file_gives_a_model_or_a_refusal():
    def read(key, place, junk):
        value = [*Z2[key][:place], junk] if isinstance(Z2[key], list) and place else junk
        return model_from_bytes(z2_with(**{key: value}), "file")

    keys = st.sampled_from(sorted(Z2))
    fuzz(read, assert_solvable, keys, st.integers(0, 4), JUNK, examples=250, least_read=10)


def test_any_damaged_file_gives_a_model_or_a_refusal():
    def read(name, place, damage):
        data = (ASSETS / name).read_bytes()
        return model_from_bytes(data[:place] + damage + data[place + 1 :], name)

    damages = st.sampled_from(sorted(EXAMPLES)), st.integers(0, 200), st.binary(max_size=3)
    fuzz(read, assert_solvable, *damages, examples=150, least_read=15)


def test_any_parameter_gives_a_model_or_a_refusal():
    def read(parameter, junk):
        return from_spec({"family": parameter[0], parameter[1]: junk})

    def check(model):
        assert model.default_state

    parameters = [(name, p) for name, cls in families().items() for p in cls.parameter_names()]
    likely = st.sampled_from([None, 2, 3, "Z2", "s, r", "X, Z"])
    fuzz(read, check, st.sampled_from(parameters), JUNK | likely, examples=200, least_read=4)
