r"""A triangle of gates, absorbed one gate at a time into a row of tensors.

    ε ─ V ─ R ─ 1           ε ─ R ─ V ─ 1
         \ /         =          │   │         the pentagon move
          W
         / \

The row starts above the apex. It takes in one layer after another, and grows by a tensor at each
end for each layer; next to the edges ε and 1 those new tensors do nothing.
"""

import itertools
from typing import Any

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.cost import Cost, task
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.plots.pentagon import Stage

_TRIALS = 4


@cached
def absorb_triangle(circuit: CircuitTensors, cells: int, nudge: float) -> tuple[Stage, ...]:
    """The network after each move, with its distance from the bare triangle.

    Every network is contracted in full, between seeded random vectors on all its open legs.
    ``nudge`` is the size of random phases on the gate's inputs, which spoil the pentagon.
    """
    random = np.random.default_rng(0)
    dims = circuit.dims * cells
    bras, kets = ([random.normal(size=(_TRIALS, d, 2)) @ [1, 1j] for d in dims] for _ in range(2))
    phases = np.exp(1j * nudge * random.normal(size=circuit.W.shape[2:]))
    layouts = [(0, 0), *((row, n + 1) for row in range(1, cells + 1) for n in range(row))]
    size = 16 * _TRIALS * max(dims) ** (cells + 1) * circuit.bond
    with (
        task("The pentagon diagram", "Choose a smaller model."),
        Cost(4 * size, 500 * size).reserved(),
    ):
        values = [_value(circuit, circuit.W * phases, *at, bras, kets) for at in layouts]
    scale = np.linalg.norm(values[0])
    return tuple(
        Stage(cells, row, absorbed, float(np.linalg.norm(value - values[0]) / scale))
        for (row, absorbed), value in zip(layouts, values, strict=True)
    )


def _value(
    circuit: CircuitTensors,
    gate: Array,
    row: int,
    absorbed: int,
    bras: list[Array],
    kets: list[Array],
) -> Array:
    """The network in which the first ``absorbed`` of the ``row`` gates of a layer are gone."""
    work.checkpoint()
    cells, new_index, trial = len(kets) // 2, itertools.count(1).__next__, 0
    lines = list(range(2 * cells))  # which line is on each site, named by its starting site
    legs = [new_index() for _ in lines]
    network: list[tuple[Array, list[int]]] = [(kets[s], [trial, legs[s]]) for s in lines]
    for left, _ in Stage(cells, row, absorbed).gates:
        pair, outputs = slice(left, left + 2), [new_index(), new_index()]
        network.append((gate, outputs + legs[pair]))
        legs[pair], lines[pair] = outputs, lines[pair][::-1]
    if row:
        bond = new_index()
        network.append((circuit.counit, [bond]))
        for site in range(cells - row, cells + row):
            before, bond, output = bond, new_index(), new_index()
            tensor = circuit.V if lines[site] % 2 else circuit.R
            network.append((tensor, [before, bond, output, legs[site]]))
            legs[site] = output
        network.append((circuit.unit, [bond]))
    network += [(bras[line], [trial, leg]) for line, leg in zip(lines, legs, strict=True)]
    operands: list[Any] = [*itertools.chain(*network), [trial]]
    return np.einsum(*operands, optimize=("greedy", 2**27))
