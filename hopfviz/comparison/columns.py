"""Which columns of a table hold coordinates, which label runs, and which hold the values."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from hopfviz.comparison import cells, names
from hopfviz.core.arrays import Array
from hopfviz.core.errors import InputError, quoted

Axes = Mapping[str, Array]
"""The exact result's coordinates. An empty one may turn out to be any numbers."""


@dataclass(eq=False)
class Column:
    """A heading and the cells under it."""

    heading: str
    entries: Array

    @cached_property
    def key(self) -> str:
        return names.key(self.heading)

    @cached_property
    def numbers(self) -> cells.Numbers:
        return cells.numbers(self.entries)

    @cached_property
    def codes(self) -> Array:
        """Equal where the cells are."""
        return cells.distinct(self.entries)[0]


@dataclass(eq=False)
class Series:
    """A column of values with its other parts. A wide table has one ``at`` each site or run."""

    stem: str
    real: Column
    parts: dict[str, Column] = field(default_factory=dict)
    at: dict[str, str] = field(default_factory=dict)


def listing(columns: Iterable[Column]) -> str:
    """Some headings, for a message."""
    shown = [quoted(column.heading) for column in columns]
    return ", ".join(shown[:8]) + f" and {len(shown) - 8:,} more" * (len(shown) > 8)


def coordinate_columns(columns: list[Column], dims: Collection[str]) -> dict[str, Column]:
    """The column of each dimension that has one. A dimension's own name comes before others."""
    found: dict[str, Column] = {}
    options = [(rank, dim, name) for dim in dims for rank, name in enumerate(names.spellings(dim))]
    for rank, dim, name in sorted(options):
        free = [column for column in columns if column not in found.values()]
        named = [column for column in free if column.key == name]
        if rank and len(name) == 1 and dim in ("site", "atom"):  # X may be the observable
            parts = [names.split(c.heading).part for c in free if c.key not in names.ROW_NUMBERS]
            others = parts.count("real") > 1
            named = [one for one in named if others and _is_on_lattice(one.numbers.values)]
        if dim in found or not named:
            continue
        if any(not np.array_equal(column.entries, named[0].entries) for column in named[1:]):
            raise InputError(f"The columns {listing(named)} could each be {dim}; keep one.")
        found[dim] = named[0]
    first = next(iter(dims), "") if len(dims) == 1 else "t"
    if first in dims and first not in found and columns[0].key in names.ROW_NUMBERS:
        index = columns[0].numbers.values
        if not any(np.array_equal(index, start + np.arange(len(index))) for start in (0, 1)):
            found[first] = columns[0]
    return {dim: found[dim] for dim in dims if dim in found}


def _is_on_lattice(values: Array) -> bool:
    return not np.any(abs(2 * values - np.round(2 * values)) > 1e-3)


def run_columns(
    free: list[Column], coordinates: Mapping[str, Column], value_names: Collection[str]
) -> list[Column]:
    """The columns that name runs, or that tell apart rows with the same coordinates.

    A bond dimension may also grow along one run, so it counts only if it does the second. A column
    whose name is unknown must also repeat the points as runs do, which a column of timings beside
    a row that was entered twice does not.
    """
    if not free:
        return []
    runs = [column for column in free if column.key in names.RUN_TITLES and column.codes.any()]
    points = np.zeros(len(free[0].entries), int)
    for dim, column in coordinates.items():
        rounded = cells.distinct(column.numbers.values.round(3))[0] if dim == "t" else column.codes
        points = _pairs(points, rounded)
    for column in runs:
        points = _pairs(points, column.codes)
    if points.max() + 1 == len(points):
        return runs
    keys = [column.key for column in free]
    known = {*names.RUNS, *names.AXES}
    if keys[0] == "experiment" and "value" in keys:  # our export of several results
        known.update(keys[: keys.index("value")])
    options = [
        column
        for column in free
        if names.split(column.heading) == (column.key, "real")
        and column.key not in value_names
        and (column.key in known or not re.search(r"\d", column.key))
    ]
    options.sort(key=lambda c: (c.key not in known, c.numbers.is_numeric, c.codes.max()))
    for column in options:
        finer = _pairs(points, column.codes)
        before, after, labels = points.max() + 1, finer.max() + 1, column.codes.max() + 1
        repeats = after >= 1.25 * before and labels * before < 2 * after
        leaves_values = any(c.numbers.is_numeric for c in free if c not in (*runs, column))
        if after > before and leaves_values and (repeats or column.key in known):
            runs.append(column)
            points = finer
    return sorted(runs, key=free.index)


def _pairs(first: Array, second: Array) -> Array:
    return pd.factorize(first * (second.max() + 1) + second)[0]


