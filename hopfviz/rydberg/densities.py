"""The density of excited atoms, and the order and correlations made from it."""

import math
from collections.abc import Iterable

import numpy as np
import xarray as xr

from hopfviz.core.arguments import flag, layer_count, site_index
from hopfviz.core.arrays import Array
from hopfviz.core.results import times
from hopfviz.models import Fibonacci
from hopfviz.rydberg import measure
from hopfviz.rydberg.arguments import Quench, checked
from hopfviz.rydberg.mapping import qutrit_state
from hopfviz.solver import correlation, expectation

_EXCITED = "|2><2|"  # atom k is excited exactly when site k holds 2


def rydberg_density(
    pattern: str,
    *,
    t_max: float,
    atoms: int | None = None,
    theta: float | None = None,
    window: Iterable[int] | None = None,
) -> xr.DataArray:
    """The probability ⟨n⟩ that an atom is excited, with dimensions (t, atom).

    Layer 1 acts on the even atoms, layer 2 on the odd ones, and so on. An atom whose neighbours
    are both in the ground state gets cos θ σˣ + sin θ σᶻ; any other is blockaded.

    Args:
        pattern: The initial atoms, I for excited and t for ground: a cell that repeats, such as
            "t" or "It", or a junction at atom 0, "left|right" or "left|middle|right".
        t_max: The last time; a layer takes 1/2.
        atoms: The length of a ring to simulate directly. None is the exact infinite chain.
        theta: The gate's angle. 0 is the PXP automaton, and None the solvable arccos ζ.
        window: The atoms to report. By default they are the whole ring, a few periods of a
            periodic chain, or the light cone of a junction.

    >>> import hopfviz as hz
    >>> hz.rydberg_density("It", t_max=1, atoms=4, theta=0).values
    array([[1., 0., 1., 0.],
           [0., 0., 0., 0.],
           [0., 1., 0., 1.]])
    """
    run = checked(pattern, layer_count(t_max), atoms, theta)
    shown = run.window(window, _usual_atoms(run))
    return run.labelled(
        _densities(run, shown),
        {"t": times(run.layers), "atom": shown},
        quantity="rydberg_density",
        long_name="Rydberg density ⟨n⟩",
    )


def rydberg_staggered_order(
    pattern: str,
    *,
    t_max: float,
    atoms: int | None = None,
    theta: float | None = None,
    window: Iterable[int] | None = None,
) -> xr.DataArray:
    """The mean of (−1)ᵏ ⟨2nₖ − 1⟩ over the window, which is ±1 in the two Néel states.

    The arguments are those of ``rydberg_density``, and the dimension is (t,).

    >>> import hopfviz as hz
    >>> hz.rydberg_staggered_order("It", t_max=1, atoms=4, theta=0).values
    array([ 1.,  0., -1.])
    """
    run = checked(pattern, layer_count(t_max), atoms, theta)
    shown = run.window(window, _usual_atoms(run, fewest=2))
    signs = 1 - 2 * (shown % 2)
    return run.labelled(
        (2 * _densities(run, shown) - 1) @ signs / len(shown),
        {"t": times(run.layers)},
        quantity="rydberg_staggered_order",
        long_name="staggered order",
    )


def rydberg_correlation(
    pattern: str,
    *,
    t_max: float,
    atoms: int | None = None,
    theta: float | None = None,
    window: Iterable[int] | None = None,
    origin: int = 0,
    connected: bool = True,
) -> xr.DataArray:
    """⟨n_origin n_atom⟩ with dimensions (t, atom), less ⟨n_origin⟩⟨n_atom⟩ if ``connected``.

    The other arguments are those of ``rydberg_density``. On the infinite chain the default window
    is the light cone of the origin.
    """
    run = checked(pattern, layer_count(t_max), atoms, theta)
    origin, connected = site_index(origin, "origin"), flag(connected, "connected")
    reach = max(2 * run.layers, 1)
    shown = run.window(window, range(origin - reach, origin + reach + 1))
    if count := len(run.ring):
        values = measure.pair_densities(run.ring, run.theta, run.layers, origin % count)
        values = values[:, shown % count]
        if connected:
            values = values - _densities(run, np.array([origin])) * _densities(run, shown)
        floor = run.noise_floor
    else:
        pair = Fibonacci(), qutrit_state(run.pattern), _EXCITED, _EXCITED
        found = correlation(
            *pair, t_max=run.layers / 2, origin=origin, sites=shown, connected=connected
        )
        values, floor = found.values, found.attrs["noise_floor"]
    return run.labelled(
        values,
        {"t": times(run.layers), "atom": shown},
        quantity="rydberg_correlation",
        long_name="connected correlation" if connected else "density correlation",
        origin=origin,
        noise_floor=floor,
    )


def _usual_atoms(run: Quench, fewest: int = 12) -> range:
    """On the infinite chain, an even number of atoms that show all that happens."""
    if run.pattern.is_periodic:
        period = math.lcm(2, len(run.pattern.left))
        return range(period * math.ceil(fewest / period))
    reach = run.layers + 2
    return range(-reach, reach + 2 * math.ceil(len(run.pattern.middle) / 2))


def _densities(run: Quench, atoms: Array) -> Array:
    if run.ring:
        values = measure.history(run.ring, run.theta, run.layers)[0][:, atoms % len(run.ring)]
    else:
        state = qutrit_state(run.pattern)
        values = expectation(Fibonacci(), state, _EXCITED, t_max=run.layers / 2, sites=atoms).values
    return np.clip(values, 0, 1)
