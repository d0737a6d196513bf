"""Each field of an experiment, checked and rewritten as plain data in one spelling.

Only names and shapes are checked here, which is instant. Values are judged by the function that
receives them.
"""

import difflib
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from hopfviz.core import limits
from hopfviz.core.arguments import real_number, whole_number
from hopfviz.core.errors import InputError, blame, quoted, require_known, spelled
from hopfviz.core.plain import to_plain
from hopfviz.experiment.quantities import parameters
from hopfviz.models.base import Model
from hopfviz.models.registry import families
from hopfviz.states.resolve import state_part, state_spec
from hopfviz.states.state import State

FORMAT = 1
"""The version of the experiment file and of the scan file."""

_SPAN_KEYS = ("start", "stop", "points")
_DEEPEST = 16
_LONGEST_RANGE = 200_000
_LARGEST_WHOLE = 2**1024  # past every float


def plain(value: object, name: str, *, is_state: bool = False) -> Any:
    """A copy of ``value`` made of dicts, lists, text, real numbers and None.

    A circuit is stored as its matrix, or where a state goes as the state that it prepares.
    """
    if _entries(value, name, _DEEPEST, {}) > limits.RESULT_VALUES:
        raise InputError(f"{name} has more than {limits.RESULT_VALUES:,} entries in all.", name)
    with blame(name):
        data = to_plain(value, state_part if is_state else _spec)
    try:
        json.dumps(data, ensure_ascii=False).encode()
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be text, numbers, or lists or tables of them, not {quoted(value)}.", name
        ) from None
    return data


def _entries(value: Any, name: str, depth: int, counted: dict[tuple[int, int], int]) -> int:
    """How many entries a value would have if written out. A list that recurs is walked once."""
    if isinstance(value, int) and abs(value) >= _LARGEST_WHOLE:
        raise InputError(f"{name} has too long a number, of more than 308 digits.", name)
    if isinstance(value, range):
        if value[_LONGEST_RANGE:]:
            raise InputError(f"{name} has more than {_LONGEST_RANGE:,} entries.", name)
        return len(value)
    if not isinstance(value, list | tuple | Mapping):
        return value.size if isinstance(value, np.ndarray) else 1
    if depth == 0:
        raise InputError(f"{name} has lists or tables more than {_DEEPEST} deep.", name)
    if (id(value), depth) not in counted:
        items = value.values() if isinstance(value, Mapping) else value
        counted[id(value), depth] = 1 + sum(
            1 if type(item) is float else _entries(item, name, depth - 1, counted) for item in items
        )
    return counted[id(value), depth]


def _spec(value: object) -> object:
    if isinstance(value, Model):
        return value.to_spec()
    return state_spec(value) if isinstance(value, State) else value


def canonical(data: object) -> str:
    """Plain data as text in which neither the order of keys nor 5 for 5.0 shows."""

    def number(text: str) -> float:
        return int(value) if (value := float(text)).is_integer() else value

    return json.dumps(json.loads(json.dumps(data), parse_float=number), sort_keys=True)


def require_format(number: object, what: str, newest: int = FORMAT) -> None:
    """Refuse a file that this version cannot read."""
    if type(number) is int and number > newest:
        raise InputError(
            f"{what} has format {quoted(number)}, which is newer than this hopfviz reads "
            f"({newest}); upgrade hopfviz.",
            "format",
        )
    if number != newest:
        raise InputError(f"{what} has format {quoted(number)}; write format = {newest}.", "format")


def missing(key: str, given: Iterable[str], advice: str) -> InputError:
    """The refusal of a table that lacks ``key``, perhaps because it is mistyped."""
    if near := difflib.get_close_matches(key, [text[:100] for text in given], n=1, cutoff=0.7):
        return InputError(f"There is no key {quoted(near[0])}. Did you mean {key!r}?", key)
    return InputError(f"The key {key!r} is missing. {advice}", key)


def table(value: object, name: str) -> dict[str, Any]:
    """A table whose keys are put in lower case."""
    if not isinstance(value, Mapping):
        raise InputError(f"{name} must be a table of names and values, not {quoted(value)}.", name)
    lowered: dict[str, Any] = {}
    for key, item in value.items():
        text = str(key).strip().lower()
        if text in lowered:
            raise InputError(f"{name} gives {quoted(text)} twice; keep one.", name)
        lowered[text] = item
    return lowered


def model_spec(quantity: str, model: object, scanned: Iterable[str]) -> dict[str, Any] | None:
    """The table of a model, which may be given as a model, a table or a family's name."""
    if "model" not in parameters(quantity):
        if model is not None:
            raise InputError(f"{quantity} takes no model; leave it out.", "model")
        return None
    if model is None:
        if "model" in scanned:
            return None
        raise InputError(
            f'{quantity} needs a model; add a [model] table with, say, family = "Fibonacci".',
            "model",
        )
    spec = table(plain({"family": model} if isinstance(model, str) else model, "model"), "model")
    if "file" in spec:
        raise InputError(
            "Only an experiment that is itself read from a file may name a model's file; "
            "paste or upload the gate or algebra instead.",
            "model",
        )
    if "family" not in spec:
        raise missing("family", spec, f"A model's family is one of {', '.join(families())}.")
    spec["family"] = spelled(spec["family"], families()) or spec["family"]
    return spec


