"""The half chain's Tr ρ², as the average of an evolved swap in two copies of the state.

Tr ρ² = ⟨ψ, ψ| swap |ψ, ψ⟩, where the swap exchanges the copies on every ρ output of the row. In the
Heisenberg picture that is an MPO on pairs of sites, which can be shrunk before any state is
involved. Fibonacci's has a bond of 48, where the four rows of ``replicas`` keep 1,623 entries, and
an MPS multiplies either by the fourth power of its own bond.

    Λ─A*─A*─A*─A*─╮         both copies of the bra
      ║  ║  ║  ║  │
      □──□──□──□  ╳         the evolved swap, and the bare one on all that lies to its right
      ║  ║  ║  ║  │
    Λ─A──A──A──A──╯         both copies of the ket
"""

import functools
from collections.abc import Iterator

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.minimal import shrunk
from hopfviz.contraction.mpo import Mpo, doubled, trimmed
from hopfviz.contraction.network import Factor, Run, Step, closing, opening
from hopfviz.core.cache import cached
from hopfviz.solver.replicas import Replicas
from hopfviz.solver.row import Block, Row
from hopfviz.states.state import State

_MOST_ENTRIES = 1e7  # of a tensor of two rows, and of the non-zero ones of four
_WIRES, _SWAP = (4, 5), 6  # the axes after ket₁, bra₁, ket₂ and bra₂


@cached
def evolved_swap(tensors: CircuitTensors) -> Mpo | None:
    """Its MPO, whose vertical legs hold both copies, unless the algebra is too large."""
    cell, (d_rho, d_v) = (tensors.R, tensors.V), tensors.dims
    of_four = max(float(np.count_nonzero(t)) ** 4 / t.shape[2] ** 2 for t in cell)
    if max(tensors.R.size**2, tensors.V.size**2, of_four) > _MOST_ENTRIES:
        return None
    swap = np.eye(d_rho**2)[np.arange(d_rho**2).reshape(d_rho, d_rho).T.ravel()]
    sites = [doubled(np.kron(t, t), op) for t, op in zip(cell, (swap, np.eye(d_v**2)), strict=True)]
    edges = (np.kron(edge, edge) for edge in (tensors.counit, tensors.unit))
    left, right = (np.kron(edge, edge.conj()) for edge in edges)
    return shrunk((trimmed(left, sites, right, [d_rho**2, d_v**2]),), from_right=False)[0]


class SwapReplicas(Replicas):
    """The networks of two copies round an evolved ``swap``. The row holds the bare state."""

    def __init__(self, swap: Mpo, state: State) -> None:
        super().__init__(Row.at_rest(state), 2)
        self.swap = swap

    def _cells(self, block: Block) -> Iterator[Run]:
        yield Run([(opening(self.swap.left, _SWAP),)])
        yield from self.row.periods.runs(block.start, block.stop, functools.cache(self._swap_cell))
        yield Run([(closing(self.swap.right, _SWAP),)])

    def _swap_cell(self, cell: int) -> Step:
        step: list[Factor] = []
        for leg, site in enumerate(self.swap.sites):
            tensor = self.row.state.tensor(2 * cell + leg)
            ket = Factor.of(np.einsum("lpr->rpl", tensor)[..., None], (0, 1))
            bra = Factor.of(np.einsum("lpr->rlp", tensor.conj())[:, None], (0, 1))
            d = tensor.shape[1]
            step += [
                *(ket.on(2 * k, wire) for k, wire in enumerate(_WIRES)),
                Factor(
                    (_SWAP, *_WIRES), site.matrix, (site.before[0], d, d), (site.after[0], d, d)
                ),
                *(bra.on(2 * k + 1, wire) for k, wire in enumerate(_WIRES)),
            ]
        return tuple(step)
