"""Which method gives an entropy or a spectrum, or what would be in reach."""

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import reduced
from hopfviz.contraction.cost import OUT_OF_REACH, SPARSE_ENTRY, Cost, task
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.entropy import check_resolved, entropy, significant
from hopfviz.core.errors import InputError
from hopfviz.direct import chain
from hopfviz.models.base import Model, gate_of
from hopfviz.solver import density_matrix, entropy_costs
from hopfviz.solver.controlled import costs, small_blocks
from hopfviz.solver.reach import STATE_VECTOR, Methods, choose
from hopfviz.solver.replica_entropies import ratio_entropies, replica_entropies, spin_entropies
from hopfviz.solver.simulated import MOST_LAYERS
from hopfviz.states.state import State

SPECTRUM, REPLICAS, RATIOS, SPINS = (
    "spectrum",
    "replicas",
    "replicas of ratios",
    "replicas of spins",
)
_FLOOR = 1e-14  # Schmidt values of a state vector that are rounding, next to the largest


def block_name(sizes: Sequence[int | None]) -> str:
    """Such as "200 and 300 cells"."""
    if sizes[0] is None:
        return "the half chain"
    return " and ".join(f"{size:,}" for size in sizes) + (" cell" if sizes == [1] else " cells")


def method_name(chosen: Sequence[str]) -> str:
    """The attribute ``method`` of a result that took these."""
    exact = sorted(set(chosen) - {STATE_VECTOR})
    names = ["exact: " + " and ".join(exact)] if exact else []
    return "; ".join(names + [STATE_VECTOR] * (STATE_VECTOR in chosen))


def entropy_methods(
    model: Model, state: State, alphas: list[float], sizes: list[int | None], layers: int
) -> list[str]:
    """The method for each size of block, or a refusal."""
    if isinstance(gate := gate_of(model), CircuitTensors):
        return [_finite_method(model, state, alphas, size, layers) for size in sizes]
    return choose([_methods(gate, state, alphas, size) for size in sizes], layers, "This entropy")


def spectrum_method(model: Model, state: State, cells: int | None, layers: int) -> str:
    """The same for the eigenvalues themselves."""
    if isinstance(gate := gate_of(model), CircuitTensors):
        _require_spectrum(model, state, cells, layers, "The entanglement spectrum")
        return SPECTRUM
    return choose([_methods(gate, state, [1.0], cells)], layers, "This spectrum")[0]


def _methods(gate: GateTensor, state: State, alphas: list[float], cells: int | None) -> Methods:
    """Those that apply to a gate with no finite algebra."""

    def simulated(layers: int) -> Cost:
        if layers > MOST_LAYERS:
            return OUT_OF_REACH
        times = range(layers + 1)
        return sum((chain.schmidt_cost(gate.dims, state, n, cells) for n in times), Cost())

    found: dict[str, Callable[[int], Cost]] = {STATE_VECTOR: simulated}
    if not isinstance(gate, ControlledGate):
        return found
    if not gate.is_monomial:
        checks = 1 + (state.bond > 1)
        is_purity = alphas == [2] and cells is None
        return found | ({SPINS: lambda n: costs.of_purity(state, n) * checks} if is_purity else {})
    if all(alpha.is_integer() and alpha >= 2 for alpha in alphas):
        found[RATIOS] = functools.partial(_of_ratios, gate, state, alphas, cells)
    if cells is not None and cells <= MOST_LAYERS:
        early = simulated(cells - 1)
        found[SPECTRUM] = lambda n: early + costs.of_small_block(gate, state, cells, n)
    return found


def _of_ratios(
    gate: GateTensor, state: State, alphas: list[float], cells: int | None, layers: int
) -> Cost:
    each = (costs.of_ratios(gate, state, int(alpha), cells, layers) for alpha in alphas)
    return sum(each, Cost()) * (1 if state.bond == 1 else 4)  # an MPS is checked


