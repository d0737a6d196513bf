"""The entanglement spectrum after a quench: the eigenvalues of the ``density_matrix``."""

import numpy as np
import xarray as xr

from hopfviz.core import limits
from hopfviz.core.arguments import check_result_size, layer_count, whole_number
from hopfviz.core.results import labelled, times
from hopfviz.models.base import Model, gate_of
from hopfviz.solver import rounding
from hopfviz.solver.entropy_costs import LARGEST_MATRIX
from hopfviz.solver.entropy_methods import block_name, method_name, spectra, spectrum_method
from hopfviz.solver.setting import setting
from hopfviz.states.resolve import StateLike, resolve_state


def entanglement_spectrum(
    model: Model, state: StateLike, *, t_max: float, cells: int | None = 2, levels: int = 32
) -> xr.DataArray:
    """The largest eigenvalues of a block's density matrix, with dimensions (t, level).

    That matrix is ρ(t) = Tr_outside |ψ(t)⟩⟨ψ(t)|.

    Args:
        model: The circuit.
        state: |ψ(0)⟩.
        t_max: The last time, in periods of two layers.
        cells: The block's size, in cells of two sites; None for the half chain.
        levels: How many eigenvalues to give, with zeros past the last.

    >>> import hopfviz as hz
    >>> weights = hz.entanglement_spectrum(hz.Dihedral(), "+", t_max=3, cells=1, levels=4)
    >>> round(float(weights.sel(t=3).sum()), 12)
    1.0
    """
    initial, layers = resolve_state(model, state), layer_count(t_max)
    size = None if cells is None else whole_number(cells, "cells", 1, limits.CELLS)
    levels = whole_number(levels, "levels", 1, LARGEST_MATRIX)
    check_result_size(layers + 1, levels)
    method = spectrum_method(model, initial, size, layers)
    found, which = spectra(model, initial, method, size, layers)
    table = np.zeros((len(found), levels))
    for row, weights in zip(table, found, strict=True):
        row[: len(weights)] = weights[:levels]
    return labelled(
        table[which],
        {"t": times(layers), "level": np.arange(1, levels + 1)},
        quantity="entanglement_spectrum",
        long_name="eigenvalue of the block's density matrix",
        method=method_name([method]),
        block=block_name([size]),
        noise_floor=rounding.estimate(gate_of(model), initial, layers),
        **setting(model, state),
    )
