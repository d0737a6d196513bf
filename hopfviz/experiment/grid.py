"""The points of a scan, and how their results are put together into one labelled array."""

import functools
import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from hopfviz.core import limits
from hopfviz.core.errors import InputError
from hopfviz.core.results import labelled

Axes = Mapping[str, list[Any]]

_LABEL_WIDTH = 60
_ANGLES = ("theta", "polar", "azimuth", "coupling", "angle", "angle0", "angle1", "tilt", "strength")


class Refusal(NamedTuple):
    """Why a point has no result. A ``final`` refusal would come again; a crash might not."""

    reason: str
    field: str | None = None
    final: bool = True


Outcome = xr.DataArray | Refusal


def point_count(axes: Axes) -> int:
    """The number of combinations."""
    return math.prod(_shape(axes))


def point_at(axes: Axes, index: int) -> dict[str, Any]:
    """The parameters of one point. The last axis runs fastest.

    >>> point_at({"model.n": [3, 4], "alpha": [1, 2, 3]}, 4)
    {'model.n': 4, 'alpha': 2}
    """
    places = np.unravel_index(index, _shape(axes))
    return {name: values[i] for (name, values), i in zip(axes.items(), places, strict=True)}


def _shape(axes: Axes) -> tuple[int, ...]:
    return tuple(len(values) for values in axes.values())


def label(value: Any) -> str:
    """A parameter's value in a few words.

    >>> label({"family": "Dihedral", "n": 3, "elements": ["s", "r"]})
    'Dihedral, n=3, elements=[s, r]'
    """
    if isinstance(value, dict):
        return ", ".join(
            label(item) if key in ("family", "kind") else f"{key}={label(item)}"
            for key, item in value.items()
        )
    if isinstance(value, list):
        return f"[{', '.join(label(item) for item in value)}]"
    return "none" if value is None else str(value)


def _coordinate(values: list[Any]) -> list[Any]:
    """Numbers stay numbers. Anything else becomes text, numbered if that would be ambiguous."""
    if all(type(v) is float or (type(v) is int and abs(v) < 2**53) for v in values):
        return values
    labels = [label(value) for value in values]
    if len(set(labels)) == len(labels) and max(map(len, labels)) <= _LABEL_WIDTH:
        return labels
    return [f"{number}: {text[:_LABEL_WIDTH]}" for number, text in enumerate(labels, 1)]


def assemble(axes: Axes, outcomes: Mapping[int, Outcome]) -> xr.DataArray:
    """One array over the scan's axes and the results' own, NaN wherever there is no number.

    Its coordinate ``refused`` holds the reason for each refused point, and "" for the others.
    """
    reasons = np.full(point_count(axes), "", dtype=object)
    results: dict[int, xr.DataArray] = {}
    for index, outcome in sorted(outcomes.items()):
        if isinstance(outcome, Refusal):
            reasons[index] = outcome.reason
        else:
            results[index] = outcome
    if not results:
        refusal = outcomes[min(outcomes)]
        raise InputError(f"Every point was refused. The first: {refusal.reason}", refusal.field)
    first = next(iter(results.values()))
    if set(first.dims) & set(axes) or any(one.dims != first.dims for one in results.values()):
        raise InputError(
            "The points of this scan do not fit in one table; scan over single values, not lists.",
            "scan",
        )
    own = {str(dim): _union([one.get_index(dim) for one in results.values()]) for dim in first.dims}
    require_room(math.prod(map(len, own.values())), len(reasons))
    kind = np.result_type(float, *{one.dtype for one in results.values()})
    values = np.full((len(reasons), *map(len, own.values())), np.nan, dtype=kind)
    for index, one in results.items():
        places = [axis.get_indexer(one.get_index(dim)) for dim, axis in own.items()]
        values[(index, *np.ix_(*places))] = one.values

    coords = {name: _coordinate(values) for name, values in axes.items()}
    table = labelled(
        values.reshape(_shape(axes) + values.shape[1:]),
        coords | {dim: axis.tolist() for dim, axis in own.items()},
        **_shared_attributes(list(results.values())),
    )
    table.attrs["hopfviz_version"] = " and ".join(sorted(versions(results.values())))
    for dim in own:
        table[dim].attrs = dict(first[dim].attrs)
    for name in axes:
        if name.rpartition(".")[2] in _ANGLES:
            table[name].attrs["units"] = "radians"
    return table.assign_coords(refused=(tuple(axes), reasons.reshape(_shape(axes))))


def versions(outcomes: Iterable[Outcome]) -> Counter[str]:
    """How many of the results each version of hopfviz computed."""
    return Counter(one.attrs["hopfviz_version"] for one in outcomes if not isinstance(one, Refusal))


def require_room(per_point: int, total: int, most: int = limits.RESULT_VALUES) -> None:
    """Refuse a table of ``total`` points that would hold more than ``most`` numbers."""
    if per_point * total > most:
        raise InputError(
            f"{total:,} points of {per_point:,} numbers each are more than the "
            f"{most:,} that one scan may hold. Take fewer points or a shorter time span; "
            'in a file or script, reduce = "late_value" keeps one number from each curve.',
            "scan",
        )


def _union(indexes: list[pd.Index]) -> pd.Index:
    """Points may differ in their time span or light cone. Numbers are then sorted, text is not."""
    order = None if indexes[0].dtype.kind in "if" else False
    return functools.reduce(lambda a, b: a if a.equals(b) else a.union(b, sort=order), indexes)


def _shared_attributes(results: list[xr.DataArray]) -> dict[str, Any]:
    """What is true of every point."""
    shared = {
        key: value
        for key, value in results[0].attrs.items()
        if all(one.attrs.get(key) == value for one in results)
    }
    for key in ("quantity", "method", "units"):
        shared[key] = "; ".join(dict.fromkeys(one.attrs[key] for one in results))
    if "long_name" not in shared:
        names = [one.attrs["long_name"] for one in results]
        shared["long_name"] = _common_words(names) or shared["quantity"].replace("_", " ")
    # An older scan file may lack these.
    shared["noise_floor"] = max(one.attrs.get("noise_floor", 0.0) for one in results)
    for key in {"model", "state"} - set(shared):
        shared[key] = "several" if key in results[0].attrs else "not recorded"
    return shared


def _common_words(names: list[str]) -> str:
    """The words with which all the names begin.

    >>> _common_words(["Rényi entropy (α = 2)", "Rényi entropy (α = 3)"])
    'Rényi entropy'
    """
    columns = zip(*(re.split("[,(]", name)[0].split() for name in set(names)), strict=False)
    words = [column[0] for column in takewhile(lambda column: len(set(column)) == 1, columns)]
    return "" if words[-1:] == ["of"] else " ".join(words)
