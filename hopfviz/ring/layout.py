"""Which of the user's tensors lies on each site of a ring.

A ``State`` also holds tensors that were trimmed for the infinite chain. They lack every branch that
dies out there, which a ring of finite length still has, so the ring is made from ``State.given``.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from hopfviz.contraction.finite.plan import Plan, following
from hopfviz.contraction.finite.trace import traced
from hopfviz.core.cache import digest
from hopfviz.core.errors import InputError, blame
from hopfviz.models.base import Model, gate_of, require_model
from hopfviz.states.build import checked_tensors
from hopfviz.states.resolve import resolve_state
from hopfviz.states.state import State, shortest
from hopfviz.states.transfer import Cell

MOST_CELLS = 100_000


def laid_out(model: Model, state: object, cells: int) -> tuple[Cell, Cell]:
    """The whole cells that repeat round the ring: as given, and as the infinite chain has them."""
    try:
        chain = resolve_state(model, state)
    except InputError as error:
        if cell := _ring_only(model, state):
            return (_repeating(cell, cells),) * 2
        if f"(sites {2 * cells - 1} and {2 * cells})" not in str(error):
            raise
        seam = f"That bond is the ring's seam, where site {2 * cells} is site 0 again."
        raise InputError(f"{error} {seam}", "state") from None
    is_product = all(len(tensor) == 1 for part in chain.given for tensor in part)
    if chain.is_periodic:  # a product state is only normalised, which the ring needs too
        pattern = _repeating(chain.right if is_product else chain.given.right, cells)
        return pattern, tuple(map(chain.tensor, range(math.lcm(2, len(chain.right)))))
    if fault := _misfit(model, chain, cells):
        longer = range(cells + 1, min(cells + 2000, MOST_CELLS) + 1)
        other = next((count for count in longer if not _misfit(model, chain, count)), None)
        advice = f"Try {other:,} cells." if other else "Choose other ends, or a shorter middle."
        raise InputError(f"{fault} {advice}", fault.field)
    places = chain_sites(chain, cells)
    leading = tuple(map(chain.tensor, places))
    pattern = leading if is_product else _connected(chain, places)
    return shortest(pattern, 2), leading


def _ring_only(model: Model, state: object) -> Cell:
    """The tensors of a table that fit the model, though they may have no infinite limit.

    A cat state is one such. No ``State`` can hold it, but its trace is as good as any other.
    """
    if not isinstance(state, Mapping) or set(state) != {"kind", "tensors"}:
        return ()
    if str(state["kind"]).lower() != "mps":
        return ()
    with blame("state"):
        cell = checked_tensors(state["tensors"], ranks=(3,))
    dims, twice = require_model(model).dims, cell * 2
    fits = all(
        tensor.shape[1] == dims[site % 2] and len(tensor) == twice[site - 1].shape[2]
        for site, tensor in enumerate(twice)
    )
    return cell if fits and any(len(tensor) > 1 for tensor in cell) else ()


def _repeating(cell: Cell, cells: int) -> Cell:
    pattern = shortest(cell * (1 + len(cell) % 2), 2)
    if cells % (step := len(pattern) // 2):
        near = step * min(cells // step + 1, MOST_CELLS // step)
        raise _wrong_period(shortest(cell), cells, f", such as {near:,}")
    return pattern


def _wrong_period(cell: Cell, cells: int, example: str = "") -> InputError:
    return InputError(
        f"The state repeats every {len(cell)} sites, which does not fit a ring of {cells:,} cells "
        f"({2 * cells:,} sites). The number of cells must be a multiple of "
        f"{math.lcm(2, len(cell)) // 2}{example}.",
        "cells",
    )


def _first(chain: State, cells: int) -> int:
    """The leftmost of the 2L sites of the chain that have the junction at their centre."""
    return -((2 * cells - len(chain.given.middle)) // 2)


def chain_sites(chain: State, cells: int) -> list[int]:
    """For each site of the ring, the site of the chain that it is."""
    first = _first(chain, cells)
    return [*range(first + 2 * cells), *range(first, 0)]


def _misfit(model: Model, chain: State, cells: int) -> InputError | None:
    """Why a joined state does not fit a ring of this length, if it does not."""
    left, middle, right = chain.given
    if len(middle) > 2 * cells:
        return InputError(
            f"The middle of the state has {len(middle)} sites, too many for a ring of "
            f"{cells} cells; it needs at least {(len(middle) + 1) // 2}.",
            "cells",
        )
    for cell in (left, right):
        if 2 * cells % len(cell) and 2 * cells % len(least := shortest(cell)):
            return _wrong_period(least, cells)
    first = _first(chain, cells)
    last = first + 2 * cells - 1
    before, after = chain.tensor(last), chain.tensor(first)
    if before.shape[2] == len(after) == 1:
        pair = np.einsum("lp,qr->pqlr", before[:, :, 0], after[0]).reshape(len(model.gate), -1)
        projector = gate_of(model).projector(last)
        if np.linalg.norm(projector @ pair - pair) > 1e-9 * np.linalg.norm(pair):
            return InputError(
                f"The state breaks the constraint of the {model.title} model across the ring's "
                f"seam, where its two ends meet (sites {last} and {first % (2 * cells)}).",
                "state",
            )
    return None


def _connected(chain: State, places: Sequence[int]) -> Cell:
    """The given tensors of a joined state, with its two ends connected on the far side."""
    left, _, right = chain.given
    sites = list(map(chain.given.tensor, places))
    first, last = min(places), max(places)
    one_background = digest(shortest(left)) == digest(shortest(right))
    plain_ends = chain.tensor(last).shape[2] == len(chain.tensor(first)) == 1
    ends = sites[last].shape[2], len(sites[first])
    if ends[0] == ends[1] and (one_background or plain_ends):
        return tuple(sites)
    if plain_ends:  # bonds of two sizes: fine if they are idle, as a site put between them shows
        between = np.eye(math.prod(ends)).reshape(-1, *ends).swapaxes(0, 1)
        with following(Plan(len(sites) // 2, 2 * len(sites), "Try fewer cells.")):
            probe = traced([between, *sites[last + 1 :], *sites[: last + 1]], 1, "")
        if len(probe.schmidt[1]) == 1:
            sites[last] = sites[last] @ probe.tensors[0].conj().reshape(ends)
            return tuple(sites)
    raise InputError(
        f"The two ends of this joined state meet at the ring's seam (sites {last} and "
        f"{first % len(sites)}), and nothing says how their MPS bonds connect. Join product "
        "states, put a defect in one background, or give one periodic MPS.",
        "state",
    )
