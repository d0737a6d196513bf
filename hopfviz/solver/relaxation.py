"""The spectrum of the transfer matrix, which sets how fast a quench relaxes."""

import contextlib
import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy import sparse

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled
from hopfviz.models.base import Model
from hopfviz.solver import eigenvalues, rounding
from hopfviz.solver.engine import SECONDS_PER_PRODUCT, Job
from hopfviz.solver.inputs import quench, setting
from hopfviz.solver.krylov import Linear, orbits
from hopfviz.solver.mpo import doubled
from hopfviz.solver.row import Row, transfer_map
from hopfviz.states.state import State
from hopfviz.states.transfer import step

_LARGEST_DENSE = 700
_MOST_ENTRIES = 4e6  # of sparse transfer matrices
_LEADING = 24
_JOB = Job("The transfer spectrum", "Take a state with a smaller bond or unit cell.", "state")


def transfer_spectrum(model: Model, state: object) -> xr.DataArray:
    """The non-zero eigenvalues of one cell's transfer matrix, by descending modulus.

    Observables relax as |λ₁|^(2t), where λ₁ is the largest eigenvalue inside the unit circle. The
    attributes ``lambda_1`` and ``relaxation_time`` give |λ₁| and 1 / (2 ln(1/|λ₁|)). For a longer
    unit cell the eigenvalues are per cell, and a joined state has those of both its sides. Of a
    large matrix only the leading ones are found. A relaxation time past about 1e11 is refused.

    >>> import hopfviz as hz
    >>> round(hz.transfer_spectrum(hz.Fibonacci(), "3").attrs["lambda_1"], 6)
    0.618034
    """
    values, slowest = _spectrum(model.tensors, quench(model, state))
    return labelled(
        values,
        {"mode": np.arange(len(values))},
        quantity="transfer_spectrum",
        long_name="eigenvalue of the transfer matrix",
        method="exact: transfer matrix of one cell",
        lambda_1=slowest,
        relaxation_time=-0.5 / math.log(slowest) if slowest else 0.0,
        **setting(model, state),
    )


@cached
def _spectrum(tensors: CircuitTensors, state: State) -> tuple[Array, float]:
    """The eigenvalues, and |λ₁|."""
    row, error = Row.small(tensors, state), rounding.per_cell(tensors) * state.loss
    sites = 4 + 2 * max(map(len, row.pattern.periods()))  # the tensors, and room to make them
    _JOB.afford(16.0 * row.bond**2 * (sites * max(tensors.dims) + _LEADING), 0)
    inside = 1 - 1000 * error  # an eigenvalue this near the unit circle is on it, or is refused
    found, slowest = [], 0.0
    for cells in row.pattern.periods():
        found.append(values := _of_period(row, cells, inside))
        sizes = np.abs(values)
        here = float(sizes[sizes < inside].max(initial=0))
        slowest = max(slowest, here)
        if np.sum(sizes >= inside) > 1 and _loss_rate(row, cells, here) > error**2 * 1e3 / (
            1 - here
        ):
            raise InputError(
                "This state relaxes too slowly for floating-point numbers to say how slowly: its "
                f"relaxation time is above {0.5 / (1 - inside):.0e} periods.",
                "state",
            )
    values = np.concatenate(found)
    return values[np.lexsort((-values.real, -np.abs(values).round(12)))], slowest


