"""What each method for a controlled gate would take, known before any memory is.

The numbers of ratios are counted for short words, and extrapolated by the power that they show.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.algebra import monomials
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.cost import (
    BUILT_ENTRY,
    CALL,
    ENTRY_BYTES,
    MOVED_ENTRY,
    OUT_OF_REACH,
    SPARSE_ENTRY,
    Cost,
)
from hopfviz.core.closure import extrapolated
from hopfviz.solver.controlled.frame import sweep_cost
from hopfviz.solver.controlled.ratio_replicas import depth_of, ratios_of, supports
from hopfviz.solver.ensembles import periods_of
from hopfviz.solver.grid import Local, points_of
from hopfviz.solver.row import Block
from hopfviz.states.operators import Operator
from hopfviz.states.state import State

_MOST_LABELS = 4096  # ways to label the controls of all the copies


class Bond(NamedTuple):
    """The bond of an operator's MPO, the entries of a control's tensor for each of its indices,
    and whether it grows with time."""

    size: float
    branching: float
    grows: bool


def bond_of(gate: ControlledGate, operator: Operator, layers: int) -> Bond:
    """That of the operator after so many layers, on the kind of leg where it is larger."""
    labels, carried = len(gate.unitaries), len(gate.orbits) * len(gate.target_basis) ** 2
    if operator.width == 1:
        basis, leg = gate.control_basis, gate.control_leg
        matrix = np.abs(basis.conj().T @ operator.on(leg) @ basis) if operator.fits(leg) else 0
        if not np.any(matrix * (1 - np.eye(labels)) > 1e-14 * np.max(matrix)):
            return Bond(carried + 2, labels, False)
    matrices = carried if operator.width == 2 else 1
    if not gate.is_monomial:
        size: float = labels * (labels - 1) * (layers + 2) ** 2 * matrices
        return Bond(size, labels * (layers + 2) * 4 / 3 * matrices, True)
    elements = monomials.Monomials.of(gate.generators).elements
    bras, kets = np.divmod(np.arange(labels**2), labels)
    if (few := monomials.conjugates(elements, bras, kets, 4)).is_complete:
        return Bond(len(few.rows) * carried + 2, labels, False)
    size = extrapolated(
        lambda n: len(monomials.conjugates(elements, bras, kets, n).rows), layers + 2
    )
    return Bond(max(size * matrices, carried) + 2, labels, True)


def of_average(gate: ControlledGate, state: State | None, product: Sequence[Local]) -> Cost:
    """A product's whole grid. Where no bond grows, the engine prices it as for a finite algebra."""
    n = max(int(np.max(o.layers)) for o in product)
    evolving = [o for o in product if np.any(o.layers)]
    bonds = [bond_of(gate, o.operator, n) for o in evolving]
    if not any(bond.grows for bond in bonds):
        return Cost()
    if state and not gate.is_monomial and len(product) == product[0].operator.width == 1:
        return _of_polynomials(gate, state, product[0], n)
    points, chi = points_of(product)[0][0].size, state.bond if state else 1
    kinds = len(periods_of(state).distinct()) if state else 1
    cones = [range(np.min(o.sites) - n - 1, np.max(o.sites) + n + 2) for o in evolving]
    entries = chi**2 * max(
        math.prod(bond.size for bond, cone in zip(bonds, cones, strict=True) if other.start in cone)
        for other in cones
    )
    branching = sum(bond.branching for bond in bonds)
    if gate.is_monomial and chi <= 2:  # a whole cell is then one sparse matrix
        step = entries * (SPARSE_ENTRY * len(gate.unitaries) * chi**2 + MOVED_ENTRY)
    else:
        moves = 4 + 2 * len(product)
        step = entries * (SPARSE_ENTRY * branching + max(gate.dims) * moves * (MOVED_ENTRY + chi))
    # A map keeps an environment for each time, and one of two operators sweeps once for each
    # distance between them. Otherwise two sweeps meet. The factors are measured.
    is_map, is_pair = points > 4 * (n + 1), len(product) > 1
    stored = n * ((9 if state else 17) * is_map if is_pair else 3 * (kinds > 1))
    sweeps = (3 * min(points / n, n) + 2 if state and is_pair else 2) * len(gate.orbits)
    built = sum(bond.size * bond.branching for bond in bonds) * max(gate.dims)
    meetings = points * entries * MOVED_ENTRY * (1.5 if is_pair else 0.25) * (stored > 0)
    return Cost(
        ENTRY_BYTES
        * (5 * points + entries * (stored + 6 * max(gate.dims) * min(kinds, 4)) + 20 * built),
        min(kinds, n) * n * (sweeps * step + 40 * CALL) + meetings + built * BUILT_ENTRY,
    )


