"""Read a typed state or operator. docs/states.md lists the notation."""

from contextlib import suppress
from typing import TypeVar

from hopfviz.core.arrays import Array, cleaned, numeric
from hopfviz.core.errors import InputError, quoted
from hopfviz.notation.legs import Legs
from hopfviz.notation.matrices import read_array
from hopfviz.notation.meaning import meaning
from hopfviz.notation.syntax import parse, tidied
from hopfviz.notation.values import Ket, Matrix, described

Kind = TypeVar("Kind", Ket, Matrix)


def read_ket(text: str, legs: Legs) -> list[Array]:
    """The factors of a ket from left to right, each with one axis per site.

    >>> read_ket("(0.6, 0.8i) |1>", Legs(("0", "1"), ("0", "1")))
    [array([0.6+0.j , 0. +0.8j]), array([0., 1.])]
    """
    text = tidied(text)
    try:
        return legs.word(text)
    except InputError as error:
        if text.replace(" ", "").isalnum():
            raise InputError(f"Cannot read the state {quoted(text)}: {error}") from None
    examples = (
        f"A state is a row of labels, a sum of kets such as |{legs.first[0]}> + "
        f"i|{legs.first[-1]}>, or {legs.dims[0]} amplitudes in brackets. {legs.listing()}"
    )
    value = _read(Ket, text, legs, examples)
    return [cleaned(numeric(block, "The state"), 1e-15) for block in value.blocks]


def read_operator(text: str, legs: Legs) -> tuple[Array, int]:
    """The matrix of an operator, and the number of sites that it acts on.

    >>> read_operator("|0><1| + h.c.", Legs(("0", "1"), ("0", "1")))
    (array([[0., 1.],
           [1., 0.]]), 1)
    """
    text = tidied(text)
    last = legs.first[-1]
    pauli = "Z, X + 0.5*Y, ZZ" if legs.dims[0] == 2 else "Sz, diag(…)"
    examples = f"Operators look like {pauli} or |{last}><{last}|."
    value = _read(Matrix, text, legs, examples)
    return cleaned(numeric(value.array, "The operator"), 1e-15), value.sites


def _read(kind: type[Kind], text: str, legs: Legs, examples: str) -> Kind:
    """The value of a formula, or failing that of an array as some other program writes it."""
    try:
        value = meaning(parse(text, examples), legs)
        if isinstance(value, kind):
            return value
        wanted = "a state" if kind is Ket else "an operator"
        raise InputError(f"{quoted(text)} is {described(value)}, not {wanted}. {examples}")
    except InputError:
        if isinstance(pasted := _pasted(text, legs), kind):
            return pasted
        raise


def _pasted(text: str, legs: Legs) -> Ket | Matrix | None:
    if text.removeprefix("np.").startswith(("[", "{", "array(")):
        with suppress(InputError):
            array = read_array(text).squeeze()
            if array.ndim == 1:
                return Ket((array.reshape(legs.shape(array.size, "The vector")),))
            if array.ndim == 2 and array.shape[0] == array.shape[1]:
                return Matrix(array, len(legs.shape(len(array), "The matrix")))
    return None
