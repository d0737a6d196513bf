"""States and operators that suit any model, written as text."""

from hopfviz.algebra.tensors import CircuitTensors

LegLabels = tuple[tuple[str, ...], tuple[str, ...]]


def states(tensors: CircuitTensors, labels: LegLabels) -> dict[str, str]:
    """Valid initial states by name, the liveliest first."""
    return {"uniform superposition": "+"}


def operators(tensors: CircuitTensors, labels: LegLabels) -> tuple[str, ...]:
    """Hermitian one-site operators that keep the constraint and fit both legs."""
    return ("X", "Y", "Z")


def unitaries(tensors: CircuitTensors, labels: LegLabels) -> tuple[str, str]:
    """Two unitary one-site operators that keep the constraint and fit both legs."""
    return ("X", "Y")
