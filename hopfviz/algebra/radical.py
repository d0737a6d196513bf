"""A basis in which multiplication is triangular, with one simple module after another.

In a long product each simple module grows at a rate of its own. In a basis that mixes them, such
as a group's elements, the smaller drown in the rounding of the largest, though they may overtake
it later. Here each has its own entries, and only the radical J leads from one to another.
"""

import numpy as np
from scipy import linalg

from hopfviz.algebra.axioms import probes
from hopfviz.algebra.structure import NEGLIGIBLE, Prebialgebra
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.work import checkpoint

_RANK, _SAME = 1e-9, 1e-7
_LARGEST_CONDITION = 1e4


def triangular_basis(algebra: Prebialgebra) -> Array | None:
    """Rows that span A/J, J/J², … in turn; None if they would be nearly parallel.

    Each is a generalised eigenvector of right multiplication by one generic element.
    """
    layers = _layers(algebra)
    # A part of h in J would only make the eigenvectors less orthogonal.
    generic = probes(algebra.dimension, seed=3).real @ cleaned(layers[0].T.conj() @ layers[0])
    h = algebra.mul.contracted(1, generic)
    rows, levels = [], []
    for layer in layers:  # the algebra is semisimple on each, so h is diagonalisable
        block = layer @ h @ layer.T.conj()
        values = np.linalg.eigvals(block)
        while len(values):
            checkpoint()
            is_same = np.abs(values - values[0]) < _SAME
            level, count, values = values[is_same].mean(), is_same.sum(), values[~is_same]
            kernel = np.linalg.svd(block - np.real_if_close(level) * np.eye(len(block)))[0]
            rows += list(_echelon(kernel[:, -count:].T.conj() @ layer))
            levels += [level] * count
    basis = np.array(rows)
    if not np.linalg.cond(basis) < _LARGEST_CONDITION:
        return None
    # h is now triangular. Remove its entries between different eigenvalues.
    h = (basis @ h @ np.linalg.inv(basis)).astype(complex)
    basis = basis.astype(complex)
    for i in reversed(range(len(h))):
        for j in range(i + 1, len(h)):
            if abs(levels[i] - levels[j]) > _SAME and abs(h[i, j]) > 1e-15:
                share = h[i, j] / (levels[i] - levels[j])
                basis[i] += share * basis[j]
                h[i] += share * h[j]
                h[:, j] -= share * h[:, i]
    return cleaned(basis, NEGLIGIBLE) if np.linalg.cond(basis) < _LARGEST_CONDITION else None


def _layers(algebra: Prebialgebra) -> list[Array]:
    """Orthonormal rows for each of A/J, J/J², …; J is the kernel of Tr(xy)."""
    radical = linalg.null_space(algebra.trace_of_product(), _RANK).T
    size, layers = algebra.dimension, []
    # Products with a few generic elements of J span as much as those with all, or else nearly.
    generic = probes(min(len(radical), 16), len(radical), seed=4).real @ radical
    times = np.array([algebra.mul.contracted(1, x) for x in generic])
    power, deeper = np.eye(size), radical
    while 0 < len(deeper) < len(power):
        checkpoint()
        layers.append(linalg.null_space(deeper.conj() @ power.T, _RANK).T @ power)
        _, values, right = np.linalg.svd((deeper @ times).reshape(-1, size), full_matrices=False)
        power, deeper = deeper, right[values > _RANK * np.abs(times).max()]
    return [*layers, power]


def _echelon(rows: Array) -> Array:
    """The same span with as many zeros as elimination gives, so that copies of a module part."""
    pivots = linalg.qr(rows, mode="r", pivoting=True)[1][: len(rows)]
    return np.linalg.solve(rows[:, pivots], rows)
