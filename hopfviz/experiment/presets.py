"""The results figures of Zhiyuan Wang's paper (arXiv:2409.17215), as experiments."""

import math
from dataclasses import dataclass, field
from typing import Any

from hopfviz.experiment.description import Experiment

_D3 = {"family": "Dihedral", "n": 3, "k": 1, "elements": ["s", "r"]}
_FIBONACCI = {"family": "Fibonacci"}
_LARGE_BLOCKS = {"t_max": 225, "alpha": [2, 3], "cells": [200, 300], "per_cell": True}


@dataclass(frozen=True)
class Figure:
    """A figure with its caption. ``look`` holds options for ``plots.plot``."""

    title: str
    caption: str
    experiment: Experiment
    look: dict[str, Any] = field(default_factory=dict)


def paper_figures() -> dict[str, Figure]:
    """Every results figure in the paper's order, by a name that suits a file or a link."""
    return {
        "d3-entropy-3-cells": Figure(
            "D₃: entropy of 3 cells",
            "The curves differ with α, so the entanglement spectrum is not flat, as it would be "
            "from the solvable states of a generic dual-unitary circuit.",
            _dihedral(t_max=10, alpha=[1, 2, 3, 4, 10, math.inf], cells=3),
        ),
        "d3-entropy-large-blocks": Figure(
            "D₃: entropy of 200 and 300 cells",
            "The entropy per cell rises in a straight line until the light cones from the two "
            "ends meet, at half the block's length. It cannot pass 2 ln 2.",
            _dihedral(**_LARGE_BLOCKS),
        ),
        "fibonacci-observables": Figure(
            "Fibonacci: local observables",
            "From |33…3⟩, every local observable swings a few times and settles exponentially "
            "on its infinite-temperature value.",
            _fibonacci(
                "expectation",
                op=["|2><2|", "|3><3|", "|33><21| + h.c.", "|32><32|"],
                t_max=10,
                sites=[1],
            ),
        ),
        **{f"fibonacci-w{i}{j}": _correlation(i, j) for i, j in [(1, 1), (1, 3), (3, 2), (2, 2)]},
        "fibonacci-entropy-5-cells": Figure(
            "Fibonacci: entropy of 5 cells",
            "The block is in equilibrium soon after t = 2.5, half its length. A larger α gives a "
            "lower entropy at every time.",
            _fibonacci("renyi", t_max=12, alpha=[1, 2, 3, 4, 10, 50], cells=5),
        ),
        "fibonacci-entropy-large-blocks": Figure(
            "Fibonacci: entropy of 200 and 300 cells",
            "A straight rise, then a plateau from half the block's length on. The constraint "
            "keeps the entropy per cell below 2 ln ζ⁻² ≈ 0.96.",
            _fibonacci("renyi", **_LARGE_BLOCKS),
        ),
        "fibonacci-entropy-half-chain": Figure(
            "Fibonacci: entropy of the half chain",
            "Half of an infinite chain never fills up. Each α has a growth rate of its own.",
            _fibonacci("renyi", t_max=50, alpha=[2, 3, 4]),
        ),
        "fibonacci-otoc": Figure(
            "Fibonacci: out-of-time-order correlator",
            "F is 1 outside the light cone and settles on a constant inside it, where a Clifford "
            "circuit would oscillate for ever. The paper draws its two unitaries at random and "
            "does not print them, so these are another draw.",
            Experiment(
                "otoc",
                _FIBONACCI,
                {"v": _phases(1.93, 3.41), "w": _phases(0.84, 2.17), "t_max": 15},
            ),
        ),
    }


def _dihedral(**arguments: Any) -> Experiment:
    return Experiment("renyi", _D3, {"state": "+", **arguments})


def _fibonacci(quantity: str, **arguments: Any) -> Experiment:
    return Experiment(quantity, _FIBONACCI, {"state": "3", **arguments})


def _correlation(i: int, j: int) -> Figure:
    raised = f"{i}{j}".translate(str.maketrans("123", "¹²³"))
    return Figure(
        f"Fibonacci: equal-time correlation W{raised}",
        f"The connected correlation of |{i}⟩⟨{i}| on site 0 with |{j}⟩⟨{j}| elsewhere. It is zero "
        "outside the light cone, and inside it falls exponentially with distance, so the colours "
        "are logarithmic. The paper's x is half the site index.",
        _fibonacci("correlation", a=f"|{i}><{i}|", b=f"|{j}><{j}|", t_max=10),
        {"symlog": True},
    )


def _phases(second: float, third: float) -> str:
    """A one-site unitary. To keep the Fibonacci constraint it must be diagonal."""
    return f"|1><1| + exp({second}i)*|2><2| + exp({third}i)*|3><3|"
