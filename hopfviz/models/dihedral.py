"""The dihedral circuits, the simplest that come from a non-Abelian group."""

import re

import numpy as np
import param

from hopfviz.algebra.group_algebras import controlled
from hopfviz.algebra.groups import Group, dihedral
from hopfviz.algebra.tensors import require_legs
from hopfviz.core import limits
from hopfviz.core.errors import InputError, quoted
from hopfviz.models.base import Model
from hopfviz.models.design import Design
from hopfviz.models.parameters import TextOrData, UpTo

_FACTOR = re.compile(r"([rse])(?:\^?(-?[0-9]{1,9}))?\*?")


class Dihedral(Model):
    """Each qubit rotates or flips the one that it crosses.

    U = swap · Σ_j ρ(g_j) ⊗ |j⟩⟨j|, where ρ(r) = diag(ωᵏ, ω⁻ᵏ) with ω = exp(2πi/n), and ρ(s) = X.
    The g_j are ``elements``: words in r and s, such as "sr" or "r^2". There is one for each
    basis state of the v-leg.

    >>> import hopfviz as hz
    >>> model = hz.Dihedral(n=4, elements=["s", "sr"])
    >>> model.bond_dimension, model.exponent, model.is_dual_unitary
    (8, 4, True)
    """

    n = param.Integer(
        3,
        bounds=(2, limits.ALGEBRA_DIMENSION // 2),
        softbounds=(3, 12),
        label="Sides n",
        doc="The group is that of a regular polygon with n sides.",
    )
    k = UpTo(
        1,
        other="n",
        less=1,
        bounds=(1, limits.ALGEBRA_DIMENSION // 2 - 1),
        softbounds=(1, 11),
        label="Representation k",
        doc="The rotation r turns the qubit by k steps; from 1 to n − 1.",
    )
    elements = TextOrData(
        ["s", "r"],
        objects=["s, r", "s, sr", "r, s", "e, s, r"],
        label="Group elements",
        doc="One word in r and s for each state of the control, such as: s, r",
    )

    def design(self) -> Design:
        n, k = self.n, self.k
        if k >= n:
            raise InputError(f"k must be from 1 to n − 1 = {n - 1}, not {k}.", "k")
        # Where k and n share a factor, ρ sees only a smaller polygon.
        sides = n // int(np.gcd(n, k))
        group, words = dihedral(sides), self._words()
        require_legs(group.order, 2, len(words), "elements")
        phases = np.exp(2j * np.pi * (k * np.arange(sides) % n) / n)
        rotations = np.array([np.diag([phase, phase.conjugate()]) for phase in phases])
        matrices = np.concatenate([rotations, rotations[:, :, ::-1]])
        controls = np.array([_element(group, word) for word in words])
        return Design(controlled(group, matrices, controls), f"Dihedral D{n}")

    def _words(self) -> list[str]:
        words = self.elements
        if isinstance(words, str):
            bare = re.sub(r"[\[\]'\"]", " ", words).replace(";", ",")
            words = [word for word in bare.split("," if "," in bare else None) if word.strip()]
        elif isinstance(words, np.ndarray):
            words = words.tolist()
        if not (isinstance(words, list | tuple) and len(words) >= 2):
            raise InputError(
                f"elements must list at least two words in r and s, such as 's, r', "
                f"not {quoted(self.elements)}.",
                "elements",
            )
        return [str(word) for word in words]


def _element(group: Group, word: str) -> int:
    """The element of a dihedral group that a word spells."""
    sides = group.order // 2
    letters = "".join(word.lower().split())
    if letters != "1" and (len(letters) > limits.TEXT_LENGTH or _FACTOR.sub("", letters)):
        raise InputError(
            f"{quoted(word)} is not a word in r and s. Write words such as e, s, sr or r^2.",
            "elements",
        )
    factors = [
        int(power or 1) % sides if letter == "r" else int(power or 1) % 2 * sides
        for letter, power in _FACTOR.findall(letters)
        if letter != "e"
    ]
    return int(group.product(*factors))
