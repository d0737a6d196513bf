"""The tools of the paper's appendices."""

from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

from hopfviz.algebra import allowed_space
from hopfviz.algebra.canonical_element import TRANSIENT, canonical_powers
from hopfviz.algebra.decomposition import components, generic_pair, restricted, tidy_basis
from hopfviz.algebra.structure import NEGLIGIBLE
from hopfviz.core.arguments import flag, whole_number
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError, one_of, quoted
from hopfviz.models.base import Model, gate_of, require_model
from hopfviz.models.inputs import array_from
from hopfviz.models.own_algebra import from_algebra
from hopfviz.models.own_gate import from_gate

_MOST_SITES = 2000


def canonical_element(model: Model, power: int = 1) -> Array:
    """A power of c = Σ_x x⊗δ_x, as the matrix of the coefficients of x⊗δ_y.

    Args:
        model: One with an algebra, over whose basis x and y run.
        power: From 1 up.

    >>> import hopfviz as hz
    >>> hz.canonical_element(hz.Dihedral(), power=6)[0]  # the unit times the counit
    array([1., 1., 1., 1., 1., 1.])
    """
    power = whole_number(power, "power", 1, 10**18)
    algebra = require_model(model).algebra
    if power > (period := int(model.exponent)) + TRANSIENT:
        power = TRANSIENT + (power - TRANSIENT) % period
    return cleaned(next(islice(canonical_powers(algebra), power - 1, None)), NEGLIGIBLE)


def circuit_mpo(model: Model, shape: str, cells: int) -> list[Array]:
    """A patch of gates as an MPO: 2·cells tensors [left, right, out, in], with the ends closed.

    A triangle is counit · R V … R V · unit. Each output stays on the site where its line starts;
    in the inverted triangle each input is on the site where its line ends.

    Args:
        model: One with an algebra.
        shape: "triangle" (ρ v ρ v …), "diamond" (ρ … ρ v … v) or "inverted triangle" (v ρ v ρ …).
        cells: Half the number of sites.

    >>> import hopfviz as hz
    >>> [tensor.shape for tensor in hz.circuit_mpo(hz.Fibonacci(), "diamond", cells=2)]
    [(1, 13, 3, 3), (13, 13, 3, 3), (13, 13, 3, 3), (13, 1, 3, 3)]
    """
    t, cells = require_model(model).tensors, whole_number(cells, "cells", 1, 100_000)
    rows = {
        "triangle": (t.counit, [t.R, t.V] * cells, t.unit),
        "diamond": (t.counit, [t.R] * cells + [t.V] * cells, t.unit),
        "inverted triangle": (t.unit, [t.V_inverted, t.R_inverted] * cells, t.counit),
    }
    left, row, right = rows[one_of(shape, rows, "shape")]
    row[0] = np.tensordot(left, row[0], (0, 0))[None]
    row[-1] = np.tensordot(right, row[-1], (0, 1))[:, None]
    return row


def allowed_dimension(model: Model, sites: int, periodic: bool = False) -> int:
    """The number of states that the constraint allows on a chain, or on a ring.

    It is the trace of the product of the projectors on all bonds.

    Args:
        model: Any model.
        sites: The length, from a ρ-leg on.
        periodic: Whether the last site is joined to the first.

    >>> import hopfviz as hz
    >>> [hz.allowed_dimension(hz.Fibonacci(), sites) for sites in range(1, 7)]
    [3, 5, 8, 13, 21, 34]
    """
    gate, sites = gate_of(model), whole_number(sites, "sites", 1, _MOST_SITES)
    if flag(periodic, "periodic") and sites % 2:
        raise InputError(f"A ring has an even number of sites; try {sites + 1}.", "sites")
    is_exact = not gate.is_weak or allowed_space.allowed_neighbours(gate)
    if not is_exact and sites * np.log10(model.growth_rate) > 22:
        raise InputError(
            "This count is too large to find exactly; use fewer sites, or model.growth_rate.",
            "sites",
        )
    return allowed_space.allowed_dimension(gate, sites, periodic)


