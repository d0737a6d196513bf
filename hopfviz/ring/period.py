"""The revival of the evolution operator itself, on a ring small enough to write it down."""

import numpy as np
import xarray as xr

from hopfviz.algebra.allowed_space import allowed_dimension
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.contraction.cost import Cost, task
from hopfviz.core import work
from hopfviz.core.arguments import layer_count, whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.results import labelled
from hopfviz.direct.circuit import apply
from hopfviz.models.base import Model, gate_of
from hopfviz.ring.initial import revival
from hopfviz.solver.rounding import per_cell

_MOST_CELLS = 12


def ring_revival(model: Model, *, cells: int, t_max: float) -> xr.DataArray:
    """‖Uᵗ − 1‖ at whole times t, U being one period on the allowed states of a small ring.

    The norm is Frobenius's, so this also equals ‖Uᵗ⁺¹ − U‖. It vanishes when every state is back
    at once. The matrix is written out in full, which limits the ring to about five cells. The
    arguments are those of ``ring_expectation``.

    >>> import hopfviz as hz
    >>> distance = hz.ring_revival(hz.Fibonacci(), cells=3, t_max=20)
    >>> distance.t[distance < 1e-9].values
    array([ 0., 15.])
    """
    times = np.arange(layer_count(t_max) // 2 + 1)
    count, circuit = whole_number(cells, "cells", 1, _MOST_CELLS), gate_of(model)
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
        state="every allowed state",
        noise_floor=per_cell(circuit) * count * max(times[-1], 10) * allowed**0.5,
        cells=count,
        **revival(model, count),
    )


@cached
def _phases(circuit: GateTensor, cells: int) -> Array:
    """The phases of the eigenvalues of one period."""
    image = basis = _allowed_states(circuit, sites := 2 * cells)
    for site in (*range(0, sites, 2), *range(1, sites, 2)):
        work.checkpoint()
        image = apply(circuit.gate, image, (site, (site + 1) % sites), swap=True)
    return np.angle(np.linalg.eigvals(_overlaps(basis, image)))


def _allowed_states(circuit: GateTensor, sites: int) -> Array:
    """An orthonormal basis [sites…, state] of the ring's allowed states, built up bond by bond."""
    basis: Array = np.eye(circuit.dims[0])
    for site in range(sites):
        work.checkpoint()
        if site < sites - 1:  # the last bond closes the ring
            size = circuit.dims[1 - site % 2]
            basis = np.kron(basis, np.eye(size)).reshape(*basis.shape[:-1], size, -1)
        inside = _overlaps(basis, apply(circuit.projector(site), basis, (site, (site + 1) % sites)))
        kept, vectors = np.linalg.eigh(inside)  # a projector too, since all of them commute
        basis = np.tensordot(basis, vectors[:, kept > 0.5], 1)
    return basis


def _overlaps(bras: Array, kets: Array) -> Array:
    return bras.reshape(-1, bras.shape[-1]).conj().T @ kets.reshape(-1, kets.shape[-1])
