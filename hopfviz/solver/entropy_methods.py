"""Which method gives an entropy, with the checks that it needs, or what would be in reach."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction import reduced
from hopfviz.contraction.accuracy import Inaccurate
from hopfviz.contraction.cost import Cost, task
from hopfviz.contraction.engine import Powers, contract
from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.entropy import check_resolved, entropy
from hopfviz.core.errors import InputError
from hopfviz.models.base import Model
from hopfviz.solver import density_matrix, entropy_costs
from hopfviz.solver.replicas import Replicas
from hopfviz.solver.row import Row
from hopfviz.states.normalise import normalised
from hopfviz.states.state import Parts, State
from hopfviz.states.transfer import disturbed

_RARE_BRANCH = (
    "This state has a rare branch that decides its late entropy, and following it step by step"
)


def block_name(sizes: Sequence[int | None]) -> str:
    """Such as "200 and 300 cells"."""
    if sizes[0] is None:
        return "the half chain"
    return " and ".join(f"{size:,}" for size in sizes) + (" cell" if sizes == [1] else " cells")


def method(model: Model, state: State, alphas: list[float], cells: int | None, layers: int) -> str:
    """The faster of "spectrum" and "replicas" where both apply, or a refusal."""
    if others := [alpha for alpha in alphas if not (alpha.is_integer() and alpha >= 2)]:
        what = f"The entropy at α = {others[0]:g}"
        require_spectrum(model, state, cells, layers, what, " Whole α from 2 up reach further.")
        return "spectrum"

    def of_replicas(alpha: float) -> Cost:
        return entropy_costs.of_replicas(model.tensors, state, int(alpha), cells, layers)[0]

    spectrum = entropy_costs.of_spectrum(model.tensors, model.growth_rate, state, cells, layers)
    costs = [of_replicas(alpha) for alpha in alphas]
    in_reach = all(cost.fits for cost in costs)
    if spectrum.fits and not (in_reach and sum(c.products for c in costs) < spectrum.products):
        return "spectrum"
    if in_reach:
        return "replicas"
    fitting = 1
    while of_replicas(fitting + 1).fits:
        fitting += 1
    reach = f"α goes up to {fitting}" if fitting > 1 else "not even α = 2 fits"
    raise InputError(
        f"α = {max(alphas):g} is out of reach for {block_name([cells])}: its replicas would pass "
        f"the limits on memory or time. With this model and state {reach}. For any α, "
        f"{_spectrum_reach(model, state, cells, layers)}.",
        "alpha",
    )


def require_spectrum(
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


@cached
def spectra(
    tensors: CircuitTensors, growth: float, state: State, cells: int | None, layers: int
) -> tuple[list[Array], Array]:
    """``density_matrix.spectra``, within the budget."""
    cost = entropy_costs.of_spectrum(tensors, growth, state, cells, layers)
    advice = "Take a smaller block or a shorter time span."
    with task("This spectrum", advice, "cells"), cost.reserved():
        return density_matrix.spectra(tensors, growth, state, cells, layers)


def _by_spectrum(
    model: Model, state: State, alphas: list[float], cells: int | None, layers: int
) -> Array:
    levels, which = spectra(model.tensors, model.growth_rate, state, cells, layers)
    least = min(weights[-1] / weights[0] for weights in levels)
    faintest = state.faintest if layers or state.bond > 1 else 1
    check_resolved(min(alphas), math.sqrt(reduced.ZERO), math.sqrt(least), faintest)
    return np.array([[entropy(weights, alpha) for weights in levels] for alpha in alphas])[:, which]


def _by_replicas(
    model: Model, state: State, alphas: list[float], cells: int | None, layers: int
) -> Array:
    return np.array(
        work.each(lambda a: replica_entropies(model.tensors, state, int(a), cells, layers), alphas)
    )


METHODS = {"spectrum": _by_spectrum, "replicas": _by_replicas}
"""Each gives the entropies [α, layer]."""


@cached
def replica_entropies(
    tensors: CircuitTensors,
    state: State,
    alpha: int,
    cells: int | None,
    layers: int,
    split: Array | None = None,
) -> Array:
    """The entropy after each layer. ``Replicas`` explains ``split``, which needs a product state.

    A product state has no rare branches: every vector on the MPO's bond stands for a few more
    lines of gates, which change an entropy by a constant. An MPS must show that it has none.
    """
    cost, is_sparse = entropy_costs.of_replicas(tensors, state, alpha, cells, layers)

    def log_traces(state: State, n: Array, copies: int, powers: Powers) -> Array:
        row = Row.of(tensors, state, is_sparse) if n[0] else Row.at_rest(tensors, state)
        replicas = Replicas(
            row, copies, squared=powers == "stepping", split=split if n[0] else None
        )
        networks, steps = replicas.networks(n, cells), is_sparse if n[0] else None
        values, shifts = contract(networks, len(n), is_sparse=steps, powers=powers)
        return np.log(np.abs(values)) + shifts * math.log(2)

    def stepped(state: State, n: Array) -> Array:  # Tr ρ is 1, but for drift
        return log_traces(state, n, alpha, "stepping") - alpha * log_traces(state, n, 1, "stepping")

    def checked(n: Array) -> Array:
        advice = "Lower α, or take a simpler state."
        with suppress(Inaccurate), task("This entropy", advice, "alpha"), cost.reserved():
            return log_traces(state, n, alpha, "krylov" if state.bond == 1 else "checked krylov")
        advice = "Shorten the time span, or lower α."
        with suppress(Inaccurate), task(_RARE_BRANCH, advice, "t_max"):
            logs = stepped(state, n)
            if abs(stepped(_rounded_again(state), n[-1:])[0] - logs[-1]) < 1e-7:
                return logs
        raise _too_faint(alpha)

    logs = np.concatenate([checked(n) for n in np.split(np.arange(layers + 1), [1]) if len(n)])
    # A bad gauge hides amplitudes up to its rounding, and the bond indices that they lead to.
    is_cut = state.loss > 1e4 and state.bond < max(len(a) for cell in state.given for a in cell)
    if is_cut and logs.min() < 2 * alpha * math.log(4e-15 * state.loss) + 14:
        raise _too_faint(alpha)
    return logs / (1 - alpha)


def _too_faint(alpha: int) -> InputError:
    return InputError(
        f"The entropy at α = {alpha} depends on parts of this state that are too faint for "
        "floating-point numbers in the gauge given. Shorten the time span, or lower α.",
        "t_max",
    )


def _rounded_again(state: State) -> State:
    """The state from the given tensors, had they been rounded otherwise."""
    return normalised(Parts(*(disturbed(cell, 1e-15) for cell in state.given)))
