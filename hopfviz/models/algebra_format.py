"""An algebra as plain data, which is what its JSON file holds. docs/own-gate.md describes it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hopfviz.algebra import axioms
from hopfviz.algebra.conditioning import balancing_scales, basis_scales, rescaled, rescaled_map
from hopfviz.algebra.constants import Constants
from hopfviz.algebra.structure import Algebra, Prebialgebra, require_dimension
from hopfviz.algebra.tensors import require_legs
from hopfviz.core import limits
from hopfviz.core.arguments import whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.disk import plain_lines, require_size
from hopfviz.core.errors import InputError, quoted, require_known, suggestion
from hopfviz.core.plain import to_array
from hopfviz.notation.matrices_entries import Entries

FORMAT = 2
"""Format 2 may leave out the antipode and the star. A file with both is written as format 1."""

_MAPS = ("antipode", "star")
_REQUIRED = ("format", "basis", "mul", "co", "unit", "counit")
_OPTIONAL = (*_MAPS, "name", "comment", "rho", "v", "first_label")
_LARGEST_VALUE = 1e12
_LONGEST_NAME = 80
_MOST_LISTS = 200_000


@dataclass(frozen=True, eq=False)
class Stored:
    """The content of a file. ``rho`` and ``v`` are matrices, a choice by number, or None.

    The basis of ``algebra`` is the file's times ``scales``; ``rho`` and ``v`` are in the file's.
    """

    algebra: Algebra
    rho: Any = None
    v: Any = None
    first_label: int = 0
    scales: Array | None = None


@dataclass(frozen=True, eq=False)
class Partial:
    """The same for a file that need not hold a C*-algebra, with whichever maps it gives."""

    algebra: Prebialgebra
    scales: Array
    antipode: Array | None
    star: Array | None
    rho: Any
    v: Any
    first_label: int


def to_table(stored: Stored) -> dict[str, Any]:
    """Each tensor as a list of its non-zero entries."""
    algebra = stored.algebra
    table: dict[str, Any] = {"format": 1, "name": algebra.name, "basis": list(algebra.basis)}
    for key, constants in [("mul", algebra.mul), ("co", algebra.co)]:
        table[key] = _rows(constants.indices, constants.values)
    for key in ("unit", "counit", "antipode", "star"):
        table[key] = _nonzero_rows(getattr(algebra, key))
    for key, matrices in [("rho", stored.rho), ("v", stored.v)]:
        if matrices is not None:
            table[key] = {"dimension": matrices.shape[1], "entries": _nonzero_rows(matrices)}
    return table | ({"first_label": stored.first_label} if stored.first_label else {})


def is_complete(table: Mapping[str, Any]) -> bool:
    """Whether a table has an antipode and a star."""
    return all(table.get(key) is not None for key in _MAPS)


def from_table(table: Mapping[str, Any]) -> Stored:
    """Read a complete table, and refuse it unless it satisfies every axiom."""
    read, maps, rest = _read(table)
    algebra = read.with_star(**maps)
    scales = basis_scales(algebra)
    algebra = rescaled(algebra, scales)
    axioms.require_axioms(algebra)
    return Stored(algebra, *rest, None if (scales == 1).all() else scales)


def partial_from_table(table: Mapping[str, Any]) -> Partial:
    """Read any table. It must be a prebialgebra, and an antipode or a star in it must be one."""
    algebra, maps, rest = _read(table)
    scales = balancing_scales(algebra)
    algebra = rescaled(algebra, scales)
    antipode, star = (rescaled_map(maps[key], scales) if key in maps else None for key in _MAPS)
    required = axioms.prebialgebra_axioms(algebra)
    if antipode is not None:
        required += axioms.weak_axioms(algebra) + axioms.antipode_axioms(algebra, antipode)
    if star is not None:
        required += axioms.star_axioms(algebra, star)
    axioms.require(axioms.on(algebra, required))
    return Partial(algebra, scales, antipode, star, *rest)


def _read(table: Mapping[str, Any]) -> tuple[Prebialgebra, dict[str, Array], tuple[Any, Any, int]]:
    """The algebra; the maps that are given; and ρ, v and the first label. No axiom is checked."""
    _require_keys(table)
    basis = _basis(table["basis"])
    reader = _Reader(basis)
    algebra = Prebialgebra(
        name=_printable(table.get("name", "")) or "Own algebra",
        basis=basis,
        mul=reader.constants(table["mul"], "mul"),
        co=reader.constants(table["co"], "co"),
        unit=reader.array(table["unit"], "unit", [None]),
        counit=reader.array(table["counit"], "counit", [None]),
    )
    given = [key for key in _MAPS if table.get(key) is not None]
    maps = {key: reader.array(table[key], key, [None] * 2) for key in given}
    first_label = whole_number(table.get("first_label", 0), "first_label", 0, 1)
    rho, v = (reader.leg(table.get(key), key) for key in ("rho", "v"))
    return algebra, maps, (rho, v, first_label)


def json_table(text: str) -> dict[str, Any]:
    """The object in a JSON text."""
    require_readable(text)
    try:
        table = json.loads(plain_lines(text).replace("\xa0", " "), object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        raise InputError(
            f"The algebra is not valid JSON: {error.msg} at line {error.lineno}, column "
            f"{error.colno}. JSON has straight quotes, no comments and no trailing commas."
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("The algebra has too long a number, or too many brackets.") from None
    if not isinstance(table, dict):
        raise InputError('An algebra is a JSON object that starts with {"format": 1, …}.')
    return table


def require_readable(text: str) -> None:
    """Refuse an algebra's text that is too long to read in about a second."""
    require_size(text, "The algebra")
    if text.count("[") > _MOST_LISTS or text.count(",") > 4 * _MOST_LISTS:
        raise InputError(
            f"The algebra has more than {_MOST_LISTS:,} entries (a complex one counts twice); "
            "leave out the zeros, or use a basis in which there are more of them."
        )


