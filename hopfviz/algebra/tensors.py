"""From an algebra, a representation and a corepresentation to the tensors of the circuit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from hopfviz.algebra.structure import Ingredients
from hopfviz.core import limits
from hopfviz.core.arrays import Array, cleaned, frozen
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError

_MOST_ENTRIES = 2**24
"""Entries in one of the tensors W, R and V."""


@dataclass(frozen=True, eq=False, repr=False)
class CircuitTensors:
    """All that the solver knows of a model. Every array is read-only, and real if it can be.

    ``W[i, a, b, j]`` is the gate tensor: it takes a ρ-leg b and a v-leg j to a v-leg i and a
    ρ-leg a. ``R`` and ``V`` are the MPO tensors of the two kinds of leg, with axes
    [left bond, right bond, out, in]. A triangle of gates is the single row

        counit · R V R V … R V · unit

    and an inverted triangle is ``unit · V_inverted R_inverted … · counit``.
    """

    W: Array
    R: Array
    V: Array
    R_inverted: Array
    V_inverted: Array
    counit: Array
    unit: Array
    is_weak: bool

    def __repr__(self) -> str:
        return f"<CircuitTensors with legs {self.dims} and bond {self.bond}>"

    @property
    def dims(self) -> tuple[int, int]:
        """The dimensions of a ρ-leg and of a v-leg."""
        return self.R.shape[2], self.V.shape[2]

    @property
    def bond(self) -> int:
        """The bond of the MPO, which is the dimension of the algebra."""
        return len(self.unit)

    @cached_property
    def P(self) -> Array:
        """W†W, the projector on the allowed states of a (ρ, v) bond."""
        return self._projector(self._isometry.T.conj())

    @cached_property
    def Q(self) -> Array:
        """WW†, the projector on the allowed states of a (v, ρ) bond."""
        return self._projector(self._isometry)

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
    def key(self) -> str:
        """A digest of the content, for the cache."""
        tensors = (self.W, self.R, self.V, self.R_inverted, self.V_inverted, self.counit, self.unit)
        places = [np.flatnonzero(tensor != 0) for tensor in tensors]
        return digest([(t.shape, at, t.ravel()[at]) for t, at in zip(tensors, places, strict=True)])

    @property
    def _isometry(self) -> Array:
        return self.W.reshape(self.dims[0] * self.dims[1], -1)

    def _projector(self, isometry: Array) -> Array:
        if not self.is_weak:
            return frozen(np.eye(len(isometry)))
        return frozen(cleaned(isometry @ isometry.T.conj(), 1e-12))


def circuit_tensors(ingredients: Ingredients) -> CircuitTensors:
    """Contract the structure constants with ρ and v.

    W[i,a,b,j] = Σ v[i,j,x] ρ[x,a,b]
    R[y,x,a,b] = Σ co[x,y,z] ρ[z,a,b]       R_inverted[x,y,a,b] = Σ co[x,z,y] ρ[z,a,b]
    V[y,x,i,j] = Σ mul[x,z,y] v[i,j,z]      V_inverted[x,y,i,j] = Σ mul[z,x,y] v[i,j,z]
    """
    algebra, (d_rho, d_v) = ingredients.algebra, ingredients.dims
    bond = algebra.dimension
    require_legs(bond, d_rho, d_v)
    rho = sparse.csr_array(ingredients.rho.reshape(bond, -1))
    v = sparse.csr_array(ingredients.v.reshape(-1, bond).T)
    on_rho, on_v = (bond, bond, d_rho, d_rho), (bond, bond, d_v, d_v)
    return CircuitTensors(
        W=_dense(v.T @ rho, (d_v, d_v, d_rho, d_rho), axes=(0, 2, 3, 1)),
        R=_dense(algebra.co.along(2) @ rho, on_rho, axes=(1, 0, 2, 3)),
        V=_dense(algebra.mul.along(1) @ v, on_v, axes=(1, 0, 2, 3)),
        R_inverted=_dense(algebra.co.along(1) @ rho, on_rho, axes=(0, 1, 2, 3)),
        V_inverted=_dense(algebra.mul.along(0) @ v, on_v, axes=(0, 1, 2, 3)),
        counit=frozen(cleaned(algebra.counit)),
        unit=frozen(cleaned(algebra.unit)),
        is_weak=algebra.is_weak,
    )


def require_legs(bond: int, d_rho: int, d_v: int, field: str | None = None) -> None:
    """Refuse legs whose tensors would be too large, before they are built."""
    most = min(limits.SITE_DIMENSION, int(_MOST_ENTRIES**0.5) // bond)
    if max(d_rho, d_v) > most:
        beside = "" if most == limits.SITE_DIMENSION else f" beside an algebra of dimension {bond}"
        raise InputError(
            f"A site of dimension {max(d_rho, d_v):,} is too large: the limit{beside} is {most}. "
            "Choose a smaller representation.",
            field,
        )


def _dense(matrix: sparse.sparray, shape: tuple[int, ...], axes: tuple[int, ...]) -> Array:
    """Reshape and transpose a sparse matrix into an array, touching its non-zero entries only."""
    entries = matrix.tocoo()
    places = np.unravel_index(entries.row.astype(np.intp) * matrix.shape[1] + entries.col, shape)
    values = cleaned(entries.data, 1e-13)
    tensor = np.zeros([shape[axis] for axis in axes], values.dtype)
    tensor[tuple(places[axis] for axis in axes)] = values
    return frozen(tensor)


def _kernel(projector: Array) -> Array:
    """Orthonormal columns that span what a projector forbids; basis vectors if it is diagonal."""
    forbidden = np.eye(len(projector)) - projector
    columns, triangle, _ = linalg.qr(forbidden, pivoting=True)
    rank = round(np.trace(forbidden).real)
    return columns[:, :rank] * np.sign(np.diag(triangle)[:rank].real)
