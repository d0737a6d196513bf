"""Infinite temperature by brute force: a trace over every allowed state of a window.

⟨X⟩ = Tr[𝐏 X] / Tr 𝐏 in the limit of long rings, 𝐏 being the product of all P and Q. The rest of
the ring is traced out exactly, which leaves a weight on the window's two end sites.

Only the gates that lie between two operators count, since all the others cancel. They cover half
the sites of a light cone.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.cost import CALL, Cost
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.direct import circuit
from hopfviz.direct.circuit import affordable, apply, following, past_cone, squared_schmidt_values
from hopfviz.states.constraint import schmidt_factors

_WIDEST = 40  # sites of a window that are counted, so that sizes stay finite numbers


class Factor(NamedTuple):
    """An operator in the Heisenberg picture."""

    matrix: Array
    site: int
    layers: int
    width: int = 1


class _Window(NamedTuple):
    """The gates that count for each factor, and the kind of leg on each site before them."""

    gates: list[list[int]]
    legs: dict[int, int]


class Circuit(NamedTuple):
    """A gate with its constraint."""

    gate: Array
    dims: Sequence[int]
    P: Array
    Q: Array

    @property
    def is_free(self) -> bool:
        return round(np.trace(self.P).real) == len(self.P)

    def average(self, factors: Sequence[Factor]) -> complex:
        """⟨Π factors⟩, where those that evolve share a site and a time."""
        window = self._window(factors)
        with affordable(self._cost(window)):
            basis, weighted = self._states(window)
            ket = self._applied(factors, window, weighted)
            return complex(np.vdot(basis, ket) / np.vdot(basis, weighted))

    def average_cost(self, factors: Sequence[Factor]) -> Cost:
        """What that takes."""
        return self._cost(self._window(factors))

    def schmidt_weights(self, factor: Factor, cut: int) -> Array:
        """The squared Schmidt values of O(t)·√ρ_∞ across the bond left of site ``cut``."""
        window = self._window([factor], cut)
        with affordable(self.schmidt_cost(factor, cut)):
            basis, weighted = self._states(window)
            operator = self._applied([factor], window, basis)
            if not self.is_free:
                rows, count = (x.reshape(-1, x.shape[-1]) for x in (basis, weighted))
                levels, vectors = np.linalg.eigh(rows.conj().T @ count)
                roots = np.sqrt(np.where(levels > 1e-13 * levels[-1], levels, 0))
                operator = operator @ (vectors * roots @ (rows @ vectors).conj().T)
            shape, left = basis.shape[:-1], range(sum(site < cut for site in window.legs))
            inside = [*left, *(len(shape) + axis for axis in left)]
            return squared_schmidt_values(operator.reshape(shape * 2), inside)

    def schmidt_cost(self, factor: Factor, cut: int) -> Cost:
        """What that takes."""
        window = self._window([factor], cut)
        states, allowed = self._counts(window)
        whole = circuit.cost(states**2, 3, 0 if self.is_free else int(min(allowed, 1e9)))
        return (
            self._cost(window)
            + whole
            + circuit.schmidt_cost(*[states if self.is_free else 3 * allowed] * 2)
        )

    def _window(self, factors: Sequence[Factor], cut: int | None = None) -> _Window:
        still = [factor.site for factor in factors if not factor.layers]
        gates = [past_cone(f.site, f.site + f.width - 1, f.layers).gates for f in factors]
        if self.is_free or _keeps_each_bond(self.gate, self.P, self.Q):
            gates = [following(each, still, None if cut is None else cut - 1) for each in gates]
        legs = {f.site + k: (f.site + k + f.layers) % 2 for f in factors for k in range(f.width)}
        for left in reversed(max(gates, key=len)):
            legs |= {left: 0, left + 1: 1}
        if self.is_free:
            return _Window(gates, dict(sorted(legs.items())))
        ends = [*legs, *(() if cut is None else (cut - 1, cut))]
        return _Window(gates, {s: s % 2 for s in range(min(ends), max(ends) + 1)[:_WIDEST]})

    def _counts(self, window: _Window) -> tuple[float, float]:
        """The number of states of a window, and about how many of them are allowed."""
        states = math.prod(float(self.dims[leg]) for leg in list(window.legs.values())[:_WIDEST])
        share = np.trace(self.P).real / len(self.P)
        return states, states * float(share) ** (len(window.legs) - 1)

    def _cost(self, window: _Window) -> Cost:
        states, allowed = self._counts(window)
        passes = 2 * sum(map(len, window.gates)) + len(window.gates) + 3
        basis = Cost() if self.is_free else circuit.cost(states * allowed * max(self.dims), 8, 100)
        calls = Cost(0, 4 * CALL * (passes + (5 if self.is_free else 50)))
        return calls + basis + circuit.cost(states * allowed, passes, len(self.gate))

    def _states(self, window: _Window) -> tuple[Array, Array]:
        """A basis of the allowed states, with axes [sites…, state], and those times the weight."""
        if self.is_free:
            shape = [self.dims[leg] for leg in window.legs.values()]
            return (np.eye(math.prod(shape)).reshape(*shape, -1),) * 2
        sites, projectors = range(min(window.legs), max(window.legs) + 1), (self.P, self.Q)
        basis = _allowed_states(self.dims, projectors, sites)
        return basis, _weighted(self.dims, projectors, sites, basis)

    def _applied(self, factors: Sequence[Factor], window: _Window, vectors: Array) -> Array:
        axis = {site: index for index, site in enumerate(window.legs)}
        for factor, gates in zip(factors[::-1], window.gates[::-1], strict=True):
            lefts = [axis[left] for left in gates]
            vectors = circuit.run(self.gate, vectors, lefts, 0)
            vectors = apply(
                factor.matrix, vectors, [axis[factor.site] + k for k in range(factor.width)]
            )
            vectors = circuit.run(self.gate.conj().T, vectors, lefts[::-1], 0)
        return vectors


def spatiotemporal(
    gate: Array, dims: Sequence[int], P: Array, Q: Array,
    a: Array, b: Array, site: int, origin: int, layers: int,
) -> complex:  # fmt: skip
    """⟨a_site(t) b_origin⟩."""
    return Circuit(gate, dims, P, Q).average([Factor(a, site, layers), Factor(b, origin, 0)])


def otoc(
    gate: Array, dims: Sequence[int], P: Array, Q: Array,
    v: Array, w: Array, site: int, origin: int, layers: int,
) -> complex:  # fmt: skip
    """⟨w†_origin v†_site(t) w_origin v_site(t)⟩."""
    factors = [Factor(w, origin, 0), Factor(v, site, layers)]
    adjoints = [factor._replace(matrix=factor.matrix.conj().T) for factor in factors]
    return Circuit(gate, dims, P, Q).average(adjoints + factors)


@cached
def _keeps_each_bond(gate: Array, P: Array, Q: Array) -> bool:
    """Whether one gate alone keeps the constraint, so that it holds part of the way up a layer."""
    d = math.isqrt(len(gate))
    if d * d != len(gate) or not np.allclose(P, Q, 0, 1e-12):
        return False
    state = np.random.default_rng(0).normal(size=(d, d, d))
    orders = [[(gate, a), (P, b)] for a, b in [((0, 1), (1, 2)), ((1, 2), (0, 1))]]
    return all(np.allclose(_in_turn(o, state), _in_turn(o[::-1], state), 0, 1e-12) for o in orders)


def _in_turn(matrices: Iterable[tuple[Array, Sequence[int]]], vector: Array) -> Array:
    for matrix, axes in matrices:
        vector = apply(matrix, vector, axes)
    return vector


def _allowed_states(dims: Sequence[int], projectors: Sequence[Array], window: range) -> Array:
    """An orthonormal basis of the window's allowed space, with axes [sites…, basis state]."""
    basis: Array = np.eye(dims[window.start % 2])
    for site in window[1:]:
        size, projector = dims[site % 2], projectors[(site - 1) % 2]
        with affordable(circuit.cost(basis.size * size**2, 1, len(projector))):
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
