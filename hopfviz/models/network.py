"""Theorem 1: rectangles and triangles of a tensor that need not be unitary."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hopfviz.algebra import axioms, bialgebras, equations
from hopfviz.algebra.bialgebras import Triple
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.structure import Algebra, Ingredients
from hopfviz.contraction.crossings import summed
from hopfviz.contraction.products import Scaled, times_product
from hopfviz.contraction.rounding import Estimate, Noise
from hopfviz.core import limits
from hopfviz.core.arguments import flag, whole_number
from hopfviz.core.arrays import Array, frozen, numeric, require_rows
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.models.inputs import array_from, integers_from
from hopfviz.models.network_legs import is_regular, triple_of
from hopfviz.models.network_rows import Row, contracted

_MOST_WEIGHTS = 2**23
_FEW_LINES = 32
"""Up to so many lines, a zero may be given to rounding, as direct summation would give it."""


class Network:
    """The networks of the tensor W[i, a, b, j] = ρ(v_ij)_ab of a bialgebra or prebialgebra.

    A ρ-line enters a vertex as b and leaves as a; a v-line enters as j and leaves as i.
    Get one from ``load_network``, ``Network.monoid``, ``Network.taft`` or ``model.network``.

    Args:
        source: An algebra with its ρ and v, or else just a gate, which is summed directly.
        title: A short name.
        notes: Anything that was done to the input.

    >>> import hopfviz as hz
    >>> ends = dict.fromkeys(["rho_in", "rho_out", "v_in", "v_out"], [[2, 1]] * 100_000)
    >>> round(hz.Network.taft(2).rectangle(**ends, log=True).real)
    321888
    """

    def __init__(
        self, source: Triple | Ingredients | GateTensor, title: str, notes: tuple[str, ...] = ()
    ) -> None:
        if not isinstance(source, Triple | Ingredients | GateTensor):
            raise InputError(
                "A network comes from load_network, Network.monoid, Network.taft or "
                f"model.network, not from {quoted(source)}."
            )
        self._source, self.title, self.notes = source, title, notes

    def __repr__(self) -> str:
        return f"<Network of {self.title} with legs {self.dims}>"

    @classmethod
    def monoid(
        cls, table: ArrayLike | str, rho: ArrayLike | None = None, v: ArrayLike | None = None
    ) -> "Network":
        """The network in which a v-line carries an element g, and applies ρ(g) to each ρ-line.

        Args:
            table: Entry [g][h] is the product gh. The elements count from 0, or from 1.
            rho: A matrix for each element, with axes [g, a, b]. None is the regular representation.
            v: The elements that a v-line can carry, or an array [i, j, g]. None is all of them.
        """
        with blame("table"):
            products = integers_from(table, "table")
            algebra = bialgebras.monoid_algebra(products)
        if not is_regular(v) and array_from(v, "v").ndim < 2:
            elements, first = integers_from(v, "v").ravel(), products.min()
            if (
                not 0 < len(elements) <= limits.SITE_DIMENSION
                or not np.isin(elements, products).all()
            ):
                raise InputError(
                    f"v must list 1 to {limits.SITE_DIMENSION} of the elements {first} to "
                    f"{products.max()}, not {quoted(v)}.",
                    "v",
                )
            v = np.eye(len(elements))[:, :, None] * np.eye(len(products))[elements - first]
        return cls(triple_of(algebra, rho, v), algebra.name)

    @classmethod
    def taft(
        cls, n: int = 2, rho: ArrayLike | None = None, v: ArrayLike | None = None
    ) -> "Network":
        """The network of the Taft algebra of dimension n², which for n = 2 is Sweedler's.

        gⁿ = 1, xⁿ = 0, xg = q·gx, Δ(g) = g⊗g and Δ(x) = x⊗1 + g⊗x, with q = exp(2πi/n).
        Basis element a + n·b is gᵃxᵇ.

        Args:
            n: From 2 to 16.
            rho: An array [x, a, b] or "regular". None is g|k⟩ = q⁻ᵏ|k⟩ and x|k⟩ = |k+1⟩, k < n.
            v: An array [i, j, x] or "regular". None is that in Δ(xⁱ) = Σ v_ij ⊗ xʲ, i < n.
        """
        usual = bialgebras.taft(whole_number(n, "n", 2, math.isqrt(limits.ALGEBRA_DIMENSION)))
        legs = usual.rho if rho is None else rho, usual.v if v is None else v
        return cls(triple_of(usual.algebra, *legs), usual.algebra.name)

    @cached_property
    def tensor(self) -> Array:
        """W[i, a, b, j], the weight of a vertex."""
        if isinstance(source := self._source, GateTensor):
            return source.W
        (bond, d_rho, _), d_v = source.rho.shape, len(source.v)
        W = contracted(source.v.reshape(-1, bond), source.rho.reshape(bond, -1)).values
        return frozen(W.reshape(d_v, d_v, d_rho, d_rho).transpose(0, 2, 3, 1))

    @property
    def dims(self) -> tuple[int, int]:
        """The dimensions of a ρ-line and of a v-line."""
        return self.tensor.shape[2], self.tensor.shape[3]

    @property
    def bond_dimension(self) -> int | None:
        """The dimension of the algebra; None for a model that has no finite one."""
        return None if isinstance(self._source, GateTensor) else self._source.algebra.dimension

    @property
    def kind(self) -> str:
        """Such as "prebialgebra", "weak bialgebra" or "Hopf algebra"; "gate" without an algebra."""
        return self._classified[0]

    @property
    def is_semisimple(self) -> bool:
        """Whether the algebra is a sum of matrix algebras. If not, no star makes it C*."""
        source = self._source
        return isinstance(source, GateTensor) or bialgebras.is_semisimple(source.algebra)

    def check(self) -> dict[str, float]:
        """The residual of each axiom of its ``kind``, and of the equations that solve it."""
        return axioms.measured(self._classified[1]) | self._residuals

    def rectangle(
        self,
        *,
        rho_in: ArrayLike,
        rho_out: ArrayLike,
        v_in: ArrayLike,
        v_out: ArrayLike,
        log: bool = False,
        error: bool = False,
    ) -> Any:
        """The complex value of the network in which m ρ-lines cross n v-lines.

            counit · R₁ … R_m · V₁ … V_n · unit        R_k = Σ out_k[a] R[:, :, a, b] in_k[b]

        The lines start side by side, the ρ-lines on the left. No vector is conjugated.

        Args:
            rho_in: A vector for the start of each ρ-line, from the left.
            rho_out: One for the end of each, in the same order.
            v_in: The same for the starts of the v-lines.
            v_out: And for their ends.
            log: Return ln|Z| + i arg Z, which cannot overflow. That of 0 is −inf.
            error: Return the pair (value, estimate of its absolute error). Without this, a value
                that rounding leaves fewer than six digits is refused.
        """
        return self._value([rho_in, rho_out, v_in, v_out], False, log, error)

    def triangle(
        self,
        *,
        rho_in: ArrayLike,
        rho_out: ArrayLike,
        v_in: ArrayLike,
        v_out: ArrayLike,
        log: bool = False,
        error: bool = False,
    ) -> Any:
        """The value of the network in which v-line k crosses the ρ-lines 1 to k.

            counit · R₁ V₁ R₂ V₂ … R_m V_m · unit

        The lines start in the order ρ v ρ v …, so there are as many of each kind.

        Args:
            rho_in: A vector for the start of each ρ-line, from the left.
            rho_out: One for the end of each, in the same order.
            v_in: The same for the starts of the v-lines.
            v_out: And for their ends.
            log: As for ``rectangle``.
            error: As for ``rectangle``.
        """
        return self._value([rho_in, rho_out, v_in, v_out], True, log, error)

    def _value(self, given: Sequence[Any], is_triangle: bool, log: bool, error: bool) -> Any:
        log, error = flag(log, "log"), flag(error, "error")
        ends = [*_ends(given[:2], "rho", self.dims[0]), *_ends(given[2:], "v", self.dims[1])]
        m, n = len(ends[0]), len(ends[2])
        if is_triangle and m != n:
            raise InputError(
                f"A triangle has as many ρ-lines as v-lines, not {m:,} and {n:,}.", "v_in"
            )
        log_scale = -math.inf
        if m + n <= _FEW_LINES and not log:
            with np.errstate(divide="ignore"):
                log_scale = sum(np.log(np.hypot.reduce(abs(end), 1)).sum() for end in ends)
        estimates = []
        for method in self._methods(ends, is_triangle):
            estimates.append(found := Estimate(method, max(self._residuals.values())))
            if found.is_accurate(log_scale):
                break
        else:
            found = min(estimates, key=lambda estimate: estimate.log_error)
            if not (error or (log and found.has_accurate_logarithm)):
                raise found.refusal()
        value, miss = found.logarithm() if log else found.plain()
        if not any(map(np.iscomplexobj, [self.tensor, *ends])):  # a complex basis leaves rounding
            sign = math.pi * (abs(value.imag) > math.pi / 2)
            value = complex(value.real, sign if log else 0)
        return (value, miss) if error else value

    def _methods(self, ends: list[Array], is_triangle: bool) -> Iterator[Callable[[Noise], Scaled]]:
        """The ways to compute a value, the likeliest to keep its digits first."""
        weights = _weights(*ends[:2]), _weights(*ends[2:])
        m, n = map(len, weights)
        if not (m and n):
            yield partial(_uncrossed, weights, self.dims)
        elif isinstance(self._source, GateTensor):
            W = self._source.W
            yield lambda noise: summed(noise(W), list(map(noise, ends)), is_triangle=is_triangle)
        else:
            arrays = [*ends, self._row.R.values, self._row.V.values]
            is_positive = all(np.isrealobj(array) and array.min() >= 0 for array in arrays)
            is_short = m + n <= _FEW_LINES
            order = [True, False] if is_positive or is_short else [False, True]
            for in_own_basis in [True] if is_triangle else order:
                rows = [self._row] if in_own_basis else self._triangular_row.selected(m, n)
                yield from (partial(row.value, *weights, is_triangle=is_triangle) for row in rows)

    @cached_property
    def _row(self) -> Row:
        return Row.of(self._source)  # type: ignore[arg-type]

    @cached_property
    def _triangular_row(self) -> Row:
        return self._row.triangular(self._source)  # type: ignore[arg-type]

    @cached_property
    def _residuals(self) -> dict[str, float]:
        """Those on which the values rest."""
        if isinstance(source := self._source, GateTensor):
            return equations.gate_residuals(source)
        algebra = source.algebra
        checks = axioms.on(algebra, axioms.prebialgebra_axioms(algebra))
        checks += axioms.leg_axioms(algebra, source.rho, source.v)
        R, V = (
            tensor.values.transpose(1, 2, 0).reshape(algebra.dimension, -1, d, d)
            for tensor, d in zip((self._row.R, self._row.V), self.dims, strict=True)
        )
        row = equations.row_residuals(self.tensor, R, V, algebra.counit, algebra.unit)
        return axioms.measured(checks) | row

    @cached_property
    def _classified(self) -> tuple[str, axioms.Checks]:
        if isinstance(source := self._source, GateTensor):
            return "gate", []
        algebra = source.algebra
        return bialgebras.classified(
            algebra, algebra.antipode if isinstance(algebra, Algebra) else None
        )


def _uncrossed(weights: Sequence[Scaled], dims: Sequence[int], noise: Noise) -> Scaled:
    """Lines of one kind alone. In a prebialgebra, a row of only R or only V would be wrong."""
    value = Scaled.of(np.ones((1, 1)))
    for lines, d in zip(weights, dims, strict=True):
        if len(lines):
            value = times_product(value, [(noise(np.eye(d).reshape(1, 1, -1)), lines)])
    return value


def _ends(given: Sequence[Any], leg: str, size: int) -> list[Array]:
    """The vectors into and out of one kind of line, as [line, index]."""
    found = []
    for vectors, name in zip(given, (f"{leg}_in", f"{leg}_out"), strict=True):
        with blame(name):
            require_rows(vectors, name)
            array = numeric(vectors, name)
            array = array.reshape(0, size) if array.shape == (0,) else array
            if array.ndim != 2 or array.shape[1] != size:
                raise InputError(
                    f"{name} must list one vector of length {size} for each line, such as "
                    f"[vector] * 10; it has shape {array.shape}."
                )
        found.append(array)
    if len(found[0]) != len(found[1]):
        raise InputError(
            f"{leg}_in has {len(found[0]):,} vectors and {leg}_out has {len(found[1]):,}; "
            "each line needs one at either end.",
            f"{leg}_out",
        )
    return found


def _weights(into: Array, out_of: Array) -> Scaled:
    """out[a]·in[b] for each line, as [line, (a, b)]."""
    count, size = into.shape
    if count > 1 and (into == into[0]).all() and (out_of == out_of[0]).all():
        return _weights(into[:1], out_of[:1]).repeated(count)
    if count > (most := _MOST_WEIGHTS // size**2):
        raise InputError(
            f"Lines of dimension {size} with different vectors are limited to {most:,}."
        )
    outer = Scaled.of(out_of[:, :, None]) * Scaled.of(into[:, None])
    return Scaled(outer.mantissa.reshape(count, size**2), outer.exponent.reshape(count, size**2))
