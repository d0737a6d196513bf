"""Operators on a window of cells, as MPOs that repeat one cell."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from hopfviz.core import work
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import digest
from hopfviz.solver.dense import applied
from hopfviz.solver.network import Factor, assembled, entries_of, without_cancelled

_RANK_TOLERANCE = 2e-13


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
        """From the tensors of a ρ-leg and a v-leg, with axes [left, right, out, in]."""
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


def minimal(layers: Sequence[Mpo], most: int) -> Mpo | None:
    """The product of MPOs, first applied first, with the smallest possible bond.

    It keeps only what the left edge reaches and the right edge sees. None means that the bond
    would pass ``most`` on the way.
    """
    mpo = _reachable_part([_reflected(layer) for layer in layers], most)
    return mpo and _reachable_part([_reflected(mpo)], most)


def _reflected(mpo: Mpo) -> Mpo:
    sites = []
    for site in mpo.sites[::-1]:
        (start, d_in), (end, d_out) = site.before, site.after
        rows, columns, values = entries_of(site.matrix)
        (right, out), (left, into) = divmod(rows, d_out), divmod(columns, d_in)
        shape = (start * d_out, end * d_in)
        matrix = assembled(values, left * d_out + out, right * d_in + into, shape)
        sites.append(Factor((0, 1), matrix, (end, d_in), (start, d_out)))
    return Mpo(mpo.right, tuple(sites), mpo.left)


def _reachable_part(layers: Sequence[Mpo], most: int) -> Mpo | None:
    """The product, in orthonormal bases of the bond vectors that the left edge reaches."""
    left, right = np.ones(1), np.ones(1)
    for layer in layers:
        left, right = np.outer(left, layer.left).ravel(), np.outer(right, layer.right).ravel()
    across = [_across([layer.sites[parity] for layer in layers]) for parity in (0, 1)]
    inner = math.prod(layer.sites[0].after[0] for layer in layers)
    fresh = left[:, None] / (np.linalg.norm(left) or 1)
    bases, parity = [fresh, np.zeros((inner, 0))], 0
    while fresh.shape[1]:
        work.checkpoint()
        images = across[parity](fresh)
        parity = 1 - parity
        fresh = _new_directions(images.reshape(len(images), -1), bases[parity])
        bases[parity] = np.hstack([bases[parity], fresh])
        if bases[parity].shape[1] > most:
            return None
    if not bases[1].shape[1]:  # the zero operator
        bases[1] = np.eye(inner, 1)
    tensors = (np.tensordot(bases[1 - p].conj(), across[p](bases[p]), (0, 0)) for p in (0, 1))
    sites = tuple(Factor.of(cleaned(tensor, 1e-15), (0, 1)) for tensor in tensors)
    return Mpo(cleaned(left @ bases[0].conj(), 1e-15), sites, cleaned(right @ bases[0], 1e-15))


def _across(sites: Sequence[Factor]) -> Callable[[Array], Array]:
    """One site of a stack, from bond vectors [bond, vector] to [bond, out, vector, in]."""
    wire, d = len(sites), sites[0].before[1]

    def across(vectors: Array) -> Array:
        tensor = vectors[:, None, :, None] * np.eye(d)[:, None, :]
        tensor = tensor.reshape(*(site.before[0] for site in sites), d, -1)
        for axis, site in enumerate(sites):
            tensor = applied(site.on(axis, wire), tensor)
        return tensor.reshape(-1, tensor.shape[wire], vectors.shape[1], d)

    return across


def _new_directions(vectors: Array, basis: Array) -> Array:
    """Orthonormal columns that extend ``basis`` to the span of ``vectors``.

    Gram-Schmidt, longest vector first, never mixes vectors that share no entry, as an SVD would.
    The sectors of a weak algebra therefore stay apart, and the tensors keep many of their zeros.
    """
    floor = _RANK_TOLERANCE * np.linalg.norm(vectors, axis=0).max()
    rest = vectors[:, vectors.any(axis=0)]
    rest = rest - basis @ (basis.conj().T @ rest)
    known = basis.shape[1]
    while True:
        lengths = np.linalg.norm(rest, axis=0)
        rest, lengths = rest[:, lengths > floor], lengths[lengths > floor]
        if not len(lengths):
            return basis[:, known:]
        work.checkpoint()
        vector = rest[:, lengths.argmax(), None]
        vector = vector - basis @ (basis.conj().T @ vector)
        vector = cleaned(vector / np.linalg.norm(vector), 1e-15)
        basis, rest = np.hstack([basis, vector]), rest - vector @ (vector.conj().T @ rest)
