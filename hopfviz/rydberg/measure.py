"""What is measured on a simulated ring. Each function takes its initial row, θ and the layers."""

import numpy as np

from hopfviz.contraction.cost import CALL, Cost, task
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.entropy import check_resolved, entropy
from hopfviz.rydberg.blockade import Space, allowed_space, evolve, open_row

_ROUNDING = 3e-14  # Schmidt values below this cannot be told from 0


@cached
def history(row: str, theta: float, layers: int) -> tuple[Array, Array]:
    """The densities [t, atom] and the return fidelity [t]."""
    with _affordable(len(row), layers):
        space = allowed_space(len(row))
        halves, start = _Halves(space), space.position(row)
        densities, fidelity = np.empty((layers + 1, len(row))), np.empty(layers + 1)
        for n, amplitudes in enumerate(evolve(space, row, theta, layers)):
            densities[n], fidelity[n] = halves.densities(amplitudes**2), amplitudes[start] ** 2
    return densities, fidelity


@cached
def pair_densities(row: str, theta: float, layers: int, origin: int) -> Array:
    """⟨n_origin n_atom⟩ with axes [t, atom]."""
    with _affordable(len(row), layers):
        space = allowed_space(len(row))
        halves, excited = _Halves(space), space.codes >> origin & 1
        states = evolve(space, row, theta, layers)
        return np.array([halves.densities(excited * amplitudes**2) for amplitudes in states])


@cached
def entropies(row: str, theta: float, layers: int, alpha: float) -> Array:
    """The Rényi entropy of half the ring after each layer."""
    with _affordable(len(row), layers, spectra=True):
        space = allowed_space(len(row))
        halves, states = _Halves(space), evolve(space, row, theta, layers)
        entries = np.abs([np.cos(theta), np.sin(theta)])
        least = entries[entries > 1e-15].min() if layers else 1  # π/2 as a float is still π/2
        return np.array([halves.entropy(amplitudes, alpha, least) for amplitudes in states])


def snapshots(row: str, theta: float, layers: int, shots: int, seed: int) -> Array:
    """Outcomes [shot, atom] of measuring every atom after the last layer."""
    with _affordable(len(row), layers, field="t"):
        space = allowed_space(len(row))
        for amplitudes in evolve(space, row, theta, layers):
            last = amplitudes
        codes = np.random.default_rng(seed).choice(space.codes, shots, p=last**2 / (last @ last))
        return _bits(codes, len(row))


def _bits(codes: Array, atoms: int) -> Array:
    return codes[:, None] >> np.arange(atoms) & 1


class _Halves:
    """The ring cut into two open rows: atoms 0 … N/2 − 1, and the others."""

    def __init__(self, space: Space) -> None:
        half = space.atoms // 2
        rows = open_row(half)
        self._first = np.searchsorted(rows, space.codes & ((1 << half) - 1))
        self._second = np.searchsorted(rows, space.codes >> half)
        self._excited = _bits(rows, half).astype(float)

    def densities(self, weights: Array) -> Array:
        """For each atom, the total weight of the states in which it is excited."""
        size = len(self._excited)
        marginals = [np.bincount(half, weights, size) for half in (self._first, self._second)]
        return (np.array(marginals) @ self._excited).ravel()

    def entropy(self, amplitudes: Array, alpha: float, least_entry: float) -> float:
        matrix = np.zeros((len(self._excited),) * 2)
        matrix[self._second, self._first] = amplitudes
        if alpha == 2:  # Tr ρ² needs no eigenvalues
            return -2 * float(np.log(np.linalg.norm(matrix @ matrix.T) / (amplitudes @ amplitudes)))
        if alpha < 1:  # tiny weights count here, and squaring the matrix would blur them
            schmidt = np.linalg.svd(matrix, compute_uv=False)
            schmidt = schmidt[schmidt > _ROUNDING]
            check_resolved(alpha, _ROUNDING, schmidt[-1], least_entry)
            weights = schmidt**2
        else:
            weights = np.linalg.eigvalsh(matrix @ matrix.T)
            weights = weights[weights > 1e-16]
        return entropy(weights / weights.sum(), alpha)


def _affordable(
    atoms: int, layers: int, spectra: bool = False, field: str = "t_max"
) -> work.Reservation:
    states = 1.62**atoms
    one_layer = (atoms + 8) * (7.5 * states + 0.3 * CALL) + spectra * (
        2.5 * states**1.5 + 10 * CALL
    )
    what = f"Simulating {atoms} atoms for {layers:,} layers"
    with task(what, "Take fewer atoms or a shorter time.", field):
        return Cost((3 * atoms + 80) * states + 16 * atoms * layers, layers * one_layer).reserved()
