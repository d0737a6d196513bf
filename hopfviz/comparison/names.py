"""What the heading of a column means."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

LAYERS = ("layer", "layers")
_PLACES = ("qubit", "qutrit", "spin", "position", "pos", "x", "q", "i", "j")
AXES = {
    "t": ("time", "times", "time t", "period", "periods", *LAYERS),
    "site": ("sites", "atom", *_PLACES),
    "atom": ("atoms", "site", *_PLACES),
    "alpha": ("α", "renyi index", "rényi index", "rényi index α"),
    "cells": ("block size", "block"),
    "operator": ("op", "observable"),
}
"""Other names for a result's dimensions, the likeliest first."""

RUN_TITLES = ("run", "experiment", "method", "device", "backend")
RUNS = (
    *(*RUN_TITLES, "label", "seed", "dt", "cutoff"),
    *("chi", "χ", "chi max", "max chi", "d", "m", "maxdim"),
    *("bond", "max bond", "bond dim", "bond dimension"),
)
VALUES = ("value", "values", "val", "measured", "measurement", "result", "mean", "estimate")
ROW_NUMBERS = ("", "#", "index", "unnamed 0", "row")

_PARTS = {
    "real": r"re|real( part)?",
    "imag": r"im|imag|imaginary( part)?",
    "bar": r"(std |standard )?(err|error|dev|deviation)s?( ?bars?)?"
    r"|stderr|stdd?ev|std|sd|se|sem|sigma|σ|uncertainty|unc|yerr|±",
}
_UNITS = re.compile(r"(?<=\S)\s*[(\[]([^()\[\]]*)[)\]]$")
_TOKEN = re.compile(r"-?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?|[^\W\d_]+|±")


class Heading(NamedTuple):
    """A column holds one ``part`` (real, imag or bar) of the series that ``stem`` names."""

    stem: str
    part: str


def words(heading: str) -> str:
    """The words and numbers of a heading, in lower case.

    >>> words("Max_Bond=16"), words("<Z[-1]>")
    ('max bond 16', 'z -1')
    """
    text = unicodedata.normalize("NFKC", heading).lower().replace("−", "-")
    return " ".join(_TOKEN.findall(text.replace("+/-", "±").replace("∞", " inf"))) or text


def key(heading: str) -> str:
    """The same without the units in brackets."""
    return words(_UNITS.sub("", heading.strip()))


def units(heading: str) -> str:
    """What the brackets at the end of a heading hold."""
    found = _UNITS.search(heading.strip())
    return words(found[1]) if found else ""


def spellings(dim: str) -> Sequence[str]:
    """The keys that stand for a dimension. A scan's ``model.n`` may be ``n``."""
    own = (words(dim), words(dim.rpartition(".")[2]), *AXES.get(dim, ()))
    return [*own, *(f"{name} {end}" for name in own for end in ("index", "number", "id"))]


def split(heading: str) -> Heading:
    """A heading's series and part.

    >>> split("Im(Z)"), split("Std. error [nats]")
    (Heading(stem='z', part='imag'), Heading(stem='', part='bar'))
    """
    bracket, parts = units(heading), "|".join(_PARTS.values())
    is_unit = not re.search(rf"\d|^({parts})$", bracket)  # unlike Z[3] or value (real)
    is_call = re.fullmatch(rf"({parts})\(.*\)", heading.lower())  # such as Im(Z)
    text = key(heading) if is_unit and not is_call else words(heading)
    for part, pattern in _PARTS.items():
        stem, count = re.subn(rf"(?<!\S)({pattern})(?!\S)", "", text, count=1)
        if count and not re.match(r"(sigma|σ) [xyz]\b", text):
            return Heading(" ".join(stem.split()), part)
    return Heading(text, "real")
