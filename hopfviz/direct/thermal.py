"""Infinite temperature by brute force: a trace over every allowed state of a window.

⟨X⟩ = Tr[𝐏 X] / Tr 𝐏 in the limit of long rings, 𝐏 being the product of all P and Q. The rest of
the ring is traced out exactly, which leaves a weight on the window's two end sites.
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.direct.circuit import affordable, apply, past_cone, run
from hopfviz.states.constraint import schmidt_factors

Factor = tuple[Array, int, int]
"""An operator in the Heisenberg picture: matrix, site, layers."""


def spatiotemporal(
    gate: Array, dims: Sequence[int], P: Array, Q: Array,
    a: Array, b: Array, site: int, origin: int, layers: int,
) -> complex:  # fmt: skip
    """⟨a_site(t) b_origin⟩."""
    return _average(gate, dims, (P, Q), [(a, site, layers), (b, origin, 0)])


def otoc(
    gate: Array, dims: Sequence[int], P: Array, Q: Array,
    v: Array, w: Array, site: int, origin: int, layers: int,
) -> complex:  # fmt: skip
    """⟨w†_origin v†_site(t) w_origin v_site(t)⟩."""
    adjoints = [(w.conj().T, origin, 0), (v.conj().T, site, layers)]
    return _average(gate, dims, (P, Q), [*adjoints, (w, origin, 0), (v, site, layers)])


def _average(
    gate: Array, dims: Sequence[int], projectors: Sequence[Array], factors: Sequence[Factor]
) -> complex:
    cones = [past_cone(site, site, layers) for _, site, layers in factors]
    window = range(min(c.sites.start for c in cones), max(c.sites.stop for c in cones))
    basis = _allowed_states(dims, projectors, window)
    with affordable(basis.size, 2 * sum(len(cone.gates) for cone in cones)):
        weighted = ket = _weighted(dims, projectors, window, basis)
        for (matrix, site, _), cone in zip(factors[::-1], cones[::-1], strict=True):
            ket = run(gate, ket, cone.gates, window.start)
            ket = apply(matrix, ket, [site - window.start])
            ket = run(gate.conj().T, ket, cone.gates[::-1], window.start)
        return complex(np.vdot(basis, ket) / np.vdot(basis, weighted))


def _allowed_states(dims: Sequence[int], projectors: Sequence[Array], window: range) -> Array:
    """An orthonormal basis of the window's allowed space, with axes [sites…, basis state]."""
    basis: Array = np.eye(dims[window.start % 2])
    for site in window[1:]:
        size, projector = dims[site % 2], projectors[(site - 1) % 2]
        with affordable(basis.size * size**2, 1):
            grown = np.kron(basis.reshape(-1, basis.shape[-1]), np.eye(size))
            basis = grown.reshape(*basis.shape[:-1], size, -1)
            if round(np.trace(projector).real) < len(projector):
                projected = apply(projector, basis, (basis.ndim - 3, basis.ndim - 2))
                kept, vectors = np.linalg.eigh(grown.conj().T @ projected.reshape(grown.shape))
                basis = (grown @ vectors[:, kept > 0.5]).reshape(*basis.shape[:-1], -1)
    return basis


def _weighted(
    dims: Sequence[int], projectors: Sequence[Array], window: range, vectors: Array
) -> Array:
    """Apply what is left of the projectors outside the window when the ring there is traced out.

    The projector that starts on a leg is Σ_k a[leg][k] ⊗ b[leg][k]. Tracing a site links the k
    of its left bond to that of its right bond.
    """
    a, b = zip(
        *(schmidt_factors(projectors[leg], dims[leg], dims[1 - leg]) for leg in (0, 1)), strict=True
    )
    links = [np.einsum("kij,lji->kl", b[1 - leg], a[leg]) for leg in (0, 1)]
    first, last = window[0] % 2, window[-1] % 2
    outside = _long_run(links[1 - last] @ links[last])
    if first == last:
        outside = outside @ links[1 - last]
    on_first = np.tensordot(outside, b[1 - first], 1)
    return np.sum(
        [
            apply(left, apply(right, vectors, [len(window) - 1]), [0])
            for left, right in zip(on_first, a[last], strict=True)
        ],
        axis=0,
    )


def _long_run(cell: Array) -> Array:
    """The projector on a transfer matrix's largest eigenvalue, in which equal sectors all stay."""
    power = np.eye(len(cell)) + cell / np.abs(np.linalg.eigvals(cell)).max()
    for _ in range(40):
        power = power / np.linalg.norm(power)
        square = power @ power
        if np.abs(square / np.linalg.norm(square) - power).max() < 1e-8:
            break
        power = square
    return square
