"""Tr ρ^α from α copies of a group's row, whose words enter only by their ratios.

Round the ring of copies there are 2α ratios. An output outside the block reads bra_k⁻¹ ket_k, and
one inside reads bra_k⁻¹ ket_{k+1}. One axis of the environment lists the tuples of those that can
occur, which depend on no angle. For a finite group that is |G| times fewer than the tuples of
words, and a further |G| for the ratios that a stretch no longer reads or has not yet moved.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hopfviz.algebra import monomials
from hopfviz.algebra.axioms import probes
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.network import Factor, Run, Step, closing, opening
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.closure import Closure, closure
from hopfviz.solver.controlled.frame import oriented, oriented_start
from hopfviz.solver.replicas import Replicas
from hopfviz.solver.row import Block, Row
from hopfviz.states.state import State


class Ratios(NamedTuple):
    """Ratios y of two words, of which number 0 is the identity."""

    moved: Array
    """[y, j′, j]: the number of g_j′⁻¹ y g_j."""
    matrices: Array


def ratios_of(gate: GateTensor, depth: int) -> Ratios | None:
    """Those of words up to so long, if the gate's matrices are monomial or a finite group."""
    if isinstance(gate, CircuitTensors):
        return _finite_ratios(gate)
    if not (isinstance(gate, ControlledGate) and gate.is_monomial):
        return None
    exact, labels = monomials.Monomials.of(gate.generators, balanced=True), len(gate.unitaries)
    rows, moved, _ = monomials.ratios(exact.elements, max(depth, 1))
    return Ratios(moved.reshape(-1, labels, labels), gate.block(exact.matrices(rows)))


@cached
def _finite_ratios(tensors: CircuitTensors) -> Ratios | None:
    """In a group's algebra, the diagonal of R lists the matrices of all its elements."""
    g, elements = np.einsum("jabj->jab", tensors.W), np.einsum("xxab->xab", tensors.R)
    is_controlled = np.count_nonzero(g) == np.count_nonzero(tensors.W) and not tensors.is_weak
    if not is_controlled or (len(g) * len(elements)) ** 2 > 1e7:
        return None
    matrices = np.concatenate([np.eye(g.shape[1])[None], elements])
    left, right = probes(2, g.shape[1])  # a matrix is known by one of its matrix elements
    marks = np.einsum("ia,yab,jb->yij", g.conj() @ left, matrices, g @ right, optimize=True)
    gaps = np.abs(marks[..., None] - left @ matrices @ right)
    moved = (gaps < 1e-12).argmax(axis=-1)
    return Ratios(moved, matrices) if gaps.min(axis=-1).max() < 1e-12 else None


@cached
def supports(moved: Array, alpha: int, cells: int | None, layers: int) -> list[Closure]:
    """The tuples in each stretch of a row, from left to right: [in ratios, out ratios].

    The words start at the right edge, where the controls are inside a block. On the left no
    output reads the out ratios, and they are dropped.
    """
    bras = np.array(list(itertools.product(range(moved.shape[1]), repeat=alpha)))
    numbers = moved.reshape(-1, moved.shape[1] ** 2).astype(np.int32)

    def stretch(starts: Array, is_inside: bool, depth: int) -> Closure:
        kets = np.roll(bras, 1, axis=1) if is_inside else bras
        moves = np.hstack([np.roll(kets, -1, axis=1), kets]) + np.tile(bras, 2) * moved.shape[2]
        moves = moves[:, : starts.shape[1]]
        return closure(starts, lambda rows: numbers[rows[:, None], moves], depth)

    identity, ends = np.zeros((1, 2 * alpha), np.int32), min(layers, cells or layers)
    if cells is None:
        return [stretch(identity[:, :alpha], False, layers)]
    right = stretch(identity, True, ends)
    middle = stretch(right.rows, False, layers - ends)
    return [stretch(middle.rows[:, :alpha], False, ends), middle, right]


def depth_of(cells: int | None, layers: int) -> int:
    """The longest word in a row."""
    return layers + min(layers, cells or 0)


