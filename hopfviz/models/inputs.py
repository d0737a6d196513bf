"""What users give as parameters: groups, arrays and nearly unitary matrices."""

import functools
import math
import re
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from hopfviz.algebra import groups
from hopfviz.algebra.groups import Group
from hopfviz.core import limits
from hopfviz.core.arrays import Array, cleaned
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.plain import to_array
from hopfviz.notation.matrices import read_array

_EXACT = 1e-13
"""A matrix this close to unitary has all the digits that a float can hold."""

_ROUNDED = 0.005
"""The furthest that an entry may be from unitary and still count as rounded."""

_SIX_DIGITS = 2e-6

# For each letter: the smallest n, the order, and the group.
_SERIES: dict[str, tuple[int, Callable[[int], int], Callable[[int], Group]]] = {
    "z": (1, lambda n: n, groups.cyclic),
    "c": (1, lambda n: n, groups.cyclic),
    "d": (1, lambda n: 2 * n, groups.dihedral),
    "dic": (1, lambda n: 4 * n, groups.dicyclic),
    "q": (8, lambda n: n, lambda n: groups.dicyclic(n // 4)),
    "s": (1, lambda n: math.factorial(min(n, 20)), groups.symmetric),
    "a": (2, lambda n: math.factorial(min(n, 20)) // 2, lambda n: groups.symmetric(n, True)),
}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ℤ×*⊗", "0123456789zxxx", " _{}()")


def array_from(value: object, name: str) -> Array:
    """The parameter ``name`` as an array, from text, lists or plain data."""
    with blame(name):
        if value is None:
            raise InputError(f"{name} is empty; give it numbers, such as [[0, 1], [1, 0]].")
        return read_array(value) if isinstance(value, str) else to_array(value, name)


def integers_from(value: object, name: str) -> Array:
    """The same, where every entry must be a whole number."""
    array = array_from(value, name)
    if np.iscomplexobj(array) or (array % 1).any() or np.abs(array).max(initial=0) > 10**9:
        raise InputError(f"{name} must hold whole numbers, not {quoted(value)}.", name)
    return array.astype(np.intp)


def group_from(value: object, largest: int, examples: str) -> Group:
    """A group by name or by multiplication table. ``examples`` are large groups that fit.

    >>> group_from("Z2xS3", 64, "A5").order
    12
    """

    def require_order(order: int) -> None:
        if order < 2:
            raise InputError("The group needs at least two elements; try Z2.")
        if order > largest:
            size = f"{order:,}" if order < 10**9 else "over a billion"
            raise InputError(
                f"The group has {size} elements, and this family takes up to {largest} "
                f"(the algebra may have dimension {limits.ALGEBRA_DIMENSION}, a site "
                f"{limits.SITE_DIMENSION}); {examples} would fit."
            )

    with blame("group"):
        if value is None or (isinstance(value, str) and value.strip()[0].isalpha()):
            factors = _named_factors(value or "")
            require_order(math.prod(_SERIES[letter][1](n) for letter, n in factors))
            return functools.reduce(
                groups.direct_product, (_SERIES[letter][2](n) for letter, n in factors)
            )
        table = integers_from(value, "group")
        require_order(len(table) if table.ndim else 1)
        return groups.from_table(table)


def _named_factors(name: str) -> list[tuple[str, int]]:
    factors = []
    for part in name[:200].lower().translate(_SUBSCRIPTS).strip().replace("v4", "d2").split("x"):
        match = re.fullmatch(r"(dic|[zcdqsa])([0-9]{1,9})(?:\^([1-9]))?", part)
        letter, n = (match[1], int(match[2])) if match else ("z", 0)
        if not match or n < _SERIES[letter][0] or (letter == "q" and n % 4) or len(name) > 200:
            raise InputError(
                f"{quoted(name)} is not a known group. Use Zn, Dn (of order 2n), Q8, Dicn (4n), "
                "Sn, An, a product such as Z2xZ2, or a multiplication table."
            )
        factors += [(letter, n)] * int(match[3] or 1)
    return factors


def nearest_unitary(matrix: Array, what: str) -> tuple[Array, float, tuple[str, ...]]:
    """A square matrix made exactly unitary, how uncertain its entries still are, and a note."""
    distance = float(np.abs(matrix).max()) - 1
    if distance < _ROUNDED:
        left, _, right = np.linalg.svd(matrix)
        unitary = cleaned(left @ right)
        distance = float(np.abs(unitary - matrix).max())
    if distance <= _EXACT:
        return matrix, 0.0, ()
    if distance >= _ROUNDED:
        raise InputError(f"{what} is not unitary: {_fault(matrix)}")
    if distance < _SIX_DIGITS and (exact := _closed_form(matrix)) is not None:
        note = f"{what} was rounded; its entries were recognised as roots of unity and of fractions"
        return exact, 0.0, (f"{note}, which moved them by at most {_gap(exact, matrix):.0e}.",)
    note = f"{what} was rounded, and has been moved to the nearest unitary, by {distance:.0e}."
    return unitary, distance, (note,)


def unitarity_defect(matrix: Array) -> float:
    """The largest entry of M·M† − 1."""
    return _gap(matrix @ matrix.T.conj(), np.eye(len(matrix)))


def _closed_form(matrix: Array) -> Array | None:
    """The unitary matrix with entries √(p/q)·exp(2πik/n) that rounds to this one, if any.

    Six digits tell such numbers apart. Four do not, so coarser matrices are not tried.
    """
    distinct, places = np.unique(matrix, return_inverse=True)
    if len(distinct) > 2000:
        return None
    squares = [float(Fraction(x).limit_denominator(64)) for x in np.abs(distinct) ** 2]
    turns = [float(Fraction(x).limit_denominator(256)) for x in np.angle(distinct) / (2 * np.pi)]
    exact = cleaned(np.sqrt(squares) * np.exp(2j * np.pi * np.array(turns)))[places]
    return exact if unitarity_defect(exact) < _EXACT and _gap(exact, matrix) < _SIX_DIGITS else None


def _gap(a: Array, b: Array) -> float:
    return float(np.abs(a - b).max())


def _fault(matrix: Array) -> str:
    """Which columns are at fault, counted from 1."""
    with np.errstate(all="ignore"):
        overlaps = np.abs(matrix.T.conj() @ matrix)
    errors = np.nan_to_num(np.abs(overlaps - np.eye(len(matrix))), nan=np.inf)
    a, b = sorted(np.unravel_index(errors.argmax(), errors.shape))
    cause = f"column {a + 1} has length {overlaps[a, a] ** 0.5:.4g}, not 1"
    if a != b:
        cause = f"columns {a + 1} and {b + 1} overlap by {overlaps[a, b]:.4g}, not 0"
    return (
        f"{cause}. Check the signs and factors such as 1/sqrt(2), and give four decimals or more."
    )
