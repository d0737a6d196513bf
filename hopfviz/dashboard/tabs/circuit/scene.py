"""What the Circuit tab computes: a map, the row of sites that starts it, and two counts."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from hopfviz.algebra.allowed_space import allowed_dimension
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.dashboard.figure.content import Data
from hopfviz.dashboard.session.requests import Request
from hopfviz.dashboard.tabs._detuned import beside_detuned
from hopfviz.dashboard.tabs._maps import shorter_spans
from hopfviz.dashboard.tabs._row import Row
from hopfviz.models.base import Model, gate_of
from hopfviz.solver.controlled.costs import bond_of
from hopfviz.states.operators import resolve_operator

LONGEST_SPAN = 100
_FEWEST_CELLS, _MOST_CELLS = 8, 40
_BOND_STRIDE = 4  # a growing bond is found for every so many layers, and rounded up


def request(
    model: dict[str, Any], state: Any, t_max: float, *, shows: str, op: str, centre: int, cells: int
) -> Request:
    """The experiment of a picture of the "chain", of a "ring" or of "scrambling"."""
    t_max = min(t_max, LONGEST_SPAN)
    half = cells if shows == "ring" else min(max(round(2 * t_max), _FEWEST_CELLS), _MOST_CELLS)
    middle = centre * (shows == "chain")
    common = {"model": model, "t_max": t_max, "sites": list(range(middle - half, middle + half))}
    if shows == "scrambling":
        return {"quantity": "otoc", "v": op, "w": op, **common}
    if shows == "ring":
        return {"quantity": "ring_expectation", "state": state, "op": op, "cells": cells, **common}
    return {"quantity": "expectation", "state": state, "op": op, **common}


@dataclass(frozen=True)
class Scene(Data):
    """A map, with what the browser shows of each site at the start and of each light cone."""

    row: list[dict[str, Any]] = field(default_factory=list)
    counts: dict[str, list[float]] = field(default_factory=dict)


def scene(asked: Request, model: Model, strength: float, shift: int) -> Scene:
    """Compute a ``request``, and with a ``strength`` simulate it for the detuned gate too."""
    data = beside_detuned([(asked, ""), *shorter_spans(asked)], model, strength)
    other = data.others.get("detuned_gate") if "cells" not in asked else None
    if other and other.arguments["t_max"] < asked["t_max"] == data.span:
        note = (
            f"About a second of simulation stops at t = {other.arguments['t_max']:g}. Each further "
            f"period multiplies the work by {math.prod(model.dims) ** 2} or more."
        )
        data = replace(data, note=note)
    row = []
    if "state" in asked:
        sites = Row(model, asked["state"], asked.get("cells"))
        row = [{"site": site - shift, **_site(sites, site)} for site in asked["sites"]]
    layers = 0 if "cells" in asked else round(2 * asked["t_max"])  # a ring's cones are no triangles
    counted = counts(model, asked.get("op") or asked["v"], layers)
    return Scene(**vars(replace(data, shift=shift)), row=row, counts=counted)


def _site(row: Row, site: int) -> dict[str, Any]:
    """Its state as text, and for a qubit the angle of its spin from z towards x."""
    if not row.is_product:
        return {"text": ""}
    found: dict[str, Any] = {"text": row.text(site)}
    if len(vector := row.vector(site)) == 2:
        up, down = vector
        sign = -1 if (up.conjugate() * down).real < 0 else 1
        found["tilt"] = sign * 2 * math.atan2(abs(down), abs(up))
    return found


def counts(model: Model, op: str, layers: int) -> dict[str, list[float]]:
    """For the light cone of 0 to ``layers`` layers, the decimal logarithm of the ``amplitudes`` of
    its allowed states; and if it is a row of tensors, their ``bonds`` and all their ``numbers``."""
    gate, every = gate_of(model), range(layers + 1)
    found = {"amplitudes": [math.log10(allowed_dimension(gate, 2 * n)) if n else 0 for n in every]}
    if isinstance(gate, CircuitTensors):
        bonds = [float(gate.bond)] * len(every)
    elif isinstance(gate, ControlledGate):
        operator = resolve_operator(model, op)
        strides = range(0, layers + _BOND_STRIDE, _BOND_STRIDE)
        sizes = [math.ceil(bond_of(gate, operator, max(n, 1)).size) for n in strides]
        bonds = [float(sizes[math.ceil(n / _BOND_STRIDE)]) for n in every]
    else:
        return found
    per_cell = sum(dim**2 for dim in gate.dims)
    return found | {"bonds": bonds, "numbers": [n * per_cell * bonds[n] ** 2 for n in every]}
