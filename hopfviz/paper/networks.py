r"""Sec. II: Theorem 1 needs no unitarity, so it also gives partition functions.

Let m ρ-lines cross n v-lines, and close both ends of every line with a vector:

         \ /                                  |     |   |     |
      \   W   /
       \ / \ /          =            counit---R--…--R---V--…--V---unit
        W   W
       / \ / \                                |     |   |     |
          W
         / \

Each crossing is a vertex of weight W, and the network is the sum over the labels on all edges.
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.paper.tensors import Tensors

Ends = Sequence[tuple[np.ndarray, np.ndarray]]


def rectangle(tensors: Tensors, rho_lines: Ends, v_lines: Ends) -> complex:
    """The rectangle as one row. A line is its pair of vectors (in, out); they go from the left."""
    bond = tensors.counit
    for tensor, lines in (tensors.R, rho_lines), (tensors.V, v_lines):
        for start, end in lines:
            # bond[left] tensor[left, right, out, in] start[in] end[out] -> [right]
            bond = bond @ (tensor @ start @ end)
    return complex(bond @ tensors.unit)
