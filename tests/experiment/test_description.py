"""An experiment gives the numbers of the direct call, whichever form it has travelled in."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import strategies as st

import hopfviz as hz
from hopfviz.experiment.quantities import quantities
from tests.fuzzing import fuzz

ASSETS = Path(__file__).parents[2] / "assets" / "experiments"
D3, FIBONACCI = hz.Dihedral(), hz.Fibonacci()
PSI = hz.product_state([3, 4j], [1, 1])
RANDOM = np.random.default_rng(5).normal(size=(4, 2, 2, 2, 2)) @ [1, 1j]
MPS, OPERATOR = hz.mps_state(RANDOM[0], RANDOM[1]), RANDOM[2, 0]
WALL = hz.joined_state(PSI, hz.product_state([1, 0]), [[1j, 2], [1, 3]])
ISWAP = np.array([[1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1]])
ENTROPY = hz.Experiment("renyi", D3, {"state": "+", "t_max": 2})
RING = {"state": PSI, "cells": 3, "t_max": 3}
ATOMS = {"pattern": "It", "t_max": 2, "atoms": 8, "theta": 0.3}

CALLS = [
    ("expectation", D3, {"state": MPS, "op": OPERATOR, "t_max": 2, "sites": range(-4, 4)}),
    ("expectation", D3, {"state": WALL, "op": ["Y", "ZY"], "t_max": 2}),
    ("expectation", hz.from_gate(ISWAP), {"state": PSI, "op": [[0, -1j], [1j, 0]], "t_max": 2}),
    ("expectation", hz.from_algebra(D3.algebra), {"state": "+", "op": "|0><0|", "t_max": 1}),
    ("correlation", D3, {"state": PSI, "a": "Y", "b": "X", "t_max": 2, "connected": False}),
    ("n_point", D3, {"state": PSI, "ops": {-1: "Y", np.int64(0): OPERATOR, 2: "X"}, "t_max": 2}),
    ("renyi", D3, {"state": PSI, "t_max": 2, "alpha": [1, 2.5, math.inf], "cells": 2}),
    ("renyi", FIBONACCI, {"state": "3", "t_max": np.float64(2), "cells": None}),
    ("entanglement_spectrum", D3, {"state": PSI, "t_max": 1, "cells": None}),  # not its default
    ("gate_entries", D3, {"rows": 3}),
    ("transfer_spectrum", FIBONACCI, {"state": "3"}),
    ("spatiotemporal", FIBONACCI, {"a": "|1><1|", "b": "|2><2|", "t_max": 1, "origin": 1}),
    ("otoc", FIBONACCI, {"v": np.diag([1, 1j, -1]), "w": np.diag([1, -1, 1]), "t_max": 1}),
    ("operator_entanglement", hz.Soliton(tilt=np.float64(0.7)), {"op": OPERATOR, "t_max": 2}),
    ("expectation", hz.detuned(FIBONACCI, 0.3, seed=4), {"state": "3", "op": "|2><2|", "t_max": 1}),
    ("simulated_expectation", D3, {"state": PSI, "op": "Y", "t_max": 1}),
    ("ring_expectation", D3, RING | {"op": "Y"}),
    ("ring_correlation", D3, RING | {"a": "Y", "b": "Z"}),
    ("ring_fidelity", D3, RING),
    ("ring_renyi", D3, RING | {"alpha": 1}),
    ("ring_revival", FIBONACCI, {"cells": 2, "t_max": 3}),
    ("rydberg_density", None, {"pattern": "t", "t_max": 2, "atoms": None}),
    *[(f"rydberg_{name}", None, ATOMS) for name in ("correlation", "entropy", "fidelity")],
    ("rydberg_staggered_order", None, ATOMS),
    ("rydberg_snapshots", None, {"pattern": "t", "t": 2, "atoms": 8, "shots": 5}),
]


def run_snippet(source):
    names = {}
    exec(source, names)
    return names["result"]


def test_every_quantity_is_tried_below():
    assert {call[0] for call in CALLS} == set(quantities())


@pytest.mark.parametrize(("quantity", "model", "arguments"), CALLS, ids=[c[0] for c in CALLS])
def test_every_form_gives_the_numbers_of_the_direct_call(quantity, model, arguments):
    expected = getattr(hz, quantity)(*([model] if model else []), **arguments)
    experiment = hz.Experiment(quantity, model, arguments)
    from_file = hz.Experiment.from_toml(experiment.to_toml())
    from_json = hz.Experiment.from_dict(json.loads(json.dumps(experiment.to_dict())))
    assert from_file == from_json == experiment
    for result in (from_file.run(), run_snippet(experiment.snippet())):
        xr.testing.assert_allclose(result, expected, rtol=0, atol=1e-13)


def test_the_key_follows_the_content_and_not_the_spelling():
    same = hz.Experiment(
        "RENYI", D3.to_spec() | {"family": "dihedral"}, {"T_max": 2.0, "state": "+"}
    )
    assert same == ENTROPY
    assert same == ENTROPY.replace({"cells": None})
    changes = [{"alpha": -1.0}, {"alpha": -2.0}, {"model.n": 4}, {"reduce": "late_value"}]
    changes += [{"scan": {"alpha": [2, 3]}}, {"scan": {"alpha": [3, 2]}}, {"state": "+ "}]
    assert len({ENTROPY, *(ENTROPY.replace(change) for change in changes)}) == len(changes) + 1


def test_an_experiment_shares_nothing_that_can_change():
    state = {"kind": "bloch", "polar": 1.0}
    experiment = ENTROPY.replace({"state": state})
    state["polar"] = 2.0
    experiment.to_dict()["state"]["polar"] = 3.0
    assert experiment.replace({"state.polar": 4.0}).arguments["state"]["polar"] == 4.0
    assert experiment.arguments["state"]["polar"] == 1.0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("t_max", "tmax", "no key 'tmax'. Did you mean 't_max'"),
        ("quantity", "quantty", "no key 'quantty'. Did you mean 'quantity'"),
        ("family", "famly", "no key 'famly'. Did you mean 'family'"),
        ("[model]", "[modle]", "no key 'modle'. Did you mean 'model'"),
        ("elements", "element", "'element'. Did you mean 'elements'"),
        ('"renyi"', '"reyni"', "Did you mean 'renyi'"),
        ('"Dihedral"', '"Dihedal"', "Did you mean 'Dihedral'"),
        ("t_max = 2", "", "needs 't_max'"),
        ("t_max = 2", "t_max = 2,5", "line 4.*t_max = 2,5"),
        ("t_max = 2", "t_max = 2020-01-01", "t_max must be text, numbers"),
        ('"+"', "“+”", "straight quotes"),
        ("format = 1", "format = 2\nnovelty = 1", "format 2, which is newer.*upgrade"),
        ("format = 1", "reduce = 'growth'", "Did you mean 'growth_rate'"),
        ("[model]", "[scan]\nalfa = [2]\n[model]", "no key 'alfa'. Did you mean 'alpha'"),
        ("[model]", "[scan]\nmodel.nn = [3]\n[model]", "Did you mean 'model.n'"),
        ("[model]", "[scan]\nstate.polar = [1]\n[model]", "'state' is '\\+', not a table"),
        ("[model]", "[scan]\nalpha = 2\n[model]", "needs a list of values"),
        ("[model]", "[scan]\nalpha = [2, 2.0]\n[model]", "lists 2.0 twice"),
        ("[model]", "[scan]\nalpha = {start=1, stop=2, point=3}\n[model]", "mean 'points'"),
    ],
)
def test_a_mistake_in_a_file_is_named(old, new, message):
    with pytest.raises(hz.InputError, match=message):
        hz.Experiment.from_toml(ENTROPY.to_toml().replace(old, new)).run()


def test_too_large_a_scan_is_refused_before_it_is_listed():
    for scan in ({"cells": range(10**15)}, {"cells": range(1000), "alpha": range(1000)}):
        with pytest.raises(hz.InputError, match="100,000"):
            ENTROPY.replace({"scan": scan})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    original = ASSETS / "dihedral-entropy.toml"  # its comment has an é
    text = original.read_text("utf-8").replace("\n", "\r\n").replace('"Dihedral"', '"DIHEDRAL"')
    (tmp_path / "copy.toml").write_bytes(text.encode(encoding))
    assert hz.Experiment.load(tmp_path / "copy.toml") == hz.Experiment.load(original)


def test_an_old_code_page_is_not_guessed_where_it_matters(tmp_path):
    (tmp_path / "old.toml").write_bytes(ENTROPY.replace({"state": "½"}).to_toml().encode("cp1252"))
    with pytest.raises(hz.InputError, match=r"Line 3 of old\.toml is not UTF-8"):
        hz.Experiment.load(tmp_path / "old.toml")


def test_only_a_file_on_disk_may_name_other_files(tmp_path):
    (tmp_path / "data").mkdir()
    np.save(tmp_path / "data" / "gate.npy", ISWAP)
    np.savez(tmp_path / "state.npz", RANDOM[0], RANDOM[1])
    text = "quantity='expectation'\nop='Y'\nt_max=2\nstate.file='state.npz'\nmodel.file='{}'"
    (tmp_path / "own.toml").write_text(text.format(r"data\gate.npy"))
    loaded = hz.Experiment.load(tmp_path / "own.toml")
    expected = hz.expectation(hz.from_gate(ISWAP), MPS, "Y", t_max=2)
    xr.testing.assert_allclose(hz.Experiment.from_toml(loaded.to_toml()).run(), expected)
    with pytest.raises(hz.InputError, match="itself read from a file"):
        hz.Experiment.from_toml(text.format(tmp_path / "data" / "gate.npy"))
    with pytest.raises(hz.InputError, match="not a kind of state"):
        ENTROPY.replace({"state": {"file": str(tmp_path / "state.npz")}}).run()


@pytest.mark.parametrize("path", sorted(ASSETS.glob("*.toml")), ids=lambda path: path.stem)
def test_the_examples_run(path):
    experiment = hz.Experiment.load(path)
    assert np.isfinite(experiment.point(0).run()).all()


@pytest.mark.parametrize("place", ["state", "model.family", "model.elements", "model.KEY"])
def test_text_stays_text_in_a_snippet(place):
    for text in [
        "x); ran.append(1); (x",
        "'); ran.append(1) #",
        '");ran.append(1)#',
        "\\\"'\nran+=[1]",
    ]:
        names = {"ran": []}
        with pytest.raises(hz.InputError):
            exec(
                ENTROPY.replace({place.replace("KEY", text.replace(".", " ")): text}).snippet(),
                names,
            )
        assert not names["ran"]


NAMES = st.sampled_from(
    [
        *ENTROPY.to_dict(),
        "scan",
        "reduce",
        "alpha",
        "family",
        "n",
        "model.n",
        "renyi",
        "Dihedral",
        "start",
        "stop",
        "points",
        "real",
        "imag",
        "none",
        "file",
        "0",
    ]
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | NAMES | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=3),
    max_leaves=6,
)


def test_any_table_gives_an_experiment_or_a_refusal():
    def read(changes):
        experiment = hz.Experiment.from_dict(ENTROPY.to_dict() | changes)
        return experiment, hz.Experiment.from_toml(experiment.to_toml())

    def check(both):
        experiment, again = both
        assert hz.Experiment.from_toml(again.to_toml()) == again
        compile(experiment.snippet(), "snippet", "exec")

    keys = st.sampled_from([*ENTROPY.to_dict(), "scan", "alpha", "reduce"])
    fuzz(read, check, st.dictionaries(keys, VALUES, max_size=2), examples=200, least_read=10)


def test_any_edit_gives_an_experiment_or_a_refusal():
    def read(place, cut, insert):
        text = ENTROPY.to_toml()
        return hz.Experiment.from_toml(text[:place] + insert + text[place + cut :])

    def check(experiment):
        assert hz.Experiment.from_toml(experiment.to_toml()) == experiment

    inserts = st.text("[]{}=\"'.,\n\\#-0e9 né", max_size=5)
    fuzz(read, check, st.integers(0, 130), st.integers(0, 6), inserts, examples=200, least_read=10)
