"""A fusion category that is given by a list of its F-symbols, which are checked."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hopfviz.algebra.anyons import Category
from hopfviz.algebra.f_equations import Symbols
from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError

ROUNDING = 2e-5
"""The largest residual, and the largest zero, of a table with six digits."""

_MORE_DIGITS = "If the table is rounded, give six decimals or more."


@dataclass(frozen=True, eq=False)
class FusionCategory(Category):
    """``values`` are those of the ``symbols``, in which object n is the user's ``labels[n]``."""

    labels: tuple[int, ...]
    symbols: Symbols
    values: Array

    @property
    def name(self) -> str:
        return f"a fusion category of rank {len(self.labels)}"

    @property
    def objects(self) -> tuple[int, ...]:
        return self.labels

    def fuse(self, a: int, b: int) -> list[int]:
        holds = self.symbols.rules[self.labels.index(a), self.labels.index(b)]
        return [c for c, is_in in zip(self.labels, holds.tolist(), strict=True) if is_in]

    def f_symbol(self, a: int, b: int, c: int, d: int, e: int, f: int) -> complex:
        return self._by_labels.get((a, b, c, d, e, f), 0.0)

    def quantum_dimension(self, a: int) -> float:
        """The largest eigenvalue of fusion with a."""
        return float(np.abs(np.linalg.eigvals(self.symbols.rules[self.labels.index(a)])).max())

    def generated_by(self, anyon: int) -> "FusionCategory":
        """The category of the objects in the anyon's powers, which hold its dual too."""
        kept = {anyon}
        while more := {c for a in kept for c in self.fuse(anyon, a)} - kept:
            kept |= more
        inside = np.isin(self.labels, list(kept))
        symbols = Symbols(self.symbols.rules[np.ix_(inside, inside, inside)])
        is_kept = inside[list(self.symbols.labels.values())].all(axis=0)
        return FusionCategory(tuple(sorted(kept)), symbols, self.values[is_kept])

    def refined(self) -> "FusionCategory":
        """The same category, with all the digits that its table lacked."""
        values = self.symbols.refined(self.values)
        if values is None:
            raise InputError(f"The pentagon has no exact solution near the table. {_MORE_DIGITS}")
        return replace(self, values=values)

    @cached_property
    def _by_labels(self) -> dict[tuple[int, ...], complex]:
        rows = np.array(self.labels)[list(self.symbols.labels.values())].T
        return dict(zip(map(tuple, rows.tolist()), self.values.tolist(), strict=True))


def checked_category(rows: Array, values: Array) -> FusionCategory:
    """The category with these symbols, or a refusal. A row holds a, b, c, d, e and f.

    The symbols that are not zero imply the fusion rules, and those not listed are zero.
    """
    is_zero = np.abs(values) <= ROUNDING
    objects = np.unique(rows[~is_zero])
    if not 2 <= len(objects) <= limits.CATEGORY_RANK:
        raise InputError(
            f"A table of F-symbols needs from 2 to {limits.CATEGORY_RANK} objects, the unit "
            f"included, and this one has {len(objects)}."
        )
    rules = np.zeros((len(objects),) * 3, bool)
    a, b, c, d, e, f = np.searchsorted(objects, rows[~is_zero]).T
    rules[a, b, e] = rules[e, c, d] = rules[b, c, f] = rules[a, f, d] = True
    _require_fusion_rules(rules, objects)

    symbols, is_known = Symbols(rules), np.isin(rows, objects).all(axis=1)
    given = dict(zip("abcdef", np.searchsorted(objects, rows[is_known]).T, strict=True))
    places = symbols.places(given, "abcdef")
    places, values = places[places >= 0], values[is_known][places >= 0]
    every = np.zeros(len(symbols), values.dtype)
    every[places] = values
    category = FusionCategory(tuple(objects.tolist()), symbols, every)
    if (clash := np.abs(every[places] - values) > ROUNDING).any():
        raise InputError(
            f"The table gives {_symbol(category, places[clash.argmax()])} twice, with different "
            "values. A category with multiplicities is not supported."
        )
    _require_equations(category, unlisted=np.setdiff1d(np.arange(len(symbols)), places))
    return category


