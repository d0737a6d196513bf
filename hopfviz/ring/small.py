"""A short ring with a large algebra, whose whole state vector is the smaller description."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.direct.circuit import apply
from hopfviz.ring import cost
from hopfviz.ring.initial import InitialRing
from hopfviz.states.operators import Operator


@contextmanager
def simulating(
    circuit: CircuitTensors, ring: InitialRing, layers: int
) -> Iterator[Iterator[Array]]:
    """The states after 0, 1, … ``layers`` layers, with one axis for each site."""
    size = len(circuit.gate) ** ring.cells
    plan = ring.plan((layers + 1) * 2 * ring.cells, timed=layers > 0)
    with cost.following(plan), cost.step(100 * size, size * (400 + 4 * len(circuit.gate))):
        with cost.following(ring.plan(1, timed=False)):
            tensors = ring.opened(0).tensors
        yield _evolved(circuit.gate, tensors, layers)


def _evolved(gate: Array, tensors: Sequence[Array], layers: int) -> Iterator[Array]:
    sites = len(tensors)
    vector = np.ones(1)
    for tensor in tensors:
        vector = np.tensordot(vector, tensor, 1)
    vector = vector[..., 0]
    yield vector
    for layer in range(layers):
        for site in range(layer % 2, sites, 2):
            work.checkpoint(layer / layers)
            vector = apply(gate, vector, (site, (site + 1) % sites), swap=True)
        yield vector


@cached
def simulated_values(
    circuit: CircuitTensors,
    ring: InitialRing,
    layers: int,
    operator: Operator,
    sites: Array,
    fixed: tuple[Operator, int] | None = None,
) -> Array:
    """⟨operator⟩ as [layer, site], times a ``fixed`` one at its site; NaN where they do not fit."""
    repeat = 2 * (ring.cells if fixed else ring.period)
    distinct, columns = np.unique(sites % repeat, return_inverse=True)
    values = np.full((layers + 1, len(distinct)), np.nan, complex)
    with simulating(circuit, ring, layers) as vectors:
        for layer, vector in enumerate(vectors):
            bra = vector
            if fixed is not None:
                if not fixed[0].fits(fixed[1] + layer):
                    continue
                bra = _acted(fixed[0].on(fixed[1] + layer).conj().T, vector, [fixed[1]])
            bra = np.ascontiguousarray(bra)
            for column, site in enumerate(distinct.tolist()):
                if operator.fits(site + layer):
                    covered = range(site, site + operator.width)
                    ket = _acted(operator.on(site + layer), vector, covered)
                    values[layer, column] = np.vdot(bra, ket)
    return values[:, columns]


def _acted(matrix: Array, vector: Array, sites: Sequence[int]) -> Array:
    return apply(matrix, vector, tuple(site % vector.ndim for site in sites))
