"""The terms of art, which the page explains wherever they stand."""

import html
import re
from typing import NamedTuple


class Term(NamedTuple):
    """A ``pattern`` that Python and JavaScript read alike, and what the term means."""

    pattern: str
    meaning: str


GLOSSARY = {
    "blockade": Term(
        "[Bb]lockade", "Two neighbouring Rydberg atoms cannot both be excited at once."
    ),
    "bond": Term(
        "[Bb]onds?",
        "The index that joins one tensor to the next in a row, or the number of its values. "
        "The smaller it is, the cheaper the computation.",
    ),
    "cell": Term("[Cc]ells?", "Two neighbouring sites: the unit that the circuit repeats."),
    "detuning": Term(
        "[Dd]etun(?:ed|ing)",
        "Multiplying the gate by a small random unitary. As a rule, no algebra solves the result. "
        "No laser is meant.",
    ),
    "dual-unitary": Term(
        "[Dd]ual-unitary",
        "Said of a gate that is also unitary when read sideways, with space and time exchanged.",
    ),
    "half lap": Term(
        "[Hh]alf laps?",
        "L/2 periods on a ring of L cells. In that time each line goes half-way round, and crosses "
        "every line that runs the other way.",
    ),
    "Hopf algebra": Term(
        "Hopf algebras?",
        "A generalisation of a group. Each finite one of the right kind gives a solvable gate.",
    ),
    "light cone": Term(
        "[Ll]ight cones?",
        "All that a site can influence, or be influenced by. It widens by one site on each side "
        "with every layer of gates.",
    ),
    "MPS": Term(
        "MPS",
        "Matrix product state: a state of a chain written as a row of small tensors, one for each "
        "site. It holds only as much entanglement as its bond allows.",
    ),
    "OTOC": Term(
        "OTOC",
        "Out-of-time-order correlator: 1 while two operators commute, and less once one has spread "
        "over the other.",
    ),
    "period": Term("[Pp]eriods", "The unit of time: two layers of gates."),
    "PXP": Term(
        "PXP",
        "The rule that flips an atom only if both its neighbours are in the ground state. It is "
        "the gate at θ = 0.",
    ),
    "quench": Term(
        "[Qq]uench", "Preparing a simple state, and then letting the circuit act on it."
    ),
    "qutrit": Term("[Qq]utrits?", "A site with three basis states, where a qubit has two."),
    "state vector": Term(
        "[Ss]tate vector",
        "One amplitude for every basis state of all the sites together: the direct way to simulate."
        " Each further qubit doubles it.",
    ),
    "S₂": Term(
        "S₂|Rényi(?:-2)? entrop(?:y|ies)",
        "Rényi entropies say how entangled a block is with the rest. The second, S₂ = −ln Tr ρ², "
        "is 0 for no entanglement and ln 2 for each shared pair of qubits.",
    ),
    "t*": Term(
        r"t\*",
        "The time at which the light cones from a block's two ends meet, and its entropy stops "
        "growing: half its number of cells.",
    ),
    "η": Term(
        "ηL?",
        "The algebra's exponent. On a ring of L cells, every state is back after ηL periods.",
    ),
    "ρ-leg and v-leg": Term(
        r"[ρv]-legs?|Legs ρ, v",
        "The two kinds of line through the circuit. A ρ-leg moves right by one site with every "
        "layer, and a v-leg left. They start on the even and the odd sites.",
    ),
    "τ and I": Term(
        "τ and I",
        "The paper's names for an atom's two states, after the Fibonacci anyons: τ is the ground "
        "state, and I the excited one.",
    ),
}

TERMS = rf"(?<![A-Za-z])({'|'.join(term.pattern for term in GLOSSARY.values())})(?![A-Za-z])"
"""Finds any term, as its one group."""


def explained(text: str) -> str:
    """Text as HTML in which each term is an ``abbr``; ``navigation.js`` shows its meaning.

    >>> explained("<b> A cell")
    '&lt;b&gt; A <abbr tabindex="0">cell</abbr>'
    """
    return with_terms(html.escape(text))


def with_terms(escaped: str) -> str:
    """The same for text that is already escaped."""
    return re.sub(TERMS, r'<abbr tabindex="0">\1</abbr>', escaped)
