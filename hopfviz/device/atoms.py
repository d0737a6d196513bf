"""The Rydberg atoms' circuit on qubits: qubit k is atom k, and |1⟩ is excited."""

import math
from typing import Any

import numpy as np
import xarray as xr

from hopfviz.core import work
from hopfviz.core.arguments import real_number
from hopfviz.core.arrays import Array
from hopfviz.core.errors import OutOfReach
from hopfviz.device.register import AT_AN_END, JUNCTION, Exact, Gate, from_chain, register_size
from hopfviz.models import Fibonacci
from hopfviz.ring import ring_expectation
from hopfviz.rydberg import atoms_to_qutrits, rydberg_density
from hopfviz.rydberg.arguments import SOLVABLE_THETA, about_atoms, is_solvable
from hopfviz.rydberg.blockade import MOST_ATOMS
from hopfviz.rydberg.pattern import read_pattern

_X, _Z, _CZ = np.array([[0, 1], [1, 0]]), np.diag([1, -1]), np.diag([1, 1, 1, -1])
_MOST_LAYERS = 12  # of a simulated light cone, which is then a ring of 26 atoms


class Atoms:
    """The ``Register`` of atoms that start in a pattern. Past an open end is a ground atom."""

    long_name = "Rydberg density ⟨n⟩"
    outcomes = 0.0, 1.0

    def __init__(self, pattern: object, size: object, theta: object, ring: bool) -> None:
        self.size, self.ring = register_size(size, "atoms", ring), ring
        self._pattern = read_pattern(pattern)
        self._theta = SOLVABLE_THETA if theta is None else real_number(theta, "theta")
        self._row = self._pattern.on_ring(self.size) if ring else self._pattern.row(0, self.size)

    def table(self) -> dict[str, Any]:
        angle = {} if self._theta == SOLVABLE_THETA else {"theta": self._theta}
        return {"atoms": self.size, "ring": self.ring, "pattern": str(self._pattern), **angle}

    def about(self) -> dict[str, Any]:
        return about_atoms(self._pattern, self._theta)

    def preparation(self) -> list[Gate]:
        return [(_X, (k,)) for k, letter in enumerate(self._row) if letter == "I"]

    def layer(self, index: int) -> list[Gate]:
        """Three CZ gates for each atom, all between neighbours.

        With R the rotation by a = −(θ + π/2)/4, an atom gets R⁻¹ Zˡ R⁻¹ Z Zʳ R Zˡ R, where l and r
        are its neighbours' bits. That is the gate for l = r = 0, Z for l = 1 and r = 0, and 1 for
        r = 1. Beside an excited neighbour the atom is in |0⟩, so the Z does nothing.
        """
        a = -(self._theta + math.pi / 2) / 4
        turn = np.array([[math.cos(a), -math.sin(a)], [math.sin(a), math.cos(a)]])
        atoms = range(index % 2, self.size, 2)
        left, right = ({k: (k + step) % self.size for k in atoms} for step in (-1, 1))
        if not self.ring:  # an end atom has one neighbour, which takes the part of r
            left.pop(0, None)
            if self.size - 1 in left:
                right[self.size - 1] = left.pop(self.size - 1)
        gates: list[Gate] = []
        for rotation, controls in (turn, left), (turn, right), (turn.T @ _Z, left), (turn.T, {}):
            gates += [(rotation, (k,)) for k in atoms]
            gates += [(_CZ, (control, k)) for k, control in controls.items()]
        return gates

    def readout(self) -> list[Gate]:
        return []

    def exact(self, layers: Array) -> Exact:
        t_max, solvable = layers.max() / 2, is_solvable(self._theta, int(layers.max()))
        if self.ring and solvable:
            qutrits, cells = atoms_to_qutrits(self._row, ring=True), self.size // 2
            found = ring_expectation(
                Fibonacci(), qutrits, "|2><2|", cells=cells, t_max=t_max, sites=None
            )
            return Exact.of(found.clip(0, 1, keep_attrs=True), layers)
        if self.ring and self.size <= MOST_ATOMS:
            found = rydberg_density(self._row, t_max=t_max, atoms=self.size, theta=self._theta)
            return Exact.of(found, layers)

        # An atom's light cone spreads by one atom for each layer up to the last that acted on it.
        n, atom = layers[:, None], np.arange(self.size)
        radius = np.maximum(n - (atom + n + 1) % 2, 0)
        inside = self.ring | ((atom >= radius) & (atom + radius < self.size))
        exact = from_chain(self._solved if solvable else self._simulated, layers, inside, AT_AN_END)
        exact.notes.extend([] if self.ring or self._pattern.is_periodic else [JUNCTION])
        return exact

    def _solved(self, t_max: float, atoms: Array) -> Exact:
        return Exact.of(rydberg_density(str(self._pattern), t_max=t_max, window=atoms))

    def _simulated(self, t_max: float, atoms: Array) -> Exact:
        """Each atom has its light cone cut out, and closed to a ring by a ground atom."""
        layers = round(2 * t_max)
        if layers > _MOST_LAYERS:
            refusal = OutOfReach(
                f"Away from the solvable angle the atoms are simulated, in light cones of up to "
                f"{_MOST_LAYERS} layers or on rings of up to {MOST_ATOMS} atoms."
            )
            refusal.reach = _MOST_LAYERS / 2
            raise refusal
        row = self._row if self.ring else self._row + "t" * (2 * layers + 4)

        def density(atom: int) -> xr.DataArray:
            radius = max(layers - (atom + layers + 1) % 2, 0)
            cone = [row[(atom + step) % len(row)] for step in range(-radius, radius + 1)]
            turned = (atom - radius) % 2  # so that even atoms stay even
            closed = "t" * turned + "".join(cone) + "t" * (1 - turned)
            ring = rydberg_density(closed, t_max=t_max, atoms=len(closed), theta=self._theta)
            return ring[:, radius + turned]

        curves = work.each(density, atoms.tolist())
        floor = max(curve.noise_floor for curve in curves)
        return Exact(np.transpose(curves), "direct simulation of light cones", floor, [])
