"""The methods that hopfviz is measured against, each written as its users would write it."""

import functools

import numpy as np
import quimb.tensor as qtn

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array

CUTOFF = 1e-12
"""Singular values below this fraction of the largest are dropped. Benchmarks check the result."""

_SPLIT = {"cutoff": CUTOFF, "cutoff_mode": "rel", "renorm": False}


def tebd_on_state(gate: Array, vector: Array, op: Array, layers: int) -> Array:
    """⟨op⟩ on site 0 after each layer, by TEBD on a chain just long enough to act as infinite."""
    centre = layers + layers % 2
    sites = 2 * centre + 2
    state = qtn.MPS_product_state([vector] * sites)
    values = [state.local_expectation_canonical(op, centre)]
    for layer in range(layers):
        _apply_layer(state, gate, range(layer % 2, sites - 1, 2))
        values.append(state.local_expectation_canonical(op, centre))
    return np.real(values)


def tebd_on_operator(gate: Array, vector: Array, op: Array, layers: int) -> Array:
    """The same by TEBD on the operator, as a vector with two indices a site.

    Only gates inside the light cone are applied. Even and odd times need an evolution each,
    because their last layers lie differently.
    """
    d, centre = len(op), layers + layers % 2
    tensor = gate.reshape(d, d, d, d)
    adjoint = np.einsum("abij,cdkl->ikjlacbd", tensor.conj(), tensor).reshape(d**4, d**4)
    identity, density = np.eye(d).ravel() / d**0.5, np.outer(vector.conj(), vector).ravel()
    values = np.zeros(layers + 1)
    values[0] = np.real(density @ op.ravel())
    for parity in (0, 1):
        factors = [op.ravel() if site == centre else identity for site in range(2 * centre + 2)]
        operator = qtn.MPS_product_state(factors)
        for depth in range(1, layers + 1 - (layers + parity) % 2):
            first = centre - depth + parity
            _apply_layer(operator, adjoint, range(first, first + 2 * depth, 2))
            if depth % 2 == parity:
                values[depth] = _overlap(operator, density * d**0.5) / d**0.5
    return values


def _overlap(state: qtn.MatrixProductState, vector: Array) -> float:
    """The contraction of an MPS with the same vector on every site."""
    state.permute_arrays("lrp")
    return float(np.real(functools.reduce(np.dot, (array @ vector for array in state.arrays))))


def _apply_layer(state: qtn.MatrixProductState, gate: Array, lefts: range) -> None:
    centre = {"cur_orthog": "calc"}
    for left in lefts:
        state.gate_with_auto_swap_(gate, (left, left + 1), info=centre, **_SPLIT)


def dense_replicas(tensors: CircuitTensors, vector: Array, cells: int, layers: int) -> float:
    """S₂ of a block at one late time, as in the paper: a dense environment, cell by cell."""
    bond = tensors.bond
    rho, v = (
        np.einsum("lrp,mnp->lmrn", k, k.conj()) for k in (tensors.R @ vector, tensors.V @ vector)
    )
    counit, unit = tensors.counit, tensors.unit
    environment = np.einsum("a,b,c,d->abcd", counit, counit.conj(), counit, counit.conj())
    log_scale = 0.0
    for cell in range(layers + cells):
        for pair, inside in ((rho, cell < cells), (v, cell >= layers)):
            if inside:
                environment = environment.transpose(0, 3, 2, 1)
            matrix = pair.reshape(bond**2, bond**2)
            environment = matrix.T @ environment.reshape(bond**2, bond**2) @ matrix
            environment = environment.reshape((bond,) * 4)
            if inside:
                environment = environment.transpose(0, 3, 2, 1)
        norm = np.linalg.norm(environment)
        environment, log_scale = environment / norm, log_scale + np.log(norm)
    trace = np.einsum("abcd,a,b,c,d", environment, unit, unit.conj(), unit, unit.conj())
    return float(-np.log(trace.real) - log_scale)
