"""Other libraries' gates, operators and states as arrays in which the left site is the major index.

Each library has one file here, with the functions ``matrix`` and ``state``. An object is known by
the module of its class, so no library is imported before one of its objects has arrived.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from hopfviz.core.arrays import require_entries
from hopfviz.core.errors import InputError
from hopfviz.core.foreign import cirq_objects, qiskit_objects, qutip_objects, tenpy_objects

QISKIT_NOTE = (
    "Qiskit's qubit 0 was read as the left site, so the order of the qubits in its matrix "
    "was reversed."
)

_READERS = {
    "qiskit": qiskit_objects,
    "cirq": cirq_objects,
    "qutip": qutip_objects,
    "tenpy": tenpy_objects,
}


def from_qiskit(value: object, depth: int = 2) -> bool:
    """Whether a value is an object of Qiskit's, or a list that holds one."""
    if isinstance(value, list | tuple):
        return depth > 0 and any(from_qiskit(item, depth - 1) for item in value)
    return _library(value) == "qiskit"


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
    if library := _library(value):
        return _read(_READERS[library].matrix, value, what, "has no matrix")
    if isinstance(value, type) or not hasattr(value, "__array__"):
        return value
    require_entries(math.prod(getattr(value, "shape", ())), what)
    if np.ma.is_masked(value):
        raise InputError(f"{what} has masked entries; fill them in.")
    try:
        return np.asarray(value)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{what} cannot be read as an array: {str(error)[:200]}") from None


def native_state(value: Any, what: str = "The state") -> Any:
    """A quantum library's object where a state goes; any other value as it is.

    It becomes a column, or for an MPS the table {"kind": "mps", "tensors": […]}. A circuit stands
    for the state that it prepares from |0…0⟩, and a bra or a pure density matrix for its ket.
    """
    library = _library(value)
    return _read(_READERS[library].state, value, what, "gives no state") if library else value


def _library(value: object) -> str | None:
    if isinstance(value, type | str | int | float | complex | list | tuple | np.ndarray):
        return None
    packages = (str(cls.__module__).partition(".")[0] for cls in type(value).__mro__)
    return next((package for package in packages if package in _READERS), None)


def _read(reader: Callable[[Any, str], Any], value: object, what: str, fault: str) -> Any:
    try:
        return reader(value, what)
    except InputError:
        raise
    except Exception as error:  # each library raises many kinds
        raise InputError(
            f"{what} is a {type(value).__name__} that {fault} ({str(error)[:200]}). "
            "Give a gate, circuit, operator or state, with a value for every parameter."
        ) from None
