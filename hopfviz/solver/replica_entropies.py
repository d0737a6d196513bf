"""Entropies from replicas, with the checks that a purity needs to be right next to its own size."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.contraction.accuracy import Inaccurate
from hopfviz.contraction.cost import Cost, task
from hopfviz.contraction.engine import Powers, contract
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.solver import entropy_costs
from hopfviz.solver.controlled import costs, purity
from hopfviz.solver.controlled.ratio_replicas import RatioReplicas
from hopfviz.solver.replicas import Replicas
from hopfviz.solver.row import Row
from hopfviz.solver.swap import SwapReplicas
from hopfviz.states.normalise import normalised
from hopfviz.states.state import Parts, State
from hopfviz.states.transfer import disturbed

_RARE_BRANCH = (
    "This state has a rare branch that decides its late entropy, and following it step by step"
)

_LogTraces = Callable[[State, Array, int, Powers], Array]
"""ln Tr ρ^α of a state after some numbers of layers, for a given α and way to take powers."""


@cached
def replica_entropies(
    tensors: CircuitTensors,
    state: State,
    alpha: int,
    cells: int | None,
    layers: int,
    split: Array | None = None,
) -> Array:
    """The entropy after each layer. ``Replicas`` explains ``split``, for a product state."""
    cost, is_sparse, swap = entropy_costs.of_replicas(tensors, state, alpha, cells, layers)

    def log_traces(state: State, n: Array, copies: int, powers: Powers) -> Array:
        if swap and copies == 2:
            return _contracted(SwapReplicas(swap, state), n, None, is_sparse, powers)
        row, squared = Row.of(tensors, state, is_sparse), powers == "checked stepping"
        replicas = Replicas(row, copies, squared=squared, split=split)
        return _contracted(replicas, n, cells, is_sparse, powers)

    quick: Powers = "krylov" if state.bond == 1 else "checked krylov"
    return _entropies(log_traces, quick, cost, state, alpha, cells, layers)


@cached
def ratio_entropies(
    gate: GateTensor, state: State, alpha: int, cells: int | None, layers: int
) -> Array:
    """The same from ``RatioReplicas``."""

    def log_traces(state: State, n: Array, copies: int, powers: Powers) -> Array:
        return _contracted(
            RatioReplicas(gate, state, copies, cells, layers), n, cells, False, powers
        )

    cost = costs.of_ratios(gate, state, alpha, cells, layers)
    quick: Powers | None = "stepping" if state.bond == 1 else None
    return _entropies(log_traces, quick, cost, state, alpha, cells, layers)


@cached
def spin_entropies(gate: ControlledGate, state: State, layers: int) -> Array:
    """The half chain's α = 2 from ``purity``, which only ever adds squares and takes every step."""
    with (
        task("This entropy", "Shorten the time span.", "t_max"),
        costs.of_purity(state, layers).reserved(),
    ):
        n = np.arange(layers + 1)
        logs = purity.log_purities(gate, state, n)
        if (
            state.bond > 1
            and not abs(purity.log_purities(gate, _rounded_again(state), n[-1:]) - logs[-1]) < 1e-7
        ):
            raise _too_faint(2)
    return _vouched(logs, state, 2)


def _contracted(
    replicas: Replicas, n: Array, cells: int | None, is_sparse: bool | None, powers: Powers
) -> Array:
    networks = replicas.networks(n, cells)
    values, shifts = contract(networks, len(n), is_sparse=is_sparse, powers=powers)
    return np.log(np.abs(values)) + shifts * math.log(2)


def _entropies(
    evolved: _LogTraces,
    quick: Powers | None,
    cost: Cost,
    state: State,
    alpha: int,
    cells: int | None,
    layers: int,
) -> Array:
    """By the ``quick`` powers if they vouch for themselves, or else step by step.

    A product state has no rare branches: every vector on the MPO's bond stands for a few more
    lines of gates, which change an entropy by a constant. An MPS must show that it has none.
    """

    def at_rest(state: State, n: Array, copies: int, powers: Powers) -> Array:
        replicas = Replicas(Row.at_rest(state), copies, squared=powers == "checked stepping")
        return _contracted(replicas, n, cells, None, powers)

    def checked(log_traces: _LogTraces, quick: Powers | None, n: Array) -> Array:
        def stepped(state: State, n: Array) -> Array:  # Tr ρ is 1, but for drift
            whole, one = (log_traces(state, n, k, "checked stepping") for k in (alpha, 1))
            return whole - alpha * one

        advice = "Lower α, or take a simpler state."
        if quick:
            with suppress(Inaccurate), task("This entropy", advice, "alpha"), cost.reserved():
                return log_traces(state, n, alpha, quick)
        what, advice = (
            _RARE_BRANCH if quick else "This entropy",
            "Shorten the time span, or lower α.",
        )
        with suppress(Inaccurate), task(what, advice, "t_max"):
            logs = stepped(state, n)
            if abs(stepped(_rounded_again(state), n[-1:])[0] - logs[-1]) < 1e-7:
                return logs
        raise _too_faint(alpha)

    logs = [checked(at_rest, "krylov" if state.bond == 1 else "checked krylov", np.arange(1))]
    if layers:
        logs.append(checked(evolved, quick, np.arange(1, layers + 1)))
    return _vouched(np.concatenate(logs), state, alpha)


def _vouched(logs: Array, state: State, alpha: int) -> Array:
    """The entropies of these ln Tr ρ^α, unless a bad gauge has hidden what would change them."""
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
