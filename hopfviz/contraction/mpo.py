"""Operators on a window of cells, as MPOs that repeat one cell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hopfviz.contraction.matrices import assembled, entries_of, without_cancelled
from hopfviz.contraction.network import Factor
from hopfviz.core.arrays import Array
from hopfviz.core.cache import digest


@dataclass(frozen=True, eq=False)
class Mpo:
    """``left · (sites[0] sites[1])^n · right`` on a window of n cells.

    Each site is a factor from (left bond, in) to (right bond, out).
    """

    left: Array
    sites: tuple[Factor, ...]
    right: Array

    @staticmethod
    def of(left: Array, tensors: Sequence[Array], right: Array) -> "Mpo":
        """From the tensors of a cell's two sites, with axes [left, right, out, in]."""
        return Mpo(left, tuple(Factor.of(t.transpose(1, 2, 0, 3), (0, 1)) for t in tensors), right)

    @cached_property
    def key(self) -> str:
        return digest(self.left, self.sites, self.right)

    @property
    def bond(self) -> int:
        return max(site.before[0] for site in self.sites)

    def tensor(self, parity: int) -> Array:
        """One site's tensor, with axes [left, right, out, in]."""
        site = self.sites[parity]
        matrix = site.matrix if isinstance(site.matrix, np.ndarray) else site.matrix.toarray()
        return matrix.reshape(*site.after, *site.before).transpose(2, 0, 1, 3)

    def finite(self) -> tuple[Array, Array, Array, Array]:
        """The tensors of head · (odd · even)ⁿ⁻¹ · tail, with the edges taken into the two ends."""
        even, odd = self.tensor(0), self.tensor(1)
        head, tail = np.tensordot(self.left, even, (0, 0)), np.tensordot(odd, self.right, (1, 0))
        # Indices that only an edge uses are left out.
        between: Array = np.logical_and(odd.any(axis=(0, 2, 3)), even.any(axis=(1, 2, 3)))
        between[0] |= not between.any()
        return head[None], odd[:, between], even[between], tail[:, None]


Entries = tuple[Array, ...]
"""The non-zero entries of a tensor: left, right, out and in indices, then values."""


def doubled(tensor: Array, matrix: Array) -> Entries:
    """tensor† · matrix · tensor along the vertical leg, with bonds (ket, bra)."""
    lefts, rights = tensor.shape[:2]
    left, right, into = np.nonzero(tensor.any(axis=2))
    outputs = tensor[left, right, :, into]
    pairs = [(outputs.conj() @ matrix, outputs.T), (abs(outputs) @ abs(matrix), abs(outputs.T))]
    counts = np.count_nonzero(outputs, axis=0)
    if len(outputs) <= 500 or len(outputs) ** 2 <= 4 * int(counts @ counts):
        sums, terms = (bras @ kets for bras, kets in pairs)
    else:
        sums, terms = (sparse.csr_array(bras) @ sparse.csr_array(kets) for bras, kets in pairs)
    bra, ket, values = entries_of(sums)
    values = without_cancelled(values, terms[bra, ket]) if len(values) else values
    bra, ket, values = bra[values != 0], ket[values != 0], values[values != 0]
    bonds = left[ket] * lefts + left[bra], right[ket] * rights + right[bra]
    return *bonds, into[bra], into[ket], values


def trimmed(left: Array, sites: Sequence[Entries], right: Array, dims: Sequence[int]) -> Mpo:
    """The MPO on only those bond indices that lie on a path from one edge to the other."""
    reached = _reached(left != 0, [(site[0], site[1]) for site in sites])
    seen = _reached(right != 0, [(site[1], site[0]) for site in sites[::-1]])
    live = [ahead & behind for ahead, behind in zip(reached, seen, strict=True)]
    for mask in live:
        mask[0] |= not mask.any()  # the zero operator still needs a bond
    places = [mask.cumsum() - 1 for mask in live]
    factors = []
    for parity, (start, end, out, into, values) in enumerate(sites):
        d, other = dims[parity], 1 - parity
        kept = live[parity][start] & live[other][end]
        before, after = (int(live[parity].sum()), d), (int(live[other].sum()), d)
        rows = places[other][end[kept]] * d + out[kept]
        columns = places[parity][start[kept]] * d + into[kept]
        shape = (math.prod(after), math.prod(before))
        factors.append(Factor((0, 1), assembled(values[kept], rows, columns, shape), before, after))
    return Mpo(left[live[0]], tuple(factors), right[live[0]])


def _reached(edge: Array, links: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    """The indices reached from an edge, on the bond between cells and the one inside a cell."""
    outer, inner = edge.copy(), np.zeros_like(edge)
    count = -1
    while count != (count := int(outer.sum())):
        inner[links[0][1][outer[links[0][0]]]] = True
        outer[links[1][1][inner[links[1][0]]]] = True
    return outer, inner
