"""The revival of the evolution operator itself, on a ring small enough to write it down."""

import numpy as np
import xarray as xr

from hopfviz.algebra.allowed_space import allowed_dimension
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.cost import Cost, task
from hopfviz.core import work
from hopfviz.core.arguments import layer_count, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.results import labelled
from hopfviz.models.base import Model, require_model

_MOST_CELLS = 12


def ring_revival(model: Model, *, cells: int, t_max: float) -> xr.DataArray:
    """‖Uᵗ − 1‖ at whole times t, U being one period on the allowed states of a small ring.

    The norm is Frobenius's, so this also equals ‖Uᵗ⁺¹ − U‖. It vanishes when every state is back
    at once. The matrix is written out in full, which limits the ring to about five cells. The
    arguments are those of ``ring_expectation``.

    >>> from hopfviz.models import Fibonacci
    >>> distance = ring_revival(Fibonacci(), cells=3, t_max=20)
    >>> distance.t[distance < 1e-9].values
    array([ 0., 15.])
    """
    require_model(model)
    times = np.arange(layer_count(t_max) // 2 + 1)
    count, circuit = whole_number(cells, "cells", 1, _MOST_CELLS), model.tensors
    states = float(circuit.dims[0] * circuit.dims[1]) ** count
    allowed = float(allowed_dimension(circuit, 2 * count))
    products = 5 * states * allowed**2 + 25 * allowed**3 + 170 * allowed * len(times)
    fewer = "fewer cells" if count > 1 else "a model with smaller sites"
    advice = f"Try {fewer}, or follow one state round the ring with ring_fidelity."
    with (
        task(f"The evolution operator of a ring of {count} cells", advice, "cells"),
        Cost(5 * states * allowed * circuit.W.itemsize, products).reserved(),
    ):
        phases, distances = _phases(circuit, count), []
        for chunk in np.array_split(times, 1 + len(times) * len(phases) // 10**6):
            work.checkpoint(chunk[0] / len(times))
            distances.append(2 * np.linalg.norm(np.sin(np.outer(chunk, phases) / 2), axis=1))
    return labelled(
        np.concatenate(distances),
        {"t": times.astype(float)},
        quantity="ring_revival",
        long_name="‖Uᵗ − 1‖",
        method="exact: eigenvalues of one period on the allowed states",
        model=model.title,
        cells=count,
        revival_time=model.exponent * count,
    )


@cached
def _phases(circuit: CircuitTensors, cells: int) -> Array:
    """The phases of the eigenvalues of one period."""
    (d_rho, d_v), basis = circuit.dims, _allowed_states(circuit, cells)
    size = len(basis)
    image = _turned(_layer(circuit.gate, basis, cells), d_v)
    image = _turned(_layer(circuit.gate, image, cells), size // d_rho)
    return np.angle(np.linalg.eigvals(basis.conj().T @ image))


def _allowed_states(circuit: CircuitTensors, cells: int) -> Array:
    """Orthonormal columns that span the ring's allowed states, built up site by site."""
    basis: Array = np.eye(circuit.dims[0])
    for site in range(1, 2 * cells):
        basis = np.kron(basis, np.eye(circuit.dims[site % 2]))
        basis = _allowed_part(basis, circuit.P if site % 2 else circuit.Q)
    across_the_seam = _allowed_part(_turned(basis, circuit.dims[0]), circuit.Q)
    return _turned(across_the_seam, len(basis) // circuit.dims[0])


def _allowed_part(basis: Array, projector: Array) -> Array:
    """What a projector on the last two sites keeps. It commutes with those that made the basis."""
    work.checkpoint()
    projected = projector @ basis.reshape(-1, len(projector), basis.shape[1])
    kept, vectors = np.linalg.eigh(basis.conj().T @ projected.reshape(basis.shape))
    return basis @ vectors[:, kept > 0.5]


def _layer(gate: Array, columns: Array, cells: int) -> Array:
    """The gate on sites (0, 1), (2, 3), … of each column."""
    moved = columns
    for cell in range(cells):
        work.checkpoint()
        moved = gate @ moved.reshape(len(gate) ** cell, len(gate), -1)
    return moved.reshape(columns.shape)


def _turned(columns: Array, leading: int) -> Array:
    """Move the first sites, of dimension ``leading`` together, round to the end."""
    return columns.reshape(leading, -1, columns.shape[1]).swapaxes(0, 1).reshape(columns.shape)
