"""The tensor equations on which the exact solution rests, as residuals.

Like the axioms, each is tried on seeded random vectors.
"""

import numpy as np

from hopfviz.algebra.axioms import mismatch, probes
from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.gate_tensor import GateTensor
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arrays import Array


def equation_residuals(tensors: CircuitTensors) -> dict[str, float]:
    """How far the tensors are from each equation that they must satisfy."""
    W, R, V = tensors.W, tensors.R, tensors.V
    # Turned by 180°, with in and out exchanged, an inverted triangle is an upright one.
    inverted = (
        W.transpose(3, 2, 1, 0),
        tensors.R_inverted.transpose(1, 0, 3, 2),
        tensors.V_inverted.transpose(1, 0, 3, 2),
    )
    found = {
        "pentagon": _pentagon(W, R, V),
        "inverted pentagon": _pentagon(*inverted),
        "gate is unitary": _gate_unitarity(tensors),
    }
    if tensors.is_weak:
        ends = tensors.counit, tensors.unit
        edges = max(_weak_edges(W, R, V, *ends), _weak_edges(*inverted, *ends))
        return found | {"edges": edges} | constraint_residuals(tensors)
    return found | {"edges": _edges(tensors), "gate is dual-unitary": dual_unitarity(W)}


def row_residuals(W: Array, R: Array, V: Array, counit: Array, unit: Array) -> dict[str, float]:
    """The pentagon, and the three edge equations that hold in any prebialgebra.

    Each of those is the pentagon with one bond or both closed, where a tensor next to the
    edge drops out: R·V·unit = (V·unit)·W, counit·R·V = (counit·R)·W and counit·R·V·unit = W.
    """
    a, b, i, j = (probes(d, seed=n) for n, d in enumerate([*R.shape[2:], *V.shape[2:]], start=1))
    crossed, gate = (R @ b @ a) @ (V @ j @ i), W @ j @ b  # [y, x] and [i, a]
    edges = max(
        mismatch(crossed @ unit, i @ np.tensordot(V, unit, (1, 0)) @ (gate @ a)),
        mismatch(counit @ crossed, a @ np.tensordot(counit, R, 1) @ (i @ gate)),
        mismatch(counit @ crossed @ unit, i @ gate @ a),
    )
    return {"pentagon": _pentagon(W, R, V), "edges": edges}


def gate_residuals(gate: GateTensor) -> dict[str, float]:
    """The same for a gate with no finite algebra: all that its methods rest on."""
    found = {"gate is unitary": _gate_unitarity(gate)}
    if isinstance(gate, ControlledGate):
        found["gate is dual-unitary"] = dual_unitarity(gate.W)
        found["gate is swap · controlled"] = gate.residual
    return found | constraint_residuals(gate) if gate.is_weak else found


def constraint_residuals(gate: GateTensor) -> dict[str, float]:
    """Whether P and Q make a constraint on a chain, and a layer of gates keeps it."""
    d_rho, d_v = gate.dims
    W = gate.W.reshape(len(gate.P), -1)

    def layer(state: Array) -> Array:
        return W @ state.reshape(len(W), -1) @ W.T

    state = probes(d_rho, d_v * d_rho, d_v)  # four sites, of which the middle two are one axis
    first, last = layer(gate.Q @ state), gate.P @ layer(state).reshape(d_v, -1, d_rho)
    return {
        "projectors commute": _commutation(gate),
        "gate keeps the constraint": mismatch(first.ravel(), last.ravel()),
    }


def _gate_unitarity(gate: GateTensor) -> float:
    return _unitarity(gate.gate.reshape(gate.W.shape), "bj", "ia")


def dual_unitarity(W: Array) -> float:
    """How far a gate tensor [i, a, b, j] is from being unitary sideways, from (a, j) to (i, b)."""
    return _unitarity(W, "aj", "ib")


def _unitarity(W: Array, inputs: str, outputs: str) -> float:
    """How far W†W is from 1, where W[i, a, b, j] is read from two of its legs to the others."""
    state = probes(*(W.shape["iabj".index(leg)] for leg in inputs))
    image = _contract(f"iabj,{inputs}->{outputs}", W, state)
    return mismatch(state, _contract(f"iabj,{outputs}->{inputs}", W, image.conj()).conj())


def _pentagon(W: Array, R: Array, V: Array) -> float:
    """Σ R[y,z,a,b] V[z,x,i,j] = Σ V[y,z,i,k] R[z,x,a,c] W[k,c,b,j], on random x, b and j."""
    x, b, j = probes(len(R), seed=1), probes(R.shape[3], seed=2), probes(V.shape[3], seed=3)
    left = _contract("yzab,b->yza", R, b).transpose(0, 2, 1) @ (_contract("zxij,x->zij", V, x) @ j)
    through_gate = _contract("zxac,x->zac", R, x) @ (_contract("kcbj,b->kcj", W, b) @ j).T
    a = probes(R.shape[2], seed=4)
    right = _contract("yzik,zk->yi", V, np.einsum("zak,a->zk", through_gate, a))
    return mismatch(np.einsum("yai,a->yi", left, a), right)


def _edges(tensors: CircuitTensors) -> float:
    """A v-line passes the counit untouched, a ρ-line passes the unit, and counit · unit = 1."""
    counit, unit, (d_rho, d_v) = tensors.counit, tensors.unit, tensors.dims
    return max(
        mismatch(_contract("yxij,y->xij", tensors.V, counit), counit[:, None, None] * np.eye(d_v)),
        mismatch(_contract("yxab,x->yab", tensors.R, unit), unit[:, None, None] * np.eye(d_rho)),
        mismatch(counit @ unit, np.ones(())),
    )


def _weak_edges(W: Array, R: Array, V: Array, counit: Array, unit: Array) -> float:
    """counit·R·V·unit = W, R·V·unit = (V·unit)·W and counit·R·V = (counit·R)·W."""
    b, j = probes(R.shape[3], seed=2), probes(V.shape[3], seed=3)
    left, right = np.tensordot(counit, R, 1), _contract("yxij,x->yij", V, unit)
    R_b, V_j = _contract("yzab,b->yza", R, b), _contract("zxij,j->zxi", V, j)
    gate = _contract("kcbj,b->kcj", W, b) @ j
    return max(
        mismatch((right @ j).T @ (left @ b), gate),
        mismatch(np.einsum("yza,zi->yia", R_b, right @ j), right @ gate),
        mismatch(np.einsum("za,zxi->xai", left @ b, V_j), left @ gate.T),
    )


def _commutation(tensors: GateTensor) -> float:
    """P and Q commute on neighbouring bonds, whichever is on the left."""
    found = []
    for left, right, (outer, middle) in [
        (tensors.P, tensors.Q, tensors.dims),
        (tensors.Q, tensors.P, tensors.dims[::-1]),
    ]:
        state, as_left, as_right = probes(outer, middle, outer), (-1, outer), (outer, -1)
        left_first = (left @ state.reshape(as_left)).reshape(as_right) @ right.T
        right_first = left @ (state.reshape(as_right) @ right.T).reshape(as_left)
        found.append(mismatch(left_first.ravel(), right_first.ravel()))
    return max(found)


def _contract(legs: str, tensor: Array, probe: Array) -> Array:
    """``numpy.einsum``, without making a complex copy of a large real tensor."""
    if np.iscomplexobj(tensor):
        return np.einsum(legs, tensor, probe)
    real, imag = (np.einsum(legs, tensor, part.copy()) for part in (probe.real, probe.imag))
    return real + 1j * imag
