r"""Sec. II and III B: a light cone of gates is a single row of R and V.

The circuit is a brick wall, Eq. (7). Its first layer acts on the sites (0, 1), (2, 3), … and its
second on (1, 2), (3, 4), … Even sites start as ρ-legs, whose lines move one site to the right with
each layer. Odd sites start as v-legs, whose lines move left.

In U†OU, every gate outside the past light cone of O meets its own inverse and drops out. What
remains after n layers is a triangle on n cells of two sites. Eq. (3) says that this is an MPO:

             i3   a1
               \ /
          i2    W    a2
            \  / \  /                          a1  i1  a2  i2  a3  i3
       i1    W     W    a3                     |   |   |   |   |   |
         \  / \   / \  /        =      counit--R---V---R---V---R---V--unit
          W     W     W                        |   |   |   |   |   |
         / \   / \   / \                       b1  j1  b2  j2  b3  j3
        b1 j1 b2 j2 b3 j3

The proof, Eq. (4), starts from the row. By the pentagon, each R V is a V R with a gate below it,
and so a whole layer comes out. The V that is now next to the counit and the R next to the unit are
plain wires (the second line of Eq. (1); Eq. (A20) for a weak algebra). That leaves a row one cell
shorter, and so on to the tip.

Two things matter from here on:

- The row grows longer with time, but its bond stays the dimension of the algebra. TEBD would
  apply the gates one by one, and its bond would grow exponentially.
- In the row, each line comes out on the site where it went in. So the tip's two legs are at the
  row's two ends: a1 on the first site, and i3 on the last.
"""

from collections.abc import Sequence

import numpy as np

from hopfviz.paper.tensors import Tensors


def is_rho_leg(site: int, layers: int) -> bool:
    """Whether a ρ-line is on ``site`` after this many layers."""
    return (site + layers) % 2 == 0


def origin(site: int, layers: int) -> int:
    """Where the line that is now on ``site`` began. An operator on it acts there in the row."""
    return site - layers if is_rho_leg(site, layers) else site + layers


def light_cone(site: int, layers: int) -> range:
    """The base of the triangle that has ``site`` as one of the two legs at its tip."""
    if layers < 1:
        raise ValueError("A triangle needs at least one layer; before that, read the state itself.")
    first = site - layers if is_rho_leg(site, layers) else site - layers + 1
    return range(first, first + 2 * layers)


def row_tensor(tensors: Tensors, site: int) -> np.ndarray:
    """The row's tensor on one site, with the axes [left, right, out, in]."""
    return tensors.R if site % 2 == 0 else tensors.V


# The rest of this file is Eq. (3) on a state vector, an array with one axis for each site.


def apply_gates(tensors: Tensors, vector: np.ndarray, axes: Sequence[int]) -> np.ndarray:
    """The left side of Eq. (3), gate by gate, on the given axes of a state vector.

    As in the row, each line stays on its axis, and ``lines`` records their order in space.
    """
    lines = list(axes)
    for layer in range(len(lines) // 2):
        for place in range(layer, len(lines) - layer, 2):
            rho_line, v_line = lines[place : place + 2]
            # W[i, a, b, j] vector[… b … j …] -> [i, a, others]
            vector = np.tensordot(tensors.W, vector, ([2, 3], [rho_line, v_line]))
            vector = np.moveaxis(vector, [0, 1], [v_line, rho_line])
            lines[place : place + 2] = v_line, rho_line
    return vector


def apply_row(tensors: Tensors, vector: np.ndarray, axes: Sequence[int]) -> np.ndarray:
    """The right side of Eq. (3), which gives the same vector."""
    row = [row_tensor(tensors, site) for site in range(len(axes))]
    return apply_mpo(tensors.counit, row, tensors.unit, vector, axes)


def apply_mpo(
    left: np.ndarray,
    row: Sequence[np.ndarray],
    right: np.ndarray,
    vector: np.ndarray,
    axes: Sequence[int],
) -> np.ndarray:
    """Apply left · row[0] · row[1] ⋯ right to a state vector, with row[k] on axes[k]."""
    vector = np.multiply.outer(vector, left)  # [sites…, bond]
    for tensor, axis in zip(row, axes, strict=True):
        # vector[… in …, left] tensor[left, right, out, in] -> [other sites…, right, out]
        vector = np.tensordot(vector, tensor, ([-1, axis], [0, 3]))
        vector = np.moveaxis(vector, -1, axis)
    return vector @ right
