r"""Half laps: L layers on a ring of L cells, in which every line crosses each opposing line once.

Those layers are one triangle and one inverted triangle, and each is an MPO:

      /\  \--/
     /--\  \/      then every site moves half-way round

We move along with the lines and skip the last step. After k half laps, site s of the MPS is site
s + kL of the ring, and its even sites are still the ρ-legs.
"""

from typing import NamedTuple

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.finite.mps import OpenMps
from hopfviz.contraction.finite.zip_up import MpoSite, evolved_by
from hopfviz.contraction.mpo import Mpo
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest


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
def half_lap(circuit: CircuitTensors, ring: OpenMps) -> OpenMps:
    """Advance a ring of L cells by L layers."""
    key, (upright, inverted) = digest("half lap", circuit, ring), _rows(circuit)
    ring = evolved_by(_repeated(upright, ring.cells), ring.tensors, key)
    if ring.cells == 1:
        return ring
    first, last = map(MpoSite.identity, circuit.dims)
    return evolved_by([first, *_repeated(inverted, ring.cells - 1), last], ring.tensors, key)


@cached
def _rows(circuit: CircuitTensors) -> list[list[MpoSite]]:
    """The two triangles on two cells each, with their edges taken into the end tensors."""
    upright = triangle(circuit, backwards=False)
    inverted = Triangle(circuit.unit, circuit.V_inverted, circuit.R_inverted, circuit.counit)
    mpos = (Mpo.of(left, (even, odd), right) for left, even, odd, right in (upright, inverted))
    return [[MpoSite.of(tensor) for tensor in mpo.finite()] for mpo in mpos]


def _repeated(row: list[MpoSite], cells: int) -> list[MpoSite]:
    head, odd, even, tail = row
    return [head, *[odd, even] * (cells - 1), tail]
