"""The smallest bond that a product of MPOs can have."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy import linalg

from hopfviz.contraction.cost import ENTRY_BYTES, Cost
from hopfviz.contraction.dense import applied
from hopfviz.contraction.matrices import assembled, entries_of
from hopfviz.contraction.mpo import Mpo, trimmed
from hopfviz.contraction.network import Factor
from hopfviz.core import work
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached

_RANK_TOLERANCE = 2e-13
_MOST_PRODUCTS = 3e9  # that the search may take, and
_MOST_ENTRIES = 1e7  # the numbers that it may store
_WORTH_FILLING = 0.8  # of the bond
_MOST_SPANNED = 600_000  # entries of a tensor whose smallest bond is worth seeking


@cached
def shrunk(layers: tuple[Mpo, ...], from_right: bool = True) -> tuple[Mpo, ...]:
    """The product as one MPO of a small bond if that is quick to find, or else unchanged.

    The search from the first edge keeps the tensors' zeros. The one from the other edge fills them
    in, so its result is taken only if the bond falls by much.
    """
    size = math.prod(mpo.bond for mpo in layers) * max(s.before[1] for s in layers[0].sites) ** 2
    most = int(min((_MOST_PRODUCTS / size) ** 0.5, _MOST_ENTRIES / size))
    is_hopeless = len(layers) > 1 and layers[0].bond > most  # a product outgrows its factors
    if is_hopeless or not (small := _reached_from(from_right, layers, most)):
        return layers
    least = _reached_from(not from_right, [small], most)
    return (least if least and least.bond < _WORTH_FILLING * small.bond else small,)


def smallest(layers: Sequence[Mpo], from_right: bool) -> Mpo:
    """The smallest bond, however long it takes: only what both edges reach.

    The search is quickest from the edge that reaches less.
    """
    for is_right in (from_right, not from_right):
        mpo = _reached_from(is_right, layers, math.inf)
        assert mpo is not None
        layers = [mpo]
    return layers[0]


def on_inputs(left: Array, cell: Sequence[Array], right: Array, inputs: Sequence[Array]) -> Mpo:
    """An MPO for only those basis states that occur in each site's columns ``inputs``."""
    sites = []
    for tensor, vectors in zip(cell, inputs, strict=True):
        indices = np.nonzero(tensor * vectors.any(axis=1))
        sites.append((*indices, tensor[indices]))
    return trimmed(left, sites, right, [tensor.shape[2] for tensor in cell])


def on_span(
    left: Array, cell: Sequence[Array], right: Array, inputs: Sequence[Array]
) -> Mpo | None:
    """The same for the span of those columns, with the smallest bond, if that is quick to find."""
    spans = [linalg.orth(vectors, 1e-15) for vectors in inputs]
    if len(left) ** 2 * max(span.size for span in spans) > _MOST_SPANNED:
        return None
    whole = Mpo.of(left, [tensor @ span for tensor, span in zip(cell, spans, strict=True)], right)
    small = smallest([whole], from_right=True)
    sites = [small.tensor(parity) @ span.conj().T for parity, span in enumerate(spans)]
    return Mpo.of(small.left, sites, small.right)


def _reached_from(right: bool, layers: Sequence[Mpo], most: float) -> Mpo | None:
    """The product of MPOs, first applied first, on the bond vectors that one edge reaches.

    None means that the bond would pass ``most``.
    """
    if not right:
        return _reachable_part(layers, most)
    mpo = _reachable_part([reflected(layer) for layer in layers], most)
    return mpo and reflected(mpo)


def reflected(mpo: Mpo) -> Mpo:
    """The same MPO, read from right to left."""
    sites = []
    for site in mpo.sites[::-1]:
        (start, d_in), (end, d_out) = site.before, site.after
        rows, columns, values = entries_of(site.matrix)
        (right, out), (left, into) = divmod(rows, d_out), divmod(columns, d_in)
        shape = (start * d_out, end * d_in)
        matrix = assembled(values, left * d_out + out, right * d_in + into, shape)
        sites.append(Factor((0, 1), matrix, (end, d_in), (start, d_out)))
    return Mpo(mpo.right, tuple(sites), mpo.left)


def _reachable_part(layers: Sequence[Mpo], most: float) -> Mpo | None:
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
        known, count = bases[1 - parity], fresh.shape[1] * layers[0].sites[parity].before[1] ** 2
        entries = len(known) * (known.shape[1] + count)
        with Cost(4 * ENTRY_BYTES * entries, entries * min(count, most)).reserved():
            images = across[parity](fresh).reshape(len(known), -1)
            images = _dead_ends_apart(images, layers, 1 - parity)
            fresh = _new_directions(images, known)
        parity = 1 - parity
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


def _dead_ends_apart(vectors: Array, layers: Sequence[Mpo], parity: int) -> Array:
    """Split off the parts that only the edge sees, lest a tiny one blow up rounding in the rest."""
    used = [m.sites[parity].columns.counts.reshape(m.sites[parity].before).any(1) for m in layers]
    ends = vectors * ~functools.reduce(np.logical_and.outer, used).reshape(-1, 1)
    return np.hstack([vectors - ends, ends[:, ends.any(axis=0)]])


def _new_directions(vectors: Array, basis: Array) -> Array:
    """Orthonormal columns that extend ``basis`` to the span of ``vectors``.

    Gram-Schmidt, longest vector first, never mixes vectors that share no entry, as an SVD would.
    Blocks of the bond therefore stay apart, and the tensors keep many of their zeros.
    """
    floor = _RANK_TOLERANCE * np.linalg.norm(vectors, axis=0).max()
    rest = vectors[:, vectors.any(axis=0)]
    rest = rest - basis @ (basis.conj().T @ rest)
    known, lengths = basis.shape[1], np.linalg.norm(rest, axis=0)
    while lengths.max(initial=0) > floor:
        work.checkpoint()
        vector = rest[:, lengths.argmax(), None]
        vector = vector - basis @ (vector.conj().T @ basis).conj().T
        vector = cleaned(vector / np.linalg.norm(vector), 1e-15)
        basis, rows = np.hstack([basis, vector]), np.flatnonzero(vector)
        overlaps = vector[rows].conj().T @ rest[rows]
        changed = np.flatnonzero((overlaps[0] != 0) & (lengths > floor))
        rest[np.ix_(rows, changed)] -= vector[rows] * overlaps[:, changed]
        lengths[changed] = np.linalg.norm(rest[:, changed], axis=0)
    return basis[:, known:]
