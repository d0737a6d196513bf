"""Two MPOs averaged in one open MPS, for many pairs of MPOs at once.

                 ╭── second MPO ───╮
      ╭── first MPO ───╮
    ──┴─┴─┴─┴─┴─┴─┴─┴─┴─┴─┴─┴─┴─┴─┴────   the state
                       ↑ left and right parts meet here

Pairs that begin alike share the work on their left parts, and those that end alike the work on
their right parts. So a whole map costs a few steps for each of its values.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hopfviz.contraction.cost import ENTRY_BYTES, Cost
from hopfviz.contraction.finite import plan
from hopfviz.contraction.finite.mps import OpenMps
from hopfviz.core import work
from hopfviz.core.arrays import Array

NOTHING = -1
"""In place of a tensor's number: the MPO does not reach this site."""

Columns = tuple[tuple[int, int], ...]
"""For each site, the numbers of the first and second MPO's tensors on it."""
_Sharing = dict[Columns, list[int]]


class Pair(NamedTuple):
    """Two rows of MPO tensors, given by number, with the site at which each starts.

    The second starts and ends no sooner than the first, and acts after it. It may be empty.
    """

    first_start: int
    first: tuple[int, ...]
    second_start: int
    second: tuple[int, ...]


def pair_values(state: OpenMps, mpo: Sequence[Array], pairs: Sequence[Pair]) -> Array:
    """⟨second · first⟩ for each pair. ``mpo`` lists the tensors to which the numbers refer."""
    paired = any(pair.second for pair in pairs)
    with plan.reserved(step_cost(state.rank, state.cells, mpo, len(pairs), paired)):
        (lefts, rights), closing = _halves(pairs), {}
        mirrored_mpo = [tensor.swapaxes(0, 1) for tensor in mpo]
        for end, parts in rights.items():
            mirrored = [tensor.T for tensor in state.tensors[end - 1 :: -1]]
            for part, environment in _sweep(mirrored, mirrored_mpo, parts):
                closing.update(dict.fromkeys(parts[part], environment))
        values = np.empty(len(pairs), complex)
        for part, environment in _sweep(state.tensors, mpo, lefts):
            for index in lefts[part]:
                values[index] = environment.ravel() @ closing[index].ravel()
    return values


def _halves(pairs: Sequence[Pair]) -> tuple[_Sharing, dict[int, _Sharing]]:
    """The pairs that share each left half, and by its last site, each mirrored right half."""
    lefts: _Sharing = defaultdict(list)
    rights: dict[int, _Sharing] = defaultdict(lambda: defaultdict(list))
    for index, pair in enumerate(pairs):
        work.checkpoint()
        first = (NOTHING,) * pair.first_start + pair.first
        second = (NOTHING,) * pair.second_start + pair.second
        columns = tuple(zip(first + (NOTHING,) * (len(second) - len(first)), second, strict=True))
        meeting = max(len(first), pair.second_start)
        lefts[columns[:meeting]].append(index)
        rights[len(columns)][columns[meeting:][::-1]].append(index)
    return lefts, rights


def step_cost(rank: int, cells: int, mpo: Sequence[Array], count: int, paired: bool) -> Cost:
    """The bytes for ``count`` values on a state of this rank, and the products in one step."""
    bond, leg = max(map(len, mpo)), max(tensor.shape[2] for tensor in mpo)
    entries = rank**2 * bond ** (1 + paired)
    held = entries * (cells + 3 * leg) + paired * count * rank**2 * bond / 2 + 10 * count * cells
    return Cost(ENTRY_BYTES * held, entries * leg * (rank + leg * bond) / 2)


def _sweep(
    tensors: Sequence[Array], mpo: Sequence[Array], parts: Iterable[Columns]
) -> Iterator[tuple[Columns, Array]]:
    """The environment [ket, first MPO, second MPO, bra] at the end of each part."""
    matrices = [t.transpose(1, 2, 3, 0).reshape(-1, t.shape[3] * len(t)) for t in mpo]
    path = [np.eye(len(tensors[0]))[:, None, None, :]]
    previous: Columns = ()
    for part in sorted(parts):
        work.checkpoint()
        shared = min(len(part), len(previous))
        shared = next((site for site in range(shared) if part[site] != previous[site]), shared)
        del path[shared + 1 :]
        for site in range(shared, len(part)):
            work.checkpoint()
            layers = [None if number == NOTHING else matrices[number] for number in part[site]]
            path.append(_step(path[-1], tensors[site], layers))
        previous = part
        yield part, path[-1]


def _step(environment: Array, tensor: Array, layers: Sequence[Array | None]) -> Array:
    """Cross one site. Its physical index passes from the ket through each MPO to the bra.

    Each layer is a matrix [(right bond, out), (in, left bond)]. That order keeps the physical
    index next to the bond that it meets next, so the large array is never transposed.
    """
    old, leg, new = tensor.shape
    moving = tensor.T.reshape(-1, old) @ environment.reshape(old, -1)
    passed = [new]
    for layer in layers:
        if layer is not None:
            moving = layer @ moving.reshape(math.prod(passed), layer.shape[1], -1)
        passed.append(1 if layer is None else len(layer) // leg)
    bra = tensor.conj().swapaxes(0, 1).reshape(-1, new)
    return (moving.reshape(-1, leg * old) @ bra).reshape(*passed, new)
