"""From an algebra, a representation and a corepresentation to the tensors of the circuit."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.structure import Ingredients
from hopfviz.core import limits
from hopfviz.core.arrays import Array, cleaned, frozen
from hopfviz.core.errors import InputError

_MOST_ENTRIES = 2**24
"""Entries in one of the tensors W, R and V."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CircuitTensors(GateTensor):
    """All that the solver knows of a model: the gate, and the MPO that solves its circuit.

    ``R`` and ``V`` are the MPO tensors of the two kinds of leg, with axes [left bond, right bond,
    out, in]. Every array is read-only, and real if it can be. A triangle of gates is the row

        counit · R V R V … R V · unit

    and an inverted triangle is ``unit · V_inverted R_inverted … · counit``.
    """

    R: Array
    V: Array
    R_inverted: Array
    V_inverted: Array
    counit: Array
    unit: Array

    def __repr__(self) -> str:
        return f"<CircuitTensors with legs {self.dims} and bond {self.bond}>"

    @property
    def bond(self) -> int:
        """The bond of the MPO, which is the dimension of the algebra."""
        return len(self.unit)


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
