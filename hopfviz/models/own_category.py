"""The anyon chain of a fusion category that the user brings as a table of F-symbols."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import param

from hopfviz.algebra.anyons import SU2, Category, anyon_chain
from hopfviz.algebra.fusion_category import FusionCategory, checked_category
from hopfviz.algebra.structure import require_dimension
from hopfviz.core import limits
from hopfviz.core.arrays import cleaned
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError, blame
from hopfviz.core.plain import to_array
from hopfviz.models.base import Model
from hopfviz.models.design import Design
from hopfviz.models.parameters import Menu, TextOrData
from hopfviz.notation.f_symbols import read_symbols, table_text
from hopfviz.notation.matrices_reader import read_array


def _table_of(category: Category) -> str:
    symbols = ((*x, category.f_symbol(*x), 0) for x in product(category.objects, repeat=6))
    return table_text(np.array([row for row in symbols if row[6]]))


class OwnCategory(Model):
    """Your own anyons; upload a table of F-symbols in the Algebra tab.

    The gate is the F-move, as in ``AnyonChain``, in the table's own labels and gauge. Only the
    category that the anyon generates is kept. The default is the table of SU(2)₂.

    >>> import hopfviz as hz
    >>> hz.OwnCategory(anyon=1).meanings
    {'0': '0→1', '1': '1→0', '2': '1→2', '3': '2→1'}
    """

    table = TextOrData(
        _table_of(SU2(2, integer_spins=False)),
        precedence=-1,
        label="F-symbols",
        doc="The table of a unitary fusion category without multiplicities, as text or as rows.",
    )
    anyon = param.Integer(
        None,
        bounds=(0, None),
        label="Anyon",
        doc="Its label in the table. Empty picks one that generates as much as fits.",
    )

    def design(self) -> Design:
        table = _read(self.table)
        anyon = self._anyon(table)
        category = table.whole.generated_by(anyon)
        with blame("table"):
            exact = category.refined()
        chosen = "" if self.anyon is not None else ", since none was named"
        notes = [f"The rows were read as {table.layout!r}, and anyon {anyon} was taken{chosen}."]
        if category.objects != table.whole.objects:
            notes.append(f"It generates only the objects {_listed(category.objects)}.")
        if table.anyons[anyon].is_invertible:
            notes.append("It is invertible, so the gate only adds phases.")
        if (moved := np.abs(exact.values - category.values).max()) > 1e-13:
            notes.append(
                f"The table was rounded, and has been moved by {moved:.0e} to an exact solution "
                "of the pentagon."
            )
        legs = zip(category.edges(anyon), category.v_edges(anyon), strict=True)
        edges = tuple(
            f"{a}→{b}" + f" ({c}→{d} on a v-leg)" * ((a, b) != (c, d)) for (a, b), (c, d) in legs
        )
        title = f"Anyon {anyon} (d = {table.anyons[anyon].quantum_dimension:.4g})"
        return Design(anyon_chain(exact, anyon), title, edges, tuple(notes))

    def _menus(self) -> dict[str, Menu]:
        table = _read(self.table)
        names = {
            f"{x} · dimension {anyon.quantum_dimension:.4g}": x
            for x, anyon in table.anyons.items()
            if anyon.fits
        }
        return {"anyon": Menu(self._anyon(table), names)}

    def _anyon(self, table: "_Table") -> int:
        """The anyon that was named, or else the best one; or a refusal."""
        anyons, x = table.anyons, self.anyon
        fitting = _listed([label for label, anyon in anyons.items() if anyon.fits])
        advice = f"These anyons fit: {fitting}." if fitting else "No anyon of this table fits."
        if x is None:
            x = min(anyons, key=lambda label: anyons[label].order_of_choice)
        elif x not in anyons:
            fault = f"{x} is the unit" if x == table.whole.unit else f"The table has no label {x}"
            raise InputError(f"{fault}, so it cannot be the chain's anyon. {advice}", "anyon")
        field = "table" if self.anyon is None else "anyon"
        require_dimension(anyons[x].bond, f"The chain of anyon {x}", advice, field)
        return x


class _Anyon(NamedTuple):
    """``rank`` and ``bond`` are those of the category that it generates and of its algebra."""

    quantum_dimension: float
    rank: int
    bond: int

    @property
    def is_invertible(self) -> bool:
        return self.quantum_dimension < 1.2  # the next value after 1 is √2

    @property
    def fits(self) -> bool:
        return self.bond <= limits.ALGEBRA_DIMENSION

    @property
    def order_of_choice(self) -> tuple[float, ...]:
        """An invertible anyon makes no entanglement, so it never stands in for a larger one."""
        size = -self.rank if self.fits else self.bond
        return self.is_invertible, size, round(self.quantum_dimension, 9)


class _Table(NamedTuple):
    whole: FusionCategory
    layout: str
    anyons: dict[int, _Anyon]


def _read(given: Any) -> _Table:
    with blame("table"):
        if given is None:
            raise InputError("table is empty. It should hold F-symbols, one to a row.")
        return _checked(given if isinstance(given, str) else to_array(given, "The table"))


@cached
def _checked(given: Any) -> _Table:
    array = read_array(given, labelled=True) if isinstance(given, str) else given
    rows, values, layout = read_symbols(array)
    whole = checked_category(rows, cleaned(values, 0))
    parts = {x: whole.generated_by(x) for x in whole.objects if x != whole.unit}
    anyons = {
        x: _Anyon(whole.quantum_dimension(x), len(part.objects), part.blocks().dimension)
        for x, part in parts.items()
    }
    return _Table(whole, layout, anyons)


def _listed(labels: tuple[int, ...] | list[int]) -> str:
    return ", ".join(map(str, labels))
