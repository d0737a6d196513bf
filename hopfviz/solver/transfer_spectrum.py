"""The spectrum of the row's transfer matrix, which sets how fast a quench relaxes. Eq. (35)."""

import math

import numpy as np
import xarray as xr

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import transfer
from hopfviz.contraction.cost import task
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.models.base import Model, gate_of
from hopfviz.solver import rounding
from hopfviz.solver.row import Row
from hopfviz.solver.setting import setting
from hopfviz.states.normalise import normalised
from hopfviz.states.resolve import StateLike, resolve_state
from hopfviz.states.state import Parts, State

_FAINT = 1e-11  # an amplitude whose effect on the transfer matrix may be lost


def transfer_spectrum(model: Model, state: StateLike) -> xr.DataArray:
    """The non-zero eigenvalues of one cell's transfer matrix, by descending modulus.

    Observables relax as |λ₁|^(2t), where λ₁ is the largest eigenvalue inside the unit circle. The
    attributes ``lambda_1`` and ``relaxation_time`` give |λ₁| and 1 / (2 ln(1/|λ₁|)). For a longer
    unit cell the eigenvalues are per cell, and a joined state has those of both its sides. Of a
    large matrix only the leading ones are found. A relaxation time past about 1e11 is refused.

    Args:
        model: A circuit with a finite algebra.
        state: |ψ(0)⟩.

    >>> import hopfviz as hz
    >>> round(hz.transfer_spectrum(hz.Fibonacci(), "3").attrs["lambda_1"], 6)
    0.618034
    """
    initial = resolve_state(model, state)
    if not isinstance(gate_of(model), CircuitTensors):
        raise InputError(
            f"The {model.title} model has no finite algebra, so its transfer matrix is infinite "
            'and has no list of eigenvalues. A curve\'s reduce="relaxation_time" gives its decay.',
            "model",
        )
    with task("The transfer spectrum", "Take a state with a smaller bond or unit cell.", "state"):
        values, slowest = _spectrum(model.tensors, initial)
        if initial.faintest < _FAINT and _hides_a_slow_mode(model.tensors, initial, slowest):
            raise _too_slow(0.5 / _FAINT**2)
    return labelled(
        values,
        {"mode": np.arange(len(values))},
        quantity="transfer_spectrum",
        long_name="eigenvalue of the transfer matrix",
        method="exact: transfer matrix of one cell",
        lambda_1=slowest,
        relaxation_time=-0.5 / math.log(slowest) if slowest else 0.0,
        noise_floor=rounding.estimate(gate_of(model), initial, 0) ** 0.5,  # as for a Jordan block
        **setting(model, state),
    )


@cached
def _spectrum(tensors: CircuitTensors, state: State) -> tuple[Array, float]:
    """The eigenvalues, and |λ₁|."""
    row, error = Row.of(tensors, state), rounding.per_cell(tensors) * state.loss
    inside = 1 - 1000 * error  # an eigenvalue this near the unit circle is on it, or is refused
    noise = rounding.least_weight(tensors)
    found, slowest = [], 0.0
    for cells in row.periods.unit_cells():
        transfer.afford_spectrum(row.bond, max(tensors.dims), len(cells))
        sites = [row.tensor(site) for site in range(2 * cells.start, 2 * cells.stop)]
        found.append(transfer.spectrum(sites, inside))
        sizes = np.abs(found[-1])
        here = float(sizes[sizes < inside].max(initial=0))
        slowest, least_rate = max(slowest, here), 1000 * error**2 / (1 - here)
        if np.sum(sizes >= inside) > 1 and transfer.loss_rate(sites, here, noise) > least_rate:
            raise _too_slow(0.5 / (1 - inside))
    values = np.concatenate(found)
    return values[np.lexsort((-values.real, -np.abs(values).round(12)))], slowest


def _hides_a_slow_mode(tensors: CircuitTensors, state: State, slowest: float) -> bool:
    """Whether a far slower mode shows once the faintest amplitudes are raised to 1e-4."""

    def raised(tensor: Array) -> Array:
        sizes = np.abs(tensor) / np.abs(tensor).max()
        return tensor * np.where((sizes > 1e-15) & (sizes < _FAINT), 1e-4 / sizes.clip(1e-15), 1)

    cells = (tuple(map(raised, cell)) for cell in (state.left, state.middle, state.right))
    return 1 - _spectrum(tensors, normalised(Parts(*cells)))[1] < min(1e-6, (1 - slowest) / 100)


def _too_slow(time: float) -> InputError:
    return InputError(
        "This state relaxes too slowly for floating-point numbers to say how slowly: its "
        f"relaxation time is above {time:.0e} periods.",
        "state",
    )
