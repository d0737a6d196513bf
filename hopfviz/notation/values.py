"""What a piece of text stands for (a number, ket, bra or operator), and how pieces combine."""

import functools
import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from hopfviz.core.arrays import Array, zeroed
from hopfviz.core.errors import InputError

MOST_AMPLITUDES = 2**16

ROUNDING = 4e-16
"""What one step of arithmetic leaves in place of a zero, next to the numbers that went in."""


@dataclass(frozen=True)
class Ket:
    """A tensor product of blocks, each with one axis per site.

    Blocks are multiplied out only when kets are added, so that a long row of labels costs nothing.
    """

    blocks: tuple[Array, ...]

    @property
    def sites(self) -> int:
        return sum(block.ndim for block in self.blocks)

    def dense(self) -> Array:
        """All the amplitudes, with one axis per site."""
        if self.sites > 16 or math.prod(block.size for block in self.blocks) > MOST_AMPLITUDES:
            raise InputError(
                f"A sum of kets on {self.sites} sites is too large to write out; give it as an MPS."
            )
        return functools.reduce(np.multiply.outer, self.blocks)


@dataclass(frozen=True)
class Bra:
    """The adjoint of a ket."""

    ket: Ket

    @property
    def sites(self) -> int:
        return self.ket.sites


@dataclass(frozen=True)
class Matrix:
    """An operator on one site or on two neighbours."""

    array: Array
    sites: int


Value: TypeAlias = complex | Ket | Bra | Matrix


def described(value: Value) -> str:
    """The kind of a value, for a message."""
    if isinstance(value, complex):
        return "a number"
    kind = {Ket: "a ket", Bra: "a bra", Matrix: "an operator"}[type(value)]
    return f"{kind} on {value.sites} site{'s' * (value.sites > 1)}"


def check_width(sites: int) -> None:
    """Refuse an operator that is too wide, before it is built."""
    if sites > 2:
        raise InputError(
            f"An operator acts on one site or two, not on {sites}; "
            "n_point takes a product of operators on more."
        )


def adjoint(value: Value) -> Value:
    match value:
        case Ket():
            return Bra(value)
        case Bra(ket):
            return ket
        case Matrix(array, sites):
            return Matrix(array.conj().T, sites)
    return value.conjugate()


def scaled(value: Value, factor: complex) -> Value:
    match value:
        case Ket(blocks):
            return Ket((blocks[0] * factor, *blocks[1:]))
        case Bra():
            return adjoint(scaled(value.ket, factor.conjugate()))
        case Matrix(array, sites):
            return Matrix(array * factor, sites)
    return value * factor


def added(a: Value, b: Value) -> Value:
    """The sum. A number beside an operator is that multiple of the identity."""
    match a, b:
        case complex() as x, complex() as y:
            return complex(_sum(np.array(x), np.array(y)))
        case (complex() as x, Matrix(array, sites)) | (Matrix(array, sites), complex() as x):
            return Matrix(_sum(array, x * np.eye(len(array))), sites)
        case Matrix(one, sites), Matrix(other) if one.shape == other.shape:
            return Matrix(_sum(one, other), sites)
        case Ket() as p, Ket() as q if p.dense().shape == q.dense().shape:
            return Ket((_sum(p.dense(), q.dense()),))
        case Bra(p), Bra(q):
            return adjoint(added(p, q))
    raise InputError(
        f"Cannot add {described(a)} and {described(b)}; all terms must be of one kind and "
        "on the same sites. I is the identity on one site."
    )


def multiplied(a: Value, b: Value) -> Value:
    """The product as Dirac wrote it. Kets in a row are on neighbouring sites."""
    match a, b:
        case (complex() as x, value) | (value, complex() as x):
            return scaled(value, x)
        case (Ket(), Ket()) | (Bra(), Bra()):
            return tensored(a, b)
        case Ket() as p, Bra(q) if p.sites == q.sites:
            check_width(p.sites)
            if p.dense().shape == q.dense().shape:
                return Matrix(np.outer(p.dense(), q.dense().conj()), p.sites)
        case Matrix(one, sites), Matrix(other) if one.shape == other.shape:
            return Matrix(_product(one, other), sites)
        case Matrix(array), Ket() as p if len(array) == p.dense().size:
            return Ket((_product(array, p.dense().ravel()).reshape(p.dense().shape),))
    raise InputError(f"Cannot multiply {described(a)} by {described(b)}.")


def _sum(a: Array, b: Array) -> Array:
    """a + b, in which terms that cancel leave exactly 0."""
    return zeroed(np.asarray(a + b), ROUNDING * np.minimum(np.abs(a), np.abs(b)))


def _product(a: Array, b: Array) -> Array:
    """a @ b, likewise."""
    return zeroed(a @ b, ROUNDING * (np.abs(a) @ np.abs(b)))


def tensored(a: Value, b: Value) -> Value:
    """``a``, and ``b`` on the sites after it."""
    match a, b:
        case Ket(first), Ket(second):
            return Ket(first + second)
        case Bra(p), Bra(q):
            return Bra(Ket(p.blocks + q.blocks))
        case Matrix(one, width), Matrix(other, more):
            check_width(width + more)
            return Matrix(np.kron(one, other), width + more)
    raise InputError(
        f"⊗ joins two kets or two operators, not {described(a)} and {described(b)}. "
        "I is the identity on one site."
    )
