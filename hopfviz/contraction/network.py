"""The form in which a network is handed to the engine.

It is one-dimensional, and is contracted from left to right. The part done so far is the
*environment*, a tensor with one axis for each horizontal bond:

    axis 0  ──□──□──□──      A *factor* is one tensor, as a matrix on a few axes.
              │  │  │        A *step* is the factors of one cell, or of one edge.
    axis 1  ──□──□──□──      A *run* is some steps, repeated a number of times.
              │  │  │        A *network* is the runs from the left edge to the right edge.
    axis 2  ──□──□──□──

Vertical legs are axes too, of length 1 between sites. So is a bond outside its own window. A
network therefore starts and ends with a single number. It stands for many *points* of a curve or a
map at once, which differ only in how often each run is repeated.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from hopfviz.contraction.matrices import Matrix, entries_of, fastest
from hopfviz.core.arrays import Array
from hopfviz.core.cache import digest

Shape: TypeAlias = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Factor:
    """A matrix [after, before] on some axes, which it takes from one shape to another."""

    axes: Shape
    matrix: Matrix
    before: Shape
    after: Shape
    is_edge: bool = False
    _forms: dict[str, Any] = field(default_factory=dict)  # of the matrix; shared by its copies

    @staticmethod
    def of(tensor: Array, axes: Shape) -> "Factor":
        """From a tensor whose legs are the ``axes`` after, then the ``axes`` before."""
        after, before = tensor.shape[: len(axes)], tensor.shape[len(axes) :]
        return Factor(axes, fastest(tensor.reshape(math.prod(after), -1)), before, after)

    def on(self, *axes: int) -> "Factor":
        """The same matrix on other axes."""
        return Factor(axes, self.matrix, self.before, self.after, self.is_edge, self._forms)

    @cached_property
    def transposed(self) -> "Factor":
        """The factor as met from the right."""
        return Factor(self.axes, self.matrix.T, self.after, self.before, self.is_edge)

    @property
    def columns(self) -> "Columns":
        """The non-zero entries, column by column."""
        if "columns" not in self._forms:
            rows, columns, values = entries_of(self.matrix)
            order = np.argsort(columns, kind="stable")
            counts = np.bincount(columns, minlength=self.matrix.shape[1])
            digits = np.array(np.unravel_index(rows[order], self.after))
            self._forms["columns"] = Columns(counts, counts.cumsum(), digits, values[order])
        return self._forms["columns"]

    @cached_property
    def key(self) -> str:
        if "key" not in self._forms:
            matrix = self.matrix
            if not isinstance(matrix, np.ndarray):
                matrix = (matrix.format, matrix.indptr, matrix.indices, matrix.data)
            self._forms["key"] = digest(self.before, self.after, matrix)
        return f"{self._forms['key']} on {self.axes}"


class Columns(NamedTuple):
    """Each column's number of entries and where they end; each entry's indices and value."""

    counts: Array
    ends: Array
    digits: Array
    values: Array


Step: TypeAlias = tuple[Factor, ...]


class Run(NamedTuple):
    """Steps taken once, or repeated ``times[q]`` times for each point q."""

    steps: Sequence[Step]
    times: Array | None = None


Network: TypeAlias = Sequence[Run]


Linear: TypeAlias = Callable[[Array], Array]


class Map(Protocol):
    """A step made ready for use. It acts on flattened environments, the columns of a block."""

    products: float  # for one environment
    calls: int  # to NumPy, for any number of environments
    size: int  # the most entries that an environment has on the way
    length: int  # the entries that it ends with

    def forward(self, block: Array) -> Array: ...

    def backward(self, block: Array) -> Array: ...


class Compiled(NamedTuple):
    """A network's steps as maps, run by run, and how often each point repeats each run."""

    maps: Sequence[Sequence[Map]]
    times: Sequence[Array | None]


def factors(network: Network) -> list[Factor]:
    """All the factors of a network, in order."""
    return [factor for run in network for step in run.steps for factor in step]


def mirrored(network: Network) -> Network:
    """The same network, read from right to left."""
    return [
        Run([tuple(f.transposed for f in step[::-1]) for step in run.steps[::-1]], run.times)
        for run in network[::-1]
    ]


def opening(vector: Array, *axes: int) -> Factor:
    """A left edge: it starts the bonds ``axes`` with the given entries."""
    return Factor(axes, vector.reshape(-1, 1), (1,) * len(axes), vector.shape, is_edge=True)


def closing(vector: Array, *axes: int) -> Factor:
    """A right edge: it ends the bonds ``axes``."""
    return opening(vector, *axes).transposed
