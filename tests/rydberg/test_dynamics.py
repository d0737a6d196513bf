"""The ring against three-site gates on all 2ᴺ states and against qutrits; the chain against it."""

import itertools

import numpy as np
import pytest
import scipy.linalg
import scipy.special
from numpy.testing import assert_allclose, assert_array_equal

import hopfviz as hz
from hopfviz.direct import ring
from hopfviz.direct.circuit import apply
from hopfviz.rydberg.arguments import SOLVABLE_THETA
from hopfviz.rydberg.blockade import allowed_space, evolve
from hopfviz.rydberg.pattern import read_pattern

ROW = "IttItItttt"  # no symmetry
EXACT = {"atol": 1e-12, "rtol": 0}


def three_site_history(row, theta, layers):
    """The state after each layer of exp(iπ(Π − H)/2), one axis per atom in the order (I, τ)."""
    ground = np.diag([0, 1])
    field = np.cos(theta) * np.array([[0, 1], [1, 0]]) + np.sin(theta) * np.diag([1, -1])
    gate = scipy.linalg.expm(0.5j * np.pi * np.kron(np.kron(ground, np.eye(2) - field), ground))
    psi = np.zeros((2,) * len(row))
    psi[tuple("It".index(letter) for letter in row)] = 1
    history = [psi]
    for layer in range(layers):
        for atom in range(layer % 2, len(row), 2):
            psi = apply(gate, psi, [(atom + step) % len(row) for step in (-1, 0, 1)])
        history.append(psi)
    return history


def excited(psi, *atoms):
    return np.sum(abs(psi[tuple(0 if k in atoms else slice(None) for k in range(psi.ndim))]) ** 2)


@pytest.mark.parametrize("theta", [0.3, SOLVABLE_THETA, -2.0])
def test_the_constrained_ring_is_the_three_site_gate(theta):
    history, given = three_site_history(ROW, theta, 9), {"t_max": 4.5, "atoms": 10, "theta": theta}
    n = np.array([[excited(psi, atom) for atom in range(10)] for psi in history])
    pairs = np.array([[excited(psi, 3, atom) for atom in range(10)] for psi in history])
    assert_allclose(hz.rydberg_density(ROW, **given), n, **EXACT)
    assert_allclose(hz.rydberg_correlation(ROW, origin=3, connected=False, **given), pairs, **EXACT)
    assert_allclose(hz.rydberg_correlation(ROW, origin=-7, **given), pairs - n[:, [3]] * n, **EXACT)
    order = n[:, ::2].mean(axis=1) - n[:, 1::2].mean(axis=1)
    assert_allclose(hz.rydberg_staggered_order(ROW, **given), order, **EXACT)
    overlaps = [abs(np.vdot(history[0], psi)) ** 2 for psi in history]
    assert_allclose(hz.rydberg_fidelity(ROW, **given), overlaps, **EXACT)

    p = np.array([scipy.linalg.svdvals(psi.reshape(32, 32)) ** 2 for psi in history])
    entropies = {
        0.5: 2 * np.log(np.sqrt(p).sum(axis=1)),
        1: scipy.special.entr(p).sum(axis=1),
        2: -np.log((p**2).sum(axis=1)),
        np.inf: -np.log(p[:, 0]),
    }
    for alpha, expected in entropies.items():
        assert_allclose(hz.rydberg_entropy(ROW, alpha=alpha, **given), expected, **EXACT)


def test_atoms_and_qutrits_have_the_same_amplitudes():
    def labels(row):
        return tuple(int(label) - 1 for label in hz.atoms_to_qutrits(row, ring=True))

    fib, rows = hz.Fibonacci(), map("".join, itertools.product("It", repeat=8))
    rows = [row for row in rows if "II" not in row + row[0]]
    start, space = "IttItttt", allowed_space(8)
    qutrits = ring.evolve(fib.gate, fib.dims, np.eye(3)[list(labels(start))], 11)
    atoms = three_site_history(start, SOLVABLE_THETA, 11)
    constrained = evolve(space, start, SOLVABLE_THETA, 11)
    for psi, phi, amplitudes in zip(qutrits, atoms, constrained, strict=True):
        expected = [psi[labels(row)] for row in rows]
        assert_allclose([phi[tuple(map("It".index, row))] for row in rows], expected, **EXACT)
        assert_allclose([amplitudes[space.position(row)] for row in rows], expected, **EXACT)


def test_theta_zero_is_the_classical_automaton():
    bits = np.array([letter == "I" for letter in ROW])
    for layer, found in enumerate(hz.rydberg_density(ROW, t_max=20, atoms=10, theta=0).values):
        assert_array_equal(found, bits)
        free = ~np.roll(bits, 1) & ~np.roll(bits, -1)
        bits = bits ^ (free & (np.arange(10) % 2 == layer % 2))