def argument_table(quantity: str, arguments: object, scanned: Iterable[str]) -> dict[str, Any]:
    """The arguments in the function's own order. One that is scanned need not be given."""
    given = table(arguments, "arguments")
    known = {name: entry for name, entry in parameters(quantity).items() if name != "model"}
    require_known(given, known, f"An experiment on {quantity}")
    for name, entry in known.items():
        if entry.default is entry.empty and name not in given and name not in scanned:
            raise InputError(f"{quantity} needs {name!r}, and the experiment gives none.", name)
    return {
        name: plain(given[name], name, is_state=name == "state")
        for name, entry in known.items()
        if name in given and not (given[name] is None and entry.default is None)
    }


def scan_table(quantity: str, scan: object) -> dict[str, list[Any]]:
    """The values of each scanned parameter, under a dotted name such as ``model.n``."""
    with blame("scan"):
        given = scan_axes(scan)
        points = math.prod(_length(name, values) for name, values in given.items())
        if points > limits.SCAN_POINTS:
            count = f"{points:,}" if points < 10**15 else f"about 1e{math.log10(points):.0f}"
            raise InputError(
                f"The scan has {count} points, and the limit is {limits.SCAN_POINTS:,}; "
                "take fewer values."
            )
        arguments = [name.split(".")[0] for name in given]
        require_known(arguments, parameters(quantity), f"A scan of {quantity}")
        return {name: _axis(name, values) for name, values in given.items()}


def scan_axes(scan: object) -> dict[str, Any]:
    """The lists and spans of a scan as they were given, under their dotted names."""
    axes: dict[str, Any] = {}
    for name, values in _dotted(scan, "", _DEEPEST):
        if name in axes:
            raise InputError(f"The scan gives {quoted(name)} twice; keep one.", "scan")
        if len(axes) == limits.SCAN_AXES:
            raise InputError(
                f"The scan has more than {limits.SCAN_AXES} parameters, which is the limit; "
                "scan over fewer.",
                "scan",
            )
        axes[name] = values
    return axes


def _dotted(scan: object, prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted ``model.n`` as a table inside a table; undo that."""
    for key, values in table(scan, "scan").items():
        if isinstance(values, Mapping) and depth and not _is_span(values):
            yield from _dotted(values, f"{prefix}{key}.", depth - 1)
        else:
            yield prefix + key, values


def _is_span(values: Mapping[str, Any]) -> bool:
    return not values or any(str(key).lower() in _SPAN_KEYS for key in values)


def _length(name: str, values: Any) -> int:
    """The number of values on an axis, found without making them."""
    what = f"The scan of {quoted(name)}"
    if isinstance(values, Mapping):
        return whole_number(_span(values, what)["points"], "points", 1, limits.SCAN_POINTS)
    listed = isinstance(values, list | tuple | range) or getattr(values, "ndim", 0) > 0
    if not listed or not len(values[:1]):
        raise InputError(f"{what} needs a list of values such as [3, 4, 5], not {quoted(values)}.")
    if len(values[limits.SCAN_POINTS :][:1]):
        raise InputError(f"{what} has more than {limits.SCAN_POINTS:,} values; take fewer.")
    return len(values)


def _axis(name: str, values: Any) -> list[Any]:
    what = f"The scan of {quoted(name)}"
    if isinstance(values, Mapping):
        values = evenly_spaced(**_span(values, what))
    given = list(np.asarray(values) if hasattr(values, "ndim") else values)
    items = plain(given, what, is_state=name.split(".")[0] == "state")
    seen = set()
    for item in items:
        text = item if isinstance(item, int | float) else canonical(item)
        if text in seen:
            raise InputError(f"{what} lists {quoted(item)} twice.")
        seen.add(text)
    return items


def _span(values: object, what: str) -> dict[str, Any]:
    span = table(values, what)
    require_known(span, _SPAN_KEYS, what)
    if len(span) < len(_SPAN_KEYS):
        raise InputError(f"{what} needs a list of values, or all of start, stop and points.")
    return span


def evenly_spaced(start: Any, stop: Any, points: Any) -> list[float]:
    """Values from ``start`` to ``stop``, both included. Whole numbers stay whole.

    >>> evenly_spaced(0, 0.3, 4), evenly_spaced(2, 8, 3)
    ([0.0, 0.1, 0.2, 0.3], [2, 5, 8])
    """
    start, stop = real_number(start, "start"), real_number(stop, "stop")
    real_number(stop - start, "The distance from start to stop")
    count = whole_number(points, "points", 1, limits.SCAN_POINTS)
    values = [float(f"{value:.15g}") for value in np.linspace(start, stop, count)]
    return [int(value) for value in values] if all(v.is_integer() for v in values) else values
