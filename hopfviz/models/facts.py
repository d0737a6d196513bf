"""What kind of algebra a model has, in words."""

from hopfviz.algebra.controlled_gate import ControlledGate
from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.models.base import Model, gate_of


def dimension_of(model: Model) -> float | None:
    """That of the algebra, which may be infinite; None for a model with only a gate."""
    has_algebra = isinstance(gate_of(model), CircuitTensors | ControlledGate)
    return model.bond_dimension if has_algebra else None


def algebra_name(model: Model) -> str:
    """Such as "C*-Hopf"."""
    if isinstance(gate := gate_of(model), CircuitTensors):
        return "C*-weak Hopf" if gate.is_weak else "C*-Hopf"
    return "infinite group" if isinstance(gate, ControlledGate) else "none known"
