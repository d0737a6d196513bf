r"""Half laps: L layers on a ring of L cells, in which every line crosses each opposing line once.

Those layers are one triangle and one inverted triangle, and each is an MPO:

      /\  \--/
     /--\  \/      then every site moves half-way round

We move along with the lines and skip the last step. After k half laps, site s of the MPS is site
s + kL of the ring, and its even sites are still the ρ-legs.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest
from hopfviz.ring.mps import RingState, applied


class Triangle(NamedTuple):
    """The MPO left · even · odd · … · even · odd · right of a triangle of gates."""

    left: Array
    even: Array
    odd: Array
    right: Array


def triangle(circuit: CircuitTensors, backwards: bool) -> Triangle:
    """The gates that follow a half lap, or those that undo the layers before it.

    Undone, an inverted triangle is an upright one in which the v-lines move right.
    """
    if not backwards:
        return Triangle(circuit.counit, circuit.R, circuit.V, circuit.unit)
    even, odd = (t.swapaxes(2, 3).conj() for t in (circuit.V_inverted, circuit.R_inverted))
    return Triangle(circuit.unit.conj(), even, odd, circuit.counit.conj())


def _with_edges(left: Array, row: Sequence[Array], right: Array) -> list[Array]:
    """A row of MPO tensors with its edge vectors taken into the first and the last."""
    row = list(row)
    row[0] = np.tensordot(left, row[0], (0, 0))[None]
    row[-1] = np.tensordot(row[-1], right, (1, 0))[:, None]
    return row


@cached
def half_lap(circuit: CircuitTensors, ring: RingState) -> RingState:
    """Advance a ring of L cells by L layers."""
    key = digest("half lap", circuit, ring)
    upright = _with_edges(circuit.counit, [circuit.R, circuit.V] * ring.cells, circuit.unit)
    ring = applied(upright, ring.tensors, key)
    if ring.cells == 1:
        return ring
    row = [circuit.V_inverted, circuit.R_inverted] * (ring.cells - 1)
    first, last = (np.eye(dimension)[None, None] for dimension in circuit.dims)
    inverted = [first, *_with_edges(circuit.unit, row, circuit.counit), last]
    return applied(inverted, ring.tensors, key)
