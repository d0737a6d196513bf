r"""Half laps: L layers on a ring of L cells, in which every line crosses each opposing line once.

Those layers are one triangle and one inverted triangle, and each is an MPO:

      /\  \--/
     /--\  \/      then every site moves half-way round

We move along with the lines and skip the last step. After k half laps, site s of the MPS is site
s + kL of the ring, and its even sites are still the ρ-legs.
"""

from typing import NamedTuple

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest
from hopfviz.ring.mps import MpoSite, RingState, applied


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
    even, odd = (t.conj().swapaxes(2, 3) for t in (circuit.V_inverted, circuit.R_inverted))
    return Triangle(circuit.unit.conj(), even, odd, circuit.counit.conj())


@cached
def bulk(circuit: CircuitTensors, backwards: bool) -> tuple[MpoSite, MpoSite]:
    """A triangle's even and odd tensors, ready to apply."""
    _, even, odd, _ = triangle(circuit, backwards)
    return MpoSite.of(even), MpoSite.of(odd)


@cached
def half_lap(circuit: CircuitTensors, ring: RingState) -> RingState:
    """Advance a ring of L cells by L layers."""
    key, (upright, inverted) = digest("half lap", circuit, ring), _rows(circuit)
    ring = applied(_repeated(upright, ring.cells), ring.tensors, key)
    if ring.cells == 1:
        return ring
    first, last = map(MpoSite.identity, circuit.dims)
    return applied([first, *_repeated(inverted, ring.cells - 1), last], ring.tensors, key)


@cached
def _rows(circuit: CircuitTensors) -> list[list[MpoSite]]:
    """The two triangles on two cells each, with their edges taken into the end tensors."""
    upright = triangle(circuit, backwards=False)
    inverted = Triangle(circuit.unit, circuit.V_inverted, circuit.R_inverted, circuit.counit)
    rows = []
    for left, even, odd, right in (upright, inverted):
        head, tail = np.tensordot(left, even, (0, 0)), np.tensordot(odd, right, (1, 0))
        rows.append([MpoSite.of(tensor) for tensor in (head[None], odd, even, tail[:, None])])
    return rows


def _repeated(row: list[MpoSite], cells: int) -> list[MpoSite]:
    head, odd, even, tail = row
    return [head, *[odd, even] * (cells - 1), tail]
