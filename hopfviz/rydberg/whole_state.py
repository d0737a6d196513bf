"""What takes the state of all the atoms: entanglement, return fidelity and snapshots."""

import numpy as np
import xarray as xr

from hopfviz.core.arguments import layer_count, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.entropy import entropy_floor, renyi_index
from hopfviz.core.errors import InputError
from hopfviz.core.results import times
from hopfviz.models import Fibonacci
from hopfviz.rydberg import measure
from hopfviz.rydberg.arguments import checked
from hopfviz.rydberg.mapping import qutrit_state
from hopfviz.rydberg.pattern import Pattern
from hopfviz.solver import entropy_costs
from hopfviz.solver.replica_entropies import replica_entropies

_MOST_SHOTS = 100_000
_ROUNDING = 1e-13
_ATOMS = np.array([[[0, 1], [0, 0]], [[0, 0], [1, 0]], [[0, 0], [0, 1]]])
"""[qutrit, left atom, right atom], with atoms in the order (I, τ)."""


def rydberg_entropy(
    pattern: str,
    *,
    t_max: float,
    atoms: int | None = None,
    theta: float | None = None,
    alpha: float = 2,
) -> xr.DataArray:
    """The Rényi entropy of half the atoms in nats, with dimension (t,).

    On the infinite chain the half is every atom from 0 on, and α is a whole number from 2 up.
    On a ring it is atoms 0 … N/2 − 1, which has two cuts, and α is any positive number or inf.
    The other arguments are those of ``rydberg_density``.
    """
    run, alpha = checked(pattern, layer_count(t_max), atoms, theta), renyi_index(alpha)
    if not (alpha.is_integer() and alpha >= 2):
        run.require_ring(f"The infinite chain has only whole α from 2 up, not {alpha:g}")
    if run.ring:
        values = measure.entropies(run.ring, run.theta, run.layers, alpha)
    else:
        values = _half_chain(run.pattern, int(alpha), run.layers)
    return run.labelled(
        np.where(values < _ROUNDING, 0, values),
        {"t": times(run.layers)},
        quantity="rydberg_entropy",
        long_name=f"entropy at α = {alpha:g}".replace("inf", "∞"),
        units="nats",
        noise_floor=entropy_floor(run.noise_floor, [alpha], values),
        alpha=alpha,
        block="half the ring" if run.ring else "the half chain",
    )


def rydberg_fidelity(
    pattern: str, *, t_max: float, atoms: int, theta: float | None = None
) -> xr.DataArray:
    """The probability |⟨ψ(0)|ψ(t)⟩|² that a ring is back in its pattern, with dimension (t,).

    The arguments are those of ``rydberg_density``.

    >>> import hopfviz as hz
    >>> hz.rydberg_fidelity("It", t_max=3, atoms=8, theta=0).values[::2]
    array([1., 0., 0., 1.])
    """
    run = checked(pattern, layer_count(t_max), atoms, theta)
    run.require_ring("The return fidelity of infinitely many atoms is zero")
    return run.labelled(
        np.clip(measure.history(run.ring, run.theta, run.layers)[1], 0, 1),
        {"t": times(run.layers)},
        quantity="rydberg_fidelity",
        long_name="return fidelity",
    )


def rydberg_snapshots(
    pattern: str,
    *,
    t: float,
    atoms: int,
    theta: float | None = None,
    shots: int = 100,
    seed: int = 0,
) -> xr.DataArray:
    """What a camera records in separate runs up to time ``t``, with dimensions (shot, atom).

    An entry is 1 if the atom was found excited, and otherwise 0. The same seed gives the same
    shots. The other arguments are those of ``rydberg_density``.

    >>> import hopfviz as hz
    >>> hz.rydberg_snapshots("It", t=1, atoms=6, theta=0, shots=1).values
    array([[0, 1, 0, 1, 0, 1]], dtype=int8)
    """
    run = checked(pattern, layer_count(t, "t"), atoms, theta)
    run.require_ring("Snapshots are drawn from the state of a whole ring")
    shots = whole_number(shots, "shots", 1, _MOST_SHOTS)
    seed = whole_number(seed, "seed", 0, 2**31 - 1)
    return run.labelled(
        measure.snapshots(run.ring, run.theta, run.layers, shots, seed).astype(np.int8),
        {"shot": np.arange(shots), "atom": np.arange(len(run.ring))},
        quantity="rydberg_snapshots",
        long_name="atom found excited",
        time=run.layers / 2,
        seed=seed,
    )


def _half_chain(pattern: Pattern, alpha: int, layers: int) -> Array:
    """The entropy of the atoms from 0 on. The cut runs through qutrit 0, which holds −1 and 0.

    A cut between two qutrits would leave a copy of one atom on both sides.
    """
    tensors, state = Fibonacci().tensors, qutrit_state(pattern)
    if not entropy_costs.of_replicas(tensors, state, alpha, None, layers).cost.fits:
        raise InputError(
            f"α = {alpha:g} is out of reach on the infinite chain; "
            f"{'lower it' if alpha > 2 else 'take a shorter pattern'}, or take a ring.",
            "alpha",
        )
    return replica_entropies(tensors, state, alpha, None, layers, _ATOMS)
