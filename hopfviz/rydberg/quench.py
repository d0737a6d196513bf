"""The arguments that every Rydberg function takes, checked, and the method that they imply."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from hopfviz.core.arguments import check_result_size, real_number, site_array, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.rydberg.blockade import MOST_ATOMS
from hopfviz.rydberg.pattern import Pattern, read_pattern

SOLVABLE_THETA = math.acos(math.sqrt((math.sqrt(5) - 1) / 2))
"""arccos ζ, the angle at which the atoms' gate is the Fibonacci gate."""


def is_solvable(theta: float) -> bool:
    """Whether an angle is the solvable one, up to rounding."""
    return abs(theta - SOLVABLE_THETA) < 1e-12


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
        atoms = usual if chosen is None else site_array(chosen, "window")
        check_result_size(self.layers + 1, len(atoms))
        return np.array(atoms)

    def require_ring(self, reason: str) -> None:
        """Refuse the infinite chain, where a quantity makes no sense or is out of reach."""
        if not self.ring:
            raise _needs_ring(reason)

    def labelled(self, values: Array, coords: Mapping[str, Any], **attrs: Any) -> xr.DataArray:
        """A result that says how it was computed."""
        method = "exact solution of the infinite chain"
        if self.ring:
            method = f"direct simulation of a ring of {len(self.ring)} atoms"
        return labelled(
            values, coords, method=method, pattern=str(self.pattern), theta=self.theta, **attrs
        )


def quench(pattern: object, layers: int, atoms: object, theta: object) -> Quench:
    """Check a pattern, a number of atoms and an angle together."""
    read = read_pattern(pattern)
    angle = SOLVABLE_THETA if theta is None else real_number(theta, "theta")
    if atoms is None:
        if not is_solvable(angle):
            raise _needs_ring(
                f"The infinite chain is solvable only at θ = arccos ζ ≈ {SOLVABLE_THETA:.10f} "
                f"(theta=None), not at {angle:.10g}"
            )
        return Quench(read, "", SOLVABLE_THETA, layers)
    count = whole_number(atoms, "atoms", 2, MOST_ATOMS)
    if count % 2:
        raise InputError(
            f"A ring needs an even number of atoms, since even and odd ones take turns, and "
            f"{count} is odd; try {count - 1} or {count + 1}.",
            "atoms",
        )
    return Quench(read, read.on_ring(count), angle, layers)


def _needs_ring(reason: str) -> InputError:
    return InputError(f"{reason}; give an even number of atoms up to {MOST_ATOMS}.", "atoms")
