"""Write the table of what is exact into docs/limits.md, and fail if that changed it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import hopfviz as hz
from hopfviz.experiment.quantities import parameters, quantities
from hopfviz.models.base import Model
from hopfviz.models.registry import families

_TABLE = re.compile(r"(?<=<!-- scripts/docs writes this table -->\n\n).*?(?=## )", re.DOTALL)
_LIMITS = Path(__file__).parents[1] / "limits.md"

_ARGUMENTS = {"t_max": 3, "cells": 2}
_LONG_RING = {", 12 cells": {"cells": 12, "t_max": 6}}
_VARIANTS: dict[str, dict[str, dict[str, Any]]] = {
    "renyi": {
        ", half chain, α = 2": {},
        ", 20 cells, α = 3": {"cells": 20, "alpha": 3},
        ", one cell, α = 1": {"cells": 1, "alpha": 1},
    },
    "entanglement_spectrum": {", one cell": {"cells": 1}},
    "ring_expectation": {", 2 cells": {}} | _LONG_RING,
    "ring_correlation": {", 12 cells": {"cells": 12, "t_max": 6, "sites": [3]}},
    "ring_fidelity": _LONG_RING,
    "ring_renyi": _LONG_RING,
    "ring_revival": {", 2 cells": {}},
}


def coverage_table() -> str:
    """How each quantity is computed for each family at its defaults, found by asking for it.

    Families that get the same answers share a column.
    """
    columns: dict[tuple[str, ...], list[str]] = {}
    for name, family in families().items():
        found = dict(_outcomes(family()))
        columns.setdefault(tuple(found.values()), []).append(name)
    rows = [["Quantity", *(names[0] for names in columns.values())], ["---"] * (1 + len(columns))]
    rows += [[label, *answers] for label, *answers in zip(found, *columns, strict=True)]
    alike = (f"- Like {first}: {', '.join(rest)}.\n" for first, *rest in columns.values() if rest)
    return "".join([*(f"| {' | '.join(row)} |\n" for row in rows), "\n", *alike, "\n"])


def _outcomes(model: Model) -> Iterator[tuple[str, str]]:
    for quantity in quantities():
        needed = [name for name, p in parameters(quantity).items() if p.default is p.empty]
        if "model" not in needed or quantity in ("gate_entries", "simulated_expectation"):
            continue
        given = _ARGUMENTS | {"ops": dict.fromkeys((0, 2), model.default_operators[0])}
        arguments = {name: given.get(name, "default") for name in needed if name != "model"}
        for label, changes in _VARIANTS.get(quantity, {"": {}}).items():
            yield (
                quantity + label,
                _outcome(hz.Experiment(quantity, model, arguments | changes)),
            )


def _outcome(experiment: hz.Experiment) -> str:
    try:
        method = experiment.run().attrs["method"]
    except hz.InputError:
        return "refused"
    return "simulated" if "state vector" in method else "exact"


if __name__ == "__main__":
    old = _LIMITS.read_text("utf-8")
    if (new := _TABLE.sub(lambda _: coverage_table(), old)) != old:
        _LIMITS.write_text(new, "utf-8")
        sys.exit("The table in docs/limits.md was out of date, and has been rewritten.")
