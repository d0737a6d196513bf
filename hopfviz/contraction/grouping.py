"""Finding the points that share a piece of work."""

from collections.abc import Iterator

import numpy as np

from hopfviz.core.arrays import Array


def distinct(*columns: Array) -> tuple[Array, Array]:
    """Group the rows of a table of integers, in ascending order.

    Returns one row of each group, and the group of each row.

    >>> distinct(np.array([7, 3, 7]))
    (array([1, 2]), array([1, 0, 1]))
    """
    rows = len(columns[0])
    codes, span = np.zeros(rows, dtype=np.int64), 1
    for column in columns:
        low, high = int(column.min()), int(column.max())
        if high > low:
            if span * (high - low + 1) >= 2**62:
                codes, span = distinct(codes)[1], rows
            codes, span = codes * (high - low + 1) + (column - low), span * (high - low + 1)
    if span > 8 * rows + 1000:
        return np.unique(codes, return_index=True, return_inverse=True)[1:]
    example = np.full(span, -1)  # a table over all the codes is much faster than sorting
    example[codes] = np.arange(rows)
    present = example >= 0
    return example[present], (present.cumsum() - 1)[codes]


def groups(*columns: Array) -> Iterator[Array]:
    """The row numbers of each group of equal rows."""
    examples, which = distinct(*columns)
    if len(examples) == 1:
        yield np.arange(len(which))
        return
    order = np.argsort(which.astype(np.min_scalar_type(len(examples))), kind="stable")
    yield from np.split(order, np.bincount(which).cumsum()[:-1])


def chunks(count: int, width: int) -> Iterator[slice]:
    """Slices of ``count`` rows, each few enough that rows of ``width`` numbers stay in cache."""
    size = max(1, 200_000 // width)
    return (slice(start, start + size) for start in range(0, count, size))
