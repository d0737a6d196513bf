"""The arguments that every Rydberg function takes, checked, and the method that they imply."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import xarray as xr

from hopfviz.core.arguments import chosen_sites, real_number, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.rydberg.blockade import MOST_ATOMS
from hopfviz.rydberg.pattern import Pattern, read_pattern
from hopfviz.states.resolve import shortened

SOLVABLE_THETA = math.acos(math.sqrt((math.sqrt(5) - 1) / 2))
"""arccos ζ, the angle at which the atoms' gate is the Fibonacci gate."""

_ROUNDING = 1e-15  # for each gate of a ring; a cell of the chain counts as eight


def is_solvable(theta: float, layers: int) -> bool:
    """Whether an angle is the solvable one, so nearly that these layers cannot tell."""
    return abs(theta - SOLVABLE_THETA) < min(1e-12, 1e-9 / max(layers, 1))


@dataclass(frozen=True)
class Quench:
    """Atoms that start in a pattern. ``ring`` is their row, and empty for the infinite chain."""

    pattern: Pattern
    ring: str
    theta: float
    layers: int

    def window(self, chosen: object, on_chain: range) -> Array:
        """The atoms to report: those chosen, or else the whole ring, or else ``on_chain``."""
        usual = range(len(self.ring)) if self.ring else on_chain
        return chosen_sites(chosen, usual, self.layers, "window")

    def require_ring(self, reason: str) -> None:
        """Refuse the infinite chain, where a quantity makes no sense or is out of reach."""
        if not self.ring:
            raise _needs_ring(reason, self.pattern)

    @property
    def noise_floor(self) -> float:
        """A bound on the error in a probability."""
        on_ring = max(self.layers * len(self.ring) // 2, 100)
        return _ROUNDING * (on_ring if self.ring else 8 * max(self.layers, 100))

    def labelled(self, values: Array, coords: Mapping[str, Any], **attrs: Any) -> xr.DataArray:
        """A result that says how it was computed."""
        method = "exact solution of the infinite chain"
        if self.ring:
            method = f"direct simulation of a ring of {len(self.ring)} atoms"
        attrs.setdefault("noise_floor", self.noise_floor)
        about = about_atoms(self.pattern, self.theta)
        return labelled(values, coords, method=method, **about, **attrs)


def about_atoms(pattern: Pattern, theta: float) -> dict[str, Any]:
    """The attributes that say which atoms a result is of."""
    text = str(pattern)
    return {"model": "Rydberg atoms", "state": shortened(text), "pattern": text, "theta": theta}


def checked(pattern: object, layers: int, atoms: object, theta: object) -> Quench:
    """Check a pattern, a number of atoms and an angle together."""
    read = read_pattern(pattern)
    angle = SOLVABLE_THETA if theta is None else real_number(theta, "theta")
    if atoms is None:
        if not is_solvable(angle, layers):
            raise _needs_ring(
                f"The infinite chain is solvable only at θ = arccos ζ = {SOLVABLE_THETA!r} "
                f"(theta=None), not at {angle!r}",
                read,
            )
        return Quench(read, "", SOLVABLE_THETA, layers)
    count = whole_number(atoms, "atoms", 2, MOST_ATOMS)
    if count % 2:
        raise InputError(
            f"A ring needs an even number of atoms, since even and odd ones take turns, and "
            f"{count} is odd; {_rings(read, count)}.",
            "atoms",
        )
    try:
        return Quench(read, read.on_ring(count), angle, layers)
    except InputError as error:
        raise InputError(f"{str(error).rstrip('.')}; {_rings(read, count)}.", error.field) from None


def _needs_ring(reason: str, pattern: Pattern) -> InputError:
    return InputError(
        f"{reason}; give an even number of atoms up to {MOST_ATOMS}: {_rings(pattern, 16)}.",
        "atoms",
    )


def _rings(pattern: Pattern, near: int) -> str:
    """Advice that names the nearest rings on which the pattern can be laid."""
    fitting = []
    for atoms in sorted(range(2, MOST_ATOMS + 1, 2), key=lambda atoms: abs(atoms - near)):
        with suppress(InputError):
            pattern.on_ring(atoms)
            fitting.append(atoms)
    if not fitting:
        return f"this pattern fits no ring of up to {MOST_ATOMS} atoms, so take a shorter one"
    return f"try {' or '.join(map(str, sorted(fitting[:2])))} atoms"
