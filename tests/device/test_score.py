"""Counts in every form, and what their score says of perfect and of noisy devices."""

import functools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from qiskit import qasm3
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error

import hopfviz as hz
from hopfviz.device.counts import Saved

FIXTURES = Path(__file__).parent.parent / "fixtures" / "device-test-1"
QUBITS = hz.DeviceTest(hz.Dihedral(), "(3, 2) (3, i) (1, 0)", "Z + 0.5 Y", 6, [0.5, 1, 1.5, 2])
ATOMS = hz.DeviceTest.rydberg("It|t", 8, [1, 2, 3])


@functools.cache
def run(test, noise=0.0):
    model = NoiseModel()
    model.add_all_qubit_quantum_error(depolarizing_error(noise, 2), "cx")
    device = AerSimulator(noise_model=model, method="density_matrix", max_parallel_threads=1)
    circuits = [qasm3.loads(text) for text in test.qasm()]
    return device.run(circuits, shots=20_000, seed_simulator=5, memory=True).result()


@pytest.mark.parametrize("test", [QUBITS, ATOMS])
def test_a_perfect_device_agrees_within_the_shot_noise(test):
    score = test.score(run(test).get_counts())
    deviations = abs(score.measured - score.exact) / score.error
    assert 1 < deviations.max() < 4
    assert score.p_value > 0.01 and "agree with" in score.summary
    assert abs(score.decay_per_layer) < 3 * score.decay_error < 0.05
    assert list(score.shots) == [20_000] * len(test.times)


@pytest.mark.parametrize("test", [QUBITS, ATOMS])
def test_the_score_sees_depolarising_noise(test):
    score = test.score(run(test, 0.02).get_counts())
    assert score.p_value < 1e-9 and "differ from" in score.summary
    assert score.decay_per_layer > 3 * score.decay_error


def test_the_share_of_shots_that_break_the_blockade():
    assert not ATOMS.score(run(ATOMS)).blockade_broken.any()
    counts = [{"1001": 1, "0110": 2, "0101": 7}]
    for ring, share in (True, 0.3), (False, 0.2):
        score = hz.DeviceTest.rydberg("t", 4, [1], ring=ring).score(counts)
        assert score.blockade_broken.item() == pytest.approx(share)


def test_means_and_errors_of_a_small_table():
    test = hz.DeviceTest(hz.Dihedral(), "0", "2 Z + |0><0|", 2, [0])
    score = test.score({"00": 7500, "01": 2500})
    np.testing.assert_allclose(score.measured[0], [0.75 * 3 - 0.25 * 2, 3])
    assert score.error[0, 0] == pytest.approx(5 * np.sqrt(0.75 * 0.25 / 10_000), rel=1e-3)
    assert score.p_value == 0 and np.isnan(score.decay_per_layer)


def probabilities(test):
    circuits = (circuit.remove_final_measurements(inplace=False) for circuit in test.circuits())
    return [Statevector(circuit).probabilities() for circuit in circuits]


def drawn(chances, shots, rng):
    tables = (rng.multinomial(shots, p / p.sum()) for p in chances)
    return [{int(k): int(table[k]) for k in np.flatnonzero(table)} for table in tables]


@pytest.mark.parametrize("shots", [20, 2000])
@pytest.mark.parametrize(
    "test",
    [ATOMS, QUBITS, hz.DeviceTest.rydberg("It", 10, [1, 2], theta=0.05)],
    ids=["atoms", "qubits", "rare-outcomes"],
)
def test_a_perfect_device_seldom_gets_a_small_p_value(test, shots):
    chances, rng = probabilities(test), np.random.default_rng(0)
    found = np.array([test.score(drawn(chances, shots, rng)).p_value for _ in range(200)])
    assert (found < 0.05).mean() < 0.09 and found.min() > 1e-4
    if shots > 100 and test in (ATOMS, QUBITS):
        assert 0.4 < found.mean() < 0.6


def test_sites_that_always_agree_count_as_one():
    """50 copies of one bit that is two errors off are no worse than that one bit."""
    test = hz.DeviceTest(hz.Dihedral(), "+", "Z", 50, [0])
    score = test.score({"0" * 50: 5100, "1" * 50: 4900})
    assert score.chi_square.item() == pytest.approx(4, rel=1e-3)
    assert score.p_value == pytest.approx(0.0455, rel=1e-2)


def test_a_known_decay_is_fitted_apart_from_the_readout_error():
    test = hz.DeviceTest.rydberg("It", 8, [1, 2, 3, 4, 60])
    kept = 0.9 * np.exp(-0.1 * 2 * np.array(test.times))
    chances = [f * p + (1 - f) / p.size for f, p in zip(kept, probabilities(test), strict=True)]
    rng = np.random.default_rng(1)
    scores = [test.score(drawn(chances, 5000, rng)) for _ in range(60)]
    rates, errors = np.array([(s.decay_per_layer, s.decay_error) for s in scores]).T
    assert rates.mean() == pytest.approx(0.1, abs=0.002)
    assert 0.6 < rates.std() / errors.mean() < 1.3


def test_a_test_that_random_bits_pass_says_so():
    blind = hz.DeviceTest(hz.XXZ(), "+", "Z", 6, [1, 2])
    coins = drawn([np.ones(64)] * 2, 1000, np.random.default_rng(0))
    assert "So would random bits" in blind.score(coins).summary
    assert "random bits" not in QUBITS.score(run(QUBITS)).summary


