"""Two light cones on one open MPS, for many pairs of cones at once.

                 ╭── second cone ──╮
      ╭── first cone ──╮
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

from hopfviz.core import work
from hopfviz.core.arrays import Array
from hopfviz.ring import cost
from hopfviz.ring.mps import RingState

NOTHING = -1
"""In place of a tensor's number: the cone does not reach this site."""

Word = tuple[tuple[int, int], ...]
"""For each site, the numbers of the first and second cone's tensors on it."""


class Pair(NamedTuple):
    """Two rows of MPO tensors, given by number, with the site at which each starts.

    The second starts and ends no sooner than the first, and acts after it. It may be empty.
    """

    first_start: int
    first: tuple[int, ...]
    second_start: int
    second: tuple[int, ...]


def pair_values(ring: RingState, mpo: Sequence[Array], pairs: Sequence[Pair]) -> Array:
    """⟨second · first⟩ for each pair. ``mpo`` lists the tensors to which the numbers refer."""
    lefts: dict[Word, list[int]] = defaultdict(list)
    rights: dict[int, dict[Word, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, pair in enumerate(pairs):
        first = (NOTHING,) * pair.first_start + pair.first
        second = (NOTHING,) * pair.second_start + pair.second
        word = tuple(zip(first + (NOTHING,) * (len(second) - len(first)), second, strict=True))
        meeting = max(len(first), pair.second_start)
        lefts[word[:meeting]].append(index)
        rights[len(word)][word[meeting:][::-1]].append(index)

    paired = any(pair.second for pair in pairs)
    with cost.step(*price(ring.rank, ring.cells, mpo, len(pairs), paired)):
        closing = {}
        mirrored_mpo = [tensor.swapaxes(0, 1) for tensor in mpo]
        for end, words in rights.items():
            mirrored = [tensor.T for tensor in ring.tensors[end - 1 :: -1]]
            for word, environment in _sweep(mirrored, mirrored_mpo, words):
                closing.update(dict.fromkeys(words[word], environment))
        values = np.empty(len(pairs), complex)
        for word, environment in _sweep(ring.tensors, mpo, lefts):
            for index in lefts[word]:
                values[index] = environment.ravel() @ closing[index].ravel()
    return values


def price(
    rank: int, cells: int, mpo: Sequence[Array], count: int, paired: bool
) -> tuple[float, float]:
    """The bytes for ``count`` values on a state of this rank, and the operations in one step."""
    bond, leg = max(map(len, mpo)), max(tensor.shape[2] for tensor in mpo)
    entries = rank**2 * bond ** (1 + paired)
    held = entries * (cells + 3 * leg) + paired * count * rank**2 * bond / 2 + 10 * count * cells
    return 16 * held, 2 * entries * leg * (rank + leg * bond)


def _sweep(
    tensors: Sequence[Array], mpo: Sequence[Array], words: Iterable[Word]
) -> Iterator[tuple[Word, Array]]:
    """The environment [ket, first MPO, second MPO, bra] at the end of each word."""
    matrices = [t.transpose(1, 2, 3, 0).reshape(-1, t.shape[3] * len(t)) for t in mpo]
    path = [np.eye(len(tensors[0]))[:, None, None, :]]
    previous: Word = ()
    for word in sorted(words):
        work.checkpoint()
        shared = min(len(word), len(previous))
        shared = next((site for site in range(shared) if word[site] != previous[site]), shared)
        del path[shared + 1 :]
        for site in range(shared, len(word)):
            layers = [None if number == NOTHING else matrices[number] for number in word[site]]
            path.append(_step(path[-1], tensors[site], layers))
        previous = word
        yield word, path[-1]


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
