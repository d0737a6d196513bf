"""The blockaded ring of Rydberg atoms, against the same gates on all 2ᴺ states."""

from collections.abc import Iterator

import numpy as np

import hopfviz as hz
from benchmarks.report import Row, cold, duration

THETA = 0.3


def unconstrained(atoms: int, layers: int) -> float:
    """⟨n₀⟩ at the end, from the Néel state, with each gate applied in place where it acts."""
    cos, sin = np.cos(THETA), np.sin(THETA)
    psi = np.zeros((2,) * atoms)
    psi[(1, 0) * (atoms // 2)] = 1
    for layer in range(layers):
        for atom in range(layer % 2, atoms, 2):
            three = np.moveaxis(psi, (atom - 1, atom, (atom + 1) % atoms), (0, 1, 2))
            ground, excited = three[0, :, 0]
            ground[:], excited[:] = cos * excited - sin * ground, sin * excited + cos * ground
    return float(np.sum(psi[1] ** 2))


def run() -> Iterator[Row]:
    def density(atoms: int) -> float:
        return float(hz.rydberg_density("It", t_max=50, atoms=atoms, theta=THETA)[-1, 0])

    ours, value = cold(lambda: density(20), repeats=3)
    theirs, reference = cold(lambda: unconstrained(20, 100), repeats=1)
    yield Row(
        "Rydberg ring, 20 atoms, 100 layers",
        f"{duration(ours)} ({theirs / ours:.0f}×)",
        f"{duration(theirs)} on all 2²⁰ states",
        "10×, equal to 1e-10",
        theirs / ours >= 10 and abs(value - reference) < 1e-10,
    )
    largest, _ = cold(lambda: density(28), repeats=1)
    yield Row(
        "Rydberg ring, 28 atoms, 100 layers",
        duration(largest),
        f"{duration(theirs)} for 20 atoms on all 2²⁰ states",
        "5 s",
        largest <= 5,
    )