def value_series(
    free: list[Column], axes: Axes, given: Collection[str], value_names: Collection[str]
) -> list[Series]:
    """The one series of a long table, or those of a wide one, which name what is not ``given``."""
    split = {column: names.split(column.heading) for column in free}
    real = [Series(stem, column) for column, (stem, part) in split.items() if part == "real"]
    named = [one for one in real if one.stem in value_names]
    numeric = [one for one in real if one.real.numbers.is_numeric]
    likely = [one for one in numeric if one.stem not in (*names.RUNS, "shots")]
    likely = likely or [one for one in numeric if one.stem in ("d", "m")]  # observables as well
    missing = {dim: axis for dim, axis in axes.items() if dim not in given}
    chosen = []
    if not named or any(len(axis) > 1 for axis in missing.values()):
        chosen = _by_label(real, missing) or _by_number(real, missing)
    if not chosen:
        chosen = named or likely
        if not chosen:
            others = f"; the others are {listing(free)}" * bool(free)
            raise InputError(f"The table has no column of values beside its coordinates{others}.")
        if len(chosen) > 1:
            raise _ambiguous(one.real for one in chosen)
    for part in ("imag", "bar"):
        found = [column for column in free if split[column].part == part]
        bare = [column for column in found if split[column].stem in ("", *value_names)]
        for one in chosen:
            own = [column for column in found if split[column].stem == one.stem]
            if len(chosen) > 1 and len(bare) > 1:  # each follows its own values
                own += [column for column in bare if free.index(column) == free.index(one.real) + 1]
            elif not own:
                own = bare
            if len(own) > 1:
                kind = "error bars" if part == "bar" else "imaginary part"
                raise InputError(f"The columns {listing(own)} could each be the {kind}; keep one.")
            if own:
                one.parts[part] = own[0]
    return chosen


def _ambiguous(columns: Iterable[Column]) -> InputError:
    return InputError(
        f"The columns {listing(columns)} could each be the values. Call one of them 'value', "
        "or head each with its site or run, as in 'site 0', 'chi=16' or 'run=first'."
    )


def _by_label(series: list[Series], missing: Axes) -> list[Series]:
    """Columns headed by the labels of a text axis, such as X and Z, or as in method=TEBD."""
    for dim, axis in missing.items():
        known = {cells.label(text).lower() for text in axis} if axis.dtype.kind in "OUT" else ()
        if any(cells.label(one.real.heading).lower() in known for one in series):
            return [
                Series(one.stem, one.real, at={dim: one.real.heading})
                for one in series
                if one.real.numbers.is_numeric
            ]
    pairs = [(one, *one.real.heading.partition("=")[::2]) for one in series]
    pairs = [(one, names.key(name), text) for one, name, text in pairs if text]
    if len({name for _, name, _ in pairs}) != 1 or any(re.search(r"\d", p[0].stem) for p in pairs):
        return []
    dim = _dimension(pairs[0][1], missing) or pairs[0][1]
    return [Series(one.stem, one.real, at={dim: text}) for one, _, text in pairs]


def _dimension(words: str, dims: Iterable[str]) -> str | None:
    """The dimension, or else the kind of run, that the last of some words name."""
    known = {name: dim for dim in dims for name in names.spellings(dim)}
    known = {name: name.replace(" ", "_") for name in names.RUNS} | known
    ends = (" ".join(words.split()[start:]) for start in range(len(words.split())))
    return next((known[end] for end in ends if end in known), None)


def _by_number(series: list[Series], missing: Axes) -> list[Series]:
    """Columns whose headings differ only in their numbers, such as q0, q1 or chi=4, chi=8."""
    groups: dict[tuple[str, ...], list[tuple[Series, list[str]]]] = {}
    hyphens = any(re.search(r"-0(?!\S)", one.stem) for one in series)  # site-0, site-1
    for one in series:
        stem = one.stem.replace("-", "") if hyphens else one.stem
        pieces = re.split(r"(?<!\S)(-?\d\S*|inf)(?!\S)", stem)
        if len(pieces) > 1:
            groups.setdefault(tuple(pieces[::2]), []).append((one, pieces[1::2]))
    if len(groups) > 1:
        raise _ambiguous(one.real for group in groups.values() for one, _ in group)
    if not groups:
        return []
    [(words, group)] = groups.items()
    dims = {n: _dimension(before, missing) for n, before in enumerate(words[:-1])}
    for n in [n for n, dim in dims.items() if dim is None and len(group) > 1]:
        labels = cells.numbers(np.array([found[n] for _, found in group], object)).values
        spare = [dim for dim in missing if dim not in dims.values()]
        fitting = [d for d in spare if len(missing[d]) != 1 or missing[d][0] in labels.tolist()]
        if len(set(labels)) > 1 and fitting:
            dims[n] = max(fitting, key=lambda dim: len(missing[dim]) != 1)
        elif not any(words):
            dims[n] = "run"
    if not any(dim in missing if len(group) == 1 else dim for dim in dims.values()):
        return []
    return [
        Series(one.stem, one.real, at={dim: found[n] for n, dim in dims.items() if dim})
        for one, found in group
    ]
