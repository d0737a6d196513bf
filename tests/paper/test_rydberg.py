"""The Rydberg atoms at t = 10 to 100: the public functions against paper/'s Fibonacci circuit."""

import numpy as np
import pytest

import hopfviz as hz
from hopfviz.paper import entanglement, heisenberg, mps, quench, ring, triangle
from tests.paper import inputs
from tests.paper.comparison import FIBONACCI, TOLERANCE, assert_follows

ATOMS = np.zeros((3, 2, 2))
"""[qutrit, left atom, right atom], with 1 for an excited atom. Atom k is right of site k."""
ATOMS[0, 1, 0] = ATOMS[1, 0, 1] = ATOMS[2, 0, 0] = 1
EXCITED = np.diag([0.0, 1, 0])

QUTRITS = {
    "t": ("3", "", "3"),
    "Itt": ("213", "", "213"),
    "t|I|t": ("3", "21", "3"),
    "It|t": ("21", "", "3"),
}
"""Each pattern of atoms as qutrits: left of site 0, in the middle, and right of it."""


def chain(pattern):
    return mps.infinite(*map(inputs.labels, QUTRITS[pattern]), range(-210, 210))


@pytest.mark.parametrize("pattern", QUTRITS)
def test_density_and_order_on_the_infinite_chain(pattern):
    circuit, plain, window = inputs.circuit(FIBONACCI).tensors, chain(pattern), [-1, 0, 1, 2]
    density = hz.rydberg_density(pattern, t_max=10.5, window=window)
    order = hz.rydberg_staggered_order(pattern, t_max=10.5, window=window)
    for n in (20, 21):
        values = [quench.expectation(circuit, plain, EXCITED, atom, n) for atom in window]
        assert density.values[n] == pytest.approx(values, rel=0, abs=TOLERANCE)
        assert_follows(order, {n: np.mean([-1, 1, -1, 1] * (2 * np.array(values) - 1))})


@pytest.mark.parametrize(
    ("pattern", "n", "atom"), [("t", 20, 5), ("t|I|t", 21, -4), ("Itt", 20, 6)]
)
def test_correlation_on_the_infinite_chain(pattern, n, atom):
    circuit, plain = inputs.circuit(FIBONACCI).tensors, chain(pattern)
    both = heisenberg.n_point(circuit, plain, {0: EXCITED, atom: EXCITED}, n)
    means = [quench.expectation(circuit, plain, EXCITED, each, n) for each in (0, atom)]
    result = hz.rydberg_correlation(pattern, t_max=n / 2, window=[atom])
    assert_follows(result[:, 0], {n: both - np.prod(means)})


def atoms_entropy(circuit, state, layers):
    """The cut between atoms −1 and 0 runs through qutrit 0, so that output is split in two."""
    sites, row = triangle.light_cone(0, layers), []
    for site in sites:
        K = quench.evolved_tensor(circuit, state, site)
        if site == triangle.origin(0, layers):
            left_atom = np.einsum("lqr,qab->labr", K, ATOMS).reshape(len(K), 2, -1)
            right_atom = np.eye(left_atom.shape[2]).reshape(left_atom.shape[2], 2, -1)
            row += [(left_atom, False), (right_atom, True)]
        else:
            row += [(K, site % 2 == 0)]
    left = quench.left_edge(circuit, state, sites.start)
    right = quench.right_edge(circuit, state, sites.stop)
    return entanglement.replica_entropy(left, row, (right, True), 2)


@pytest.mark.parametrize(("pattern", "n"), [("t", 20), ("Itt", 21), ("t|I|t", 101), ("It|t", 60)])
def test_entropy_on_the_infinite_chain(pattern, n):
    expected = atoms_entropy(inputs.circuit(FIBONACCI).tensors, chain(pattern), n)
    assert_follows(hz.rydberg_entropy(pattern, t_max=n / 2), {n: expected}, 1e-11)


def test_a_ring_of_atoms():
    algebra, pattern, options = inputs.circuit(FIBONACCI).algebra, "t|IttI|t", {"atoms": 8}
    start = ring.state_vector(inputs.labels("21321333"))
    density = hz.rydberg_density(pattern, t_max=100, **options)
    pairs = hz.rydberg_correlation(pattern, t_max=100, connected=False, **options)
    for n in (23, 190):
        assert_follows(density.sel(atom=1), {n: ring.n_point(algebra, start, {1: EXCITED}, n)})
        both = ring.n_point(algebra, start, {0: EXCITED, 5: EXCITED}, n)
        assert_follows(pairs.sel(atom=5), {n: both})

    fidelity = hz.rydberg_fidelity(pattern, t_max=100, **options)
    entropy = hz.rydberg_entropy(pattern, t_max=100, alpha=1, **options)
    for n in (28, 192):
        qutrits = atoms = ring.after_half_laps(algebra, start, n // 4)
        assert_follows(fidelity, {n: abs(np.vdot(start, qutrits)) ** 2})
        for _ in range(8):  # keep each qutrit's right atom; the next qutrit's left one is a copy
            atoms = np.tensordot(atoms, ATOMS.sum(axis=1), (0, 0))
        assert_follows(entropy, {n: entanglement.entropy(ring.block_spectrum(atoms, range(4)), 1)})
