"""The representations and corepresentations of any algebra, found numerically."""

from collections.abc import Sequence

import numpy as np

from hopfviz.algebra.axioms import probes
from hopfviz.algebra.decomposition import components, tidy_basis
from hopfviz.algebra.structure import NEGLIGIBLE, Algebra, require_algebra
from hopfviz.core.arrays import Array, cleaned


def irreducible_representations(algebra: Algebra) -> list[Array]:
    """One *-representation ``rho[x, a, b]`` of each kind: the trivial one, then by dimension.

    Each obeys ρ(xy) = ρ(x)ρ(y) and ρ(x*) = ρ(x)†.

    Args:
        algebra: Such as ``model.algebra``.

    >>> import hopfviz as hz
    >>> [rho.shape for rho in hz.irreducible_representations(hz.KacPaljutkin().algebra)]
    [(8, 1, 1), (8, 1, 1), (8, 1, 1), (8, 1, 1), (8, 2, 2)]
    """
    require_algebra(algebra)
    size = algebra.dimension
    root, inverse_root = _roots(algebra.trace_form())
    h, g = (root @ algebra.mul.contracted(0, a).T @ inverse_root for a in probes(2, size, seed=7))
    # With these diagonal, a weak algebra's constraint is a list of allowed neighbours.
    counital = algebra.coproduct(algebra.unit)
    first = np.concatenate([counital, counital.T]) if algebra.is_weak else np.empty((0, size))
    found = []
    for component in components(h / np.abs(h).max(), g / np.abs(g).max()):
        into, out = inverse_root @ component.copies[0], component.copies[0].T.conj() @ root
        rho = out @ (algebra.mul.along(1) @ into).reshape(size, size, -1)
        basis = tidy_basis(np.concatenate([np.tensordot(first, rho, 1), rho]))
        found.append(cleaned(basis.T.conj() @ rho @ basis, NEGLIGIBLE))
    return sorted(found, key=lambda rho: _rank(algebra, rho))


def unitary_corepresentations(algebra: Algebra) -> list[Array]:
    """One irreducible unitary corepresentation ``v[i, j, x]`` of each kind, in the same order.

    Δ(v_ij) = Σ_k v_ik ⊗ v_kj. They are the *-representations of the dual algebra.

    Args:
        algebra: Such as ``model.algebra``.
    """
    require_algebra(algebra)
    return [v.transpose(1, 2, 0) for v in irreducible_representations(algebra.dual())]


def regular_representation(algebra: Algebra) -> Array:
    """The algebra multiplying itself from the left, in the orthonormal basis nearest its own."""
    root, inverse_root = _roots(algebra.trace_form())
    return cleaned(root @ algebra.mul.dense().swapaxes(1, 2) @ inverse_root, NEGLIGIBLE)


def regular_corepresentation(algebra: Algebra) -> Array:
    """The algebra splitting itself. With the regular ρ, the gate is |x, y⟩ → |y₁, y₂x⟩."""
    root, inverse_root = _roots(algebra.dual().trace_form())
    by_element = root @ algebra.co.dense().transpose(2, 0, 1) @ inverse_root
    return cleaned(by_element.transpose(2, 1, 0), NEGLIGIBLE)


def direct_sum(irreps: Sequence[Array]) -> Array:
    """Representations [x, a, b], one after another down the diagonal."""
    ends = np.cumsum([0, *(rho.shape[1] for rho in irreps)])
    total = np.zeros((len(irreps[0]), ends[-1], ends[-1]), np.result_type(*irreps))
    for start, end, rho in zip(ends, ends[1:], irreps, strict=False):
        total[:, start:end, start:end] = rho
    return total


def _roots(form: Array) -> tuple[Array, Array]:
    """The square root of a positive matrix, and its inverse."""
    values, vectors = np.linalg.eigh(form)
    root = np.sqrt(values)
    return vectors * root @ vectors.T.conj(), vectors / root @ vectors.T.conj()


def _rank(algebra: Algebra, rho: Array) -> tuple[bool, int, list[float], list[float]]:
    """Orders representations by facts that rounding cannot change, since files number them."""
    entries = rho.reshape(algebra.dimension, -1)
    fit = entries @ np.linalg.lstsq(entries, algebra.counit)[0]
    is_trivial = np.allclose(fit, algebra.counit)
    character = np.round(-np.einsum("xaa->x", rho), 6)
    return not is_trivial, rho.shape[1], character.real.tolist(), character.imag.tolist()
