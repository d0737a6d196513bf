"""The entanglement of the atoms from 0 on with all the others, on the infinite chain.

It is not that of the qutrits: a cut between two qutrits leaves a copy of one atom on both sides.
The cut between atoms −1 and 0 runs through qutrit 0, which holds both. That qutrit is at the tip
of the triangle, so it is the row's first output after an even number of layers and its last after
an odd number. We split that output in two, and otherwise use the solver's half-chain replicas.
"""

import functools
import math

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.solver import engine, replicas
from hopfviz.solver.block import Block
from hopfviz.solver.grouping import groups
from hopfviz.solver.network import Factor, Run, Step, Word, closing, opening
from hopfviz.solver.row import Row
from hopfviz.states.state import State

_ATOMS = np.array([[[0, 1], [0, 0]], [[0, 0], [1, 0]], [[0, 0], [0, 1]]])
"""[qutrit, left atom, right atom], with atoms in the order (I, τ)."""

_JOB = engine.Job("This entropy", "Take a shorter pattern, or a ring.", "alpha")


@cached
def entropies(tensors: CircuitTensors, state: State, alpha: int, layers: int) -> Array:
    """The Rényi entropy after each layer, for a product state of atoms and a whole α ≥ 2."""
    if not layers:
        return np.zeros(1)
    cost = replicas.estimate(tensors, state, alpha, None, layers)
    if not cost.fits:
        raise InputError(
            f"α = {alpha:g} is out of reach on the infinite chain; "
            f"{'lower it' if alpha > 2 else 'take a shorter pattern'}, or take a ring.",
            "alpha",
        )
    row, n = Row.sparse(tensors, state), np.arange(layers) + 1
    copies, block = _SplitCopies(row, alpha), Block.after(n, None)
    ends = np.array([block.start, block.start + 1, block.stop - 1, block.stop])
    words = ((q, copies.word(n[q])) for q in groups(n % 2, *row.pattern.twin(ends)))
    with _JOB.reserve(cost.size, cost.seconds):
        values, shifts = engine.contract(words, layers, _JOB, sparse=True)
    return np.append(0.0, (np.log(values) + shifts * math.log(2)) / (1 - alpha))


class _SplitCopies:
    """α copies of the row and of its conjugate, on the axes (ket₁, bra₁, …, ket_α, bra_α)."""

    def __init__(self, row: Row, alpha: int) -> None:
        self.row, self.alpha = row, alpha
        self.cell = functools.cache(self._cell)

    def word(self, layers: Array) -> Word:
        """The word for times that differ only by whole periods of the pattern."""
        row, (start, stop, *_) = self.row, Block.after(layers, None)
        first, last = row.pattern.twin(np.array([start[0], stop[0] - 1])).tolist()
        if layers[0] % 2:
            cells = [*row.pattern.runs(start, stop - 1, self.cell), Run([self.cell(last, 1)])]
        else:
            cells = [Run([self.cell(first, 0)]), *row.pattern.runs(start + 1, stop, self.cell)]
        left = self._copied(opening(row.left(first), 0, 1), inside=False)
        right = self._copied(closing(row.right(last + 1), 0, 1), inside=True)
        return [Run([left]), *cells, Run([right])]

    def _cell(self, cell: int, split_leg: int | None = None) -> Step:
        """The ρ output is inside the half chain and the v output is not, unless one is split."""
        step: Step = ()
        for leg in (0, 1):
            tensor = self.row.tensor(2 * cell + leg)  # [left, right, out]
            if leg != split_leg:
                step += self._traced(tensor, inside=leg == 0)
                continue
            # The right atom rides along the bond, and comes out one site later.
            lefts, rights, _ = tensor.shape
            left_atom = np.einsum("lrq,qab->lrba", tensor, _ATOMS).reshape(lefts, 2 * rights, 2)
            right_atom = np.eye(2 * rights).reshape(2 * rights, rights, 2)
            step += self._traced(left_atom, inside=False) + self._traced(right_atom, inside=True)
        return step

    def _traced(self, tensor: Array, inside: bool) -> Step:
        pair = np.einsum("lrp,msp->rslm", tensor, tensor.conj())
        return self._copied(Factor.of(pair, (0, 1)), inside)

    def _copied(self, factor: Factor, inside: bool) -> Step:
        kets = np.roll(np.arange(self.alpha), -inside).tolist()
        return tuple(factor.on(2 * ket, 2 * bra + 1) for bra, ket in enumerate(kets))
