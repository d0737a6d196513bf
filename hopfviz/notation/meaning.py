"""From the tree of a text to the number, ket or operator that it stands for."""

import cmath
from typing import Any

import numpy as np
import scipy.linalg
from lark import Token, Tree

from hopfviz.core.arrays import Array, zeroed
from hopfviz.core.errors import InputError
from hopfviz.notation import values
from hopfviz.notation.legs import Legs
from hopfviz.notation.values import Bra, Ket, Matrix, Value

_CONSTANTS = {"pi": complex(cmath.pi), "e": complex(cmath.e), "i": 1j, "j": 1j}
_PAULIS = {"X": "Sx", "Y": "Sy", "Z": "Sz"}
_OF_NUMBERS = {"sqrt": cmath.sqrt, "exp": cmath.exp, "cos": cmath.cos, "sin": cmath.sin}
_OF_MATRICES = {"exp": scipy.linalg.expm, "cos": scipy.linalg.cosm, "sin": scipy.linalg.sinm}
_MOST_WORK = 5e7  # entries written; about half a second


def meaning(tree: Tree, legs: Legs) -> Value:
    """The value of a whole text whose first site has the labels ``legs.first``."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            return _Reader().read(tree, legs)
    except InputError:
        raise
    except RecursionError:
        raise InputError("The text is nested too deeply; use fewer brackets.") from None
    except (ArithmeticError, ValueError):
        raise InputError(
            "The text divides by zero or gives a number that is too large; "
            "every entry must be finite."
        ) from None


class _Reader:
    """One method for each rule of the grammar, taking that rule's parts."""

    def __init__(self) -> None:
        self.work = 0.0

    def read(self, node: Tree | Token, legs: Legs) -> Value:
        if isinstance(node, Token):  # a constant under a root sign
            return _CONSTANTS[node]
        value: Value = getattr(self, node.data)(node.children, legs)
        self.spend(value)
        return value

    def spend(self, value: Value, products: int = 0) -> None:
        """Count the work on a value, and on ``products`` matrix products that are to come."""
        if isinstance(value, Matrix):
            self.work += value.array.size * (0.25 + products * len(value.array) / 20)
        elif isinstance(value, Ket | Bra):
            blocks = (value if isinstance(value, Ket) else value.ket).blocks
            self.work += blocks[0].size + len(blocks)
        if self.work > _MOST_WORK:
            raise InputError("The text takes too long to work out; give the result as an array.")

    def number(self, parts: list[Any], legs: Legs) -> Value:
        return complex(parts[0].replace("i", "j"))

    def constant(self, parts: list[Any], legs: Legs) -> Value:
        return _CONSTANTS[parts[0]]

    def kets(self, parts: list[Any], legs: Legs) -> Value:
        return Ket(tuple(legs.vectors(",".join(part[1:-1] for part in parts), separators=", ")))

    def bras(self, parts: list[Any], legs: Legs) -> Value:
        return values.adjoint(self.kets(parts, legs))

    def letters(self, parts: list[Any], legs: Legs) -> Value:
        names = "".join(f" {sign}" if sign.isupper() else sign for sign in parts[0]).split()
        values.check_width(len(names))
        first, *second = map(_named_operator, names, legs.dims)
        return values.tensored(first, *second) if second else first

    def adjoint(self, parts: list[Any], legs: Legs) -> Value:
        return values.adjoint(self.read(parts[0], legs))

    def signed(self, parts: list[Any], legs: Legs) -> Value:
        value = self.read(parts[-1], legs)
        if parts[0] != "-":
            return value
        # 0 - x, unlike -x, leaves no negative zero to put sqrt(-1) on the wrong branch.
        return 0 - value if isinstance(value, complex) else values.scaled(value, -1 + 0j)

    negative = signed

    def sum(self, parts: list[Any], legs: Legs) -> Value:
        total = self.read(parts[0], legs)
        for sign, part in zip(parts[1::2], parts[2::2], strict=True):
            term = values.adjoint(total) if isinstance(part, Token) else self.read(part, legs)
            total = values.added(total, values.scaled(term, -1 + 0j) if sign == "-" else term)
            self.spend(total)
        return total

    def tensor(self, parts: list[Any], legs: Legs) -> Value:
        total = self.read(parts[0], legs)
        for part in parts[1:]:
            total = values.tensored(total, self.read(part, legs.after(getattr(total, "sites", 0))))
        return total

    def product(self, parts: list[Any], legs: Legs) -> Value:
        total, sign = self.read(parts[0], legs), ""
        for part in parts[1:]:
            if isinstance(part, Token):
                sign = str(part)
            else:
                total, sign = self.times(total, sign, part, legs), ""
                self.spend(total)
        return total

    def times(self, left: Value, sign: str, node: Tree, legs: Legs) -> Value:
        """One step of a product. ``sign`` is empty where the factors stand side by side."""
        if isinstance(left, Ket | Bra) and isinstance(left, Bra) == any(node.find_data("bras")):
            legs = legs.after(left.sites)
        right = self.read(node, legs)
        if sign == "/":
            return values.scaled(left, 1 / _number(right, "A divisor"))
        if isinstance(left, Matrix) and isinstance(right, Matrix):
            if not sign:
                raise InputError(
                    "Two operators stand side by side. Write ⊗ or (x) between them for "
                    "neighbouring sites, or * for their product on the same site."
                )
            self.spend(left, products=1)
        return values.multiplied(left, right)

    def power(self, parts: list[Any], legs: Legs) -> Value:
        base = self.read(parts[0], legs)
        if len(parts) == 1:
            return base
        exponent = self.read(parts[2], legs)
        if isinstance(base, complex) and isinstance(exponent, complex):
            return complex(zeroed(np.array(base**exponent), values.ROUNDING * abs(base**exponent)))
        if isinstance(base, complex):
            return self.function("exp", values.scaled(exponent, cmath.log(base)))
        if isinstance(base, Matrix) and isinstance(exponent, complex) and exponent in range(1001):
            self.spend(base, products=2 * int(exponent.real).bit_length())
            return Matrix(np.linalg.matrix_power(base.array, int(exponent.real)), base.sites)
        raise InputError("Powers are for numbers, and whole powers from 0 to 1000 for operators.")

    def call(self, parts: list[Any], legs: Legs) -> Value:
        name, inside = "sqrt" if parts[0] == "√" else str(parts[0]), parts[1]
        arguments = inside.children if getattr(inside, "data", "") == "row" else [inside]
        if name == "diag":
            entries = self.read(inside, legs)
            if not isinstance(entries, Ket):
                raise InputError("diag takes one number for each label, as in diag(1, -1).")
            values.check_width(entries.sites)
            return Matrix(np.diag(entries.dense().ravel()), entries.sites)
        if name == "kron":
            return self.tensor(arguments, legs)
        if len(arguments) != 1:
            raise InputError(f"{name} takes one argument, not {len(arguments)}.")
        return self.function(name, self.read(arguments[0], legs))

    def function(self, name: str, argument: Value) -> Value:
        if isinstance(argument, Matrix) and name in _OF_MATRICES:
            if not np.abs(argument.array).max() < 1e6:
                raise OverflowError
            self.spend(argument, products=20)
            matrix = argument.array
            if np.count_nonzero(matrix) == np.count_nonzero(np.diag(matrix)):
                entries = [_of_number(name, complex(entry)) for entry in np.diag(matrix)]
                return Matrix(np.diag(entries), argument.sites)
            result = _OF_MATRICES[name](matrix)
            floor = _rounding(np.abs(matrix).max()) * np.abs(result).max()
            return Matrix(zeroed(result, floor), argument.sites)
        return _of_number(name, _number(argument, f"The argument of {name}"))

    def row(self, parts: list[Any], legs: Legs) -> Value:
        """A bracket: one value, a vector of numbers, or a matrix of such vectors."""
        if len(parts) == 1:
            return self.read(parts[0], legs)
        entries = [self.read(part, legs) for part in parts]
        if all(isinstance(entry, Ket) for entry in entries):
            return _matrix(entries, legs)
        vector = np.array([_number(entry, "Each entry of a vector or matrix") for entry in entries])
        return Ket((vector.reshape(legs.shape(len(vector), "The list of numbers")),))

    def rows(self, parts: list[Any], legs: Legs) -> Value:
        return _matrix([self.read(part, legs) for part in parts], legs)


