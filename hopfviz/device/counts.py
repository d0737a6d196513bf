"""The shots of each circuit, from Qiskit's results or from the JSON in which they were saved.

In every form, Qiskit's bit 0 is the last character of a string and the lowest bit of a number.
"""

import base64
import json
import os
import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hopfviz.core import limits
from hopfviz.core.arrays import Array
from hopfviz.core.disk import read_bytes, unicode_text
from hopfviz.core.errors import InputError, blame, quoted
from hopfviz.notation.matrices_reader import read_npy

_WRAPPERS = ("counts", "results", "pub_results", "__value__", "data", "fields", "samples", "memory")
"""The keys under which saved results hold their shots, or the next table on the way to them."""

_SPACE, _DIGITS = re.compile(r"\s*"), re.compile("[0-9]{1,15}")
_TIME_IN_NAME = re.compile(r"(?<![a-z0-9])t[=_-]?([0-9]{1,7}(?:\.[0-9])?)(?![0-9])", re.I)
_FORMS = 'Give one table such as {"0110": 17, "1010": 3} for each circuit, or Qiskit\'s result.'


class Shots(NamedTuple):
    """Outcomes as bits [outcome, qubit], and how often each came."""

    bits: Array
    weights: Array


class Saved(NamedTuple):
    """A JSON file of counts. Its name may say its time, as run-t2.5.json does."""

    name: str
    content: bytes


class _Circuit(NamedTuple):
    """What a result holds of one circuit: its outcomes, and its width and time if it says them."""

    outcomes: Any
    width: Any = None
    time: Any = None


