"""Which atoms start excited, written as text: I is an excited atom and t (τ) a ground one."""

from dataclasses import dataclass

from hopfviz.core import limits
from hopfviz.core.errors import InputError, blame, quoted

_SPELLINGS = str.maketrans(
    dict.fromkeys("i1r●", "I") | dict.fromkeys("Tτ0g○", "t") | dict.fromkeys(" \t\r\n,\"'")
)
_MOST_ATOMS = limits.STATE_SITES - 1  # n atoms touch n + 1 qutrits
_EXAMPLES = 'Try "t" (all ground), "It" (Néel), "It|t" (a domain wall) or "t|I|t" (a defect).'


def letters(text: object) -> str:
    """A row of atoms in the letters I and t. It may be written with 1 and 0, or r and g."""
    if not isinstance(text, str):
        raise InputError(f"A pattern of atoms is text, not {quoted(text)}. {_EXAMPLES}")
    if len(text) > limits.TEXT_LENGTH:
        raise InputError(f"A pattern may have {limits.TEXT_LENGTH:,} characters at most.")
    row = text.translate(_SPELLINGS)
    if stray := row.replace("I", "").replace("t", ""):
        raise InputError(
            f"{quoted(stray[0])} is not the state of an atom: write I for excited and t for "
            f"ground. {_EXAMPLES}"
        )
    return row


def check_blockade(row: str, first_atom: int = 0, *, ring: bool = False) -> None:
    """Refuse two excited neighbours."""
    if "II" in row:
        atom = first_atom + row.index("II")
        raise InputError(
            f"Atoms {atom} and {atom + 1} would both be excited, which the Rydberg blockade "
            "forbids; keep a ground atom between any two excited ones."
        )
    if ring and row[-1] == row[0] == "I":
        raise InputError(
            f"Atoms {len(row) - 1} and 0 are neighbours across the seam of the ring and would both "
            "be excited, which the Rydberg blockade forbids; keep a ground atom between them."
        )


@dataclass(frozen=True)
class Pattern:
    """``left`` repeats below atom 0, then comes ``middle``, and then ``right`` repeats.

    Both cells are anchored at atom 0, as those of a joined state are at site 0.
    """

    left: str
    middle: str
    right: str

    @property
    def is_periodic(self) -> bool:
        return not self.middle and self.left == self.right

    def __str__(self) -> str:
        if self.is_periodic:
            return self.left
        return "|".join(filter(None, (self.left, self.middle, self.right)))

    def row(self, start: int, stop: int) -> str:
        """The atoms of the infinite chain from ``start`` up to ``stop``."""
        return "".join(map(self._atom, range(start, stop)))

    def _atom(self, atom: int) -> str:
        if 0 <= atom < len(self.middle):
            return self.middle[atom]
        cell = self.left if atom < 0 else self.right
        return cell[atom % len(cell)]

    def on_ring(self, atoms: int) -> str:
        """The atoms of a ring. A junction sits at atom 0, with its two sides meeting opposite."""
        period = (2 * self.left).index(self.left, 1)
        if self.is_periodic and atoms % period:
            raise InputError(
                f"The pattern repeats every {period} atoms, which does not fit a ring of {atoms}: "
                f"that takes a multiple of {period}.",
                "atoms",
            )
        if len(self.middle) > atoms:
            raise InputError(
                f"The pattern has {len(self.middle)} atoms in its middle, and the ring only "
                f"{atoms}.",
                "atoms",
            )
        behind = (atoms - len(self.middle)) // 2
        row = self.row(0, atoms - behind) + self.row(-behind, 0)
        with blame("pattern"):
            check_blockade(row, ring=True)
        return row


def read_pattern(text: object) -> Pattern:
    """Read "cell", "left|right" or "left|middle|right".

    >>> read_pattern("It|t").row(-4, 4)
    'ItIttttt'
    """
    with blame("pattern"):
        parts = [
            letters(part) for part in (text.split("|", 3) if isinstance(text, str) else [text])
        ]
        if len(parts) > 3 or not parts[0] or not parts[-1]:
            raise InputError(
                f"A pattern is one cell, left|right or left|middle|right, not {quoted(text)}. "
                f"{_EXAMPLES}"
            )
        if max(map(len, parts)) > _MOST_ATOMS:
            raise InputError(f"Each part of a pattern may have {_MOST_ATOMS} atoms at most.")
        pattern = Pattern(parts[0], parts[1] if len(parts) == 3 else "", parts[-1])
        check_blockade(pattern.row(0, len(pattern.middle) + len(pattern.right) + 1))
        check_blockade(pattern.row(-len(pattern.left) - 1, 1), -len(pattern.left) - 1)
        return pattern