def _of_number(name: str, argument: complex) -> complex:
    """A function's value, in which cos(pi/2) is 0 but sin(1e-20) and exp(-50) are not."""
    result = _OF_NUMBERS[name](argument)
    size = abs(result) if name in ("exp", "sqrt") else 1.0
    return complex(zeroed(np.array(result), _rounding(abs(argument)) * size))


def _rounding(angle: float) -> float:
    """How far from 0 the rounding of an angle can move its sine or cosine."""
    return values.ROUNDING * min(angle, 100.0)


def _number(value: Value, what: str) -> complex:
    if not isinstance(value, complex):
        raise InputError(
            f"{what} must be a number, not {values.described(value)}. "
            "The imaginary unit is a small i."
        )
    return value


def _matrix(rows: list[Value], legs: Legs) -> Matrix:
    vectors = [row.dense().ravel() for row in rows if isinstance(row, Ket)]
    if len(vectors) != len(rows) or any(len(vector) != len(rows) for vector in vectors):
        raise InputError(
            f"A matrix of {len(rows)} rows needs {len(rows)} numbers in each, with commas between."
        )
    return Matrix(np.array(vectors), len(legs.shape(len(rows), "The matrix")))


def _named_operator(name: str, size: int) -> Matrix:
    if name == "I":
        return Matrix(np.eye(size), 1)
    if name not in _PAULIS:
        return Matrix(_spin(name, size), 1)
    if size != 2:
        raise InputError(
            f"{name} is a Pauli matrix, of dimension 2, but this site has dimension {size}. "
            f"Use kets and bras, diag(…), or the spin matrix {_PAULIS[name]}."
        )
    return Matrix(2 * _spin(_PAULIS[name], 2), 1)


def _spin(name: str, size: int) -> Array:
    """A matrix of spin (size - 1)/2, whose first basis state points up."""
    steps = np.arange(1, size)
    up = np.diag(np.sqrt(steps * (size - steps)), 1)
    if name == "Sz":
        return np.diag((size - 1) / 2 - np.arange(size))
    return (up + up.T) / 2 if name == "Sx" else (up - up.T) / 2j
