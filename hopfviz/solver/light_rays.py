"""⟨a_site(t) b_origin⟩ for any dual-unitary gate, after Bertini, Kos and Prosen (2019).

Off the two light rays it is ⟨a⟩⟨b⟩. On one, each layer takes a through the same channel: the gate,
with the line that it crosses traced out.
"""

import math
from collections.abc import Sequence

import numpy as np

from hopfviz.algebra.equations import dual_unitarity
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.contraction.krylov import powers
from hopfviz.core.arrays import Array
from hopfviz.solver.grid import Local, Placed

METHOD = "exact: one-site channel of a dual-unitary gate"


def apply_to(gate: GateTensor, product: Sequence[Local]) -> bool:
    """Whether this is a two-point function, of a gate that is dual-unitary to rounding."""
    return len(product) == 2 and not gate.is_weak and dual_unitarity(gate.W) < 1e-13


def average(gate: GateTensor, product: Sequence[Placed]) -> Array:
    """⟨a⟩ for one operator, or ⟨a(t) b⟩ for two, at infinite temperature."""
    means = [np.trace(factor.matrix) / len(factor.matrix) for factor in product]
    values = np.full(len(product[0].sites), math.prod(means), complex)
    if len(product) == 1:
        return values
    a, b = product
    on_ray = a.sites + (a.layers if a.leg else -a.layers) == b.sites
    if on_ray.any():
        W, d = gate.W.transpose(1, 0, 3, 2) if a.leg else gate.W, len(a.matrix)

        def channel(matrix: Array) -> Array:  # W is [crossed out, out, in, crossed in]
            moved = np.einsum("ca,iabj->icbj", matrix, W)
            return np.tensordot(W.conj(), moved, ((0, 1, 3), (0, 1, 3))) / len(W)

        steps, which = np.unique(a.layers[on_ray], return_inverse=True)
        evolved = powers([channel], a.matrix - means[0] * np.eye(d), steps)
        values[on_ray] += np.einsum("nab,ba->n", evolved, b.matrix)[which] / d
    return values
