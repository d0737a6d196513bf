"""What users give as parameters: groups and arrays."""

import functools
import math
import re
from collections.abc import Callable

import numpy as np

from hopfviz.algebra import groups
from hopfviz.algebra.groups import Group
from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.core.plain import to_array
from hopfviz.notation.matrices_reader import read_array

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
_TUPLES = str.maketrans("()", "[]")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ℤ×*⊗", "0123456789zxxx", " _{}()")


def array_from(value: object, name: str) -> Array:
    """The parameter ``name`` as an array, from text, lists or plain data."""
    with blame(name):
        if value is None:
            raise InputError(f"{name} is empty; give it numbers, such as [[0, 1], [1, 0]].")
        return read_array(value) if isinstance(value, str) else to_array(value, name)


def integers_from(value: object, name: str) -> Array:
    """The same, where every entry must be a whole number, and so "(2, 3)" is a list of two."""
    is_tuples = isinstance(value, str) and re.fullmatch(r"[-0-9,()\[\]\s]+", value)
    array = array_from(str(value).translate(_TUPLES) if is_tuples else value, name)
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
