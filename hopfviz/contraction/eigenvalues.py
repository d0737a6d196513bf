"""The non-zero eigenvalues of a product of steps, each taken to the root of their number.

Over fifty steps an eigenvalue of 0.6 per step becomes 1e-11, which rounding hides in the product.
So the steps are kept apart, and only eigenvalues of one size are read from any one product.
"""

import functools
import operator
from collections.abc import Iterable, Sequence

import numpy as np
from scipy import linalg, sparse
from scipy.sparse import csgraph
from scipy.sparse import linalg as iterative

from hopfviz.contraction.krylov import advance
from hopfviz.contraction.matrices import Matrix
from hopfviz.contraction.network import Linear
from hopfviz.core import work
from hopfviz.core.arrays import Array

_RANK = 1e-11  # the smallest singular value of a step, next to its largest, that is not rounding
_READABLE = 1e-4  # the smallest eigenvalue of a product, next to its largest, with all its digits
_MOST_PERIODS = 40


class NoConvergence(Exception):
    """An iterative search has not settled."""


def blocks(matrices: Sequence[sparse.csr_array]) -> list[list[Array]]:
    """Sets of indices, one before each step, that lead back to themselves and to one another.

    The product is block triangular, with these as its diagonal blocks.
    """
    starts = np.cumsum([0, *(matrix.shape[1] for matrix in matrices)])
    links = [matrix.nonzero() for matrix in matrices]
    sources = np.concatenate([old + starts[k] for k, (_, old) in enumerate(links)])
    targets = np.concatenate(
        [new + starts[(k + 1) % len(links)] for k, (new, _) in enumerate(links)]
    )
    graph = sparse.csr_array((np.ones(len(sources), bool), (sources, targets)), (starts[-1],) * 2)
    labels = csgraph.connected_components(graph, connection="strong")[1]
    cycles = np.unique(labels[sources][labels[sources] == labels[targets]])
    parts = np.split(labels, starts[1:-1])
    return [[np.flatnonzero(part == label) for part in parts] for label in cycles]


def as_maps(matrices: Iterable[Matrix]) -> list[Linear]:
    """Each matrix as the function that multiplies by it."""
    return [functools.partial(operator.matmul, matrix) for matrix in matrices]


def every(maps: Sequence[Linear], size: int, scale: float) -> Array:
    """All the eigenvalues, for steps whose entries are rounded next to ``scale``.

    The steps are first restricted to the range of their high powers. Rounding would otherwise
    scatter a Jordan block at 0, of size k, over a circle of radius 10^(−16/k).
    """
    basis = np.eye(size)
    while True:
        matrices, following = _one_period(maps, basis, scale)
        if following.shape[1] == 0:
            return np.zeros(0, complex)
        if following.shape[1] == basis.shape[1]:
            return _by_size(matrices)
        maps, basis = as_maps(matrices), basis.conj().T @ following


def leading(maps: Sequence[Linear], size: int, count: int) -> Array:
    """About ``count`` of the largest eigenvalues, or fewer if the others vanish."""
    rng = np.random.default_rng(0)

    def period(block: Array) -> Array:
        block, shift = advance(maps, block.reshape(size, -1))
        return block * 2.0**shift

    matrix = iterative.LinearOperator((size, size), period, dtype=complex)
    try:
        start = rng.normal(size=size)
        values = iterative.eigs(matrix, count, v0=start, ncv=3 * count, maxiter=40, tol=1e-13)[0]
    except iterative.ArpackError as failure:
        raise NoConvergence from failure
    if np.abs(values).min() > 1e-2:
        return values.astype(complex) ** (1 / len(maps))

    # They fall off so fast that the last may be rounding, and a block of vectors soon settles.
    basis, before = np.linalg.qr(rng.normal(size=(size, 2 * count)))[0], np.zeros(0)
    for _ in range(_MOST_PERIODS):
        matrices, following = _one_period(maps, basis, 0.0)
        if following.shape[1] == basis.shape[1]:
            values = _by_size(matrices)
            values = values[np.argsort(-np.abs(values))[:count]]
            if len(values) == len(before) and np.allclose(np.abs(values), before, 0, 1e-11):
                return values
            before = np.abs(values)
        basis = following
    raise NoConvergence


def _one_period(maps: Sequence[Linear], start: Array, scale: float) -> tuple[list[Array], Array]:
    """The steps as small matrices between orthonormal bases of their images, and the last basis."""
    basis, matrices = start, []
    for linear in maps:
        work.checkpoint()
        vectors, values, mixtures = np.linalg.svd(linear(basis), full_matrices=False)
        kept = values > _RANK * values.max(initial=scale)
        basis = vectors[:, kept]
        matrices.append(values[kept, None] * mixtures[kept])
    matrices[-1] = start.conj().T @ basis @ matrices[-1]
    return matrices, basis


def _by_size(matrices: list[Array]) -> Array:
    """Read the large eigenvalues, divide their space out of every step, and go on with the rest."""
    if len(matrices) == 1:
        return np.linalg.eigvals(matrices[0]).astype(complex)
    found = []
    while size := len(matrices[0]):
        product, shift = advance(as_maps(matrices), np.eye(size))
        values = np.linalg.eigvals(product).astype(complex)
        values = values[np.argsort(-np.abs(values))]
        sizes = np.append(np.abs(values), 0).clip(1e-300)
        readable = np.count_nonzero(sizes >= _READABLE * sizes[0])
        count = 1 + int(np.argmax(sizes[:readable] / sizes[1 : readable + 1]))  # at the widest gap
        found.append(values[:count] ** (1 / len(matrices)) * 2.0 ** (shift / len(matrices)))
        if count == size:
            break
        cut = sizes[count - 1] * max(np.sqrt(sizes[count] / sizes[count - 1]), _READABLE)
        first = basis = linalg.schur(product, "complex", sort=lambda z, c=cut: abs(z) > c)[1]
        for index, matrix in enumerate(matrices, start=1):
            image = matrix @ basis
            basis = first if index == len(matrices) else linalg.qr(image[:, :count])[0]
            matrices[index - 1] = basis[:, count:].conj().T @ image[:, count:]
    return np.concatenate(found)