class _Pairs(dict[str, Any]):
    """A JSON object, in which a repeated key is refused and not overwritten."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        if len(self) < len(pairs):
            keys = sorted(key for key, _ in pairs)
            twice = next(key for key, after in pairwise(keys) if key == after)
            raise InputError(f"The counts give {quoted(twice)} twice in one table.")


def read_counts(given: object, times: Sequence[float], width: int) -> list[Shots]:
    """The shots at each time. ``given`` may be a path, or the bytes of a JSON file."""
    with blame("counts"):
        if isinstance(given, str):
            is_json = given.lstrip().startswith(("{", "["))
            given = given.encode(errors="replace") if is_json else Path(given)
        found = list(_circuits(given, _Circuit(None)))
        if len(found) != len(times):
            raise InputError(
                f"There are counts of {len(found):,} circuit{'s' * (len(found) != 1)}, but this "
                f"test has {len(times):,}, one for each of t = {_listed(times)}. Give all at once."
            )
        if all(circuit.time is not None for circuit in found):
            named = {circuit.time: circuit for circuit in found}
            if set(named) != set(times):
                raise InputError(
                    f"These counts are of t = {_listed(list(named))}, but this test has "
                    f"t = {_listed(times)}."
                )
            found = [named[time] for time in times]
        return [_shots(one, width, f"t = {t:g}") for one, t in zip(found, times, strict=True)]


def _listed(times: Sequence[float]) -> str:
    return ", ".join(f"{time:g}" for time in times[:12]) + ", …" * (len(times) > 12)


def _json(data: bytes) -> Any:
    """A JSON file, or one JSON value on each line."""
    text, decoder = unicode_text(data).strip(), json.JSONDecoder(object_pairs_hook=_Pairs)
    values: list[Any] = []
    if '"' not in text:  # as Python prints a dict
        text = text.replace("'", '"')
    try:
        end = 0
        while end < len(text) or not values:
            value, end = decoder.raw_decode(text, end)
            values.append(value)
            end = _SPACE.match(text, end).end()  # type: ignore[union-attr]
    except json.JSONDecodeError as error:
        raise InputError(f"The counts are not valid JSON: {error}. {_FORMS}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("The counts have too many brackets, or too long a number.") from None
    return values[0] if len(values) == 1 else values


def _circuits(part: Any, known: _Circuit, depth: int = 12) -> Iterator[_Circuit]:
    """The circuits in a result, in order. ``known`` holds what the tables around it have said."""
    if isinstance(part, os.PathLike):
        path = Path(part).expanduser()
        part = Saved(path.name, read_bytes(path, limits.COUNTS_BYTES))
    if isinstance(part, Saved):
        found, named = list(_circuits(part.content, known, depth)), _TIME_IN_NAME.search(part.name)
        if named and len(found) == 1 and found[0].time is None:
            found = [found[0]._replace(time=float(named[1]))]
        yield from found
        return
    part = _unpacked(part)
    if depth and isinstance(part, Mapping):
        table = {str(key).lower(): value for key, value in part.items()} if len(part) < 50 else {}
        known = _with_header(known, table)
        if "array" in table and "num_bits" in table:
            yield known._replace(outcomes=_packed_bits(table["array"]))
        elif wrapper := next((key for key in _WRAPPERS if key in table), None):
            found, times = list(_circuits(table[wrapper], known, depth - 1)), table.get("times")
            if isinstance(times, list | tuple) and len(times) == len(found):
                found = [one._replace(time=_time(t)) for one, t in zip(found, times, strict=True)]
            yield from found
        elif not any(map(_is_container, part.values())):
            yield known._replace(outcomes=part)
        elif len(part) == 1 and _time(*part) is None:  # the name of the classical register
            yield from _circuits(next(iter(part.values())), known, depth - 1)
        else:
            for key, inner in part.items():
                if (time := _time(key)) is None:
                    raise InputError(f"The counts have a table {quoted(key)}. {_FORMS}")
                yield from _circuits(inner, known._replace(time=time), depth - 1)
    elif depth and isinstance(part, list | tuple):
        if part and all(isinstance(shot, str) for shot in part):
            yield known._replace(outcomes=part)
        else:
            for inner in part:
                yield from _circuits(inner, known, depth - 1)
    else:
        raise InputError(f"{quoted(part)} is not a table of counts. {_FORMS}")


def _unpacked(part: Any) -> Any:
    """A file's content, or one of Qiskit's results in the shape that it has when it is saved."""
    if isinstance(part, bytes):
        return _json(part)
    if isinstance(part, pd.Series):
        return part.groupby(level=0).sum().to_dict()
    if isinstance(part, np.ndarray) and part.dtype.kind in "OU":
        return part.tolist()
    if hasattr(part, "num_bits") and hasattr(part, "array"):  # BitArray
        return {"array": part.array, "num_bits": part.num_bits}
    if hasattr(part, "join_data"):  # SamplerPubResult
        return {"data": part.join_data(), "metadata": part.metadata}
    if hasattr(part, "get_counts") and hasattr(part, "to_dict"):  # Result
        return part.to_dict()
    if hasattr(part, "metadata") and hasattr(part, "__len__"):  # PrimitiveResult
        return list(part)
    if (width := getattr(part, "memory_slots", None)) and isinstance(part, Mapping):  # Counts
        return {"counts": dict(part), "num_bits": width}
    return part


def _is_container(value: object) -> bool:
    return type(value) is not int and isinstance(_unpacked(value), Mapping | list | tuple)


def _with_header(known: _Circuit, table: Mapping[str, Any]) -> _Circuit:
    """Take the width, and the time that ``DeviceTest.circuits`` put in a circuit's metadata."""

    def entry(*path: str) -> Any:
        value: Any = table
        for key in path:
            value = value.get(key) if isinstance(value, Mapping) else None
        return value

    widths = entry("num_bits"), entry("header", "memory_slots"), known.width
    times = (
        entry("t"),
        entry("time"),
        entry("header", "metadata", "t"),
        entry("metadata", "circuit_metadata", "t"),
    )
    width = next((width for width in widths if isinstance(width, Integral)), None)
    return _Circuit(None, width, next((t for t in map(_time, times) if t is not None), known.time))


