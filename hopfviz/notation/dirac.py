"""Read a typed state or operator. docs/states.md lists the notation."""

from contextlib import suppress
from typing import TypeVar

import numpy as np

from hopfviz.core.arrays import Array, numeric, zeroed
from hopfviz.core.errors import InputError, quoted
from hopfviz.notation.legs import Legs
from hopfviz.notation.matrices_entries import PAIR
from hopfviz.notation.matrices_reader import read_array
from hopfviz.notation.meaning import meaning
from hopfviz.notation.syntax import parse, tidied
from hopfviz.notation.values import ROUNDING, Ket, Matrix, described

Kind = TypeVar("Kind", Ket, Matrix)


def read_ket(text: str, legs: Legs) -> list[Array]:
    """The factors of a ket from left to right, each with one axis per site.

    >>> read_ket("(0.6, 0.8i) |1>", Legs(("0", "1"), ("0", "1")))
    [array([0.6+0.j , 0. +0.8j]), array([0., 1.])]
    """
    line = tidied(text)
    try:
        return legs.vectors(line)
    except InputError as error:
        if line.replace(" ", "").isalnum():
            raise InputError(f"Cannot read the state {quoted(line)}: {error}") from None
    if _is_column_of_pairs(text) and 2 in legs.dims:
        raise InputError(
            "Each line could be a qubit's two amplitudes, or one amplitude as (re,im). Write "
            "qubits on one line, and complex amplitudes as in (0.6, 0.8i)."
        )
    examples = (
        f"A state is a row of labels, a sum of kets such as |{legs.first[0]}> + "
        f"i|{legs.first[-1]}>, or {legs.dims[0]} amplitudes in brackets. {legs.listing()}"
    )
    value = _read(Ket, text, legs, examples)
    return [_tidy(block, "The state") for block in value.blocks]


def read_operator(text: str, legs: Legs) -> tuple[Array, int]:
    """The matrix of an operator, and the number of sites that it acts on.

    >>> read_operator("|0><1| + h.c.", Legs(("0", "1"), ("0", "1")))
    (array([[0., 1.],
           [1., 0.]]), 1)
    """
    last = legs.first[-1]
    pauli = "Z, X + 0.5*Y, ZZ" if legs.dims[0] == 2 else "Sz, diag(…)"
    examples = f"Operators look like {pauli} or |{last}><{last}|."
    value = _read(Matrix, text, legs, examples)
    return _tidy(value.array, "The operator"), value.sites


def _tidy(array: Array, what: str) -> Array:
    """Without the rounding in each entry's phase. A small entry is kept, however small."""
    array = numeric(array, what)
    return zeroed(array, np.abs(ROUNDING * array))


def _read(kind: type[Kind], text: str, legs: Legs, examples: str) -> Kind:
    """The value of a formula, or failing that of an array as some other program writes it."""
    line = tidied(text)
    try:
        value = meaning(parse(line, examples), legs)
        if isinstance(value, kind):
            return value
        wanted = "a state" if kind is Ket else "an operator"
        raise InputError(f"{quoted(line)} is {described(value)}, not {wanted}. {examples}")
    except InputError:
        if isinstance(pasted := _pasted(text, legs), kind):
            return pasted
        raise


def _is_column_of_pairs(text: str) -> bool:
    """Whether this is how C++ prints a complex vector."""
    lines = [line.strip() for line in text.strip().splitlines()]
    return len(lines) > 1 and all(" " not in line and PAIR.fullmatch(line) for line in lines)


def _pasted(text: str, legs: Legs) -> Ket | Matrix | None:
    """Pairs in a single row are sites, as in "(1,0) (0,1)", and never complex amplitudes."""
    line = tidied(text)
    has_pairs = bool(PAIR.search(line))
    if PAIR.match(line) or line.removeprefix("np.").startswith(("[", "{", "array(")):
        with suppress(InputError):
            array = read_array(text if PAIR.match(line) else line).squeeze()
            if array.ndim == 1 and (not has_pairs or _is_column_of_pairs(text)):
                return Ket((array.reshape(legs.shape(array.size, "The vector")),))
            if array.ndim == 2 and array.shape[0] == array.shape[1]:
                return Matrix(array, len(legs.shape(len(array), "The matrix")))
    return None
