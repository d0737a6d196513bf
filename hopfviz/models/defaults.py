"""States and operators that suit any model, written as text."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from hopfviz.algebra.allowed_space import allowed_neighbours
from hopfviz.algebra.constraint_basis import in_bases
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.core.arrays import Array, cleaned
from hopfviz.notation.legs import letters

LegLabels = tuple[tuple[str, ...], tuple[str, ...]]

_MOST_PRESETS = 4


def states(gate: GateTensor, labels: LegLabels) -> dict[str, str]:
    """Valid initial states by name, the liveliest first. A constraint may allow none."""
    if gate.is_weak:
        return _constrained_states(*_listed(gate, labels))
    on_rho, on_v = labels
    return {
        "tilted": f"{_tilted(on_rho, [3, 2, 0, 1, 0, 1])} {_tilted(on_v, [3, 1, 1, 0, 1, 0])}",
        "uniform superposition": "+",
        "half in superposition": f"{on_rho[0]} +",
        "alternating": f"{on_rho[0]} {on_v[-1]}",
    }


def operators(gate: GateTensor, labels: LegLabels) -> tuple[str, ...]:
    """Hermitian one-site operators that keep the constraint and fit both legs."""
    gate, labels = _listed(gate, labels)
    shared = min(labels, key=len)
    if gate.is_weak and not allowed_neighbours(gate):
        return ("I", "-I")
    projectors = [f"|{label}><{label}|" for label in shared]
    if len(shared) == 1:
        return (projectors[0], "I")
    if gate.is_weak:
        occupied = dict.fromkeys(next(iter(_ranked_cells(gate)), ()))
        first = [projectors[k] for k in occupied if k < len(shared)]
        return tuple(dict.fromkeys(first + projectors))[:3]
    hop = f"|{shared[0]}><{shared[1]}| + h.c."
    simple = ("X", "Z", "Y") if gate.dims == (2, 2) else (hop, projectors[0], projectors[1])
    # Where one gate wipes the first out, its correlations would be an empty picture.
    return simple if _hop_survives(gate) else (f"{simple[0]} + {simple[1]}", *simple)


def unitaries(gate: GateTensor, labels: LegLabels) -> tuple[str, str]:
    """Two unitary one-site operators that keep the constraint and fit both legs."""
    gate, labels = _listed(gate, labels)
    shared = min(labels, key=len)
    if gate.is_weak and not allowed_neighbours(gate):
        return ("I", "-I")
    if gate.is_weak or len(shared) == 1:
        first, second = (f"I - 2*{projector}" for projector in operators(gate, labels)[:2])
        return first, second
    # Reflections about tilted axes commute with neither the diagonal nor the shift operators.
    if gate.dims == (2, 2):
        return ("0.6*X + 0.8*Z", "0.8*X - 0.6*Z")
    a, b = shared[0], shared[-1]
    first, second = (
        f"I - 2*({x}|{a}> + {y}|{b}>)({x}<{a}| + {y}<{b}|)" for x, y in [(0.6, 0.8), (0.8, 0.6)]
    )
    return first, second


def _listed(gate: GateTensor, labels: LegLabels) -> tuple[GateTensor, LegLabels]:
    """The gate and labels in the basis where the constraint is a list of allowed neighbours."""
    if not (bases := gate.constraint_bases):
        return gate, labels
    listed = GateTensor(cleaned(in_bases(gate.W, *bases), 1e-12), is_weak=True)
    return listed, (letters(gate.dims[0]), letters(gate.dims[1]))


def _hop_survives(gate: GateTensor) -> bool:
    """Whether |0⟩⟨1| + h.c. on a ρ-leg keeps some overlap with itself through one gate."""
    corner = gate.W[:, :2, :2]
    return bool(abs(np.vdot(corner, corner[:, ::-1, ::-1])) > 1e-9)


def _tilted(labels: tuple[str, ...], amplitudes: list[int]) -> str:
    """A vector with no symmetry, on the first few basis states."""
    if 1 < len(labels) <= len(amplitudes):
        return str(tuple(amplitudes[: len(labels)]))
    terms = (
        f"{x if x > 1 else ''}|{label}>" for x, label in zip(amplitudes, labels, strict=False) if x
    )
    return f"({' + '.join(terms)})"


def _constrained_states(gate: GateTensor, labels: LegLabels) -> dict[str, str]:
    def text(cell: tuple[int, ...]) -> str:
        return " ".join(labels[site % 2][k] for site, k in enumerate(cell))

    cells = _ranked_cells(gate)
    presets = {f"repeated {text(cell)}": text(cell) for cell in cells[:_MOST_PRESETS]}
    # Where two pairs may follow each other in any order, so may their superposition.
    for cell in cells:
        if len(cell) == 4 and cell[:2] in cells and cell[2:] in cells:
            return {"tilted": f"3|{text(cell[:2])}> + |{text(cell[2:])}>", **presets}
    return presets


def _ranked_cells(gate: GateTensor) -> list[tuple[int, ...]]:
    """Short unit cells of basis states that the constraint allows; those that move come first."""
    neighbours = allowed_neighbours(gate)
    if neighbours is None:
        return []
    largest = np.abs(gate.gate).max(axis=0).reshape(gate.dims)

    def stillness(cell: tuple[int, ...]) -> tuple[bool, int, float]:
        staying = round(float(np.mean(largest[cell[::2], cell[1::2]])), 6)
        return staying == 1, len(cell), staying

    cells: list[tuple[int, ...]] = []
    for length in range(2, 2 * max(gate.dims) + 1, 2):
        found = (cell for cell in _closed_paths(neighbours, length) if cell != cell[:2] * 2)
        cells += islice(found, 50)
        if length >= 4 and cells:
            break
    return sorted(cells, key=stillness)


def _closed_paths(neighbours: tuple[Array, Array], length: int) -> Iterator[tuple[int, ...]]:
    size = len(neighbours[0])
    for start in range(size):
        # returns[n] marks the states of site n from which the path can still close.
        returns = [np.arange(size) == start]
        for site in reversed(range(length)):
            returns.insert(0, neighbours[site % 2] @ returns[0])
        paths: list[tuple[int, ...]] = [(start,)] if returns[0][start] else []
        for site in range(1, length):
            step = neighbours[(site - 1) % 2]
            longer = (
                (*w, int(k)) for w in paths for k in np.flatnonzero(step[w[-1]] & returns[site])
            )
            paths = list(islice(longer, 50))
        yield from paths
