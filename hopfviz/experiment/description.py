"""The description of one computation, as plain data."""

import copy
import json
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import tomli_w
import xarray as xr

from hopfviz.core import limits
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError, quoted
from hopfviz.experiment import fields
from hopfviz.experiment.quantities import as_passed, parameters, quantities, quantity_name
from hopfviz.experiment.snippet import write_snippet

FORMAT = 1
"""The version of the experiment file."""

_OWN_KEYS = ("format", "quantity", "model", "scan", "reduce")


@dataclass(frozen=True, eq=False)
class Experiment:
    """What to compute: a function of the library, a model and the function's other arguments."""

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
            "model": fields.model_spec(quantity, self.model),
            "scan": scan,
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @cached_property
    def key(self) -> str:
        """A digest of the content. Letter case, the order of keys and 5 for 5.0 do not count."""
        parts = [self.quantity, self.model, self.arguments, list(self.scan.items()), self.reduce]
        return digest(json.dumps(parts, sort_keys=True).replace(".0,", ",").replace(".0}", "}"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Experiment) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def run(self) -> xr.DataArray:
        """Compute the result."""
        arguments = {name: as_passed(value) for name, value in self.arguments.items()}
        if self.model is not None:
            from hopfviz.models.registry import from_spec

            arguments["model"] = from_spec(self.model)
        return quantities()[self.quantity](**arguments)

    def replace(self, changes: Mapping[str, Any]) -> "Experiment":
        """A copy with some values changed. A dot reaches into a table, as in ``"model.n"``."""
        data = self._as_table()
        for path, value in changes.items():
            *outer, last = path.lower().split(".")
            inner = data
            for name in outer:
                if not isinstance(inner.get(name), dict):
                    raise InputError(
                        f"{quoted(path)} cannot be set, because {quoted(name)} is "
                        f"{quoted(inner.get(name))} and not a table of parameters.",
                        outer[0],
                    )
                inner[name] = dict(inner[name])
                inner = inner[name]
            inner[last] = value
        return self.from_dict(data)

    def _as_table(self) -> dict[str, Any]:
        optional = {"reduce": self.reduce, "model": self.model, "scan": self.scan}
        given = {name: value for name, value in optional.items() if value}
        return {"format": FORMAT, "quantity": self.quantity, **self.arguments, **given}

    def to_dict(self) -> dict[str, Any]:
        """The content of the experiment file."""
        return copy.deepcopy(self._as_table())

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Experiment":
        """The reverse of ``to_dict``. It never reads the disk."""
        given = fields.table(data, "An experiment")
        require_format(given.get("format", FORMAT), "experiment")
        if "quantity" not in given:
            raise InputError('The experiment needs a line such as quantity = "renyi".', "quantity")
        quantity = quantity_name(given["quantity"])
        known = dict.fromkeys([*parameters(quantity), *_OWN_KEYS])
        for name in given:
            fields.require_known(name, known, f"An experiment on {quantity}")
        arguments = {name: value for name, value in given.items() if name not in _OWN_KEYS}
        return cls(
            quantity, given.get("model"), arguments, given.get("scan", {}), given.get("reduce")
        )

    def to_toml(self) -> str:
        """The text of the experiment file."""
        return tomli_w.dumps(_swap(self._as_table(), None, "none"))

    @classmethod
    def from_toml(cls, text: str) -> "Experiment":
        """Read the text of an experiment file. It never reads the disk."""
        if len(text) > limits.FILE_BYTES:
            raise InputError("The experiment is too large.")
        try:
            data = tomllib.loads(text.lstrip("\ufeff"))
        except (ValueError, RecursionError) as error:
            raise InputError(f"The experiment is not valid TOML: {error}.") from None
        return cls.from_dict(_swap(data, "none", None))

    def snippet(self) -> str:
        """A few lines of Python that leave the same numbers in the variable ``result``."""
        return write_snippet(self)


def _swap(value: Any, old: str | None, new: str | None) -> Any:
    if isinstance(value, dict):
        return {key: _swap(item, old, new) for key, item in value.items()}
    if isinstance(value, list):
        return [_swap(item, old, new) for item in value]
    return new if value == old else value


def require_format(number: object, what: str) -> None:
    """Refuse a file that this version cannot read."""
    if number != FORMAT:
        raise InputError(f"The {what} has format {quoted(number)}; this hopfviz reads 1.", "format")