def _finite_method(
    model: Model, state: State, alphas: list[float], cells: int | None, layers: int
) -> str:
    """The fastest of those that apply to a finite algebra, or a refusal."""
    if others := [alpha for alpha in alphas if not (alpha.is_integer() and alpha >= 2)]:
        what = f"The entropy at α = {others[0]:g}"
        _require_spectrum(model, state, cells, layers, what, " Whole α from 2 up reach further.")
        return SPECTRUM

    # Sizing up the other two takes long for a large group, so a rough figure goes first.
    ratios = _of_ratios(model.tensors, state, alphas, cells, layers)
    words = 2 * math.log(model.tensors.bond * state.bond) * max(alphas) / (1 if cells else 2)
    rough = Cost(0, 40 * SPARSE_ENTRY * max(alphas) * math.exp(min(words, 100)))
    if ratios.seconds < min(rough.seconds - 0.2, 5) and ratios.fits:
        return RATIOS

    def of_replicas(alpha: float) -> Cost:
        return entropy_costs.of_replicas(model.tensors, state, int(alpha), cells, layers).cost

    spectrum = entropy_costs.of_spectrum(model.tensors, model.growth_rate, state, cells, layers)
    replicas = [of_replicas(alpha) for alpha in alphas]
    in_reach = all(cost.fits for cost in replicas)
    if spectrum.fits and not (in_reach and sum(c.products for c in replicas) < spectrum.products):
        return SPECTRUM
    if in_reach or ratios.fits:
        return REPLICAS if in_reach else RATIOS
    fitting = 1
    while (
        of_replicas(fitting + 1).fits
        or _of_ratios(model.tensors, state, [fitting + 1], cells, layers).fits
    ):
        fitting += 1
    reach = f"α goes up to {fitting}" if fitting > 1 else "not even α = 2 fits"
    raise InputError(
        f"α = {max(alphas):g} is out of reach for {block_name([cells])}: its replicas would pass "
        f"the limits on memory or time. With this model and state {reach}. For any α, "
        f"{_spectrum_reach(model, state, cells, layers)}.",
        "alpha",
    )


def _require_spectrum(
    model: Model, state: State, cells: int | None, layers: int, what: str, advice: str = ""
) -> None:
    """Refuse ``what``, if the density matrices that it needs are too large."""
    if not entropy_costs.of_spectrum(model.tensors, model.growth_rate, state, cells, layers).fits:
        raise InputError(
            f"{what} needs the whole density matrix, which for {block_name([cells])} up to "
            f"t = {layers / 2:g} is out of reach: {_spectrum_reach(model, state, cells, layers)}."
            + advice,
            "alpha" if advice and cells is None else "cells",
        )


def _spectrum_reach(model: Model, state: State, cells: int | None, layers: int) -> str:
    """The largest block, and the latest time for this block, that can be diagonalised."""

    def fits(size: int | None, span: int) -> bool:
        return entropy_costs.of_spectrum(model.tensors, model.growth_rate, state, size, span).fits

    size = next((size for size in range(1, 31) if not fits(size, layers)), 31) - 1
    span = next((span for span in range(31) if not fits(cells, span)), 31) - 1
    ways = [f"a block of at most {size} cell{'s' * (size > 1)}"] if size else []
    ways += [f"t_max up to {span / 2:g}"] if span > 0 else []
    simpler = "a smaller model" + " or a state with a smaller bond" * (state.bond > 1)
    return "take " + (", or ".join(ways) or simpler)


def spectra(
    model: Model, state: State, method: str, cells: int | None, layers: int
) -> tuple[list[Array], Array]:
    """The different spectra, each in descending order, and which is that after each layer."""
    with task("This spectrum", "Take a smaller block or a shorter time span.", "cells"):
        return _spectra(gate_of(model), model.growth_rate, state, method, cells, layers)


@cached
def _spectra(
    gate: GateTensor, growth: float, state: State, method: str, cells: int | None, layers: int
) -> tuple[list[Array], Array]:
    if isinstance(gate, CircuitTensors):
        with entropy_costs.of_spectrum(gate, growth, state, cells, layers).reserved():
            return density_matrix.spectra(gate, growth, state, cells, layers)

    def simulated(n: int) -> Array:
        return significant(chain.schmidt_weights(gate.gate, gate.dims, state, n, cells), _FLOOR)

    n = np.arange(layers + 1)
    if method == STATE_VECTOR:
        return work.each(simulated, range(layers + 1)), n
    assert isinstance(gate, ControlledGate) and cells
    with costs.of_small_block(gate, state, cells, layers).reserved():
        late = small_blocks.spectra(gate, state, cells, n[cells:])
    return [*map(simulated, range(cells)), *late], n


def entropies(
    model: Model, state: State, method: str, alphas: list[float], cells: int | None, layers: int
) -> Array:
    """The entropies [α, layer]."""
    gate = gate_of(model)
    if method == SPINS:
        assert isinstance(gate, ControlledGate)
        return spin_entropies(gate, state, layers)[None]
    if method == RATIOS:
        return np.array(
            work.each(lambda a: ratio_entropies(gate, state, int(a), cells, layers), alphas)
        )
    if method == REPLICAS:
        return np.array(
            work.each(
                lambda a: replica_entropies(model.tensors, state, int(a), cells, layers), alphas
            )
        )
    levels, which = spectra(model, state, method, cells, layers)
    least = min(weights[-1] / weights[0] for weights in levels)
    faintest = state.faintest if layers or state.bond > 1 else 1
    floor = math.sqrt(reduced.ZERO) if method == SPECTRUM else _FLOOR
    check_resolved(min(alphas), floor, math.sqrt(least), faintest)
    return np.array([[entropy(weights, alpha) for weights in levels] for alpha in alphas])[:, which]