def _require_fusion_rules(rules: Array, objects: Array) -> None:
    """They must be associative, with a unit and with duals."""
    advice = "Check the labels and the order of the columns, and that no rows are missing."
    counts, one = rules.astype(float), np.eye(len(rules))
    left = np.einsum("abe,ecd->abcd", counts, counts, optimize=True)
    right = np.einsum("bcf,afd->abcd", counts, counts, optimize=True)
    if (left != right).any():
        a, b, c, d = objects[np.argwhere(left != right)[0]]
        raise InputError(
            f"The table's fusion rules are not associative: ({a} × {b}) × {c} and "
            f"{a} × ({b} × {c}) do not hold {d} equally often. {advice}"
        )
    units = np.flatnonzero(((counts == one) & (counts.swapaxes(0, 1) == one)).all(axis=(1, 2)))
    if not len(units):
        raise InputError(f"The table's fusion rules have no unit object. {advice}")
    if (lacks_dual := counts[:, :, units[0]].sum(axis=1) != 1).any():
        raise InputError(
            f"In the table's fusion rules, {objects[lacks_dual.argmax()]} has no single dual. "
            f"{advice}"
        )
    if (count := int((left**2).sum())) > limits.F_SYMBOLS:
        raise InputError(
            f"The table's fusion rules allow {count:,} F-symbols, and the limit is "
            f"{limits.F_SYMBOLS:,}. Keep the rows of the category that your anyon generates."
        )


def _require_equations(category: FusionCategory, unlisted: Array) -> None:
    """Which of the pentagon and unitarity fail tells a gauge from a missing or a wrong row."""
    symbols, values, name = category.symbols, category.values, category.labels
    if (largest := np.abs(values).max()) > 1e50:  # its cube might overflow
        raise InputError(f"The table is not unitary: it has a symbol of modulus {largest:.2g}.")
    error, at = max((some.worst(values) for some in symbols.pentagons()), key=lambda x: x[0])
    defect, block = symbols.unitarity().worst(values)
    matrix = "F^{{{} {} {}}}_{}".format(*(name[block[x]] for x in "abcd"))
    digits = f" {_MORE_DIGITS}" if max(error, defect) < 0.01 else ""
    if error <= ROUNDING < defect:
        raise InputError(
            f"The table satisfies the pentagon, but its gauge is not unitary: {matrix} is off by "
            f"{defect:.2g}. Change to a unitary gauge, if the category has one.{digits}"
        )
    if error <= ROUNDING:
        return
    lacking = np.minimum(_lacking(category, "abcde"), _lacking(category, "abcdf"))[unlisted]
    if not digits and lacking.max(initial=0) > max(ROUNDING, defect / 100):
        raise InputError(
            f"The table has no row for {_symbol(category, unlisted[lacking.argmax()])}, and fails "
            "the pentagon without it. Only symbols that are zero may be left out."
        )
    outer = "{}, {}, {} and {} fused to {}".format(*(name[at[x]] for x in "abcde"))
    also = f", and {matrix} is not unitary" if defect > ROUNDING else ""
    raise InputError(
        f"The table fails the pentagon by {error:.2g}, for {outer}{also}. Check the signs, and "
        f"that in F^{{a b c}}_d[e, f], e is in a × b and f in b × c.{digits}"
    )


def _lacking(category: FusionCategory, letters: str) -> Array:
    """For each symbol, by how much the squares in its row or its column fall short of 1."""
    symbols = category.symbols
    lines = np.unique(symbols.codes(symbols.labels, letters), return_inverse=True)[1]
    return 1 - np.bincount(lines, np.abs(category.values) ** 2)[lines]


def _symbol(category: FusionCategory, place: int) -> str:
    labels = (category.labels[column[place]] for column in category.symbols.labels.values())
    return "F^{{{} {} {}}}_{}[{}, {}]".format(*labels)