def json_text(table: Mapping[str, Any]) -> str:
    """JSON with one key to a line."""
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
    lines = (f"  {encode(key)}: {encode(value)}" for key, value in table.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"The key {quoted(key)} appears twice; keep one.")
        table[key] = value
    return table


def _printable(name: object) -> str:
    return "".join(filter(str.isprintable, " ".join(str(name)[:_LONGEST_NAME].split())))


def _nonzero_rows(array: Array) -> list[list[Any]]:
    return _rows(np.array(np.nonzero(array)), array[array != 0])


def _rows(indices: Array, values: Array) -> list[list[Any]]:
    plain = [[z.real, z.imag] if z.imag else z.real for z in values.astype(complex).tolist()]
    return [[*place, value] for place, value in zip(indices.T.tolist(), plain, strict=True)]


def _require_keys(table: Mapping[str, Any]) -> None:
    version = whole_number(table.get("format", FORMAT), "format", 1, 10**9)
    if version > FORMAT:
        raise InputError(
            f"The algebra has format {version}, and this hopfviz reads up to format {FORMAT}; "
            "upgrade hopfviz."
        )
    require_known(table, _REQUIRED + _OPTIONAL, "An algebra")
    if missing := [key for key in _REQUIRED if key not in table]:
        raise InputError(
            f"The algebra lacks {', '.join(missing)}; it needs {', '.join(_REQUIRED)}."
        )


def _basis(names: object) -> tuple[str, ...]:
    if not (isinstance(names, list | tuple) and names and all(isinstance(n, str) for n in names)):
        raise InputError(f'basis must list names, such as ["e", "g"], not {quoted(names)}.')
    require_dimension(len(names), "This basis", "Use a subalgebra or a quotient.")
    if twice := [name for n, name in enumerate(names) if name in names[:n]]:
        raise InputError(f"basis lists {quoted(twice[0])} twice; each element needs its own name.")
    return tuple(names)


class _Reader:
    """Reads lists of entries. An axis is a length, or None where it runs over the basis."""

    def __init__(self, basis: tuple[str, ...]) -> None:
        self.numbers = {name: n for n, name in enumerate(basis)}
        self.entries = Entries()

    def columns(self, rows: object, key: str, axes: Sequence[int | None]) -> list[Array]:
        """An array for each index, then one of the values."""
        if not isinstance(rows, list | tuple):
            raise InputError(f"{key} must be a list of entries, not {quoted(rows)}.")
        values: dict[tuple[int, ...], complex] = {}
        for n, row in enumerate(rows, 1):
            where = f"Entry {n} of {key}"
            if isinstance(row, Mapping):  # a row with a complex value, as to_plain writes it
                row = [z if z.imag else z.real for z in to_array(row, where).ravel().tolist()]
            if not isinstance(row, list | tuple) or len(row) != len(axes) + 1:
                form = "index, " * len(axes)
                raise InputError(f"{where} must be [{form}value], not {quoted(row)}.")
            place = tuple(self._index(x, axis, where) for x, axis in zip(row, axes, strict=False))
            if place in values:
                raise InputError(f"{where} repeats the place {quoted(row[:-1])}; give it once.")
            values[place] = self._value(row[-1], where)
        places = np.array(list(values), dtype=np.intp).reshape(-1, len(axes))
        return [*places.T, np.array(list(values.values()), dtype=complex)]

    def constants(self, rows: object, key: str) -> Constants:
        *places, values = self.columns(rows, key, [None] * 3)
        return Constants(len(self.numbers), np.array(places), values)

    def array(self, rows: object, key: str, axes: Sequence[int | None]) -> Array:
        *places, values = self.columns(rows, key, axes)
        array = np.zeros([axis or len(self.numbers) for axis in axes], complex)
        array[tuple(places)] = values
        return array

    def leg(self, given: object, key: str) -> Any:
        """ρ or v as matrices. A choice by number is passed on as it is."""
        if not isinstance(given, Mapping):
            return given
        if set(given) != {"dimension", "entries"}:
            raise InputError(f"{key} must have the two keys 'dimension' and 'entries'.")
        d = whole_number(given["dimension"], f"The dimension of {key}", 1, limits.SITE_DIMENSION)
        require_legs(len(self.numbers), d, d)
        return self.array(given["entries"], key, [None, d, d] if key == "rho" else [d, d, None])

    def _index(self, index: object, axis: int | None, where: str) -> int:
        if isinstance(index, str) and axis is None:
            if index not in self.numbers:
                advice = suggestion(index, self.numbers)[:200]
                raise InputError(f"{where} names {quoted(index)}, which is not in basis. {advice}")
            return self.numbers[index]
        length = axis or len(self.numbers)
        if type(index) is int and 0 <= index < length:
            return index
        return whole_number(index, f"Each index in e{where[1:]}", 0, length - 1)

    def _value(self, value: object, where: str) -> complex:
        if isinstance(value, str):
            parts: Any = [self.entries.required(value, where)]
        elif isinstance(value, Mapping):
            parts = [to_array(value, where).tolist()]
        else:
            parts = value if isinstance(value, list | tuple) and len(value) == 2 else [value]
        if all(type(x) in (int, float, complex) and abs(x) < _LARGEST_VALUE for x in parts):
            return complex(*parts)
        raise InputError(
            f"{where} has the value {quoted(value)}; a value is a finite number below 10¹², "
            'a pair [real, imaginary] or a formula such as "1/sqrt(2)".'
        )
