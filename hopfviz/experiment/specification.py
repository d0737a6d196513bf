"""An experiment as plain data, which is all that files, snippets and workers need of it."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError, one_of, quoted, require_known
from hopfviz.experiment import fields
from hopfviz.experiment.grid import point_at
from hopfviz.experiment.quantities import parameters, quantities
from hopfviz.experiment.reductions import REDUCTIONS
from hopfviz.experiment.text import toml_table, toml_text

_OWN_KEYS = ("format", "quantity", "model", "scan", "reduce")


@dataclass(frozen=True, eq=False)
class Specification:
    """The fields of an ``Experiment``, checked, and their forms as a table and as TOML."""

    quantity: str
    model: Any = None
    arguments: Mapping[str, Any] = field(default_factory=dict)
    scan: Mapping[str, Any] = field(default_factory=dict)
    reduce: str | None = None

    def __post_init__(self) -> None:
        quantity = one_of(self.quantity, quantities(), "quantity")
        scan = fields.scan_table(quantity, self.scan)
        checked = {
            "quantity": quantity,
            "arguments": fields.argument_table(quantity, self.arguments, scan),
            "model": fields.model_spec(quantity, self.model, scan),
            "scan": scan,
        }
        if self.reduce is not None:
            checked["reduce"] = one_of(self.reduce, REDUCTIONS, "reduction", "reduce")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @cached_property
    def key(self) -> str:
        """A digest of the content, in which the order of arguments and 5 for 5.0 do not count."""
        parts = [self.quantity, self.model, self.arguments, list(self.scan.items()), self.reduce]
        return digest(fields.canonical(parts))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Specification) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def replace(self, changes: Mapping[str, Any]) -> Self:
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

    def point(self, index: int) -> Self:
        """The experiment at one point of the scan, counted with the last axis running fastest."""
        return self.replace({"scan": {}} | point_at(self.scan, index))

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
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The reverse of ``to_dict``. It never reads the disk, so it is safe for others' data."""
        given = fields.table(data, "An experiment")
        fields.require_format(given.get("format", fields.FORMAT), "The experiment")
        if "quantity" not in given:
            raise fields.missing("quantity", given, 'Add a line such as quantity = "renyi".')
        quantity = one_of(given["quantity"], quantities(), "quantity")
        known = dict.fromkeys([*parameters(quantity), *_OWN_KEYS])
        require_known(given, known, f"An experiment on {quantity}")
        arguments = {name: value for name, value in given.items() if name not in _OWN_KEYS}
        return cls(
            quantity, given.get("model"), arguments, given.get("scan", {}), given.get("reduce")
        )

    @classmethod
    def from_toml(cls, text: str) -> Self:
        """The reverse of ``to_toml``. It never reads the disk, so it is safe for others' text."""
        return cls.from_dict(toml_table(text))
