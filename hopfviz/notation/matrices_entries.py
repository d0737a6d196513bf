"""One entry of a matrix, as NumPy, MATLAB, Mathematica or a spreadsheet writes it."""

import cmath
import re

from hopfviz.core.errors import InputError, quoted
from hopfviz.notation.legs import Legs
from hopfviz.notation.meaning import meaning
from hopfviz.notation.syntax import parse, tidied

_LONGEST = 500
_MOST_FORMULAS = 20_000
"""Characters in one entry, and in all the different entries that are not plain numbers."""

_SPELLINGS = (
    (r"ⅈ|(?<![a-z])im\b", "i"),
    ("ⅇ", "e"),
    (r"\b(np|numpy|c?math|sympy|sp)\.", ""),
    (r"`[0-9.]*", ""),  # Mathematica's mark of precision
    (r"\*\^", "e"),
    (r"\+ *-", "-"),
    (r"\[", "("),
    (r"\]", ")"),
    (r"\bcomplex\(([^,()]*),([^,()]*)\)", r"(\1+i*(\2))"),
    (r"\b(matrixform|tableform|array|asarray|matrix|n|complex128|float64)\(", "("),
)
_PLAIN = re.compile(r"\(?[0-9.e+\-]*[0-9.][ij]?\)?")
_NO_SITES = Legs((), ())
_DECIMAL = r"(?:[0-9]{1,40}+\.?+[0-9]{0,40}+|\.[0-9]{1,40}+)(?:[eE][+-]?[0-9]{1,4})?"
_PART = rf" {{0,40}}+([+-]?)({_DECIMAL}) {{0,40}}+"
PAIR = re.compile(rf"(?<![\w*/^√\]])\({_PART},{_PART}\)(?![\w*/^])")
"""A complex number as C++ and Fortran print it, unlike the arguments in complex(1, 2)."""


def pairs_as_complex(text: str) -> str:
    """Rewrite each (re,im), unless the text's commas are decimal marks.

    >>> pairs_as_complex("(1,0) (0.5,-2e-3)"), pairs_as_complex("0,5;(0,5)")
    (' (1+0j)   (0.5-2e-3j) ', '0,5;(0,5)')
    """
    rewritten = PAIR.sub(lambda m: f" ({m[1]}{m[2]}{m[3] or '+'}{m[4]}j) ", text)
    by_cells = re.search(r"[;\t]", text) and not re.search(r"[\[{]", text)
    return text if by_cells and re.search(r"[0-9],[0-9]", rewritten) else rewritten


class Entries:
    """Reads entries, and remembers them: a gate repeats a few values many times."""

    def __init__(self) -> None:
        self._known: dict[str, complex | None] = {}
        self._spent = 0

    def value(self, text: str) -> complex | None:
        """The finite number that ``text`` stands for, or None.

        >>> entries = Entries()
        >>> entries.value("I/Sqrt[4]"), entries.value("0.5 - 1.0000i"), entries.value("row 1")
        (0.5j, (0.5-1j), None)
        """
        if text not in self._known:
            number = self._read(text) if 0 < len(text) <= _LONGEST else None
            self._known[text] = number if number is not None and cmath.isfinite(number) else None
        return self._known[text]

    def required(self, text: str, where: str) -> complex:
        """The same, with a refusal that says ``where`` the entry is."""
        number = self.value(text)
        if number is not None:
            return number
        if not text:
            raise InputError(f"{where} is empty; write 0 for a zero.")
        if text in ("...", "…"):
            raise InputError(
                "The matrix was printed with '...' in place of its middle; "
                "save it with numpy.save or numpy.savetxt instead."
            )
        raise InputError(
            f"{where} is {quoted(text)}, which is not a finite number. "
            "Entries look like 0.5, -1+2i, 1/sqrt(2) or exp(2*pi*i/3)."
        )

    def _read(self, text: str) -> complex | None:
        text = re.sub(r" ?([+-]) ?", r"\1", tidied(pairs_as_complex(text)).lower())
        if _PLAIN.fullmatch(text):
            try:
                return complex(text.replace("i", "j").replace("+-", "-"))
            except ValueError:
                pass
        self._spent += len(text)
        if self._spent > _MOST_FORMULAS:
            raise InputError(
                "Too many entries are formulas or words; give them as decimals or in a .npy file."
            )
        for spelling, plain in _SPELLINGS:
            text = re.sub(spelling, plain, text)
        try:
            value = meaning(parse(text, ""), _NO_SITES) if "|" not in text else None
        except InputError:
            return None
        return value if isinstance(value, complex) else None
