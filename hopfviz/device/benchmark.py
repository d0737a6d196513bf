"""A test of a quantum computer: circuits out, counts in."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from hopfviz.core.arguments import flag, layer_count, listed
from hopfviz.core.disk import write_whole
from hopfviz.core.errors import InputError, require_known
from hopfviz.core.results import labelled
from hopfviz.device import circuits
from hopfviz.device.atoms import Atoms
from hopfviz.device.counts import read_counts
from hopfviz.device.qubits import Qubits
from hopfviz.device.register import Register
from hopfviz.device.score import score
from hopfviz.experiment import fields
from hopfviz.experiment.files import read_table
from hopfviz.experiment.text import toml_text
from hopfviz.models.base import Model
from hopfviz.models.registry import from_spec
from hopfviz.states.operators import OperatorLike
from hopfviz.states.resolve import StateLike

FORMAT = 1
"""The version of the test file."""

_MOST_TIMES = 1000
_QUBIT_KEYS, _ATOM_KEYS = ("model", "state", "qubits", "times"), ("pattern", "atoms", "times")


class DeviceTest:
    """A model's circuit on qubits, measured at several times, with the exact values to expect.

    Qubit k is site k, and is measured into bit k in the eigenbasis of ``op``. Bit 0 stands for the
    larger eigenvalue. Only ``circuits``, ``qasm`` and ``resources`` need Qiskit.

    Args:
        model: Any model whose sites are qubits.
        state: A product state.
        op: A Hermitian operator on one site.
        qubits: How many. A ring needs an even number.
        times: When to measure, in periods of two layers. Each time is one circuit.
        ring: Whether a gate joins the last qubit to the first.

    >>> import hopfviz as hz
    >>> test = hz.DeviceTest(hz.Dihedral(), "+0", "Z", qubits=100, times=[1, 2, 50])
    >>> test.exact().shape
    (3, 100)
    """

    def __init__(
        self,
        model: Model,
        state: StateLike,
        op: OperatorLike = "Z",
        qubits: int = 100,
        times: Iterable[float] = (1, 2, 5),
        ring: bool = True,
    ) -> None:
        self._start(Qubits(model, state, op, qubits, flag(ring, "ring")), times)

    @classmethod
    def rydberg(
        cls,
        pattern: str,
        atoms: int = 100,
        times: Iterable[float] = (1, 2, 5),
        theta: float | None = None,
        ring: bool = True,
    ) -> Self:
        """The circuit of ``rydberg_density``, with one qubit for each atom. Bit 1 is excited.

        Args:
            pattern: The initial atoms, such as "t" or "It".
            atoms: How many. A ring needs an even number.
            times: When to measure.
            theta: The gate's angle. None is the solvable one, which is exact at any size and time.
            ring: Whether the last atom is a neighbour of the first.
        """
        test = cls.__new__(cls)
        test._start(Atoms(pattern, atoms, theta, flag(ring, "ring")), times)
        return test

    def _start(self, register: Register, times: object) -> None:
        layers = [layer_count(time, "times") for time in listed(times, "times", _MOST_TIMES)[1]]
        if twice := [count for count in layers if layers.count(count) > 1]:
            raise InputError(f"times lists {twice[0] / 2:g} twice.", "times")
        self._register, self._layers = register, layers
        self._exact: xr.DataArray | None = None

    @property
    def times(self) -> tuple[float, ...]:
        """The time of each circuit, in the order given."""
        return tuple(count / 2 for count in self._layers)

    def __repr__(self) -> str:
        shape = "ring" if self._register.ring else "open chain"
        size, name = self._register.size, self._register.long_name
        return f"<device test of {name} at {len(self.times)} times: {shape} of {size} qubits>"

    def circuits(self) -> list[Any]:
        """One ``qiskit.QuantumCircuit`` for each time, in u3 and cx gates between neighbours."""
        return circuits.circuits(self._register, self._layers)

    def qasm(self) -> list[str]:
        """The same circuits as OpenQASM 3."""
        return [circuits.qasm(circuit) for circuit in self.circuits()]

    def resources(self) -> pd.DataFrame:
        """The ``two_qubit_gates``, ``two_qubit_depth`` and ``depth`` of each time's circuit."""
        return circuits.resources(self.circuits(), self.times)

    def exact(self) -> xr.DataArray:
        """⟨op⟩, or the atoms' density, with dimensions (t, site).

        A value that is not known exactly is NaN, and the attribute ``notes`` says why.
        """
        if self._exact is None:
            register = self._register
            found = register.exact(np.array(self._layers))
            self._exact = labelled(
                found.values,
                {"t": self.times, "site": range(register.size)},
                quantity="device_test",
                long_name=register.long_name,
                method=found.method,
                noise_floor=found.noise_floor,
                boundary="ring" if register.ring else "open",
                notes=" ".join(found.notes),
                **register.about(),
            )
        return self._exact.copy()

    def score(self, counts: Any) -> xr.Dataset:
        """Judge a device's counts.

        Args:
            counts: One table of counts for each time, with bit strings or hex as Qiskit writes
                them; a result of Qiskit's; or the path of either, saved as JSON.

        Returns:
            ``measured``, its shot-noise ``error`` and ``exact`` on (t, site). For each time,
            ``shots``, ``chi_square`` per site, the surviving ``signal`` and its ``signal_error``,
            and for atoms ``blockade_broken``. The attributes are ``p_value``, the chance that a
            perfect device does this badly; a ``summary`` in words; and ``decay_per_layer``,
            ``decay_error`` and ``initial_signal``, which are NaN if the signal is too weak to fit.
        """
        shots = read_counts(counts, self.times, self._register.size)
        return score(self._register, self.exact(), shots)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the test as TOML, so that ``load`` can score its counts later."""
        write_whole(Path(path).expanduser(), to_toml(self).encode())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "DeviceTest":
        """Read a test file, and the gate or algebra file that it may name."""
        return from_table(read_table(Path(path).expanduser(), FORMAT))


def to_table(test: DeviceTest) -> dict[str, Any]:
    """The content of a test's file."""
    return fields.plain({"format": FORMAT, "times": test.times, **test._register.table()}, "test")


def to_toml(test: DeviceTest) -> str:
    """Its text."""
    return toml_text(to_table(test))


def from_table(table: Mapping[str, Any]) -> DeviceTest:
    """The reverse of ``to_table``. It never reads the disk."""
    given = fields.table(table, "A device test")
    fields.require_format(given.pop("format", FORMAT), "The test", FORMAT)
    if "quantity" in given:
        raise InputError("This is an experiment, not a device test; give it to 'hopfviz run'.")
    is_atoms = "pattern" in given or "atoms" in given
    needed = _ATOM_KEYS if is_atoms else _QUBIT_KEYS
    require_known(given, [*needed, "theta" if is_atoms else "op", "ring"], "A device test")
    for key in needed:
        if key not in given:
            raise fields.missing(key, given, f"This kind of test needs {', '.join(needed)}.")
    if is_atoms:
        return DeviceTest.rydberg(**given)
    model = from_spec(fields.model_spec("expectation", given.pop("model"), ()) or {})
    return DeviceTest(model, **given)