def test_sites_with_no_exact_value_are_measured_and_not_judged():
    test = hz.DeviceTest(hz.Dihedral(), "0", "Z", 4, [1, 5], ring=False)
    score = test.score(drawn(probabilities(test), 1000, np.random.default_rng(0)))
    assert score.measured.notnull().all() and score.chi_square.isnull().values.tolist() == [0, 1]
    assert "2 exact values" in score.summary
    late = hz.DeviceTest(hz.Dihedral(), "0", "Z", 4, [5], ring=False).score({"0101": 5})
    assert np.isnan(late.p_value) and "cannot be judged" in late.summary


def rekeyed(change):
    return lambda result: [{change(k): n for k, n in c.items()} for c in result.get_counts()]


def by_time(result):
    return dict(reversed(list(zip(ATOMS.times, result.get_counts(), strict=True))))


FORMS = {
    "result": lambda result: result,
    "saved result": lambda result: json.dumps(result.to_dict(), default=str).encode(),
    "spaces": rekeyed(lambda key: f"{key[:3]} {key[3:]}"),
    "hex": rekeyed(lambda key: hex(int(key, 2))),
    "upper-case hex": rekeyed(lambda key: hex(int(key, 2)).upper()),
    "integers": lambda result: [counts.int_outcomes() for counts in result.get_counts()],
    "counts as text": lambda r: [{k: str(n) for k, n in c.items()} for c in r.get_counts()],
    "memory": lambda result: [result.get_memory(k) for k in range(3)],
    "by time": by_time,
    "by time, saved": lambda result: json.dumps(by_time(result)).encode("utf-16"),
    "a time in each": lambda r: [{"time": t, "counts": c} for t, c in by_time(r).items()],
    "a list of times": lambda r: {"times": [3, 2, 1], "counts": r.get_counts()[::-1]},
    "named files": lambda r: [
        Saved(f"a_t{t:g}.json", json.dumps(c).encode()) for t, c in by_time(r).items()
    ],
    "series": lambda result: [pd.Series(counts) for counts in result.get_counts()],
    "arrays": lambda result: [np.array(result.get_memory(k)) for k in range(3)],
    "wrapped": lambda result: {"Backend": "aer", "Counts": result.get_counts()},
    "lines": lambda result: "\r\n".join(map(json.dumps, result.get_counts())).encode(),
    "printed": lambda result: str(result.get_counts()),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_counts_gives_one_score(form):
    result = run(ATOMS, 0.02)
    assert ATOMS.score(FORMS[form](result)).measured.equals(
        ATOMS.score([dict(counts) for counts in result.get_counts()]).measured
    )


def test_a_samplers_result_is_matched_by_the_times_in_its_metadata():
    test = hz.DeviceTest.rydberg("It|t", 10, [1, 2, 3])
    result = StatevectorSampler(seed=1).run(test.circuits()[::-1], shots=300).result()
    expected = test.score([pub.data.c.get_counts() for pub in result][::-1]).measured
    assert test.score(result).measured.equals(expected)
    assert test.score([pub.data.c for pub in result][::-1]).measured.equals(expected)
    with pytest.raises(hz.InputError, match="are of t = 3, 2, 1, but this test has t = 1, 2, 4"):
        hz.DeviceTest.rydberg("It|t", 10, [1, 2, 4]).score(result)
    with pytest.raises(hz.InputError, match="width of 10 bits, but this test has 12"):
        hz.DeviceTest.rydberg("It|t", 12, [1, 2, 3]).score(result)


def test_a_result_that_ibms_runtime_saved():
    """The two files hold the same shots; the first was written by its ``RuntimeEncoder``."""
    test = hz.DeviceTest.load(FIXTURES / "atoms.toml")
    score = test.score(FIXTURES / "runtime.json")
    assert score.identical(test.score(FIXTURES / "counts.json")) and score.p_value > 0.01


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([{"0000": 1}], "counts of 1 circuit, but this test has 2"),
        ([{"0000": 1}, {"00000": 1}], "t = 2 have a width of 5 bits"),
        ([{"000": 1}, {"0000": 1}], "t = 1 have a width of 3 bits"),
        ([{"0x10": 1}, {"0x1": 1}], "width of 5 bits"),
        ([{"0020": 1}, {"0000": 1}], "'0020' is no outcome"),
        ([{"00٣0": 1}, {"0000": 1}], "is no outcome"),
        ([{-1: 1}, {"0000": 1}], "-1 is no outcome"),
        ([{"0000": 0.5}, {"0000": 1}], "probabilities will not do"),
        ([{"0000": -1}, {"0000": 1}], "count -1"),
        ([{"0000": "n/a"}, {"0000": 1}], "count 'n/a'"),
        ([{"0000": float("nan")}, {"0000": 1}], "count nan"),
        ([{}, {"0000": 1}], "no shots at t = 1"),
        ({1: {"0000": 1}, 3: {"0000": 1}}, "are of t = 1, 3"),
        (b'[{"0000": 1, "0000": 2}, {"0000": 1}]', "'0000' twice"),
        (b'[{"0000": 1}, {"00', "not valid JSON"),
        (b"", "not valid JSON"),
        (b"[" * 100_000, "too many brackets"),
        (None, "not a table of counts"),
        ("missing.json", "Cannot read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(counts, cause):
    with pytest.raises(hz.InputError, match=cause) as refusal:
        hz.DeviceTest.rydberg("t", 4, [1, 2]).score(counts)
    assert refusal.value.field == "counts"