def _of_polynomials(gate: ControlledGate, state: State, local: Local, n: int) -> Cost:
    labels, chi = len(gate.unitaries), state.bond

    def priced(steps: Callable[[int], float]) -> Cost:
        once = (
            labels * steps(3) * chi**2 + (150 + 20 * chi) * steps(2) * chi**2 + 20 * CALL * steps(0)
        )
        held = min(steps(0), 2 * n * n) / n + 20
        return Cost(ENTRY_BYTES * held * (n * chi) ** 2, 2 * once * math.comb(labels, 2))

    if not (least := priced(lambda p: float(n) ** (p + 1) / (p + 1))).fits:
        return least
    (sites,), (layers,) = points_of([local])
    used = (sites + layers) % 2 == gate.control_leg
    starts = (sites - layers + 1)[used] // 2
    return priced(sweep_cost(state, starts, layers[used])) if used.any() else Cost()


def of_purity(state: State, layers: int) -> Cost:
    """``purity.log_purities`` for every time."""
    n = np.arange(layers + 1)
    steps, bond = sweep_cost(state, Block.after(n, None).start, n), state.bond**2
    entries = (2 * layers + 2) ** 3 / 6 * bond**2
    kinds = len(periods_of(state).distinct())
    rebuilt = steps(0) if kinds > 2 else kinds
    return Cost(
        8 * entries * (16 + steps(0) / (layers + 1) / 2),
        (4 * steps(4) + 16 * steps(3) + 10 * steps(0)) * bond**3
        + 3 * CALL * steps(1)
        + rebuilt * (100 * entries + 20 * CALL * layers),
    )


def of_ratios(gate: GateTensor, state: State, alpha: int, cells: int | None, layers: int) -> Cost:
    """``RatioReplicas`` for every time."""
    few = ratios_of(gate, 1)
    if few is None or alpha > 12 or (moves := few.moved.shape[1] ** alpha) > _MOST_LABELS:
        return OUT_OF_REACH
    ends = min(layers, cells or layers)

    def size(block: int, n: int) -> int:
        ratios = ratios_of(gate, depth_of(block or None, n))
        assert ratios is not None
        return max(len(s.rows) for s in supports(ratios.moved, alpha, block or None, n)[:2])

    if isinstance(gate, CircuitTensors):
        tuples = float(len(few.moved)) ** ((alpha - 1) * (1 + (ends < layers)))
    elif cells is None:
        tuples = extrapolated(lambda n: size(0, n), layers)
    else:  # a row of the same proportions, up to four blocks long, and then its further length
        row = max(min(layers, 4 * ends), 1)
        tuples = extrapolated(lambda n: size(max(ends * n // row, 1), n), row)
        if layers > row:
            tuples *= (layers / row) ** math.log2(size(1, 8) / size(1, 4))
    periods = periods_of(state)
    entries, kinds = tuples * float(state.bond) ** (2 * alpha), len(periods.distinct())
    step = entries * moves * (SPARSE_ENTRY if state.bond == 1 else 12 * (MOVED_ENTRY + state.bond))
    held = 1 + (layers / 2 if periods.middle is not None else 0)
    early = ends * min(entries, entries / tuples * (4.0 * ends + 1) ** (alpha - 1)) if cells else 0
    return Cost(
        tuples * moves * (70 + 20 * kinds) + 4 * ENTRY_BYTES * (entries * max(held, moves) + early),
        min(kinds, layers) * (layers + 3 * ends) * (step + 10 * CALL)
        + held * layers * entries * MOVED_ENTRY * (held > 1)
        + tuples * moves * BUILT_ENTRY,
    )


def of_small_block(gate: ControlledGate, state: State, cells: int, layers: int) -> Cost:
    """``small_blocks.spectra`` for every time that it covers."""
    if cells > min(layers, 12):
        return OUT_OF_REACH
    elements = monomials.Monomials.of(gate.generators, balanced=True).elements
    words = extrapolated(lambda n: len(monomials.ratios(elements, n).rows), layers - cells)
    n, d = np.arange(cells, layers + 1), len(gate.target_basis)
    steps = sweep_cost(state, Block.after(n, cells).start + cells, n)
    left, right = (float(size) ** (2 * cells) for size in (d, len(gate.unitaries)))
    half, matrix = words * state.bond**2, left * right
    return Cost(
        ENTRY_BYTES * (half * (4 * left + right * (d * d + 6 + steps(0) / layers)) + 4 * matrix),
        steps(0) * (half * right * d * d * (3 * MOVED_ENTRY + state.bond) + 20 * CALL)
        + len(n) * (half * matrix + 2 * matrix**1.5 + 10 * CALL),
    )