def _time(key: object) -> float | None:
    """The time in a key such as 2.5, "2.5" or "t=2.5"."""
    found = re.fullmatch(
        r"(?:t *[=_-]? *)?([0-9]{1,7}(?:\.[0-9]{0,9})?)", quoted(key).strip("'"), re.I
    )
    return float(key) if isinstance(key, float) else float(found[1]) if found else None


def _packed_bits(array: Any) -> Array:
    """The bytes of a BitArray. Saved by IBM's runtime, they are a compressed .npy in base 64."""
    if isinstance(array, Mapping):
        try:
            packed = base64.b64decode(array["__value__"])
            array = read_npy(zlib.decompressobj().decompress(packed, limits.FILE_BYTES * 2))
        except (KeyError, TypeError, ValueError, zlib.error):
            raise InputError("The saved array of shots is damaged, or too large.") from None
    if not isinstance(array, np.ndarray) or array.ndim != 2 or np.iscomplexobj(array):
        raise InputError("An array of shots must be that of one circuit with no parameters.")
    return array.astype(np.uint8)


def _shots(circuit: _Circuit, width: int, where: str) -> Shots:
    outcomes = circuit.outcomes
    if circuit.width not in (None, width):
        raise _wrong_width(where, f"{quoted(circuit.width)} bits", width)
    if len(outcomes) * width > limits.COUNTS_BYTES:
        raise InputError(f"At {where} there are more than {limits.COUNTS_BYTES:,} bits to read.")
    if isinstance(outcomes, np.ndarray):
        bits = np.unpackbits(outcomes, axis=1)[:, ::-1][:, :width]
        if bits.shape[1] < width:
            raise _wrong_width(where, f"{bits.shape[1]} bits", width)
    else:
        bits = _bits(list(outcomes), width, where)
    weights = _weights(outcomes, where) if isinstance(outcomes, Mapping) else np.ones(len(bits))
    if not weights.any():
        raise InputError(f"There are no shots at {where}.")
    return Shots(bits, weights)


def _bits(keys: list[Any], width: int, where: str) -> Array:
    texts = [
        key
        if type(key) is str and len(key) == width and key.isdigit()
        else _text(key, width, where)
        for key in keys
    ]
    codes = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8)
    bits = codes.reshape(-1, width)[:, ::-1] - np.uint8(ord("0"))
    if bits.max(initial=0) > 1:
        raise _no_outcome(keys[int(bits.max(axis=1).argmax())], where)
    return bits


def _text(key: object, width: int, where: str) -> str:
    """An outcome as a string of so many bits."""
    text = hex(int(key)) if isinstance(key, Integral) else key if isinstance(key, str) else ""
    text = text.replace(" ", "").replace("_", "").lower()
    if text.startswith(("0x", "0b")):
        try:
            text = format(int(text, 0), f"0{width}b")
        except ValueError:
            raise _no_outcome(key, where) from None
    if len(text) != width:
        if not text or text.strip("01"):
            raise _no_outcome(key, where)
        raise _wrong_width(where, f"{len(text):,} bits, as in {quoted(key)}", width)
    return text


def _no_outcome(key: object, where: str) -> InputError:
    return InputError(
        f"At {where}, {quoted(key)} is no outcome: write a string of 0 and 1, or hex such as 0x1f."
    )


def _wrong_width(where: str, found: str, width: int) -> InputError:
    return InputError(f"The counts at {where} have a width of {found}, but this test has {width}.")


def _weights(counts: Mapping[Any, Any], where: str) -> Array:
    for key, given in counts.items():
        count = int(given) if type(given) is str and _DIGITS.fullmatch(given) else given
        is_number = type(count) is int or (isinstance(count, Real) and type(count) is not bool)
        if not (is_number and 0 <= count < 2**53 and count % 1 == 0):
            raise InputError(
                f"At {where}, {quoted(key)} has the count {quoted(count)}. Counts are whole "
                "numbers of shots, since the errors follow from them; probabilities will not do."
            )
    return np.fromiter(counts.values(), float, len(counts))
