"""Other libraries' gates, operators and states as arrays in which the left site is the major index.

Qiskit's qubit 0 is the least significant one, so its subsystems are reversed: qubit 0 becomes the
left site. Qiskit is not imported before one of its objects has arrived.
"""

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from hopfviz.core.arrays import Array, require_entries
from hopfviz.core.errors import InputError

QISKIT_NOTE = (
    "Qiskit's qubit 0 was read as the left site, so the order of the qubits in its matrix "
    "was reversed."
)


def from_qiskit(value: object, depth: int = 2) -> bool:
    """Whether a value is an object of Qiskit's, or a list that holds one."""
    if isinstance(value, list | tuple):
        return depth > 0 and any(from_qiskit(item, depth - 1) for item in value)
    if "qiskit" not in sys.modules or isinstance(value, type | str | int | float | complex):
        return False
    return any(str(cls.__module__).split(".")[0] == "qiskit" for cls in type(value).__mro__)


def native(value: Any, what: str) -> Any:
    """Another library's object as a NumPy array; any other value as it is.

    Subsystems of unequal dimension keep an axis each, [out, out, …, in, in, …], since a matrix
    would not say which comes first. A ket's inputs have dimension 1.
    """
    if value is None or isinstance(value, str | int | float | complex | list | tuple | dict):
        return value
    if sparse.issparse(value):
        require_entries(math.prod(value.shape), what)
        return value.toarray()
    if from_qiskit(value):
        try:
            return _qiskit(value, what)
        except InputError:
            raise
        except Exception as error:  # Qiskit raises many kinds
            raise InputError(
                f"{what} is a {type(value).__name__} that has no matrix ({str(error)[:200]}). "
                "Remove any measurements, and give every parameter a value."
            ) from None
    if isinstance(value, type) or not hasattr(value, "__array__"):
        return value
    require_entries(math.prod(getattr(value, "shape", ())), what)
    if np.ma.is_masked(value):
        raise InputError(f"{what} has masked entries; fill them in.")
    try:
        return np.asarray(value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{what} cannot be read as an array: {str(error)[:200]}") from None


def _qiskit(value: Any, what: str) -> Array:
    from qiskit import QuantumCircuit
    from qiskit.quantum_info import Operator, Statevector

    if isinstance(value, Statevector):
        dims = value.dims()
        require_entries(math.prod(dims), what)
        return _by_site(value.data.reshape(dims[::-1]).T, dims, (), what)
    require_entries(4 ** min(getattr(value, "num_qubits", None) or 0, 100), what)
    # Transpiling moves qubits and takes swaps out; only from_circuit puts them back.
    is_circuit = isinstance(value, QuantumCircuit)
    operator = Operator.from_circuit(value) if is_circuit else Operator(value)
    outputs, inputs = operator.output_dims(), operator.input_dims()
    tensor = operator.data.reshape(outputs[::-1] + inputs[::-1])
    axes = np.arange(tensor.ndim)
    order = [*axes[: len(outputs)][::-1], *axes[len(outputs) :][::-1]]
    return _by_site(tensor.transpose(order), outputs, inputs, what)


def _by_site(entries: Array, outputs: Sequence[int], inputs: Sequence[int], what: str) -> Array:
    """A matrix, or a column if there are no ``inputs``; a tensor if the dimensions differ."""
    if inputs and len(inputs) != len(outputs):
        raise InputError(
            f"{what} takes subsystems of dimensions {tuple(inputs)} to {tuple(outputs)}; "
            "give the dimensions of both its inputs and its outputs."
        )
    if len(outputs) > 1 and len({*outputs, *inputs}) > 1:
        return entries.reshape(*outputs, *(inputs or [1] * len(outputs)))
    return entries.reshape(math.prod(outputs), -1)
