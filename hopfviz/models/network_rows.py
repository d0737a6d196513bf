"""The row counit · R … V … · unit of a network, in a basis of its bond."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hopfviz.algebra.bialgebras import Triple
from hopfviz.algebra.radical import triangular_basis
from hopfviz.algebra.structure import NEGLIGIBLE, Ingredients
from hopfviz.contraction.products import Scaled, times_product
from hopfviz.contraction.rounding import Noise
from hopfviz.core.arrays import Array, cleaned, zeroed


class Sum(NamedTuple):
    """An array of sums, and the sums of their terms' absolute values, which set the rounding."""

    values: Array
    sizes: Array


def contracted(left: Any, right: Array) -> Sum:
    """A matrix product that is 0 where its terms cancel to rounding. What is merely small stays."""
    return _cancelled(left @ right, abs(left) @ abs(right), 1e-14)


def _between(before: Array, middle: Sum, after: Array) -> Sum:
    sizes = abs(before) @ middle.sizes @ abs(after)
    return _cancelled(before @ middle.values @ after, sizes, NEGLIGIBLE)


def _reached(edge: Array, tensor: Array, lines: int) -> Array:
    """Which entries of edge · tensor · tensor ⋯ can differ from 0, whatever the weights."""
    support, links = edge.ravel() != 0, np.asarray(tensor.any(axis=0))
    for bit in f"{lines:b}"[::-1]:
        support, links = support @ links if bit == "1" else support, links @ links
    return support


def _cancelled(values: Array, sizes: Array, share: float) -> Sum:
    values = zeroed(values, share * sizes)
    return Sum(values, sizes * (values != 0))


@dataclass(frozen=True, eq=False)
class Row:
    """``R`` and ``V`` have axes [(out, in), left, right]; the edges are [1, bond] and [bond, 1].

    In a rectangle, R and V may each have their own basis. Then ``join`` lies between the halves.
    """

    counit: Sum
    R: Sum
    V: Sum
    unit: Sum
    join: Sum

    @classmethod
    def of(cls, source: Triple | Ingredients) -> "Row":
        """The row in the algebra's own basis."""
        algebra, bond = source.algebra, source.algebra.dimension
        R = contracted(algebra.co.transposed(1, 0, 2).along(2), source.rho.reshape(bond, -1))
        V = contracted(algebra.mul.transposed(2, 0, 1).along(2), source.v.reshape(-1, bond).T)
        R, V = (Sum(*(part.T.reshape(-1, bond, bond) for part in both)) for both in (R, V))
        ends = algebra.counit[None], algebra.unit[:, None], np.eye(bond)
        counit, unit, join = (Sum(array, abs(array)) for array in ends)
        return cls(counit, R, V, unit, join)

    def triangular(self, source: Triple | Ingredients) -> "Row":
        """The same for rectangles: R multiplies in the dual algebra, and V in the algebra."""
        same = np.eye(source.algebra.dimension)
        bases = (triangular_basis(algebra) for algebra in (source.algebra.dual(), source.algebra))
        left, right = (same if basis is None else basis for basis in bases)
        from_left, from_right = (cleaned(np.linalg.inv(x), NEGLIGIBLE) for x in (left, right))
        return replace(
            self,
            counit=_between(np.eye(1), self.counit, from_left),
            R=_between(left, self.R, from_left),
            join=_between(left, self.join, right.T),
            V=_between(from_right.T, self.V, right.T),
            unit=_between(from_right.T, self.unit, np.eye(1)),
        )

    def selected(self, m: int, n: int) -> list["Row"]:
        """The same for m ρ-lines and n v-lines, without the terms that cancel by a selection rule.

        Only some simple modules occur in ρ^⊗m, and only some in v^⊗n. The others may be far
        larger in the opposite half, and then their rounding would be all that is left.
        """
        join, one = self.join.values, np.eye(1)
        back = cleaned(np.linalg.inv(join), NEGLIGIBLE)
        edge, R = _between(one, self.counit, join), _between(back, self.R, join)
        columns = _reached(edge.values, R.values, m)
        edge, V = _between(join, self.unit, one), _between(join, self.V, back)
        rows = _reached(edge.values, V.values.swapaxes(1, 2), n)
        # Either rule holds alone. Both hold together if their projectors commute.
        projector = join * columns @ back
        commute = np.abs(projector[rows[:, None] != rows]).max(initial=0) <= NEGLIGIBLE
        masks = [rows[:, None] * columns] if commute else [columns, rows[:, None]]
        return [replace(self, join=Sum(join * kept, self.join.sizes * kept)) for kept in masks]

    def value(self, rho: Scaled, v: Scaled, noise: Noise, *, is_triangle: bool) -> Scaled:
        """The row with the weights [line, (out, in)] on each kind of line."""
        counit, unit, join = (Scaled.of(noise(*x)) for x in (self.counit, self.unit, self.join))
        R, V = (noise(*tensor).transpose(1, 2, 0) for tensor in (self.R, self.V))
        rho, v = (lines.mapped(noise) for lines in (rho, v))
        if is_triangle:
            return times_product(counit, [(R, rho), (V, v)]) @ unit
        # Each half starts from its own edge, whose zeros leave out blocks of the bond.
        right = times_product(unit[None, :, 0], [(V.swapaxes(0, 1), v[::-1])])
        return times_product(counit, [(R, rho)]) @ join @ right[0, :, None]
