"""Between Rydberg atoms and the qutrits of the Fibonacci circuit.

Atom k lives on the link between sites k and k + 1, so a qutrit records the atoms on its two sides:

    atoms      t   I   t   t
    qutrits      2   1   3
"""

from itertools import pairwise

import numpy as np

from hopfviz.core import limits
from hopfviz.core.arguments import flag
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.rydberg.pattern import Pattern, check_blockade, letters
from hopfviz.states.build import cell_of, join
from hopfviz.states.state import State

_LABELS = {("I", "t"): "1", ("t", "I"): "2", ("t", "t"): "3"}


def atoms_to_qutrits(atoms: str, *, ring: bool = False) -> str:
    """The labels of the qutrits under a row of atoms, I being excited and t the ground state.

    An open row of N atoms has N + 1 qutrits, with a ground atom understood past either end.
    A ring has as many qutrits as atoms.

    >>> import hopfviz as hz
    >>> hz.atoms_to_qutrits("Itt"), hz.atoms_to_qutrits("Itt", ring=True)
    ('2133', '213')
    """
    closed = flag(ring, "ring")
    with blame("atoms"):
        if not (row := letters(atoms)):
            raise InputError('Give at least one atom, as in "Itt".')
        check_blockade(row, ring=closed)
    return _between(row[-1] + row if closed else f"t{row}t")


def qutrits_to_atoms(qutrits: str, *, ring: bool = False) -> str:
    """The atoms on the links of a row of qutrits: excited (I) where the two hold 21, else t.

    >>> import hopfviz as hz
    >>> hz.qutrits_to_atoms("2133"), hz.qutrits_to_atoms("213", ring=True)
    ('Itt', 'Itt')
    """
    short = isinstance(qutrits, str) and len(qutrits) <= limits.TEXT_LENGTH + 1
    row = "".join(qutrits.split()) if short else ""
    if not row or row.strip("123"):
        raise InputError(
            f"Qutrits are a row of up to {limits.TEXT_LENGTH:,} labels 1, 2 and 3, "
            f"not {quoted(qutrits)}.",
            "qutrits",
        )
    links = list(pairwise(row + row[0] if flag(ring, "ring") else row))
    for site, (a, b) in enumerate(links):
        if (a == "2") != (b == "1"):
            raise InputError(
                f"The Fibonacci model forbids |{a}> next to |{b}> (sites {site} and "
                f"{(site + 1) % len(row)}). Allowed neighbours are 12, 13, 21, 32 and 33.",
                "qutrits",
            )
    return "".join("I" if a == "2" else "t" for a, _ in links)


def _between(row: str) -> str:
    return "".join(_LABELS[pair] for pair in pairwise(row))


def qutrit_state(pattern: Pattern) -> State:
    """The infinite chain of qutrits under a pattern."""
    left, right = (_between(cell[-1] + cell) for cell in (pattern.left, pattern.right))
    middle = "" if pattern.is_periodic else _between(pattern.row(-1, len(pattern.middle) + 1))
    rows = left, middle, right
    return join(*(cell_of([np.eye(3)[int(label) - 1] for label in row]) for row in rows))
