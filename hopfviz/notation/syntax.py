"""The grammar of typed states and operators: text in, a tree out."""

import functools
import re
from itertools import accumulate

import lark

from hopfviz.core import limits
from hopfviz.core.errors import InputError, quoted, suggestion

FUNCTIONS = ("sqrt", "exp", "cos", "sin", "diag", "kron")
SPINS = ("Sx", "Sy", "Sz")

# Only brackets nest, so that a limit on brackets is a limit on the depth of the tree.
# A factor written without a sign before it cannot be a number: "1 0" is a slip, not a product.
_GRAMMAR = rf"""
?sum: signed (SIGN (tensor | CONJUGATE))*
?signed: SIGN? tensor
?tensor: product ("⊗" product)*
?product: factor (TIMES (factor | negative) | beside)*
negative: SIGN factor
?factor: beside | number (POWER exponent)? -> power
?beside: adjoint (POWER exponent)? -> power
?exponent: SIGN? (number | atom) -> signed
?adjoint: atom DAGGER?
number: NUMBER
?atom: CONSTANT -> constant
     | LETTERS -> letters
     | KET+ -> kets
     | BRA+ -> bras
     | FUNCTION "(" row ")" -> call
     | ROOT (number | CONSTANT | "(" row ")") -> call
     | "(" rows ")" | "[" rows "]" | "{{" rows "}}"
?rows: row (";" row)*
row: sum ("," sum)*

SIGN: "+" | "-"
TIMES: "*" | "@" | "/"
POWER: "^"
DAGGER: "†"
ROOT: "√"
CONJUGATE.3: /h\.? ?c\.?/i
FUNCTION.2: /{"|".join(FUNCTIONS)}/
LETTERS: /([IXYZ]|{"|".join(SPINS)})( *([IXYZ]|{"|".join(SPINS)}))*/
CONSTANT: /pi|i|j|e/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?[ij]?/
KET: /\|[^|<>]*>/
BRA: /<[^|<>]*\|/
%ignore " "
"""

_SIGNS = str.maketrans(
    dict.fromkeys("⟩〉〉›", ">")
    | dict.fromkeys("⟨〈〈‹", "<")
    | dict.fromkeys("∣│｜", "|")
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("·⋅×∗", "*")
    | {"π": "pi", "𝟙": "I", "²": "^2", "ˣ": "x", "ʸ": "y", "ᶻ": "z", "\ufeff": "", "\u200b": ""}
)
_SPELLINGS = (
    (r"\*\*", "^"),
    (r"\(x\)|\\otimes|\botimes\b", "⊗"),
    (r"\^?(†|\\dagger|dagger|dag)", "†"),
    (r"\\rangle", ">"),
    (r"\\langle", "<"),
    (r"S[_^]([xyz])", r"S\1"),
    (r"\b(np|numpy)\.", ""),
)
_PAULI = re.compile(r"(?:σ|\\?sigma)[_^]?([xyz])")


def tidied(text: str) -> str:
    """Text on one line, without quotation marks round it, and with typographic signs made plain.

    >>> tidied("|3⟩⟨3|  − 1")
    '|3><3| - 1'
    """
    if len(text) > limits.TEXT_LENGTH:
        raise InputError(
            f"The text has {len(text):,} characters, and the limit is {limits.TEXT_LENGTH:,}; "
            "give anything this large as an array or a file."
        )
    line = " ".join(text.translate(_SIGNS).split())
    return line[1:-1].strip() if line[:1] + line[1:][-1:] in ('""', "''", "“”", "‘’") else line


@functools.cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, start="sum", parser="lalr")


def parse(text: str, examples: str) -> lark.Tree:
    """The tree of a tidied text. ``examples`` is the sentence that ends a refusal."""
    if not text:
        raise InputError(f"The text is empty. {examples}")
    if max(accumulate((sign in "([{") - (sign in ")]}") for sign in text)) > limits.TEXT_NESTING:
        raise InputError(f"Brackets may be nested {limits.TEXT_NESTING} deep at most.")
    if re.search(r"[0-9],[0-9]+[ij]?, -?[0-9]+,[0-9]", text):
        raise InputError(f"{quoted(text)} seems to have decimal commas; write 0.5 and not 0,5.")
    for spelling, plain in _SPELLINGS:
        text = re.sub(spelling, plain, text)
    text = _PAULI.sub(lambda match: match[1].upper(), text)
    try:
        return _parser().parse(text)
    except lark.UnexpectedInput as error:
        raise InputError(f"Cannot read {quoted(text)}: {_fault(text, error)} {examples}") from None


def _fault(text: str, error: lark.UnexpectedInput) -> str:
    """What is wrong at the place where the parser stopped."""
    if isinstance(error, lark.UnexpectedToken) and error.token.type == "$END":
        return "it ends too soon; is a bracket or a term missing?"
    place = error.pos_in_stream or 0
    names = (*FUNCTIONS, *SPINS, "X", "Y", "Z", "I", "pi")
    for name in re.finditer(r"[A-Za-z_]+", text):
        if name.start() <= place < name.end() and name[0] not in names:
            return f"{quoted(name[0])} is not a known name. {suggestion(name[0], names)}"
    return f"{quoted(text[place:], 12)} is not expected at character {place + 1}."
