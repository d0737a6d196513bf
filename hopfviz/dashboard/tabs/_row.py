"""A product state as a row of sites, and what a click on one of them makes of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hopfviz.algebra.allowed_space import allowed_neighbours
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached
from hopfviz.core.errors import InputError
from hopfviz.dashboard.names import Choices
from hopfviz.models.base import Model, gate_of
from hopfviz.models.parameters import parameter_text
from hopfviz.ring.layout import chain_sites
from hopfviz.states.resolve import resolve_state

_REPAIR = 8  # sites on either side that may change to keep a constraint


@dataclass(frozen=True)
class Click:
    """The new state, and how many ``others`` of its sites had to change.

    A junction starts at site 0. So for a click left of that, all sites move right by ``shift``.
    """

    state: Any
    shift: int = 0
    others: int = 0


class Row:
    """A state's sites as text. With ``cells`` they lie on a ring."""

    def __init__(self, model: Model, state: Any, cells: int | None = None) -> None:
        self._model, self._cells = model, cells
        chain = resolve_state(model, state)
        self._parts = parts = chain.given
        self._ring = chain_sites(chain, cells) if cells else []
        self.is_product = all(one.shape[::2] == (1, 1) for cell in parts for one in cell)

    def vector(self, site: int) -> Array:
        """The state of one site, in no particular normalisation."""
        if self._ring:
            site = self._ring[site % len(self._ring)]
        return self._parts.tensor(site).ravel()

    def text(self, site: int) -> str:
        """The same in the notation of a typed state."""
        return _written(self.vector(site), self._model.leg_labels[site % 2])

    def clicked(self, site: int) -> Click:
        """Give one site its next state, and change as few others as the constraint allows."""
        if not self.is_product:
            raise InputError(
                "This start is entangled, so no site has a state of its own to change."
            )
        changes = self._repaired(site) if gate_of(self._model).is_weak else self._next(site)
        if self._cells:
            changes = {at % (2 * self._cells): text for at, text in changes.items()}
            ring = [changes.get(at) or self.text(at) for at in range(2 * self._cells)]
            return Click(_typed(ring), others=len(changes) - 1)
        first = min(0, min(changes) // 2 * 2)
        middle = [
            changes.get(at) or self.text(at)
            for at in range(first, max(len(self._parts.middle), max(changes) + 1, 0))
        ]
        left, right = (self._cell(cell, first) for cell in (self._parts.left, self._parts.right))
        while middle and middle[-1] == right[(len(middle) - 1) % len(right)]:
            middle.pop()
        sides, inside = (_typed_cell(left), _typed_cell(right)), _typed(middle)
        state: Any = {"kind": "joined", "left": sides[0], "middle": inside, "right": sides[1]}
        if sides[0] == sides[1]:
            state = (
                {"kind": "defect", "background": sides[0], "defect": inside} if middle else sides[0]
            )
        return Click(state, -first, len(changes) - 1)

    def _cell(self, cell: Sequence[Array], first: int) -> list[str]:
        """A unit cell, anchored at the site ``first``."""
        labels = self._model.leg_labels
        sites = range(first, first + len(cell) * (1 + len(cell) % 2))
        return [_written(cell[at % len(cell)].ravel(), labels[at % 2]) for at in sites]

    def _next(self, site: int) -> dict[int, str]:
        """A site goes through the states of its kind of leg on both sides, the basis, and +."""
        sides = [self._cell(cell, site)[0] for cell in (self._parts.left, self._parts.right)]
        cycle = [*dict.fromkeys([*sides, *self._model.leg_labels[site % 2][:6], "+"])]
        now = self.text(site)
        return {site: cycle[(cycle.index(now) + 1) % len(cycle) if now in cycle else 0]}

    def _repaired(self, site: int) -> dict[int, str]:
        labels, neighbours = self._model.leg_labels, allowed_neighbours(gate_of(self._model))
        reach = min(_REPAIR, self._cells or _REPAIR)
        sites = range(site - reach, site + reach + 1)
        if neighbours is None or any(self.text(at) not in labels[at % 2] for at in sites):
            raise InputError("With a constraint, only a row of basis states can be clicked.")
        now, size = [labels[at % 2].index(self.text(at)) for at in sites], len(labels[site % 2])
        wishes = [(now[reach] + step) % size for step in range(1, size)]
        if Choices(self._model).is_atoms:  # excite the site's right atom, or let it relax
            wishes = [2 if now[reach] == 1 else 1]
        for wish in wishes:
            if path := _nearest_path(now, wish, [neighbours[at % 2] for at in sites[:-1]]):
                rows = zip(sites, now, path, strict=True)
                return {at: labels[at % 2][new] for at, old, new in rows if new != old}
        raise InputError("The constraint leaves this site no other state.")


def after_clicks(model: Model, state: Any, sites: Sequence[int], cells: int | None = None) -> Click:
    """The outcome of a click on each site in turn, all numbered as in ``state``."""
    last = Click(state)
    for site in sites:
        click = Row(model, last.state, cells).clicked(site + last.shift)
        last = replace(click, shift=last.shift + click.shift)
    return last


def _nearest_path(now: list[int], wish: int, allowed: list[Array]) -> list[int] | None:
    """The allowed row with both ends of ``now``, ``wish`` in its middle, and the fewest changes."""
    fixed = {len(now) // 2: wish, len(now) - 1: now[-1]}
    best = {now[0]: (0, [now[0]])}
    for place, pairs in enumerate(allowed, start=1):
        longer = [
            (changes + (new != now[place]), [*path, new])
            for changes, path in best.values()
            for new in np.flatnonzero(pairs[path[-1]]).tolist()
            if new == fixed.get(place, new)
        ]
        best = {path[-1]: (changes, path) for changes, path in sorted(longer, reverse=True)}
    return best[now[-1]][1] if best else None


def _typed_cell(sites: list[str]) -> str:
    return _typed(sites[:1] if len(set(sites)) == 1 else sites)


def _typed(sites: list[str]) -> str:
    """Beside amplitudes, a bare label would be read as a number.

    >>> _typed(["0", "+"]), _typed(["0", "(3, 1)"])
    ('0 +', '|0> (3, 1)')
    """
    has_amplitudes = any(site[0] == "(" for site in sites)
    return " ".join(f"|{site}>" if has_amplitudes and site[0] != "(" else site for site in sites)


@cached
def _written(vector: Array, labels: Sequence[str]) -> str:
    """A site's vector as text.

    >>> [_written(np.array(vector), "01") for vector in ([0, 2], [5, 5], [0.75, 0.25j])]
    ['1', '+', '(-3i, 1)']
    """
    used = np.flatnonzero(vector)
    if len(used) == 1:
        return labels[used[0]]
    ratios = vector / vector[used[np.abs(vector[used]).argmin()]]
    if np.allclose(ratios, 1, rtol=0, atol=1e-15):
        return "+"
    multiples = (ratios * k for k in range(1, 13))
    ratios = next((m for m in multiples if np.allclose(m, m.round(), rtol=0, atol=1e-14)), ratios)
    rounded = [complex(float(f"{x.real:.15g}"), float(f"{x.imag:.15g}")) for x in ratios]
    return f"({parameter_text(rounded)[1:-1]})"
