"""Plain names for models, operators and states, each shown beside its Dirac form."""

import re
from collections.abc import Iterable, Mapping

from hopfviz.models.base import Model, gate_of
from hopfviz.models.fibonacci import Fibonacci
from hopfviz.models.registry import families

GRADIENT = "|13><13| - |32><32|"
"""The Rydberg density's change over a cell: 0 in a uniform state, so that a defect stands out."""

ALPHAS = {"2": "2", "3": "3", "2, 3 and 4": "2, 3, 4", "1 (von Neumann)": "1", "∞": "inf"}
"""Rényi indices to choose from."""

_FAMILIES = {
    "Qubits, with a dial": {
        "XXZ": "XXZ spins",
        "InfiniteDihedral": "Flip or turn",
        "Soliton": "Two turns (soliton)",
    },
    "Atoms and anyons": {"Fibonacci": "Fibonacci atoms", "AnyonChain": "Anyon chain"},
    "From a finite group": {
        "Dihedral": "Dihedral group",
        "PhaseSwap": "Swap with phases",
        "ControlledUnitaries": "Controlled unitaries",
        "RegularGroup": "Group multiplication",
        "Deterministic": "Deterministic gate",
    },
    "Quantum groups": {"KacPaljutkin": "Kac–Paljutkin", "DrinfeldDouble": "Quantum double"},
    "Your own": {
        "ThreeSiteRule": "Three-site rule",
        "OwnGate": "Your gate",
        "OwnAlgebra": "Your algebra",
        "OwnCategory": "Your anyons",
        "AnyGate": "Any gate (simulated)",
    },
}
_ATOM_OPERATORS = {
    "|2><2|": "Rydberg density",
    "|3><3|": "Both ground",
    "|1><1|": "Left excited",
    "|1><1| + i*|2><2| - |3><3|": "Three phases",
    "|1><1| - |2><2| + |3><3|": "Sign of an atom",
}
_OPERATORS = {
    r"([XYZ](?: \+ [XYZ])?)": "Spin along {}",
    r"\|(\w+)><\1\|": "Occupation of {}",
    r"\|(\d+)><(\d+)\| \+ h\.c\.": "Hopping {} ↔ {}",
    r"\|\d+><\d+\| \+ h\.c\. \+ \|(\d+)><\1\|": "Hopping and occupation",
    r"I - 2\*\|(\w+)><\1\|": "Sign of state {}",
    r"0\.6\*X \+ 0\.8\*Z|I - 2\*\(0\.6\|\d+> \+ 0\.8\|\d+>\)\([^()]*\)": "First reflection",
    r"0\.8\*X - 0\.6\*Z|I - 2\*\(0\.8\|\d+> \+ 0\.6\|\d+>\)\([^()]*\)": "Second reflection",
    r"\|1><1\| \+ \|3><3\|": "Bit density",
    "I": "Identity",
    "-I": "Minus the identity",
}
_SPINS = {"Up": "0", "Down": "1", "Along x": "+", "Leaning up": "(3, 1)", "Leaning down": "(1, 3)"}


def family_groups() -> dict[str, dict[str, str]]:
    """The families by group and then by their names on the page. Users' come last."""
    left = dict(families())
    groups = {
        group: {title: name for name, title in titles.items() if left.pop(name, None)}
        for group, titles in _FAMILIES.items()
    }
    groups["Your own"] |= {name: name for name in left}
    return groups


def family_title(name: str) -> str:
    """A family's name on the page."""
    return next((titles[name] for titles in _FAMILIES.values() if name in titles), name)


def dirac(text: str) -> str:
    """Typed notation as it is printed.

    >>> dirac("I - 2*|1><1|")
    'I − 2|1⟩⟨1|'
    """
    return text.translate(str.maketrans("<>-", "⟨⟩−", "*"))


def ket(text: str) -> str:
    """A typed state as it is printed.

    >>> ket("21"), ket("(3, 1)")
    ('|21⟩', '(3, 1)')
    """
    return dirac(text) if set(text) & set("(|") else f"|{text}⟩"


class Choices:
    """A model's operators and states, as texts by their entries in a menu."""

    def __init__(self, model: Model) -> None:
        gate = gate_of(model)
        self.is_atoms = gate.dims == (3, 3) and model.state_presets == Fibonacci().state_presets
        self.is_qubits = gate.dims == (2, 2) and not gate.is_weak
        shared = min(model.leg_labels, key=len)[:6]
        occupations = [f"|{label}><{label}|" for label in shared]
        if any(re.fullmatch(r"\|[a-z]>.*", text) for text in model.default_operators):
            occupations = list(model.default_operators)  # the labels would break the constraint
        plain = ["X", "Y", "Z"] * self.is_qubits
        self._names = _ATOM_OPERATORS if self.is_atoms else {}
        self.operators = self._named([*plain, *model.default_operators, *occupations])
        self.unitaries = self._named([*model.default_unitaries, *plain])
        self.observables = self.operators | {f"Density gradient · {dirac(GRADIENT)}": GRADIENT}
        if not self.is_atoms:
            self.observables = self.operators
        self.sets = {"All three spins · X; Y; Z": "X; Y; Z"} if self.is_qubits else {}
        self.sets["Each basis state"] = "; ".join(occupations)
        self.presets = _kets(model.state_presets)
        singles = {f"Basis state {label}": label for label in shared if not gate.is_weak}
        self.sides = _kets({**(_SPINS if self.is_qubits else singles), **model.state_presets})
        self.defects = _kets({"One excited atom": "21"}) if self.is_atoms else self.sides

    def _named(self, texts: Iterable[str]) -> dict[str, str]:
        return {f"{self.name_of(text)} · {dirac(text)}": text for text in dict.fromkeys(texts)}

    def name_of(self, operator: str) -> str:
        """An operator in plain words, or else as it is printed."""
        for pattern, name in _OPERATORS.items():
            if operator not in self._names and (match := re.fullmatch(pattern, operator)):
                return name.format(*(group.lower() for group in match.groups()))
        return self._names.get(operator, dirac(operator))


def _kets(states: Mapping[str, str]) -> dict[str, str]:
    names = {text: name for name, text in reversed(list(states.items()))}
    return {
        f"{names[text][0].upper()}{names[text][1:]} · {ket(text)}": text for text in states.values()
    }