def _of_period(row: Row, cells: range, inside: float) -> Array:
    """All the eigenvalues per cell, or else the leading ones, down to some below ``inside``."""
    sites = [row.tensor(site) for site in range(2 * cells.start, 2 * cells.stop)]
    if sum(np.count_nonzero(site) ** 2 / site.shape[2] for site in sites) <= _MOST_ENTRIES:
        legs = [_sparse_transfer(site) for site in sites]
        steps = [v @ rho for rho, v in zip(legs[::2], legs[1::2], strict=True)]
        blocks = eigenvalues.blocks(steps)
        sizes = np.array([max(map(len, block)) for block in blocks], float)
        if sizes.max() <= _LARGEST_DENSE and len(cells) * np.sum(sizes**3) < 5 * _LARGEST_DENSE**3:
            return np.concatenate([_of_block(steps, block) for block in blocks])

    transfers = [transfer_map(row.transfer(cell)) for cell in cells]
    maps, size = [each.forward for each in transfers], transfers[-1].length
    period, count = sum(each.cost for each in transfers), _LEADING
    while size > max(_LARGEST_DENSE, 8 * count):
        products = 40 * count * (period + 12 * count * size)
        memory = _JOB.reserve(16 * size * 6 * count, products * SECONDS_PER_PRODUCT)
        with memory, contextlib.suppress(eigenvalues.NoConvergence):
            values = eigenvalues.leading(maps, size, count)
            if len(values) < count or np.abs(values).min() < inside:
                return values
        count *= 3
    products = size * period + 50 * min(len(cells), 6) * float(size) ** 3
    with _JOB.reserve(16 * 6 * size**2, products * SECONDS_PER_PRODUCT):
        return eigenvalues.every(maps, size, 0.0)


def _of_block(steps: Sequence[sparse.csr_array], block: list[Array]) -> Array:
    following = block[1:] + block[:1]
    parts = (step[new][:, old] for step, old, new in zip(steps, block, following, strict=True))
    return eigenvalues.every(eigenvalues.as_maps(parts), len(block[0]), 1.0)


def _sparse_transfer(tensor: Array) -> sparse.csr_array:
    """Σ_p K^p ⊗ conj(K^p), as a matrix [right, left]."""
    lefts, rights, outputs = tensor.shape
    left, right, _, _, values = doubled(tensor[..., None], np.eye(outputs))
    return sparse.csr_array((values, (right, left)), shape=(rights**2, lefts**2))


def _loss_rate(row: Row, cells: range, slowest: float) -> float:
    """How fast the modes decay that outlive ``slowest``, which is 0 if they are conserved.

    A rate of 1e-20 is lost in an eigenvalue, but its root shows in the amplitudes. With Λ and Λ'
    the environments of the identity, such a mode X = Λ Y is conserved just if Y passes through
    every tensor, and the rate is Σ_p |Λ^½ (Y K^p − K^p Y) Λ'^½|².
    """
    steps = [transfer_map(row.transfer(cell)) for cell in cells]
    sites = [row.tensor(site) for site in range(2 * cells.start, 2 * cells.stop)]
    late = np.array([60 + int(40 / (1 - slowest) / len(cells))])
    size, rng = len(sites[0]), np.random.default_rng(0)

    def limit(maps: Sequence[Linear], start: Array) -> Array:
        (orbit,) = orbits(maps, start.reshape(-1, 1), late)
        environment = np.tensordot(orbit.weights[0], orbit.basis, 1).reshape(size, size)
        return environment / np.linalg.norm(environment)

    forward, backward = [s.forward for s in steps], [s.backward for s in steps[::-1]]
    left, mode = limit(forward, np.eye(size)), limit(forward, rng.normal(size=(size, size)))
    rights = [limit(backward, np.eye(size))]
    for tensor in sites[:0:-1]:
        rights.insert(0, step(rights[0], tensor.transpose(1, 2, 0)))
    rate, before = 0.0, np.linalg.pinv(left, 1e-14, hermitian=True) @ mode
    for tensor, right in zip(sites, rights, strict=True):
        following, mode = (step(x, tensor.transpose(0, 2, 1)) for x in (left, mode))
        after = np.linalg.pinv(following, 1e-14, hermitian=True) @ mode
        bras = tensor.conj().transpose(2, 0, 1)  # [out, left, right]
        lost = before @ bras - bras @ after
        rate += (
            np.vdot(lost, left @ lost @ right.T).real / np.vdot(bras, left @ bras @ right.T).real
        )
        left, before = following, after
    return rate
