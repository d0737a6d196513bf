"""What the lessons say, against the numbers of their own experiments."""

import numpy as np
from numpy.testing import assert_allclose

import hopfviz as hz
from hopfviz.dashboard.tabs.learn.course import load_course
from hopfviz.dashboard.tabs.learn.vertices import free_energy

PAGES = load_course().pages
QUTRITS = {"Circuit": "Qutrits (Fibonacci)"}
GOLDEN = (1 + 5**0.5) / 2


def run(name, values=None, **changes):
    return PAGES[name].tried(values or {})[0].replace(changes).run()


def test_brickwork():
    # The gate swaps, and flips the left qubit if the right one is 0: (left, right) -> outputs.
    outputs = [divmod(int(row), 2) for row in np.abs(hz.Dihedral().gate).argmax(axis=0)]
    assert outputs == [(0, 1), (1, 0), (0, 0), (1, 1)]
    filled, edge = (run("01-brickwork", {"Sites 0 and 1": s}) for s in ("|1⟩ |0⟩", "|0⟩ |1⟩"))
    assert list(filled.site[filled.sel(t=3) > 0]) == [-5, -4, -2, 0, 2, 4, 6]
    assert list(edge.site[edge.sel(t=3) > 0]) == [6]
    assert_allclose(filled.where(abs(filled.site - 0.5) > 2 * filled.t + 0.5, -1), -1, atol=1e-12)


def test_the_wall():
    for model, state, values, ranks, bond in [
        (hz.Dihedral(), "+", {}, [1, 2, 4, 8, 16, 32, 64], 6),
        (hz.Fibonacci(), "3", QUTRITS, [1, 2, 3, 5, 8, 13, 21], 13),
    ]:
        spectrum = hz.entanglement_spectrum(model, state, t_max=3, cells=None, levels=128)
        assert list((spectrum > 0).sum("level")) == ranks
        assert (np.exp(run("02-the-wall", values, t_max=3)) <= np.array(ranks) + 1e-9).all()
        assert model.bond_dimension == bond


def test_groups():
    assert all(hz.Dihedral(n=n).bond_dimension == 2 * n for n in (2, 3, 5, 24))
    rotation = hz.Dihedral(n=5).gate.reshape(2, 2, 2, 2)[1, :, :, 1]
    assert_allclose(rotation, np.diag(np.exp(2j * np.pi * np.array([1, -1]) / 5)), atol=1e-14)
    assert_allclose(run("04-groups", {"Corners n": 4})[1:], 0, atol=1e-12)
    assert_allclose(abs(run("04-groups", {"Corners n": 2})), 1, atol=1e-12)


def test_entanglement():
    for values in ({}, QUTRITS):
        short, long = (run("05-entanglement", values | {"Cells ℓ": n}) for n in (20, 40))
        assert_allclose(short.sel(t=slice(0, 6)), long.sel(t=slice(0, 6)), rtol=1e-3)
        for entropy, bend in [(short, 10), (long, 20)]:
            slope = entropy.sel(t=np.arange(31)).diff("t")
            mean = entropy.sel(t=bend - 1) / (bend - 1)
            assert (abs(slope.sel(t=slice(5, bend - 1)) / mean - 1) < 0.2).all()
            assert (abs(slope.sel(t=slice(bend + 3, None))) < 0.05 * mean).all()
            assert entropy.max() < 0.95 * entropy.attrs["ceiling"]


def test_light_cones():
    assert hz.Dihedral().is_dual_unitary
    assert not hz.Fibonacci().is_dual_unitary
    for leg, origin, speed in [("a ρ-leg", 0, 2), ("a v-leg", 1, -2)]:
        found = run("06-light-cones", {"Start on": leg})
        assert ((abs(found) > 1e-12) == (found.site == origin + speed * found.t)).all()
    found = run("06-light-cones", {"Circuit": "Fibonacci"})
    change = abs(found - found.sel(t=0))
    assert abs(found.sel(t=0, site=5)) > 1e-3
    assert change.where(abs(found.site) > 2 * found.t).max() < 1e-12
    assert change.where(abs(found.site) < 2 * found.t - 1).min() > 1e-5


def test_rydberg_atoms():
    ground = {"Start": "All ground"}
    assert_allclose(run("07-rydberg-atoms", ground, t_max=40)[-1], (5 - 5**0.5) / 10, atol=1e-6)
    angle = float(np.arccos(GOLDEN**-0.5))
    assert round(np.degrees(angle)) == 38
    simulated = run("07-rydberg-atoms", ground, t_max=3, atoms=16, theta=angle, window=[0, 1])
    assert_allclose(simulated, run("07-rydberg-atoms", ground, t_max=3, window=[0, 1]), atol=1e-12)
    classical = run("07-rydberg-atoms", ground | {"Angle θ": "0°, on 16 atoms"})
    assert_allclose(classical * (1 - classical), 0, atol=1e-12)


def test_revivals():
    assert hz.Fibonacci().exponent == 5
    for cells in (10, 12):
        density = run("08-revivals", {"Cells L": cells})
        assert_allclose(density.sel(t=[2.5 * cells, 5 * cells]), 0, atol=1e-12)
    # Half-way, any state is back but on the far side.
    moved = hz.ring_expectation(hz.Fibonacci(), "21333213", "|2><2|", cells=4, t_max=10, sites=None)
    assert_allclose(moved[-1], np.roll(moved[0], 4), atol=1e-12)


def test_the_dial():
    stripes = run("09-the-dial").sel(site=slice(-10, 10))
    assert_allclose(stripes.sel(t=8), stripes.sel(t=12), atol=1e-12)  # upright
    turns = np.arange(-10, 11, 2)  # before the flip, less those after it
    assert_allclose(stripes.sel(t=8)[::2], np.cos(0.4 * (turns - 1)), atol=1e-12)


def test_why_it_is_special():
    exact = run("10-why-it-is-special")
    assert exact.max() < exact.attrs["ceiling"] == 2 * np.log(6)
    detuned = run("10-why-it-is-special", model=hz.detuned(hz.Dihedral(), 0.5).to_spec(), t_max=3)
    assert detuned[-1] > 2 * exact.max()


def test_vertex_models():
    for reset, one in (0.1, 2), (0, 0), (1, 4):
        curve = free_energy(reset, one)
        assert_allclose(curve[:12], curve["summed"][:12], rtol=1e-12)
    # At the largest side, all that counts is the best last reset, or without resets "keep".
    limits = [float(free_energy(reset, 2)[-1]) for reset in (0, 0.05)]
    assert_allclose(limits, np.log([2 * 5, 2.1 * 6]), atol=1e-4)
