"""The sites that a text is read on, and rows of their labels such as "21" or "0+"."""

from dataclasses import dataclass
from string import ascii_lowercase

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, quoted
from hopfviz.notation.syntax import tidied

_HALF = np.sqrt(0.5)
_QUBIT_KETS = {
    "-": (_HALF, -_HALF),
    "+i": (_HALF, 1j * _HALF),
    "-i": (_HALF, -1j * _HALF),
    "↑": (1.0, 0.0),
    "↓": (0.0, 1.0),
}


def letters(size: int) -> tuple[str, ...]:
    """The labels of a site's second basis: a to z, and then aa, bb, …"""
    return tuple(ascii_lowercase[k % 26] * (1 + k // 26) for k in range(size))


@dataclass(frozen=True, eq=False)
class Legs:
    """The basis labels of a text's first site and of its second; they alternate from there.

    ``bases`` holds a second basis for each of the two, whose columns are labelled by ``letters``.
    """

    first: tuple[str, ...]
    second: tuple[str, ...]
    bases: tuple[Array, Array] | None = None

    @property
    def dims(self) -> tuple[int, int]:
        return len(self.first), len(self.second)

    def after(self, sites: int) -> "Legs":
        """The legs as seen from ``sites`` further right."""
        return Legs(self.second, self.first, self.bases and self.bases[::-1]) if sites % 2 else self

    def shape(self, size: int, what: str) -> tuple[int, ...]:
        """The dimensions of the one or two sites that have ``size`` basis states together."""
        one, other = self.dims
        if size == one:
            return (one,)
        if size == one * other:
            return self.dims
        raise InputError(
            f"{what} has dimension {size}, but a site has dimension {one} "
            f"and two sites have {one * other}."
        )

    def vectors(self, text: str, separators: str = " ") -> list[Array]:
        """One vector per label. The longest label wins, so spaces settle any doubt.

        >>> Legs(("1", "2", "3"), ("1", "2", "3")).vectors("21")
        [array([0., 1., 0.]), array([1., 0., 0.])]
        """
        known = _named_kets(self.first), _named_kets(self.second)
        for kets, basis in zip(known, self.bases or (), strict=False):
            kets.update(zip(letters(len(basis)), basis.T, strict=True))
        vectors: list[Array] = []
        rest = text.strip(separators)
        while rest or not vectors:
            kets = known[len(vectors) % 2]
            label = max(filter(rest.startswith, kets), key=len, default="")
            if not label:
                raise InputError(
                    f"{quoted(rest, 12)} is not a label of this model. "
                    f"{self.after(len(vectors)).listing()}"
                )
            vectors.append(kets[label])
            rest = rest[len(label) :].lstrip(separators)
        return vectors

    def listing(self) -> str:
        """A sentence that gives the labels of the first site."""
        shown = self.first if len(self.first) <= 12 else (*self.first[:10], "…", self.first[-1])
        more = f", or a to {letters(len(self.first))[-1]} in the constraint's basis"
        return f"The labels are {', '.join(shown)}{more if self.bases else ''}."


def _named_kets(labels: tuple[str, ...]) -> dict[str, Array]:
    size = len(labels)
    kets = {"+": np.full(size, size**-0.5)}
    if size == 2:
        kets |= {name: np.array(vector) for name, vector in _QUBIT_KETS.items()}
    return kets | dict(zip(map(tidied, labels), np.eye(size), strict=True))
