"""An initial state of the infinite chain."""

import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hopfviz.contraction.cost import Cost, task
from hopfviz.core import work
from hopfviz.core.arrays import Array, frozen
from hopfviz.core.cache import digest
from hopfviz.states.transfer import Cell, mirrored, sensitivity, step, through

_REMEMBERED_ENTRIES = 2**20
_lock = threading.Lock()


class Parts(NamedTuple):
    """The tensors of a state as the user gave them."""

    left: Cell
    middle: Cell
    right: Cell

    @property
    def is_periodic(self) -> bool:
        return not self.middle and digest(self.left) == digest(self.right)

    def tensor(self, site: int) -> Array:
        """The tensor on one site."""
        if 0 <= site < len(self.middle):
            return self.middle[site]
        cell = self.left if site < 0 else self.right
        return cell[site % len(cell)]


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """A normalised MPS; make one with ``product_state``, ``mps_state`` or ``joined_state``.

        … left left | middle | right right …
                    0

    Tensors have axes [left, physical, right]. Both unit cells are anchored at site 0: a site s
    left of 0 holds ``left[s % len(left)]``, and one past the middle ``right[s % len(right)]``.
    """

    left: Cell
    middle: Cell
    right: Cell
    left_edge: Array
    """The environment of all sites left of 0, with axes [ket, bra]."""
    right_edge: Array
    """The environment of all sites past the middle."""
    given: Parts = field(kw_only=True)
    loss: float = field(default=1.0, kw_only=True)
    """How much the given gauge, or a junction that nearly cancels, magnifies rounding."""

    def __post_init__(self) -> None:
        for array in (*self.left, *self.middle, *self.right, self.left_edge, self.right_edge):
            frozen(array)

    @cached_property
    def key(self) -> str:
        """A digest of the content."""
        return digest("state", self.given)

    @property
    def is_periodic(self) -> bool:
        """Whether one unit cell fills the whole chain."""
        return not self.middle and self.left is self.right

    @cached_property
    def bond(self) -> int:
        """The largest bond dimension, which is 1 for a product state."""
        return max(len(tensor) for tensor in (*self.left, *self.middle, *self.right))

    @cached_property
    def edge_loss(self) -> float:
        """How much a long correlation length magnifies rounding in the environments."""
        if self.bond == 1:
            return 0.0
        right = mirrored(rotated(self.right, len(self.middle)))
        return sensitivity(self.left, self.left_edge) + sensitivity(right, self.right_edge)

    @cached_property
    def faintest(self) -> float:
        """The least amplitude, next to the largest on its site, that is more than rounding."""
        sizes = [abs(a) / abs(a).max() for a in (*self.left, *self.middle, *self.right)]
        return float(min(size[size > 1e-15].min() for size in sizes))

    def tensor(self, site: int) -> Array:
        """The tensor on one site."""
        return Parts(self.left, self.middle, self.right).tensor(site)

    def left_environment(self, site: int) -> Array:
        """Everything left of ``site``, as a matrix [ket, bra] on the bond to its left."""
        return self._walks[0].at(site)

    def right_environment(self, site: int) -> Array:
        """Everything from ``site`` on, as a matrix [ket, bra] on the bond to its left."""
        return self._walks[1].at(len(self.middle) - site)

    @cached_property
    def _walks(self) -> tuple["_Walk", "_Walk"]:
        right = rotated(self.right, len(self.middle))
        ahead = None if self.is_periodic else (self.middle, right, self.right_edge)
        back = (mirrored(self.middle), mirrored(self.left), self.left_edge)
        return (
            _Walk(self.left_edge, self.left, ahead),
            _Walk(self.right_edge, mirrored(right), None if self.is_periodic else back),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_walks"}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, State) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        kind = "product state" if self.bond == 1 else f"MPS of bond {self.bond}"
        if self.is_periodic:
            return f"<{kind} with a {len(self.given.left)}-site cell>"
        return f"<joined {kind}>"


def rotated(cell: Cell, site: int) -> Cell:
    """The unit cell that starts at ``site`` instead of 0."""
    start = site % len(cell)
    return cell[start:] + cell[:start]


def shortest(cell: Cell, unit: int = 1) -> Cell:
    """The fewest sites, in multiples of ``unit``, that give the cell when they are repeated."""
    names = {key: digest(tensor) for key, tensor in {id(t): t for t in cell}.items()}
    keys = [names[id(tensor)] for tensor in cell]
    lengths = (length for length in range(unit, len(keys) + 1, unit) if len(keys) % length == 0)
    return cell[: next(n for n in lengths if keys[n:] == keys[:-n])]


class _Walk:
    """The left environments on every bond.

    Up to bond 0 they repeat with ``cell``. ``beyond`` is what follows if there is a junction: the
    middle, the other cell, and the right environment between those two.
    """

    def __init__(self, edge: Array, cell: Cell, beyond: tuple[Cell, Cell, Array] | None) -> None:
        self._repeating = _trail(edge, cell[:-1])
        self._beyond = beyond
        self._middle = _trail(edge, beyond[0] if beyond else ())
        self._after_cells = self._middle[-1:]
        self._settled = False

    def at(self, bond: int) -> Array:
        if self._beyond is None or bond <= 0:
            return self._repeating[bond % len(self._repeating)]
        middle, cell, closing = self._beyond
        if bond <= len(middle) or closing.size == max(map(len, cell)) == 1:
            return self._middle[min(bond, len(middle))]
        cells, sites = divmod(bond - len(middle), len(cell))
        environment = self._after(cells, cell)
        return through(environment / np.sum(environment * closing).real, cell[:sites])

    def _after(self, cells: int, cell: Cell) -> Array:
        """The junction is forgotten exponentially fast, so the walk stops once nothing changes."""
        known = self._after_cells
        room = min(_REMEMBERED_ENTRIES // known[0].size, 4096)
        with _lock:
            while len(known) <= min(cells, room) and not self._settled:
                known.append(through(known[-1], cell))
                change = np.linalg.norm(known[-1] - known[-2])
                self._settled = bool(change < 5e-16 * np.linalg.norm(known[-1]))
        if cells < len(known) or self._settled:
            return known[min(cells, len(known) - 1)]
        return _leap(known[-1], cell, cells - len(known) + 1)


def _trail(environment: Array, tensors: Cell) -> list[Array]:
    trail = [environment]
    for tensor in tensors:
        trail.append(frozen(step(trail[-1], tensor)))
    return trail


def _leap(environment: Array, cell: Cell, cells: int) -> Array:
    """Cross many cells of a state with a very long correlation length."""
    size = environment.size
    if cells < size**2 / 20:
        for _ in range(cells):
            work.checkpoint()
            environment = through(environment, cell)
        return environment
    squarings = Cost(64 * size**2, 100 * size**3)
    with (
        task("A site this far from the junction", "Ask for nearer sites.", "sites"),
        squarings.reserved(),
    ):
        units = np.eye(size).reshape(size, *environment.shape)
        matrix = np.array([through(unit, cell).ravel() for unit in units])
        power = np.linalg.matrix_power(matrix, cells)
    return (environment.ravel() @ power).reshape(environment.shape)
