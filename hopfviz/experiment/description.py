"""The description of one computation, as plain data."""

import copy
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr

from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError, quoted
from hopfviz.experiment import fields
from hopfviz.experiment.files import read_table
from hopfviz.experiment.grid import point_at
from hopfviz.experiment.quantities import (
    as_passed,
    parameters,
    quantities,
    quantity_name,
    with_defaults,
)
from hopfviz.experiment.reductions import reduced, reduction_name
from hopfviz.experiment.running import run_scan
from hopfviz.experiment.snippet import write_snippet
from hopfviz.experiment.text import toml_table, toml_text
from hopfviz.models.registry import from_spec

_OWN_KEYS = ("format", "quantity", "model", "scan", "reduce")


@dataclass(frozen=True, eq=False)
class Experiment:
    """What to compute. A file, a link, a snippet and a scan are all views of one of these.

    Every field is stored as plain data. Names are checked at once, and values when it is run.

    Args:
        quantity: The name of a function of the library, such as ``"renyi"``.
        model: A model or its table, such as ``{"family": "Dihedral", "n": 3}``. The Rydberg
            functions take None.
        arguments: The function's other arguments, by name. A state or operator may be
            ``"default"``, which means the model's own.
        scan: The values of each parameter to run over; see ``scan``.
        reduce: The one number to keep from each curve against time; see ``scan``.

    >>> entropy = Experiment("renyi", {"family": "Dihedral"}, {"state": "+", "t_max": 25})
    >>> print(entropy.replace({"model.n": 4, "alpha": [2, 3]}).snippet())
    import hopfviz as hz
    <BLANKLINE>
    model = hz.Dihedral(n=4)
    result = hz.renyi(model, state="+", t_max=25, alpha=[2, 3])
    <BLANKLINE>
    """

    quantity: str
    model: Any = None
    arguments: Mapping[str, Any] = field(default_factory=dict)
    scan: Mapping[str, Any] = field(default_factory=dict)
    reduce: str | None = None

    def __post_init__(self) -> None:
        quantity = quantity_name(self.quantity)
        scan = fields.scan_table(quantity, self.scan)
        checked = {
            "quantity": quantity,
            "arguments": fields.argument_table(quantity, self.arguments, scan),
            "model": fields.model_spec(quantity, self.model, scan),
            "scan": scan,
            "reduce": reduction_name(self.reduce),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @cached_property
    def key(self) -> str:
        """A digest of the content, in which the order of arguments and 5 for 5.0 do not count."""
        parts = [self.quantity, self.model, self.arguments, list(self.scan.items()), self.reduce]
        return digest(fields.canonical(parts))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Experiment) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def run(self) -> xr.DataArray:
        """Compute the result. A scan runs on local processes; ``hz.scan`` has more options."""
        if self.scan:
            return run_scan(self)
        arguments = {name: as_passed(value) for name, value in self.arguments.items()}
        if self.model is not None:
            model = from_spec(self.model)
            arguments = with_defaults(arguments, model) | {"model": model}
        return reduced(quantities()[self.quantity](**arguments), self.reduce)

    def replace(self, changes: Mapping[str, Any]) -> "Experiment":
        """A copy with some values changed. A dot reaches into a table, as in ``"model.n"``."""
        data = self._as_table()
        for path, value in sorted(fields.table(changes, "changes").items()):
            *outer, last = path.split(".")
            inner = data
            for name in outer:
                inner[name] = fields.plain(inner.get(name), name)
                if not isinstance(inner[name], dict):
                    raise InputError(
                        f"{quoted(path)} cannot be set: {quoted(name)} is {quoted(inner[name])}, "
                        'not a table with parameters such as {kind = "bloch", polar = 1.0}.',
                        outer[0],
                    )
                inner = inner[name]
            inner[last] = value
        return self.from_dict(data)

    def point(self, index: int) -> "Experiment":
        """The experiment at one point of the scan, counted with the last axis running fastest."""
        return self.replace({"scan": {}} | point_at(self.scan, index))

    def snippet(self) -> str:
        """A few lines of Python that leave the same numbers in the variable ``result``."""
        return write_snippet(self)

    def to_dict(self) -> dict[str, Any]:
        """The content of the experiment file."""
        return copy.deepcopy(self._as_table())

    def to_toml(self) -> str:
        """The text of the experiment file."""
        return toml_text(self._as_table())

    def _as_table(self) -> dict[str, Any]:
        optional = {"reduce": self.reduce, "model": self.model, "scan": self.scan}
        given = {name: value for name, value in optional.items() if value}
        return {"format": fields.FORMAT, "quantity": self.quantity, **self.arguments, **given}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Experiment":
        """The reverse of ``to_dict``. It never reads the disk, so it is safe for others' data."""
        given = fields.table(data, "An experiment")
        fields.require_format(given.get("format", fields.FORMAT), "The experiment")
        if "quantity" not in given:
            raise fields.missing("quantity", given, 'Add a line such as quantity = "renyi".')
        quantity = quantity_name(given["quantity"])
        known = dict.fromkeys([*parameters(quantity), *_OWN_KEYS])
        for name in given:
            fields.require_known(name, known, f"An experiment on {quantity}")
        arguments = {name: value for name, value in given.items() if name not in _OWN_KEYS}
        return cls(
            quantity, given.get("model"), arguments, given.get("scan", {}), given.get("reduce")
        )

    @classmethod
    def from_toml(cls, text: str) -> "Experiment":
        """The reverse of ``to_toml``. It never reads the disk, so it is safe for others' text."""
        return cls.from_dict(toml_table(text))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Experiment":
        """Read an experiment file, and the gate, algebra or MPS file that it may name."""
        return cls.from_dict(read_table(Path(path).expanduser()))
