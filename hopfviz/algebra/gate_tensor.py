"""A two-site gate with the constraint that it keeps. Nothing here needs an algebra."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy import linalg

from hopfviz.algebra.constraint_basis import Bases, diagonalising_bases
from hopfviz.core.arrays import Array, cleaned, frozen
from hopfviz.core.cache import digest


@dataclass(frozen=True, eq=False, repr=False)
class GateTensor:
    """``W[i, a, b, j]`` takes a ρ-leg b and a v-leg j to a v-leg i and a ρ-leg a.

    W is unitary, unless the circuit ``is_weak``: then it is the unitary gate times the projector
    on the allowed states. Every array is read-only.
    """

    W: Array
    is_weak: bool = False

    def __post_init__(self) -> None:
        frozen(self.W)

    @property
    def dims(self) -> tuple[int, int]:
        """The dimensions of a ρ-leg and of a v-leg."""
        return self.W.shape[2], self.W.shape[3]

    @cached_property
    def P(self) -> Array:
        """W†W, the projector on the allowed states of a (ρ, v) bond."""
        return self._projector(self._isometry.T.conj())

    @cached_property
    def Q(self) -> Array:
        """WW†, the projector on the allowed states of a (v, ρ) bond."""
        return self._projector(self._isometry)

    def projector(self, leg: int) -> Array:
        """That of the bond whose left site is a ρ-leg (even ``leg``) or a v-leg (odd)."""
        return self.Q if leg % 2 else self.P

    @cached_property
    def gate(self) -> Array:
        """The unitary matrix U with W = U·P. Where it can, it leaves forbidden states alone."""
        if not self.is_weak:
            return self._isometry
        if np.allclose(self.P, self.Q, rtol=0, atol=1e-12):
            forbidden = np.eye(len(self.P)) - self.P
        else:
            forbidden = _kernel(self.Q) @ _kernel(self.P).T.conj()
        return frozen(cleaned(self._isometry + forbidden))

    @cached_property
    def constraint_bases(self) -> Bases | None:
        """The bases in which P and Q are diagonal, if they are not so already and there are any."""
        if all(np.count_nonzero(p) == np.count_nonzero(p.diagonal()) for p in (self.P, self.Q)):
            return None
        return diagonalising_bases(self.W, 1e-12)

    @cached_property
    def key(self) -> str:
        """A digest of the content, for the cache."""
        tensors = [np.asarray(getattr(self, field.name)) for field in fields(self)]
        places = [np.flatnonzero(tensor != 0) for tensor in tensors]
        return digest([(t.shape, at, t.ravel()[at]) for t, at in zip(tensors, places, strict=True)])

    @property
    def _isometry(self) -> Array:
        return frozen(self.W.reshape(self.dims[0] * self.dims[1], -1))

    def _projector(self, isometry: Array) -> Array:
        if not self.is_weak:
            return frozen(np.eye(len(isometry)))
        return frozen(cleaned(isometry @ isometry.T.conj(), 1e-12))


def _kernel(projector: Array) -> Array:
    """Orthonormal columns that span what a projector forbids; basis vectors if it is diagonal."""
    forbidden = np.eye(len(projector)) - projector
    columns, triangle, _ = linalg.qr(forbidden, pivoting=True)
    rank = round(np.trace(forbidden).real)
    return columns[:, :rank] * np.sign(np.diag(triangle)[:rank].real)