class RatioReplicas(Replicas):
    """The networks of α copies, for up to ``layers`` layers. The row holds the bare state."""

    def __init__(
        self, gate: GateTensor, state: State, alpha: int, cells: int | None, layers: int
    ) -> None:
        self.gate, self.initial = gate, state
        if isinstance(gate, ControlledGate):
            state = oriented(gate, state)
        super().__init__(Row.at_rest(state), alpha)
        ratios = ratios_of(gate, depth_of(cells, layers))
        assert ratios is not None
        self.matrices = ratios.matrices
        self.supports = supports(ratios.moved, alpha, cells, layers)
        self.axis = 2 * alpha + 1  # of the tuples; those of the α labels follow
        self._stretch_steps: dict[tuple[int, int], Step] = {}

    def block(self, layers: Array, cells: int | None) -> Block:
        block = Block.after(layers, cells)
        if not isinstance(self.gate, ControlledGate):
            return block
        start = oriented_start(self.gate, self.initial, block.start, block.stop - block.start)
        return Block.after(layers, cells, start)

    def _cells(self, block: Block) -> Iterator[Run]:
        bounds, left = block.bounds(), self.supports[0]

        def runs(stretch: int) -> list[Run]:
            step = functools.partial(self._stretch_cell, stretch)
            return self.row.periods.runs(bounds[stretch], bounds[stretch + 1], step)

        yield Run([(opening(np.ones(len(left.rows)), self.axis),)])
        yield from runs(0)
        if len(self.supports) > 1 and block.v_from[0] < block.rho_until[0]:
            # Gates inside the block change no entropy, so its two ends meet only by the state.
            yield Run([self._link(left.starts[self.supports[1].starts[:1]], len(left.rows))])
            yield from self._inside(bounds[1], bounds[2])
            yield Run([self._link(np.zeros(len(self.supports[2].rows), int), 1)])
            yield from runs(2)
        elif len(self.supports) > 1:
            middle = self.supports[1]
            yield Run([self._link(left.starts, len(left.rows))])
            yield from runs(1)
            yield Run([self._link(middle.starts, len(middle.rows))])
            yield from runs(2)
        yield Run([(closing(np.eye(1, len(self.supports[-1].rows))[0], self.axis),)])

    def _link(self, sources: Array, size: int) -> Step:
        """Each tuple on the right takes the value of its source among ``size`` on the left."""
        matrix = _rows(np.ones(len(sources)), sources[:, None], len(sources), size)
        return (Factor((self.axis,), matrix, (size,), (len(sources),)),)

    def _stretch_cell(self, stretch: int, cell: int) -> Step:
        if (stretch, cell) not in self._stretch_steps:
            target, control = (self.row.state.tensor(2 * cell + leg) for leg in (0, 1))
            is_product = len(target) == len(control) == control.shape[2] == 1
            make = self._product_cell if is_product else self._mps_cell
            self._stretch_steps[stretch, cell] = make(stretch, target, control)
        return self._stretch_steps[stretch, cell]

    def _read(self, stretch: int) -> Array:
        """The ratios [copy, tuple] that the targets get, which are inside only on the left."""
        return self.supports[stretch].rows[:, -self.alpha :].T

    def _product_cell(self, stretch: int, target: Array, control: Array) -> Step:
        moved, size = self.supports[stretch].moved, len(self.supports[stretch].rows)
        overlaps = target.ravel().conj() @ self.matrices @ target.ravel()
        weights = functools.reduce(np.kron, [np.abs(control.ravel()) ** 2] * self.alpha)
        values = overlaps[self._read(stretch)].prod(axis=0)[moved] * weights
        return (Factor((self.axis,), _rows(values, moved, size, size), (size,), (size,)),)

    def _mps_cell(self, stretch: int, target: Array, control: Array) -> Step:
        moved, size = self.supports[stretch].moved, len(self.supports[stretch].rows)
        d, labels, wire = target.shape[1], control.shape[1], 2 * self.alpha
        places = np.arange(size + 1)
        step: list[Factor] = []
        for k, read in enumerate(self._read(stretch)):
            ket, bra = 2 * (k + (stretch == 0)) % wire, 2 * k + 1
            blocks = sparse.bsr_array((self.matrices[read], places[:-1], places)).tocsr()
            blocks.eliminate_zeros()
            step += [
                Factor.of(np.einsum("lpr->rpl", target)[..., None], (ket, wire)),
                Factor((self.axis, wire), blocks, (size, d), (size, d)),
                Factor.of(np.einsum("lpr->rlp", target.conj())[:, None], (bra, wire)),
            ]
        wires = tuple(range(self.axis + 1, self.axis + 1 + self.alpha))
        kept = np.einsum("lpr,pq->rqlp", control.conj(), np.eye(labels))
        for k, label in enumerate(wires):
            ket = 2 * (k + (stretch == 2)) % wire
            step += [
                Factor.of(np.einsum("lpr->rpl", control)[..., None], (ket, label)),
                Factor.of(kept, (2 * k + 1, label)),
            ]
        count = moved.shape[1]
        picked = _rows(np.ones(moved.shape), moved * count + np.arange(count), size, size * count)
        shapes = (size, *[labels] * self.alpha), (size, *[1] * self.alpha)
        return (*step, Factor((self.axis, *wires), picked, *shapes))


def _rows(values: Array, columns: Array, height: int, width: int) -> sparse.csr_array:
    """The matrix whose first rows have these values in these columns, and whose others are 0."""
    starts = np.minimum(np.arange(height + 1), len(columns)) * columns.shape[1]
    indices = columns.astype(np.int32).ravel(), starts.astype(np.int32)
    return sparse.csr_array((values.ravel(), *indices), shape=(height, width))
