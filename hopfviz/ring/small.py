"""A short ring with a large algebra or none, held as its whole state vector."""

import functools
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.cost import Cost
from hopfviz.contraction.finite.plan import following, reserved
from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.direct.circuit import apply
from hopfviz.direct.ring import history
from hopfviz.ring.initial import InitialRing, first_state
from hopfviz.solver.reach import QUICK_SECONDS, out_of_reach
from hopfviz.states.operators import Operator


@contextmanager
def simulating(ring: InitialRing, layers: int) -> Iterator[Iterator[Array]]:
    """The states after 0, 1, … ``layers`` layers, with one axis for each site."""
    gate = ring.circuit.gate
    size = len(gate) ** ring.cells
    step = Cost(100 * size, size * (100 + len(gate)))
    reach, quick = (
        max(int(seconds / (2 * ring.cells * step.seconds)) - 1, 0) / 2
        for seconds in (limits.REACH_SECONDS, QUICK_SECONDS)
    )
    if layers > 2 * reach and not isinstance(ring.circuit, CircuitTensors):
        raise out_of_reach("This ring", "each layer acts on its whole state vector", reach, quick)
    plan = ring.plan((layers + 1) * 2 * ring.cells, timed=layers > 0)
    with following(plan), reserved(step):
        tensors = first_state(ring).tensors
        vector = functools.reduce(lambda row, tensor: np.tensordot(row, tensor, 1), tensors)
        yield history(gate, vector[0, ..., 0], layers)


@cached
def simulated_values(
    ring: InitialRing,
    layers: int,
    operator: Operator,
    sites: Array,
    fixed: tuple[Operator, int] | None = None,
) -> Array:
    """⟨operator⟩ as [layer, site], times a ``fixed`` one at its site; NaN where they do not fit."""
    count, period = 2 * ring.cells, 2 * ring.period
    distinct, columns = np.unique(sites % (count if fixed else period), return_inverse=True)
    values = np.full((layers + 1, len(distinct)), np.nan, complex)
    with simulating(ring, layers) as vectors:
        for layer, vector in enumerate(vectors):
            bra = vector
            if fixed is not None:
                if not fixed[0].fits(fixed[1] + layer):
                    continue
                bra = apply(fixed[0].on(fixed[1] + layer).conj().T, vector, [fixed[1] % count])
            bra = np.ascontiguousarray(bra)
            for column, site in enumerate(distinct.tolist()):
                if operator.fits(site + layer):
                    covered = [(site + k) % count for k in range(operator.width)]
                    ket = apply(operator.on(site + layer), vector, covered)
                    values[layer, column] = np.vdot(bra, ket)
    return values[:, columns]
