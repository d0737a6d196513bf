"""An initial state of the infinite chain, closed into a ring."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hopfviz.algebra.tensors import CircuitTensors
from hopfviz.core.arguments import whole_number
from hopfviz.core.arrays import Array
from hopfviz.core.cache import cached, digest
from hopfviz.core.errors import InputError
from hopfviz.models.base import Model
from hopfviz.ring import cost
from hopfviz.ring.mps import MpoSite, RingState, applied
from hopfviz.solver.inputs import quench, setting
from hopfviz.states.state import State

_MOST_CELLS = 100_000
_WIDE_ROW = 100
"""The algebra's dimension times a site's, past which half laps can be the slower way."""


@dataclass(frozen=True, eq=False)
class InitialRing:
    """The tensors of sites 0, 1, …, which repeat round a ring of ``cells`` cells."""

    pattern: tuple[Array, ...]
    cells: int
    key: str

    @property
    def period(self) -> int:
        """The least number of cells by which the ring can be turned without a change."""
        return len(self.pattern) // 2

    def opened(self, site: int) -> RingState:
        """The state as an open MPS that starts at ``site``."""
        return _opened(self, site % len(self.pattern))


def initial_ring(model: Model, state: object, cells: object) -> InitialRing:
    """Lay a state round a ring, or say why it does not fit."""
    count = whole_number(cells, "cells", 1, _MOST_CELLS)
    chain = _resolved(model, state, count)
    for cell in (chain.left, chain.right):
        if 2 * count % len(cell):
            step = len(cell) if len(cell) % 2 else len(cell) // 2
            raise InputError(
                f"The state repeats every {len(cell)} sites, which does not fit a ring of "
                f"{count:,} cells ({2 * count:,} sites). The number of cells must be a multiple "
                f"of {step}, such as {step * (count // step + 1):,}.",
                "cells",
            )
    if chain.is_periodic:
        pattern = list(chain.right) * (1 + len(chain.right) % 2)
    else:
        pattern = _round_the_junction(model, chain, count)
    pattern = _shortest(pattern)
    return InitialRing(tuple(pattern), count, digest(pattern, count))


def is_small(circuit: CircuitTensors, ring: InitialRing) -> bool:
    """Whether the state vector beats half laps. A constraint keeps their ranks low, and helps."""
    bits = ring.cells * math.log2(len(circuit.gate))
    return circuit.bond * max(circuit.dims) > _WIDE_ROW and bits <= (18 if circuit.is_weak else 21)


def about(model: Model, state: object, ring: InitialRing) -> dict[str, Any]:
    """The attributes that every result on the ring has."""
    return {
        "method": "exact: " + ("state vector" if is_small(model.tensors, ring) else "half laps"),
        "cells": ring.cells,
        "revival_time": model.exponent * ring.cells,
        **setting(model, state),
    }


def _resolved(model: Model, state: object, cells: int) -> State:
    """A unit cell that fills the ring meets its next copy at the seam, and a refusal says so."""
    try:
        return quench(model, state)
    except InputError as error:
        if f"(sites {2 * cells - 1} and {2 * cells})" not in str(error):
            raise
        seam = f"That bond is the ring's seam, where site {2 * cells} is site 0 again."
        raise InputError(f"{error} {seam}", "state") from None


def _round_the_junction(model: Model, chain: State, cells: int) -> list[Array]:
    """The 2L sites with the junction at their centre. The two ends meet on the far side."""
    if len(chain.middle) > 2 * cells:
        raise InputError(
            f"The middle of the state has {len(chain.middle)} sites, too many for a ring of "
            f"{cells} cells; it needs at least {(len(chain.middle) + 1) // 2}.",
            "cells",
        )
    first = -((2 * cells - len(chain.middle)) // 2)
    last = first + 2 * cells - 1
    left, right = chain.tensor(last), chain.tensor(first)
    seam = f"sites {last} and {first % (2 * cells)}"
    if left.shape[2] > 1 or len(right) > 1:
        raise InputError(
            f"The two ends of this joined state meet at the ring's seam ({seam}), and nothing says "
            "how their MPS bonds connect. Join product states, or give one periodic MPS.",
            "state",
        )
    pair = np.einsum("lp,qr->pqlr", left[:, :, 0], right[0]).reshape(-1, len(left) * right.shape[2])
    projector = model.tensors.Q if last % 2 else model.tensors.P
    if np.linalg.norm(projector @ pair - pair) > 1e-9 * np.linalg.norm(pair):
        raise InputError(
            f"The state breaks the constraint of the {model.title} model across the ring's seam, "
            f"where its two ends meet ({seam}). Choose ends that may be neighbours, or try "
            f"{cells + 1} cells.",
            "state",
        )
    return [chain.tensor(site if site <= last else site - 2 * cells) for site in range(2 * cells)]


def _shortest(pattern: list[Array]) -> list[Array]:
    """The fewest whole cells that give the pattern when they are repeated."""
    keys = [digest(tensor) for tensor in pattern]
    lengths = (length for length in range(2, len(keys) + 1, 2) if len(keys) % length == 0)
    return pattern[: next(n for n in lengths if keys[n:] == keys[:-n])]


@cached
def _opened(ring: InitialRing, site: int) -> RingState:
    """The bond across the seam becomes a second bond, which runs back through every site."""
    turned = ring.pattern[site:] + ring.pattern[:site]
    seam, repeats = np.eye(len(turned[0])), ring.cells // ring.period
    widest = len(seam) * max(len(tensor) for tensor in turned)
    if widest == 1:
        return RingState(turned * repeats, (np.ones(1),) * 2 * ring.cells, digest(ring, site))
    entries = max(tensor.size for tensor in turned) * seam.size
    with cost.step(16 * entries * len(turned), 32 * entries * widest):
        tensors = [np.kron(seam[:, None, :], tensor) for tensor in turned]
    tensors *= repeats
    tensors[0] = np.tensordot(seam.ravel(), tensors[0], 1)[None]
    tensors[-1] = (tensors[-1] @ seam.ravel())[:, :, None]
    identities = [MpoSite.identity(tensor.shape[1]) for tensor in tensors[:2]] * ring.cells
    return applied(identities, tensors, digest(ring, site))
