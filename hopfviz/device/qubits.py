"""A model's brickwork circuit on qubits: qubit k is site k."""

import copy
from typing import Any

import numpy as np

from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, OutOfReach
from hopfviz.device.register import (
    AT_AN_END,
    JUNCTION,
    Exact,
    Gate,
    from_chain,
    preparing,
    register_size,
)
from hopfviz.experiment.quantities import with_defaults
from hopfviz.models.base import Model, require_model
from hopfviz.ring import ring_expectation
from hopfviz.ring.layout import laid_out
from hopfviz.solver import expectation
from hopfviz.solver.setting import setting
from hopfviz.states.build import product_state
from hopfviz.states.operators import Operator, resolve_operator
from hopfviz.states.resolve import resolve_state, state_spec
from hopfviz.states.state import State


class Qubits:
    """The ``Register`` of a qubit model, a product state and a one-site observable."""

    def __init__(self, model: Model, state: Any, op: Any, size: object, ring: bool) -> None:
        if require_model(model).dims != (2, 2):
            raise InputError(
                f"A device test needs a model of qubits, and the {model.title} model has sites of "
                f"dimension {max(model.dims)}. The Fibonacci circuit runs on qubits as Rydberg "
                "atoms: see DeviceTest.rydberg.",
                "model",
            )
        self.size, self.ring = register_size(size, "qubits", ring), ring
        self._model = copy.copy(model)
        given = {"state": state_spec(state), "op": op if isinstance(op, str) else None}
        given = with_defaults(given, model)
        operator = _observable(model, given["op"] or op)
        self._state, self._op = given["state"], given["op"] or operator.on(0)
        self._chain = self._as_chain()
        self._about = setting(model, state if isinstance(state, State) else self._state)
        values, vectors = np.linalg.eigh(operator.on(0))
        self.outcomes = float(values[1]), float(values[0])
        self._to_bits = vectors[:, ::-1].conj().T
        self.long_name = f"⟨{operator.name}⟩"

    def _as_chain(self) -> State:
        """An infinite chain that starts with these qubits. A ring is repeated along it."""
        chain = resolve_state(self._model, self._state)
        if chain.bond > 1:
            raise InputError(
                f"A device test starts from a product state, and this is an MPS of bond "
                f"{chain.bond}. Give one state for each site of the unit cell.",
                "state",
            )
        if not self.ring:
            return chain
        try:
            _, sites = laid_out(self._model, chain, self.size // 2)
        except InputError as error:
            advice = " A cell is two qubits." * (error.field == "cells")
            raise InputError(f"{error}{advice}", "qubits" if advice else error.field) from None
        return product_state(*(tensor.ravel() for tensor in sites))

    def table(self) -> dict[str, Any]:
        own = {"model": self._model.to_spec(), "state": self._state, "op": self._op}
        return {"qubits": self.size, "ring": self.ring, **own}

    def about(self) -> dict[str, Any]:
        return self._about

    def preparation(self) -> list[Gate]:
        return [(preparing(self._chain.tensor(k).ravel()), (k,)) for k in range(self.size)]

    def layer(self, index: int) -> list[Gate]:
        gate, lefts = self._model.gate, range(index % 2, self.size - (not self.ring), 2)
        return [(gate, (k, (k + 1) % self.size)) for k in lefts]

    def readout(self) -> list[Gate]:
        return [(self._to_bits, (k,)) for k in range(self.size)]

    def exact(self, layers: Array) -> Exact:
        return self._on_ring(layers) if self.ring else self._on_open_chain(layers)

    def _on_open_chain(self, layers: Array) -> Exact:
        """After n layers, a site's light cone is the 2n sites under the gate that last met it."""
        n, site = layers[:, None], np.arange(self.size)
        left = site - (site + n + 1) % 2
        inside = (n == 0) | ((left - n + 1 >= 0) & (left + n < self.size))
        found = from_chain(self._on_chain, layers, inside, AT_AN_END)
        found.notes.extend([] if self._chain.is_periodic else [JUNCTION])
        return found

    def _on_ring(self, layers: Array) -> Exact:
        """The ring's own solution as far as it reaches, or else the chain's before cones wrap."""
        cells, reached, cause = self.size // 2, np.sort(layers), ""
        while len(reached):
            t_max = reached[-1] / 2
            try:
                found = ring_expectation(
                    self._model, self._chain, self._op, cells=cells, t_max=t_max, sites=None
                )
            except InputError as refusal:
                cause = cause or str(refusal).split(". ")[0].rstrip(".")
                reach = 2 * refusal.reach if isinstance(refusal, OutOfReach) else t_max
                reached = reached[(reached <= reach) & (reached < 2 * t_max) & (reached > cells)]
                continue
            exact = Exact.of(found, layers.clip(0, reached[-1]))
            exact.values[layers > reached[-1]] = np.nan
            exact.notes.extend([f"Values after t = {t_max:g} are NaN. {cause}."] * bool(cause))
            return exact
        unwrapped = np.repeat(layers[:, None] <= cells, self.size, axis=1)
        wrapping = f"after t = {cells / 2:g} their light cones wrap round the ring. {cause}."
        return from_chain(self._on_chain, layers, unwrapped, wrapping)

    def _on_chain(self, t_max: float, sites: Array) -> Exact:
        return Exact.of(expectation(self._model, self._chain, self._op, t_max=t_max, sites=sites))


def _observable(model: Model, op: object) -> Operator:
    operator = resolve_operator(model, op)
    if operator.width != 1:
        raise InputError(f"{operator.name} acts on two sites; a device test reads one.", "op")
    matrix = operator.on(0)
    if np.abs(matrix - matrix.conj().T).max() > 1e-12 * np.abs(matrix).max():
        raise InputError(f"{operator.name} is not Hermitian, so it cannot be measured.", "op")
    if np.ptp(np.linalg.eigvalsh(matrix)) <= 1e-12 * np.abs(matrix).max():
        raise InputError(
            f"{operator.name} is a multiple of the identity, so measuring it tells nothing.", "op"
        )
    return operator
