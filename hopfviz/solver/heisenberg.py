"""A local operator in the Heisenberg picture, as an MPO whose bond does not grow with time.

After n layers the gates that matter form a triangle on n cells. By the pentagon equation that
triangle is one row, Eq. (3), with the counit ε and the unit 1 at its ends:

                ε ─R†─V†─R†─V†─ 1
                   │  │  │  │          An operator on a v-leg sits on the last site, Eq. (15),
    O(t)  =        │  │  │  O          and one on a ρ-leg on the first, Eq. (17).
                   │  │  │  │          One on a (v, ρ) pair is a sum of terms that do both.
                ε ─R──V──R──V── 1
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.conjugation import Term, as_products, conjugated
from hopfviz.contraction.minimal import shrunk
from hopfviz.contraction.mpo import Mpo
from hopfviz.contraction.stack import Window
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.cache import cached
from hopfviz.solver.controlled.operators import window_mpo
from hopfviz.solver.grid import Placed


def evolved(gate: GateTensor, operator: Placed, *, small: bool) -> Window:
    """An operator's MPO, and its cells at each point. The gate has an algebra or is controlled.

    ``small`` spends time on the smallest bond, which pays when several operators are multiplied.
    """
    (matrix, width, sites, layers), leg = operator, operator.leg
    if width == 2 and leg == 0:  # the next layer's gate acts on this very pair, and turns it
        matrix, leg, layers = gate.gate @ matrix @ gate.gate.conj().T, 1, layers + 1
    terms = _terms(matrix, width, leg, gate.dims)
    if layers[0] == 0:
        return Window((_at_rest(terms, width),), sites // 2, np.full_like(sites, width))
    first_cell = (sites - layers + leg) // 2  # the cone reaches one site further in each layer
    if isinstance(gate, ControlledGate):
        mpo, grows = window_mpo(gate, terms, layers)
        return Window((mpo,), first_cell, layers, grows)
    assert isinstance(gate, CircuitTensors)
    rows = mpo_rows(gate, terms)
    # From the edge without the operator the bond holds only products x†y, which lie in the algebra.
    return Window(shrunk(rows, from_right=leg == 0) if small else rows, first_cell, layers)


def period(gate: GateTensor) -> int:
    """One MPO serves the numbers of layers that are alike modulo this."""
    return len(gate.orbits) if isinstance(gate, ControlledGate) else 1


@cached
def mpo_rows(tensors: CircuitTensors, terms: Sequence[Term]) -> tuple[Mpo, ...]:
    """The rows of the picture above, which serve for any number of layers."""
    return conjugated(tensors.counit, (tensors.R, tensors.V), tensors.unit, terms)


def _terms(matrix: Array, width: int, leg: int, dims: tuple[int, int]) -> list[Term]:
    """The operator as a sum of products of a matrix on a ρ-leg and one on a v-leg."""
    d_rho, d_v = dims
    if width == 1:
        return [(np.eye(d_rho), matrix) if leg else (matrix, np.eye(d_v))]
    on_rho, (on_v,) = as_products(cleaned(matrix), d_rho, d_v)
    return [(cleaned(first), cleaned(last)) for first, last in zip(on_rho, on_v, strict=True)]


def _at_rest(terms: Sequence[Term], width: int) -> Mpo:
    """The operator at time 0. A (v, ρ) pair straddles two cells, and carries its term across."""
    if width == 1:
        return Mpo.of(np.ones(1), [matrix[None, None] for matrix in terms[0]], np.ones(1))
    on_rho, on_v = (np.array(matrices) for matrices in zip(*terms, strict=True))
    rho = np.zeros((len(terms) + 1, 2, *on_rho.shape[1:]), on_rho.dtype)  # [left, right, out, in]
    v = np.zeros((2, len(terms) + 1, *on_v.shape[1:]), on_v.dtype)
    rho[0, 0], v[0, 1:] = np.eye(len(on_rho[0])), on_v
    rho[1:, 1], v[1, 0] = on_rho, np.eye(len(on_v[0]))
    edge = np.eye(len(terms) + 1)[0]
    return Mpo.of(edge, (rho, v), edge)
