"""What the rest of this package needs to know of a row of qubits, whichever circuit it runs."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np
import xarray as xr

from hopfviz.core import limits
from hopfviz.core.arguments import whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, OutOfReach

Gate = tuple[Array, tuple[int, ...]]
"""A matrix and the one or two qubits that it acts on. The first of them is the major index."""

AT_AN_END = "their light cones reach an end of the open chain, and the ends are not solved."
JUNCTION = (
    "An open chain starts at site 0, so it holds nothing of the state left of the junction. "
    "For a wall in its middle, list the sites of one long unit cell."
)


class Exact(NamedTuple):
    """Values [time, qubit], how they were found, their rounding, and why any are NaN."""

    values: Array
    method: str
    noise_floor: float
    notes: list[str]

    @classmethod
    def of(cls, result: xr.DataArray, layers: Array | slice = slice(None)) -> "Exact":
        """A result at some of its times."""
        return cls(result.values.real[layers], result.method, result.noise_floor, [])


class Register(Protocol):
    """Qubits that start in |0…0⟩, get some layers of gates, and are all measured."""

    size: int
    ring: bool
    long_name: str
    outcomes: tuple[float, float]
    """What bit 0 and bit 1 stand for."""

    def table(self) -> dict[str, Any]:
        """The arguments as plain data, but for the times."""

    def about(self) -> dict[str, Any]:
        """The attributes that say what runs."""

    def preparation(self) -> list[Gate]:
        """The gates that make the initial state."""

    def layer(self, index: int) -> list[Gate]:
        """The gates of one layer, counted from 0. They repeat after two layers."""

    def readout(self) -> list[Gate]:
        """The gates that come just before the measurement."""

    def exact(self, layers: Array) -> Exact:
        """The mean outcome after each of these numbers of layers."""


def register_size(value: object, name: str, ring: bool) -> int:
    """A number of qubits or atoms."""
    size = whole_number(value, name, 2, limits.STATE_SITES)
    if ring and size % 2:
        raise InputError(
            f"A ring needs an even number of {name}, since its two layers take turns; "
            f"try {size - 1} or {size + 1}, or an open chain.",
            name,
        )
    return size


def preparing(vector: Array) -> Array:
    """A unitary matrix that takes |0⟩ to this state."""
    a, b = vector / np.linalg.norm(vector)
    return np.array([[a, -np.conj(b)], [b, np.conj(a)]])


def from_chain(
    on_chain: Callable[[float, Array], Exact], layers: Array, alike: Array, cause: str
) -> Exact:
    """The infinite chain's values where ``alike`` [time, qubit] says that they hold, and NaN else.

    ``on_chain`` takes ``t_max`` and sites. ``cause`` says what happens to the other light cones.
    """
    values, known, notes = np.full(alike.shape, np.nan), alike.copy(), []
    found = Exact(values, "none is known", 0, [])
    if not alike.all():
        notes.append(f"{(~alike).sum():,} of {alike.size:,} values are NaN: {cause}")
    while known.any():
        times, sites = known.any(axis=1), np.flatnonzero(known.any(axis=0))
        try:
            found = on_chain(layers[times].max() / 2, sites)
        except OutOfReach as refusal:
            known &= layers[:, None] <= min(2 * refusal.reach, layers[times].max() - 1)
            notes.append(f"Values after t = {refusal.reach:g} are NaN. {refusal}")
        else:
            values[np.ix_(times, sites)] = found.values[layers[times]]
            break
    return found._replace(values=np.where(known, values, np.nan), notes=notes)