def invariant_subspaces(model: Model, leg: str = "rho") -> list[Array]:
    """The smallest subspaces of a leg ("rho" or "v") that the gate keeps, as orthonormal columns.

    Args:
        model: Any model.
        leg: "rho" for subspaces S with U(S ⊗ v) ⊆ v ⊗ S, or "v" for the other leg.

    >>> import hopfviz as hz
    >>> [basis.shape[1] for basis in hz.invariant_subspaces(hz.RegularGroup(group="S3"))]
    [1, 1, 2, 2]
    """
    if not isinstance(leg, str) or leg not in ("rho", "v"):
        raise InputError(f"leg must be 'rho' or 'v', not {quoted(leg)}.", "leg")
    operators = _operators_on(model, leg)
    bases = [copy for part in components(*generic_pair(operators)) for copy in part.copies]
    tidy = [
        cleaned(basis @ tidy_basis(restricted(operators, basis)), NEGLIGIBLE) for basis in bases
    ]
    return sorted(tidy, key=lambda basis: basis.shape[1])


def reduced(model: Model, rho: ArrayLike | None = None, v: ArrayLike | None = None) -> Model:
    """The circuit on invariant subspaces of its legs. Each is orthonormal columns, or None for all.

    Args:
        model: One with an algebra. Its gate U becomes (B ⊗ A)† U (A ⊗ B).
        rho: The columns A, such as one of the ``invariant_subspaces``.
        v: The columns B.

    >>> import hopfviz as hz
    >>> regular = hz.RegularGroup(group="S3")
    >>> hz.reduced(regular, rho=hz.invariant_subspaces(regular)[-1]).dims
    (2, 6)
    """
    on_rho, on_v = _subspace(require_model(model), "rho", rho), _subspace(model, "v", v)
    parts = model.ingredients
    by_element = parts.v.transpose(2, 0, 1)
    if max(_leak(parts.rho, on_rho), _leak(by_element, on_v)) < 1e-10:
        smaller_v = restricted(by_element, on_v).transpose(1, 2, 0)
        return from_algebra(parts.algebra, restricted(parts.rho, on_rho), smaller_v)
    # The gate keeps these subspaces though the algebra does not, so a smaller algebra is behind it.
    gate = np.kron(on_v, on_rho).T.conj() @ model.gate @ np.kron(on_rho, on_v)
    return from_gate(gate, legs=(on_rho.shape[1], on_v.shape[1]))


def _operators_on(model: Model, leg: str) -> Array:
    """What the gate does to one leg, for each way into and out of the other."""
    W = gate_of(model).W.transpose((0, 3, 1, 2) if leg == "rho" else (1, 2, 0, 3))
    return W[W.any(axis=(2, 3))]


def _subspace(model: Model, leg: str, given: object) -> Array:
    size = model.dims[leg == "v"]
    if given is None:
        return np.eye(size)
    basis = array_from(given, leg)
    is_shaped = basis.ndim == 2 and len(basis) == size and 0 < basis.shape[1] <= size
    if not is_shaped or np.abs(basis.T.conj() @ basis - np.eye(basis.shape[1])).max() > 1e-10:
        raise InputError(
            f"{leg} must have orthonormal columns of length {size}, "
            "such as those that invariant_subspaces gives.",
            leg,
        )
    if (leak := _leak(_operators_on(model, leg), basis)) > 1e-10:
        raise InputError(
            f"The gate leads out of this subspace of {leg} (by {leak:.2g}); "
            "invariant_subspaces lists those that it keeps.",
            leg,
        )
    return basis


def _leak(matrices: Array, basis: Array) -> float:
    return float(np.abs(matrices @ basis - basis @ restricted(matrices, basis)).max())