@pytest.mark.parametrize("pattern", ["t", "It", "tI", "Itt", "It|t", "t|I|t", "tI|tIt|ttI"])
def test_the_infinite_chain_is_a_ring_until_the_light_cone_closes(pattern):
    for function in (hz.rydberg_density, hz.rydberg_staggered_order, hz.rydberg_correlation):
        chain = function(pattern, t_max=2.5, window=range(-2, 4))
        on_ring = function(pattern, t_max=2.5, window=range(-2, 4), atoms=18)
        assert_allclose(chain, on_ring, **EXACT)
        assert "infinite chain" in chain.method
        assert "ring of 18" in on_ring.method


@pytest.mark.parametrize("alpha", [2, 3])
@pytest.mark.parametrize("pattern", ["t", "tI", "Itt", "It|t", "Itt|tIt|tI"])
def test_the_half_chain_entropy_is_that_of_the_atoms(pattern, alpha):
    # Six layers of the cut's light cone fit in atoms -7 … 6. Two ground atoms that no gate
    # touches close the ring, so that its second cut adds nothing.
    row = "t" + read_pattern(pattern).row(-7, 7) + "t"
    space, expected = allowed_space(16), [0]
    psi = np.zeros(len(space.codes))
    psi[space.position(row)] = 1
    cos, sin = np.cos(SOLVABLE_THETA), np.sin(SOLVABLE_THETA)
    for layer in range(6):
        for atom in range(2 - layer % 2, 15, 2):
            psi[space.flips[atom]] = [[sin, cos], [cos, -sin]] @ psi[space.flips[atom]]
        matrix = np.zeros(2**16)
        matrix[space.codes] = psi
        weights = scipy.linalg.svdvals(matrix.reshape(256, 256)) ** 2
        expected.append(np.log(np.sum(weights**alpha)) / (1 - alpha))
    assert_allclose(hz.rydberg_entropy(pattern, t_max=3, alpha=alpha), expected, **EXACT)


def test_late_entropies_of_atoms_and_of_qutrits_differ_by_a_bounded_amount():
    atoms = hz.rydberg_entropy("t", t_max=1000)
    assert abs(atoms - hz.renyi(hz.Fibonacci(), "3", t_max=1000)).max() < np.log(3)


def test_default_windows():
    assert hz.rydberg_density("Itttt", t_max=0).atom.values.tolist() == list(range(20))
    cone = hz.rydberg_density("t|I|t", t_max=6)
    background = hz.rydberg_density("t", t_max=6, window=cone.atom)
    assert_allclose((cone - background)[:, [0, -1]], 0, **EXACT)
    assert cone.dims == ("t", "atom")


def test_the_size_of_the_allowed_space():
    assert [len(allowed_space(atoms).codes) for atoms in (2, 4, 28)] == [3, 7, 710_647]


def test_snapshots_are_seeded_samples_of_the_state():
    shots = hz.rydberg_snapshots(ROW, t=2.5, atoms=10, theta=0.4, shots=20_000, seed=1).values
    assert not (shots & np.roll(shots, 1, axis=1)).any()
    probabilities = abs(three_site_history(ROW, 0.4, 5)[-1].ravel()) ** 2
    counts = np.bincount((1 - shots) @ 2 ** np.arange(9, -1, -1), minlength=1024)
    assert (abs(counts - 20_000 * probabilities) <= 5 * np.sqrt(20_000 * probabilities) + 2).all()
    one, again, other = (hz.rydberg_snapshots("t", t=2, atoms=8, seed=seed) for seed in (1, 1, 2))
    assert one.equals(again)
    assert not one.equals(other)


@pytest.mark.parametrize(
    ("function", "arguments", "cause", "field"),
    [
        (hz.rydberg_density, {"atoms": 9}, "even number", "atoms"),
        (hz.rydberg_density, {"atoms": 30}, "from 2 to 28", "atoms"),
        (hz.rydberg_density, {"theta": 0.3}, "solvable only", "atoms"),
        (hz.rydberg_density, {"theta": np.nan, "atoms": 8}, "finite", "theta"),
        (hz.rydberg_density, {"t_max": -1}, "negative", "t_max"),
        (hz.rydberg_density, {"t_max": 10**5, "atoms": 28}, "fewer atoms", "t_max"),
        (hz.rydberg_density, {"pattern": "Itt", "atoms": 8}, "does not fit", "atoms"),
        (hz.rydberg_density, {"pattern": "It|tI", "atoms": 8}, "blockade", "pattern"),
        (hz.rydberg_density, {"window": [1, 1]}, "twice", "window"),
        (hz.rydberg_entropy, {"alpha": 1}, "whole α", "atoms"),
        (hz.rydberg_entropy, {"alpha": 9}, "out of reach", "alpha"),
        (hz.rydberg_fidelity, {"atoms": None}, "zero", "atoms"),
    ],
)
def test_refusals_name_the_cause(function, arguments, cause, field):
    with pytest.raises(hz.InputError, match=cause) as refusal:
        function(**({"pattern": "t", "t_max": 2} | arguments))
    assert refusal.value.field == field


def test_a_ring_returns_at_the_solvable_angle_alone():
    fidelity = [hz.rydberg_fidelity(ROW, t_max=25, atoms=10, theta=theta) for theta in (None, 0.6)]
    assert_allclose(fidelity[0][-1], 1, **EXACT)
    assert fidelity[1][-1] < 0.9
